import { badInput } from '../../../core/runtime/errors.js';
import type { Connection } from '../../../core/runtime/postgres.js';
import type { DatasetDefinition } from '../../mapping/dataset.js';
import { inspectSource, settleDataset, type Source } from '../../mapping/source.js';
import { describeRequest, type IndexRequest, pollSecondsOf, settledLike } from '../request.js';
import { findTriggerObstacle } from '../source/source-tables.js';
import type { StoredIndex } from '../tables/stored-indexes.js';

/** Lays a request against its table before a build. `previous` is an outdated index of the same request. */
export async function inspectRequest(
  connection: Connection,
  request: IndexRequest,
  previous: StoredIndex | undefined,
): Promise<{ dataset: DatasetDefinition; source: Source }> {
  const settled = previous?.definition ?? (await settleDataset(connection, request.dataset));
  const dataset = settledLike(request.dataset, settled);
  const source = await inspectSource(connection, dataset, request.rowFilter);
  const obstacle =
    pollSecondsOf(dataset) === undefined ? await findTriggerObstacle(connection, source) : undefined;
  if (obstacle !== undefined) {
    throw badInput(`${describeRequest(request)}: ${obstacle.text} ${obstacle.remedy}`);
  }
  return { dataset, source };
}
