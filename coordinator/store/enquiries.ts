import type { Database } from '../../core/runtime/postgres.js';
import type { DateOrder } from '../../core/values/date.js';
import type {
  Enquiry,
  EnquiryQuery,
  EnquiryRequest,
  EnquirySummary,
  SiteResult,
} from '../api/schemas/enquiries.js';
import type { Page } from '../api/schemas/shapes.js';
import { sumOfBytes } from '../enquiry/ledger.js';
import { actorSql } from './actor.js';
import { pageOf, pagingOf } from './paging.js';
import type { Write } from './writes.js';

/** How long after the deadline an answer may still be on its way into the database. */
const SAVING_MS = 5000;

const LOST = "The coordinator stopped before it had this site's answer. Ask again.";

const HEADING = `
  e.id, e.number, e.created_at AS "createdAt", e.deadline, e.entity, e.written AS values, e.left_out AS "leftOut",
  e.label, e.purpose, e.asked, ${actorSql('e.owner')} AS investigator`;

interface HeadingRow extends Omit<Enquiry, 'createdAt' | 'pending' | 'complete' | 'sites'> {
  readonly number: string;
  readonly createdAt: Date;
  readonly deadline: Date;
}

interface AnswerTotals {
  readonly site: string;
  readonly is_complete: boolean;
  readonly is_unsearched: boolean;
  readonly matches: number;
  readonly possibles: number;
  readonly sent: number;
  readonly received: number;
}

export interface SavedEnquiry {
  readonly enquiry: Enquiry;
  readonly dateOrder: DateOrder | undefined;
  readonly descriptionKey: string;
}

export async function saveEnquiry(
  database: Database,
  { enquiry, dateOrder, descriptionKey }: SavedEnquiry,
  deadline: number,
  namedModel: EnquiryRequest['model'],
): Promise<void> {
  const { id, investigator, entity, values, leftOut, label, purpose, asked, createdAt } = enquiry;
  const words = searchedWords(values, purpose);
  await database.query({
    name: 'save_enquiry',
    text: `INSERT INTO coordinator.enquiries
             (id, owner, entity, written, left_out, label, date_order, purpose, words, asked, created_at, deadline,
              description_key, named_model)
           VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14)`,
    values: [
      ...[
        id,
        investigator.id,
        entity,
        JSON.stringify(values),
        leftOut,
        label,
        dateOrder,
        purpose,
        words,
        asked,
      ],
      ...[createdAt, new Date(deadline).toJSON(), descriptionKey, namedModel && JSON.stringify(namedModel)],
    ],
  });
}

export function answerWrite(enquiry: string, site: string, results: readonly SiteResult[]): Write {
  const decisions = results.flatMap(({ matches }) => matches.map(({ decision }) => decision));
  const { sent, received } = sumOfBytes(results.map(({ bytes }) => bytes));
  return {
    text: `INSERT INTO coordinator.answers
             (enquiry, site, results, is_complete, is_unsearched, matches, possibles, sent, received)
           VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)`,
    values: [
      ...[enquiry, site, JSON.stringify(results), results.every(({ status }) => status === 'complete')],
      results.some((one) => one.tooLittleEvidence || (one.status === 'complete' && one.dataset === null)),
      decisions.filter((decision) => decision === 'match').length,
      decisions.filter((decision) => decision === 'possible').length,
      ...[sent, received],
    ],
  };
}

/** `owner` is null to see anyone's. */
export async function readEnquiryById(
  database: Database,
  id: string,
  owner: string | null,
): Promise<SavedEnquiry | undefined> {
  const { rows } = await database.query<
    HeadingRow & { dateOrder: DateOrder | null; descriptionKey: string; answers: SiteResult[][] }
  >(
    `SELECT ${HEADING}, e.date_order AS "dateOrder", e.description_key AS "descriptionKey",
            coalesce((SELECT json_agg(results) FROM coordinator.answers WHERE enquiry = e.id), '[]') AS answers
     FROM coordinator.enquiries e
     WHERE e.id = $1 AND ($2::uuid IS NULL OR e.owner = $2)`,
    [id, owner],
  );
  if (rows[0] === undefined) {
    return undefined;
  }
  const { answers, dateOrder, descriptionKey, ...row } = rows[0];
  const results = answers.flat();
  const { heading, lost } = headingOf(row, results);
  const all = [...results, ...lost.map((site) => unanswered(site, LOST))];
  return { enquiry: withResults(heading, all), dateOrder: dateOrder ?? undefined, descriptionKey };
}

