import { setTimeout as sleep } from 'node:timers/promises';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import { type Connection, withDatabase } from '../../../core/runtime/postgres.js';
import { hasTable, MADE_BY_AGENT } from '../../store/schema.js';
import { isBusy, WAIT_BRIEFLY } from '../source/brief-locks.js';

const TRIES = 40;
const RETRY_MS = 750;

const LIST_OBJECTS = `
  SELECT 'trigger' AS kind, format('%I on %s', tgname, tgrelid::regclass) AS name
  FROM pg_trigger JOIN pg_proc AS p ON p.oid = tgfoid
  WHERE pronamespace = to_regnamespace('matchtree') AND tgparentid = 0
  UNION ALL
  SELECT 'function', format('matchtree.%I(%s)', proname, pg_get_function_identity_arguments(oid))
  FROM pg_proc WHERE pronamespace = to_regnamespace('matchtree')
  UNION ALL
  SELECT 'table', format('matchtree.%I', tablename) FROM pg_tables WHERE schemaname = 'matchtree'
  UNION ALL
  SELECT 'schema', nspname FROM pg_namespace
  WHERE nspname = 'matchtree' AND obj_description(oid, 'pg_namespace') = $1`;

interface AddedObject {
  readonly kind: 'trigger' | 'function' | 'table' | 'schema';
  readonly name: string;
}

/**
 * Removes all that the agent added to its database, the audit log included, and names what it removed. It is one
 * transaction: all goes, or nothing. A schema that an administrator made for the agent is left, empty.
 */
export async function uninstall(databaseUrl: string): Promise<string[]> {
  for (let tried = 0; tried < TRIES; tried++) {
    try {
      return await withDatabase(databaseUrl, removeAll);
    } catch (error) {
      if (!isBusy(error)) {
        throw error;
      }
    }
    await sleep(RETRY_MS);
  }
  throw new MatchtreeError(
    'unavailable',
    "Nothing was removed, because a long transaction is using a published table or the agent's own. " +
      'Stop every replica of the agent, let that transaction end, and try again.',
  );
}

async function removeAll(connection: Connection): Promise<string[]> {
  await connection.query(`
    BEGIN ISOLATION LEVEL READ COMMITTED;
    ${WAIT_BRIEFLY};
    SELECT pg_advisory_xact_lock(hashtext('matchtree schema'))`);
  if (await hasTable(connection, 'indexes')) {
    // An agent that still runs cannot begin a build now, and so cannot put its triggers back.
    await connection.query('LOCK TABLE matchtree.indexes');
  }
  const { rows: added } = await connection.query<AddedObject>(LIST_OBJECTS, [MADE_BY_AGENT]);
  const drop = async (kind: AddedObject['kind'], behaviour: 'CASCADE' | 'RESTRICT'): Promise<void> => {
    const names = added.filter((object) => object.kind === kind).map(({ name }) => name);
    if (names.length > 0) {
      await connection.query(`DROP ${kind} ${names.join(', ')} ${behaviour}`);
    }
  };
  // DROP TRIGGER is for the table's owner. Dropping our own functions takes the triggers with them.
  await drop('function', 'CASCADE');
  // Whatever the organisation has built on these, such as a view of the audit log, is not ours to drop.
  await drop('table', 'RESTRICT');
  await drop('schema', 'RESTRICT');
  await connection.query('COMMIT');
  return added.map(({ kind, name }) => `${kind} ${name}`);
}
