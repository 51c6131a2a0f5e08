import { MatchtreeError, systemCodeOf } from '../../core/runtime/errors.js';
import { type Connection, describeFault, onlyRow, withDatabase } from '../../core/runtime/postgres.js';
import type { Finding } from '../finding.js';
import { bindMapping, type BoundMapping, type Source } from '../mapping/source.js';
import { type IndexRequest, pollSecondsOf } from './request.js';
import { findTriggerObstacle, replicaWritesWarning } from './source-tables.js';

export type Observation = Omit<Finding, 'subject'>;

interface SourceCheck {
  /** Undefined if the mapping could not be laid against its table. */
  readonly source: Source | undefined;
  readonly findings: Observation[];
}

const INSUFFICIENT_PRIVILEGE = '42501';

/** Tests the mapping against its table, and the rights that reading and watching the table need. */
export async function checkSource(databaseUrl: string, request: IndexRequest): Promise<SourceCheck> {
  const { dataset, rowFilter } = request;
  try {
    return await withDatabase(dataset.sourceUrl ?? databaseUrl, async (connection) => {
      const closedSchema = await checkSchemaUsage(connection, dataset.table);
      if (closedSchema !== undefined) {
        return { source: undefined, findings: [closedSchema] };
      }
      const mapping = await bindMapping(connection, dataset, rowFilter);
      const { source } = mapping;
      const findings: Observation[] = [
        { level: 'ok', text: `The mapping fits ${source.table}.` },
        ...(await checkReading(connection, mapping)),
        ...(pollSecondsOf(dataset) === undefined ? await checkWatching(connection, source) : []),
      ];
      return { source, findings };
    });
  } catch (error) {
    const isMisfit = error instanceof MatchtreeError && error.code === 'bad-input';
    const remedy =
      isMisfit || systemCodeOf(error) === INSUFFICIENT_PRIVILEGE
        ? "Mend the dataset's mapping, or its table and the rights on it."
        : "Check the address, role and password of the dataset's source.";
    return { source: undefined, findings: [{ level: 'problem', text: describeFault(error), remedy }] };
  }
}

/** Without this right the table cannot even be looked up. */
async function checkSchemaUsage(connection: Connection, table: string): Promise<Observation | undefined> {
  const { rows } = await connection.query<{ schema: string; role: string }>(
    `SELECT quote_ident(nspname) AS schema, quote_ident(current_user) AS role
     FROM parse_ident($1, false) AS parts, pg_class JOIN pg_namespace AS n ON n.oid = relnamespace
     WHERE relname = parts[cardinality(parts)] AND NOT has_schema_privilege(n.oid, 'USAGE')
       AND CASE WHEN cardinality(parts) > 1 THEN nspname = parts[cardinality(parts) - 1]
                ELSE to_regclass(quote_ident(relname)) IS NULL END`,
    [table],
  );
  const [closed] = rows;
  return (
    closed && {
      level: 'problem',
      text: `Role ${closed.role} may not use the schema ${closed.schema}.`,
      remedy: `GRANT USAGE ON SCHEMA ${closed.schema} TO ${closed.role};`,
    }
  );
}

async function checkReading(
  connection: Connection,
  { source, columns }: BoundMapping,
): Promise<Observation[]> {
  const { role, unreadable, hasRowSecurity } = await onlyRow<{
    role: string;
    unreadable: string | null;
    hasRowSecurity: boolean;
  }>(
    connection,
    `SELECT quote_ident(current_user) AS role, row_security_active($1::oid) AS "hasRowSecurity",
            string_agg(quote_ident(attname), ', ' ORDER BY attnum) AS unreadable
     FROM pg_attribute
     WHERE attrelid = $1 AND NOT has_column_privilege(attrelid, attnum, 'SELECT')
       AND (attname = ANY ($2) OR attname IN (SELECT (parse_ident(key))[1] FROM unnest($3::text[]) AS key))`,
    [source.oid, columns, source.keyColumns.map(({ name }) => name)],
  );
  const findings: Observation[] = [];
  if (unreadable !== null) {
    findings.push({
      level: 'problem',
      text: `Role ${role} may not read ${unreadable} in ${source.table}.`,
      remedy: `GRANT SELECT (${unreadable}) ON ${source.table} TO ${role};`,
    });
  }
  if (hasRowSecurity) {
    findings.push({
      level: 'warning',
      text: `Row-level security on ${source.table} decides which rows the agent publishes.`,
      remedy:
        'If its policies depend on the time or on other tables, set "poll": triggers do not see those change.',
    });
  }
  return findings;
}

async function checkWatching(connection: Connection, source: Source): Promise<Observation[]> {
  const obstacle = await findTriggerObstacle(connection, source);
  if (obstacle !== undefined) {
    return [{ level: 'problem', ...obstacle }];
  }
  return source.isOwned ? [] : [{ level: 'warning', ...replicaWritesWarning(source) }];
}
