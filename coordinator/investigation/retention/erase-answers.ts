import { MatchtreeError } from '../../../core/runtime/errors.js';
import type { Connection } from '../../../core/runtime/postgres.js';
import type { Match } from '../../api/schemas/matches.js';
import { searchedWords } from '../../store/enquiries.js';
import { lockJob } from '../../service/jobs/job-state.js';
import { recordKey } from '../entities/keys.js';
import { descriptionOf } from '../entities/readings.js';
import { ERASED } from './erase-writing.js';
import { erasedMatch, type SavedResult, withMatches } from './forgetting.js';
import type { Identified } from './identify.js';
import { savedEnquiries, savedJobRows, savedReviews, sightingsIn } from './saved-rows.js';
import { mentionsSubject } from './subject.js';

/** An enquiry about the subject is deleted. In any other, the subject's records lose their ids and values. */
export async function eraseFromEnquiries(
  connection: Connection,
  subject: Identified,
): Promise<Record<'enquiries' | 'matches' | 'notes', number>> {
  const erased = { enquiries: 0, matches: 0, notes: 0 };
  for await (const { id, key, values, purpose, answers } of savedEnquiries(connection)) {
    const results = answers.flatMap((answer) => answer.results);
    if (subject.has(key) || subject.isDescribedBy(values, results)) {
      await deleteEnquiry(connection, id, answers.length);
      erased.enquiries++;
      continue;
    }
    if (mentionsSubject(subject, purpose)) {
      await connection.query('UPDATE coordinator.enquiries SET purpose = $2, words = $3 WHERE id = $1', [
        id,
        ERASED,
        searchedWords(values, ''),
      ]);
      erased.notes++;
    }
    for (const answer of answers) {
      const chosen = matchesOf(subject, answer.results);
      if (chosen.length > 0 || mentionsSubject(subject, lookupsIn(answer.results))) {
        await connection.query(
          'UPDATE coordinator.answers SET results = $3 WHERE enquiry = $1 AND site = $2',
          [id, answer.site, without(answer.results, chosen)],
        );
        erased.matches += chosen.length;
      }
    }
  }
  return erased;
}

/** An answer and its line of the ledger are saved together, and both would be lost with the enquiry. */
async function deleteEnquiry(connection: Connection, id: string, answered: number): Promise<void> {
  const { rows } = await connection.query<{ isRunning: boolean }>(
    `DELETE FROM coordinator.enquiries WHERE id = $1
     RETURNING deadline > now() AND cardinality(asked) > $2 AS "isRunning"`,
    [id, answered],
  );
  if (rows[0]?.isRunning === true) {
    throw new MatchtreeError(
      'refused',
      'An enquiry about the subject is still waiting for a site, so nothing was erased. Try again when it has ended.',
    );
  }
}

/** A row about the subject is emptied, and keeps its place. The file that it came from is deleted. */
export async function eraseFromJobs(
  connection: Connection,
  subject: Identified,
): Promise<Record<'jobRows' | 'matches' | 'uploads', number>> {
  const erased = { jobRows: 0, matches: 0, uploads: 0 };
  for await (const { job, entity, number, id, values, answers } of savedJobRows(connection)) {
    const isAbout = subject.has(descriptionOf(entity, values).key) || mentionsSubject(subject, id);
    if (isAbout) {
      await lockJob(connection, job);
      // Warnings quote values.
      const { rowCount } = await connection.query(
        `WITH emptied AS (
           UPDATE coordinator.job_rows SET id = number::text, written = '{}' WHERE job = $1 AND number = $2
         ), own AS (UPDATE coordinator.jobs SET warnings = '[]' WHERE id = $1 RETURNING owner, name)
         DELETE FROM coordinator.uploads WHERE (owner, name) IN (SELECT * FROM own)`,
        [job, number],
      );
      erased.jobRows++;
      erased.uploads += rowCount ?? 0;
    }
    for (const { site, results } of answers) {
      const chosen = isAbout ? results.flatMap(({ matches }) => matches) : matchesOf(subject, results);
      if (isAbout || chosen.length > 0) {
        await lockJob(connection, job);
        await connection.query(
          `UPDATE coordinator.job_results SET results = $4, reuse_key = NULL
           WHERE job = $1 AND number = $2 AND site = $3`,
          [job, number, site, without(results, chosen)],
        );
        erased.matches += chosen.length;
      }
    }
  }
  return erased;
}

export async function eraseReviews(
  connection: Connection,
  subject: Identified,
): Promise<Record<'reviews', number>> {
  const ids = [];
  for await (const { id, key, values, result } of savedReviews(connection)) {
    if (subject.has(key) || subject.isDescribedBy(values, []) || matchesOf(subject, [result]).length > 0) {
      ids.push(id);
    }
  }
  await connection.query('DELETE FROM coordinator.reviews WHERE id = ANY($1)', [ids]);
  return { reviews: ids.length };
}

function matchesOf(subject: Identified, results: readonly SavedResult[]): Match[] {
  return sightingsIn(results).flatMap(({ record, match }) => (subject.has(recordKey(record)) ? match : []));
}

function lookupsIn(results: readonly SavedResult[]): string[] {
  return results.flatMap(({ steps = [] }) =>
    steps.flatMap(({ lookup }) => lookup.map((one) => one.condition)),
  );
}

function without(results: readonly SavedResult[], chosen: readonly Match[]): string {
  const erase = (match: Match): Match => (chosen.includes(match) ? erasedMatch(match) : match);
  return JSON.stringify(results.map((result) => withMatches(result, result.matches.map(erase))));
}
