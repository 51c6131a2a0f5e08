import { type Connection, onlyRow, quoteName } from '../../../core/runtime/postgres.js';
import type { Source } from '../../mapping/source.js';

/** SQL for the `oid` of the source and of all that is below it. Unlike pg_partition_tree, it locks nothing. */
export function tableTree({ oid }: Source): string {
  return `
    WITH RECURSIVE tree (oid) AS (
      SELECT ${oid}::oid
      UNION ALL
      SELECT inhrelid FROM pg_inherits JOIN tree ON inhparent = tree.oid WHERE NOT inhdetachpending
    )
    SELECT oid FROM tree`;
}

export interface TriggerObstacle {
  readonly text: string;
  readonly remedy: string;
}

const SET_POLL = 'Set "pollSeconds" on the dataset, to read it at intervals instead.';

/** Why triggers cannot be made on the source, or would miss changes to it. */
export async function findTriggerObstacle(
  connection: Connection,
  source: Source,
): Promise<TriggerObstacle | undefined> {
  const { role, shape, ungranted } = await onlyRow<{
    role: string;
    shape: string | null;
    ungranted: string | null;
  }>(
    connection,
    `SELECT current_user AS role,
            min(CASE WHEN relkind = 'v' THEN 'is a view'
                     WHEN relkind = 'm' THEN 'is a materialized view'
                     WHEN relkind = 'f' THEN 'keeps rows on another server'
                     WHEN relkind = 'r' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = c.oid)
                       THEN 'has tables that inherit from it'
                     WHEN relpersistence = 'u' THEN 'is unlogged, and a crash empties it' END) AS shape,
            string_agg(format('%I.%I', nspname, relname), ', ' ORDER BY c.oid)
              FILTER (WHERE NOT has_table_privilege(c.oid, 'TRIGGER')) AS ungranted
     FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = relnamespace
     WHERE c.oid IN (${tableTree(source)})`,
  );
  if (shape !== null) {
    return { text: `${source.table} ${shape}, so triggers cannot see every change to it.`, remedy: SET_POLL };
  }
  if (ungranted !== null) {
    return {
      text: `Role ${quoteName(role)} may not create triggers on ${ungranted}.`,
      remedy: `Run: GRANT TRIGGER ON ${ungranted} TO ${quoteName(role)}; or else set "pollSeconds" on the dataset.`,
    };
  }
  return undefined;
}

/** For a source that the agent's role does not own. */
export function replicaWritesWarning({ table }: Source): TriggerObstacle {
  return {
    text:
      `The agent's role does not own ${table}, so its triggers miss writes made with ` +
      'session_replication_role = replica, as logical replication makes them.',
    remedy: 'If there are any, set "pollSeconds" on the dataset, or make the role a member of the owner.',
  };
}
