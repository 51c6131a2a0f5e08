import { readSchemaVersion } from '../../../core/runtime/migrations.js';
import { type Connection, describeFault, onlyRow, withDatabase } from '../../../core/runtime/postgres.js';
import type { Finding } from '../../finding.js';
import { MIGRATIONS, readSchemaAccess, schemaGrant } from '../../store/schema.js';
import { describeNewer, UPGRADE } from '../../store/version.js';
import { describeRequest, type IndexRequest, settledLike } from '../request.js';
import { findBuilt } from '../tables/stored-indexes.js';
import { checkIndex } from './check-index.js';
import { checkSource } from './check-source.js';

const OLDEST_POSTGRES = 15;
const SUBJECT = 'Database';

/** Tests all that the agent needs of its database and its sources, and changes nothing. */
export async function checkDatabase(
  databaseUrl: string,
  requests: readonly IndexRequest[],
): Promise<Finding[]> {
  const findings: Finding[] = [];
  try {
    await withDatabase(databaseUrl, async (connection) => {
      findings.push(...(await checkServer(connection)));
      const schema = await checkSchema(connection);
      findings.push(schema.finding);
      for (const request of requests) {
        findings.push(...(await checkRequest(connection, databaseUrl, request, schema.isCurrent)));
      }
    });
  } catch (error) {
    findings.push({
      subject: SUBJECT,
      level: 'problem',
      text: `It cannot be used: ${describeFault(error)}`,
      remedy:
        "Check the database's address, role and password, the server's pg_hba.conf, and the right to CONNECT.",
    });
  }
  return findings;
}

async function checkRequest(
  connection: Connection,
  databaseUrl: string,
  wanted: IndexRequest,
  hasSchema: boolean,
): Promise<Finding[]> {
  const built = hasSchema ? await findBuilt(connection, wanted) : { own: [], earlier: [] };
  const [own] = built.own;
  const request =
    own === undefined ? wanted : { ...wanted, dataset: settledLike(wanted.dataset, own.definition) };
  const { source, findings } = await checkSource(databaseUrl, request);
  findings.push(...(await checkIndex(connection, request, built, source)));
  return findings.map((finding) => ({ subject: describeRequest(request), ...finding }));
}

interface Server {
  readonly version: number;
  readonly isReadOnly: boolean;
  readonly isSuperuser: boolean;
  readonly mayUseTemporary: boolean;
}

async function checkServer(connection: Connection): Promise<Finding[]> {
  const { role, database } = await readSchemaAccess(connection);
  const server = await onlyRow<Server>(
    connection,
    `SELECT current_setting('server_version_num')::integer / 10000 AS version,
            current_setting('transaction_read_only')::boolean AS "isReadOnly",
            current_setting('is_superuser')::boolean AS "isSuperuser",
            has_database_privilege(current_database(), 'TEMPORARY') AS "mayUseTemporary"`,
  );
  const findings: Finding[] = [
    {
      subject: SUBJECT,
      level: 'ok',
      text: `Connected to ${database} as ${role}, on Postgres ${server.version}.`,
    },
  ];
  const add = (level: Finding['level'], text: string, remedy: string): void => {
    findings.push({ subject: SUBJECT, level, text, remedy });
  };
  if (server.version < OLDEST_POSTGRES) {
    add(
      'problem',
      `The agent needs Postgres ${OLDEST_POSTGRES} or later for its index.`,
      'Give it a newer database of its own, and name this one as the "source" of each dataset.',
    );
  }
  if (server.isReadOnly) {
    add(
      'problem',
      'It is read-only, so the agent cannot keep its index here.',
      'Give it a database that it can write to, and name this one as the "source" of each dataset.',
    );
  }
  if (!server.mayUseTemporary) {
    add(
      'problem',
      `Role ${role} may not make the temporary tables that a build needs.`,
      `GRANT TEMPORARY ON DATABASE ${database} TO ${role};`,
    );
  }
  if (server.isSuperuser) {
    add(
      'warning',
      `Role ${role} is a superuser, which the agent does not need.`,
      'Give the agent a role of its own, with the rights listed in docs/index.md.',
    );
  }
  return findings;
}

async function checkSchema(connection: Connection): Promise<{ finding: Finding; isCurrent: boolean }> {
  const access = await readSchemaAccess(connection);
  const problem = (text: string, remedy: string): { finding: Finding; isCurrent: boolean } => ({
    finding: { subject: SUBJECT, level: 'problem', text, remedy },
    isCurrent: false,
  });
  if (!access.isAllowed) {
    return problem(`Role ${access.role} has no schema "matchtree" to work in.`, schemaGrant(access));
  }
  const { rows: foreign } = await connection.query<{ owner: string }>(
    `SELECT DISTINCT quote_ident(tableowner) AS owner FROM pg_tables
     WHERE schemaname = 'matchtree' AND NOT pg_has_role(tableowner, 'USAGE')`,
  );
  if (foreign.length > 0) {
    const owners = foreign.map(({ owner }) => owner).join(', ');
    return problem(
      `The tables in the schema "matchtree" belong to ${owners}.`,
      `Connect as that role, or run: GRANT ${owners} TO ${access.role};`,
    );
  }
  const newer = await describeNewer(connection);
  if (newer !== undefined) {
    return problem(newer, UPGRADE);
  }
  const { pending } = await readSchemaVersion(connection, MIGRATIONS);
  const isCurrent = pending.length === 0;
  const text = `The schema "matchtree" ${isCurrent ? 'is up to date' : 'will be brought up to date when the agent starts'}.`;
  return { finding: { subject: SUBJECT, level: 'ok', text }, isCurrent };
}
