import Type, { type Static } from 'typebox';
import Value from 'typebox/value';
import { badInput } from '../../core/runtime/errors.js';
import type { Database } from '../../core/runtime/postgres.js';
import type { LedgerFilter, LedgerLine } from '../api/schemas/ledger.js';
import { type CsvRow, Day, type Page, type PageQuery } from '../api/schemas/shapes.js';
import { pagingOf } from './paging.js';

const LINES_PER_CHUNK = 5000;

const GROUPS = ['day', 'site', 'user'] as const;
type Group = (typeof GROUPS)[number];

/** Text that sorts alike on every server. The coordinator's own checks have the empty username. */
const KEYS: Readonly<Record<Group, string>> = {
  day: `to_char(l.at AT TIME ZONE 'UTC', 'YYYY-MM-DD') COLLATE "C"`,
  site: 'l.site COLLATE "C"',
  user: `coalesce(u.username, '') COLLATE "C"`,
};

const SUMS = [
  'enquiries',
  'incomplete',
  'round_trips',
  'scans',
  'sent',
  'received',
  'message_sent',
  'message_received',
  'values_disclosed',
  'values_of_non_matches',
  'answers',
  'enquiry_values',
] as const;

type Row = Readonly<Record<Group, string> & Record<(typeof SUMS)[number], number>>;

const Storable = Type.String({ pattern: '^[^\\u0000]*$' });

/** A line's keys. One that is not grouped by is empty. */
const Place = Type.Object({ day: Type.Union([Day, Type.Literal('')]), site: Storable, user: Storable });
type Place = Static<typeof Place>;

export interface LedgerScope extends LedgerFilter {
  /** The id of the only user whose lines count, or null for everyone's. */
  readonly owner: string | null;
}

/** The newest day first, then by site and user. */
export async function listLedger(
  database: Database,
  scope: LedgerScope,
  { after, ...size }: PageQuery,
): Promise<Page<LedgerLine>> {
  const { limit } = pagingOf(size);
  const rows = await readRows(database, scope, after === undefined ? undefined : readPlace(after), limit);
  const shown = rows.slice(0, limit - 1);
  const last = shown.at(-1);
  return { items: shown.map(lineOf), next: rows.length < limit || !last ? null : writePlace(last) };
}

/** Every line, under a header. */
export async function* ledgerTable(database: Database, scope: LedgerScope): AsyncGenerator<CsvRow[]> {
  const columns = [...groupsOf(scope), ...SUMS];
  const cellsOf = (row: Row): CsvRow => columns.map((column) => row[column]);
  let rows = await readRows(database, scope, undefined, LINES_PER_CHUNK);
  yield [columns, ...rows.map(cellsOf)];
  while (rows.length === LINES_PER_CHUNK) {
    rows = await readRows(database, scope, rows.at(-1), LINES_PER_CHUNK);
    yield rows.map(cellsOf);
  }
}

function groupsOf({ by }: LedgerFilter): Group[] {
  return GROUPS.filter((group) => by?.split(',').includes(group) ?? true);
}

async function readRows(
  database: Database,
  scope: LedgerScope,
  after: Place | undefined,
  limit: number,
): Promise<Row[]> {
  const groups = groupsOf(scope);
  const keyOf = (group: Group): string => (groups.includes(group) ? KEYS[group] : `''::text`);
  const [day, site, user] = [keyOf('day'), keyOf('site'), keyOf('user')];
  const { rows } = await database.query<Row>(
    `SELECT ${day} AS day, ${site} AS site, ${user} AS "user",
       ${SUMS.map((name) => `coalesce(sum(l.${name}), 0)::float8 AS ${name}`).join(', ')}
     FROM coordinator.ledger AS l LEFT JOIN coordinator.users AS u ON u.id = l.owner
     WHERE ($1::uuid IS NULL OR l.owner = $1)
       AND ($2::text IS NULL OR u.folded_username = $2) AND ($3::text IS NULL OR l.site = $3)
       AND ($4::date IS NULL OR l.at >= $4::date::timestamp AT TIME ZONE 'UTC')
       AND ($5::date IS NULL OR l.at < ($5::date + 1)::timestamp AT TIME ZONE 'UTC')
       AND ($6::text IS NULL OR ${day} < $6 OR (${day} = $6 AND (${site}, ${user}) > ($7::text, $8::text)))
     GROUP BY ${groups.map((group) => KEYS[group]).join(', ') || '()'}
     ORDER BY 1 DESC, 2, 3 LIMIT $9`,
    [scope.owner, scope.user, scope.site, scope.from, scope.to, after?.day, after?.site, after?.user, limit],
  );
  return rows;
}

function lineOf(row: Row): LedgerLine {
  const { enquiries, incomplete, scans, sent, received } = row;
  return {
    ...{ day: row.day || null, site: row.site || null, user: row.user || null },
    ...{ enquiries, incomplete, scans, roundTrips: row.round_trips },
    bytes: { sent, received },
    messageBytes: { sent: row.message_sent, received: row.message_received },
    disclosed: {
      values: row.values_disclosed,
      valuesOfNonMatches: row.values_of_non_matches,
      answers: row.answers,
      enquiryValues: row.enquiry_values,
    },
  };
}

function writePlace({ day, site, user }: Place): string {
  return Buffer.from([day, site, user].join('\n')).toString('base64url');
}

function readPlace(text: string): Place {
  const [day, site, user] = Buffer.from(text, 'base64url').toString().split('\n');
  const place = { day, site, user };
  if (!Value.Check(Place, place)) {
    throw badInput('"after" is not a place in the ledger. Pass the "next" of the page before, unchanged.');
  }
  return place;
}
