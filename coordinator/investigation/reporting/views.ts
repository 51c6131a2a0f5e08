import type { Database } from '../../../core/runtime/postgres.js';
import type { View } from '../../api/schemas/reporting.js';

/** As the database has them, so that a migration is the only place in which a view is defined. */
export async function listViews(database: Database): Promise<View[]> {
  const { rows } = await database.query<View>(
    `SELECT relname AS name, coalesce(obj_description(oid, 'pg_class'), '') AS description,
       (SELECT json_agg(attname ORDER BY attnum) FROM pg_attribute WHERE attrelid = own.oid) AS columns
     FROM pg_class AS own
     WHERE relnamespace = 'reporting'::regnamespace AND relkind = 'v'
       AND relowner = (SELECT relowner FROM pg_class WHERE oid = 'reporting.entities'::regclass)
     ORDER BY relname`,
  );
  return rows;
}
