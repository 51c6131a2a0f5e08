import { Readable } from 'node:stream';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import type { Table } from '../../../core/tables/table.js';
import type { Mapping } from '../../api/schemas/jobs.js';
import { planColumns } from '../../link/columns/plan.js';
import type { ProposeRequest } from './reader-messages.js';

/** What `link` would find for these attributes, were the file linked with itself. */
export async function inferMapping(request: ProposeRequest): Promise<Mapping> {
  const { name, columns, rows, idColumn, attributes } = request;
  const table: Table = { path: name, columns, notices: [], rows: () => Readable.from([rows]) };
  try {
    const plan = await planColumns(
      { left: table, right: table },
      { id: { left: idColumn, right: idColumn }, map: [], ignore: [], types: [] },
      { attributes, required: [], columns: {} },
    );
    const own = plan.attributes.filter(({ attribute }) => attribute.from === undefined);
    return Object.fromEntries(
      own.map(({ attribute, columns: { left } }) => [
        attribute.name,
        left.map((source) =>
          typeof source !== 'string' && 'join' in source ? { join: [...source.join] } : source,
        ),
      ]),
    );
  } catch (error) {
    // No column was recognised. The user can still map them.
    if (error instanceof MatchtreeError && error.code === 'bad-input') {
      return {};
    }
    throw error;
  }
}
