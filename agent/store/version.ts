import { badInput } from '../../core/runtime/errors.js';
import { readSchemaVersion } from '../../core/runtime/migrations.js';
import type { Connection } from '../../core/runtime/postgres.js';
import { SEMANTICS_VERSION } from '../../core/values/normalise.js';
import { hasTable, MIGRATIONS } from './schema.js';

/** Raise it with any change to an index's tables, packing or keys. */
const INDEX_LAYOUT = 1;

/** An index of an earlier format is built again. One of a later format is neither served nor dropped. */
export const INDEX_FORMAT = `${INDEX_LAYOUT}.${SEMANTICS_VERSION}`;

/** An SQL condition on a row of `indexes`. */
export const IS_NEWER_INDEX = `string_to_array(format, '.')::integer[] > ARRAY[${INDEX_LAYOUT}, ${SEMANTICS_VERSION}]`;

export const UPGRADE = 'Upgrade Matchtree here to the release that last ran on this database.';

/** Says what a later release has written to the agent's schema, if one has. */
export async function describeNewer(connection: Connection): Promise<string | undefined> {
  const { unknown } = await readSchemaVersion(connection, MIGRATIONS);
  if (unknown.length > 0) {
    return `The schema "matchtree" is newer than this program, which does not know ${unknown.join(', ')}.`;
  }
  if (!(await hasTable(connection, 'indexes'))) {
    return undefined;
  }
  const { rows } = await connection.query<{ format: string }>(
    `SELECT format FROM matchtree.indexes WHERE ${IS_NEWER_INDEX} LIMIT 1`,
  );
  const [newer] = rows;
  return (
    newer &&
    `An index in the schema "matchtree" is newer than this program, which reads format ${INDEX_FORMAT}, not ${newer.format}.`
  );
}

export async function refuseNewer(connection: Connection): Promise<void> {
  const newer = await describeNewer(connection);
  if (newer !== undefined) {
    throw badInput(`${newer} ${UPGRADE}`);
  }
}
