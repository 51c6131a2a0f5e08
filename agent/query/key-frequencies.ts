import { wantsFrequencies } from '../../core/comparators/keys/keys.js';
import { forEachRow, integerArray } from '../../core/runtime/postgres-bulk.js';
import type { Snapshot } from '../index/live/live-index.js';
import type { IndexLayout } from '../index/tables/layout.js';

const SAMPLED_ROWS = 20_000;
const MOST_KEYS = 50_000;

/** Roughly how common a key is. It lets a probe choose its rarest tokens, so it affects speed alone. */
export type KeyFrequencies = (key: number) => number;

const samples = new WeakMap<IndexLayout, { readonly rows: number; readonly frequencyOf: KeyFrequencies }>();

/** From a sample of the dictionary, which is taken again when the dataset has doubled or halved. */
export async function keyFrequenciesOf({ connection, layout, rows }: Snapshot): Promise<KeyFrequencies> {
  const sample = samples.get(layout);
  if (sample !== undefined && rows <= 2 * sample.rows && sample.rows <= 2 * rows) {
    return sample.frequencyOf;
  }
  const attributes = layout.schemes.flatMap((scheme, number) => (wantsFrequencies(scheme) ? number : []));
  const counts = new Map<number, number>();
  await forEachRow<[number, number]>(
    connection,
    {
      text: `SELECT key, count(*)::integer
             FROM ${layout.dictionary} TABLESAMPLE SYSTEM ($1) REPEATABLE (0), unnest(keys) AS key
             WHERE attribute = ANY ($2::smallint[])
             GROUP BY key HAVING count(*) > 1
             ORDER BY 2 DESC, 1 LIMIT ${MOST_KEYS}`,
      values: [Math.min(100, (100 * SAMPLED_ROWS) / Math.max(1, rows)), integerArray(attributes)],
    },
    ([key, count]) => counts.set(key, count),
  );
  const frequencyOf: KeyFrequencies = (key) => counts.get(key) ?? 0;
  samples.set(layout, { rows, frequencyOf });
  return frequencyOf;
}
