import { groupBy } from '../../../core/collections/group-by.js';
import { compareIds } from '../../enquiry/findings.js';

export interface Candidate {
  readonly id: string;
  readonly probability: number;
}

/** One way in which a group's organisation was written, and the rows that it might be. */
export interface Spelling<Own extends Candidate = Candidate> {
  /** How often it was seen. Only its share of the group's total matters. */
  readonly frequency: number;
  readonly candidates: readonly Own[];
}

export interface GroupCandidate<Own extends Candidate = Candidate> extends Candidate {
  /** Its candidacy for each spelling that has it, from the one that adds the most. */
  readonly support: readonly Own[];
}

/**
 * The rows by their mean probability over the group's spellings, weighted by frequency, from the likeliest. A
 * spelling counts as 0 for a row that is not among its candidates, so that one stray name cannot speak for a
 * group whose usual names match nothing.
 */
export function groupCandidates<Own extends Candidate>(
  spellings: readonly Spelling<Own>[],
): GroupCandidate<Own>[] {
  const total = spellings.reduce((sum, { frequency }) => sum + frequency, 0);
  const parts = spellings
    .filter(({ frequency }) => frequency > 0)
    .flatMap(({ frequency, candidates }) =>
      candidates.map((candidate) => ({ candidate, adds: (frequency / total) * candidate.probability })),
    )
    .sort((left, right) => right.adds - left.adds);
  return Array.from(
    groupBy(parts, ({ candidate }) => candidate.id),
    ([id, own]) => ({
      id,
      probability: Math.min(
        1,
        own.reduce((sum, { adds }) => sum + adds, 0),
      ),
      support: own.map(({ candidate }) => candidate),
    }),
  ).sort((left, right) => right.probability - left.probability || compareIds(left.id, right.id));
}
