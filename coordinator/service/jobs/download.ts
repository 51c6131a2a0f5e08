import { stringify } from 'csv-stringify/sync';
import type { Pool } from '../../../core/runtime/postgres.js';
import type { Job, JobRow, RowResult } from '../../api/schemas/jobs.js';
import type { Match } from '../../api/schemas/matches.js';
import { MOST_IN_PAGE, type Values } from '../../api/schemas/shapes.js';
import { guardText } from '../../../core/tables/spreadsheet-text.js';
import { storable } from '../../store/writes.js';
import { listRows } from './read-jobs.js';

/** Without it, Excel reads UTF-8 in the system's code page. */
const BYTE_ORDER_MARK = '\uFEFF';

const UNANSWERED = 'The site has not answered for this row, and may hold a match.';

type Line = Readonly<Record<string, string | undefined>>;

export async function* jobAsJsonLines(pool: Pool, job: Job): AsyncGenerator<string> {
  for await (const rows of everyRow(pool, job)) {
    yield rows.map((row) => `${JSON.stringify(row)}\n`).join('');
  }
}

/** A line for each candidate, and one for each site that gave none, which says why. */
export async function* jobAsCsv(pool: Pool, job: Job): AsyncGenerator<string> {
  const columns = [
    ...['row', 'id', 'site', 'dataset', 'outcome', 'candidate', 'label', 'probability', 'weight'],
    ...['total', 'model', 'model_version', 'reused', 'reason'],
    ...Object.keys(job.mapping).flatMap((attribute) => [`row.${attribute}`, `candidate.${attribute}`]),
  ];
  const cellsOf = (line: Line): string[] => columns.map((column) => guardText(storable(line[column] ?? '')));
  yield BYTE_ORDER_MARK + stringify([columns]);
  for await (const rows of everyRow(pool, job)) {
    yield stringify(rows.flatMap(linesOf).map(cellsOf));
  }
}

/** A page at a time, so that no connection is held while the client reads. */
async function* everyRow(pool: Pool, job: Job): AsyncGenerator<JobRow[]> {
  for (let given = 0; given < job.rows;) {
    const { items } = await listRows(pool, job, { after: String(given), limit: MOST_IN_PAGE });
    if (items.length === 0) {
      // Breaking the response off keeps part of a file from passing for all of it.
      throw new Error('The job was deleted while it was being downloaded.');
    }
    given += items.length;
    yield items;
  }
}

function linesOf({ number, id, values, pending, results }: JobRow): Line[] {
  const lines = [
    ...results.flatMap(linesOfResult),
    ...pending.map((site) => ({ site, outcome: 'unanswered', reason: UNANSWERED })),
  ];
  return lines.map((line) => ({ row: String(number), id, ...cellsOfValues('row', values), ...line }));
}

function linesOfResult(result: RowResult): Line[] {
  const { site, dataset, status, reason, model, reused, total, matches } = result;
  const shared = {
    site,
    dataset: dataset ?? undefined,
    total: status === 'complete' && dataset !== null ? String(total) : undefined,
    model: model?.name,
    model_version: model?.version.toString(),
    reused: String(reused),
    reason: reason ?? undefined,
  };
  return matches.length === 0
    ? [{ ...shared, outcome: whyNoCandidate(result) }]
    : matches.map((match) => ({ ...shared, ...cellsOfMatch(match) }));
}

function whyNoCandidate({ status, dataset, tooLittleEvidence }: RowResult): string {
  if (status === 'incomplete') {
    return 'incomplete';
  }
  if (dataset === null) {
    return 'not-asked';
  }
  return tooLittleEvidence ? 'too-little-evidence' : 'no-candidate';
}

function cellsOfMatch({ decision, id, label, probability, weight, withheld, expired, record }: Match): Line {
  return {
    outcome: decision,
    candidate: id ?? undefined,
    label: label ?? undefined,
    probability: probability.toFixed(6),
    weight: weight.toFixed(4),
    ...(withheld && { reason: "The site's policy withholds this record." }),
    ...(expired === true && { reason: "This record's values are no longer kept. Ask again to see them." }),
    ...cellsOfValues('candidate', record ?? {}),
  };
}

function cellsOfValues(whose: string, values: Values): Line {
  return Object.fromEntries(
    Object.entries(values).map(([name, own]) => [`${whose}.${name}`, own.join('; ')]),
  );
}