/** For a site of whose answer we have nothing. */
export function unanswered(site: string, reason: string): SiteResult {
  return {
    ...{ site, dataset: null, status: 'incomplete', reason, tooLittleEvidence: false, model: null },
    ...{ reference: null, asOf: null, rows: null, compared: [], notCompared: [], matches: [], steps: [] },
    ...{ bytes: { sent: 0, received: 0 }, roundTrips: 0, milliseconds: 0, fullTransferBytes: null },
    disclosed: { values: 0, valuesOfNonMatches: 0, answers: 0, enquiryValues: 0 },
  };
}

/** The results go in the order in which the sites were asked. */
export function withResults(
  enquiry: Omit<Enquiry, 'complete' | 'sites'>,
  results: readonly SiteResult[],
): Enquiry {
  const pending = enquiry.asked.filter((name) => !results.some(({ site }) => site === name));
  return {
    ...enquiry,
    pending,
    complete: pending.length === 0 && results.every(({ status }) => status === 'complete'),
    sites: enquiry.asked.flatMap((name) => results.filter(({ site }) => site === name)),
  };
}

/** Newest first. */
export async function listEnquiries(
  database: Database,
  owner: string | null,
  query: EnquiryQuery,
): Promise<Page<EnquirySummary>> {
  const paging = pagingOf(query);
  const { rows } = await database.query<HeadingRow & { answers: AnswerTotals[] }>(
    `SELECT ${HEADING}, coalesce((
              SELECT json_agg(a) FROM (
                SELECT site, is_complete, is_unsearched, matches, possibles, sent, received
                FROM coordinator.answers WHERE enquiry = e.id) AS a), '[]') AS answers
     FROM coordinator.enquiries e
     WHERE ($1::uuid IS NULL OR e.owner = $1) AND ($2::bigint IS NULL OR e.number < $2)
       AND NOT EXISTS (SELECT FROM unnest($3::text[]) AS word WHERE strpos(e.words, word) = 0)
     ORDER BY e.number DESC LIMIT $4`,
    [owner, paging.after, fold(query.search ?? '').match(/\S+/g) ?? [], paging.limit],
  );
  return pageOf(rows, paging, ({ answers, ...row }) => {
    const { heading, lost } = headingOf(row, answers);
    const incomplete = [...answers.filter((answer) => !answer.is_complete).map(({ site }) => site), ...lost];
    return {
      ...heading,
      complete: heading.pending.length === 0 && incomplete.length === 0,
      incomplete: incomplete.sort(),
      unsearched: answers
        .filter((answer) => answer.is_unsearched)
        .map(({ site }) => site)
        .sort(),
      matches: answers.reduce((sum, { matches }) => sum + matches, 0),
      possibles: answers.reduce((sum, { possibles }) => sum + possibles, 0),
      bytes: sumOfBytes(answers),
    };
  });
}

/** A site without an answer is pending until the deadline has passed, and then it is lost. */
function headingOf(
  { id, createdAt, deadline, investigator, entity, values, leftOut, label, purpose, asked }: HeadingRow,
  answers: readonly { readonly site: string }[],
): { heading: Omit<Enquiry, 'complete' | 'sites'>; lost: string[] } {
  const silent = asked.filter((name) => !answers.some(({ site }) => site === name));
  const isOver = Date.now() > deadline.getTime() + SAVING_MS;
  const heading = {
    id,
    createdAt: createdAt.toJSON(),
    investigator,
    entity,
    values,
    leftOut,
    label,
    purpose,
    asked,
  };
  return { heading: { ...heading, pending: isOver ? [] : silent }, lost: isOver ? silent : [] };
}

/** What a search of the history looks in. */
export function searchedWords(values: Enquiry['values'], purpose: string): string {
  return fold([...Object.values(values).flat(), purpose].join('\n'));
}

/** Here and not in SQL, whose idea of case depends on the server's locale. */
function fold(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{Mn}/gu, '')
    .toLowerCase();
}
