import { MatchtreeError } from '../../../core/runtime/errors.js';
import { type Connection, describeFault, onlyRow, withDatabase } from '../../../core/runtime/postgres.js';
import type { Finding } from '../../finding.js';
import { inspectSource, type Source } from '../../mapping/source.js';
import { type IndexRequest, pollSecondsOf } from '../request.js';
import { findTriggerObstacle, replicaWritesWarning } from '../source/source-tables.js';
import { findReadingGrant } from './reading-grant.js';

export type Observation = Omit<Finding, 'subject'>;

interface SourceCheck {
  /** Undefined if the mapping could not be laid against its table. */
  readonly source: Source | undefined;
  readonly findings: Observation[];
}

/** Tests the mapping against its table, and the rights that reading and watching the table need. */
export async function checkSource(databaseUrl: string, request: IndexRequest): Promise<SourceCheck> {
  try {
    return await withDatabase(request.dataset.sourceUrl ?? databaseUrl, (connection) =>
      checkTable(connection, request),
    );
  } catch (error) {
    const remedy = "Check the address, role and password of the dataset's source.";
    return { source: undefined, findings: [{ level: 'problem', text: describeFault(error), remedy }] };
  }
}

async function checkTable(connection: Connection, request: IndexRequest): Promise<SourceCheck> {
  let source: Source;
  try {
    source = await inspectSource(connection, request.dataset, request.rowFilter);
  } catch (error) {
    if (!(error instanceof MatchtreeError)) {
      throw error;
    }
    const remedy = (await findReadingGrant(connection, request)) ?? 'Mend the mapping, or its table.';
    return { source: undefined, findings: [{ level: 'problem', text: error.message, remedy }] };
  }
  const findings: Observation[] = [{ level: 'ok', text: `The mapping fits ${source.table}.` }];
  const { hasRowSecurity } = await onlyRow<{ hasRowSecurity: boolean }>(
    connection,
    'SELECT row_security_active($1::oid) AS "hasRowSecurity"',
    [source.oid],
  );
  if (hasRowSecurity) {
    findings.push({
      level: 'warning',
      text: `Row-level security on ${source.table} decides which rows the agent publishes.`,
      remedy:
        'If its policies depend on the time or on other tables, poll: triggers do not see those change.',
    });
  }
  if (pollSecondsOf(request.dataset) === undefined) {
    const obstacle = await findTriggerObstacle(connection, source);
    if (obstacle !== undefined) {
      findings.push({ level: 'problem', ...obstacle });
    } else if (!source.isOwned) {
      findings.push({ level: 'warning', ...replicaWritesWarning(source) });
    }
  }
  return { source, findings };
}
