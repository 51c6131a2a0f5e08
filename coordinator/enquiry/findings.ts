import { at } from '../../core/collections/at.js';
import type { Assessment } from '../model/matcher.js';
import type { Group } from '../tree/frontier.js';
import type { MatchingTree } from '../tree/matching-tree.js';
import type { Question } from '../tree/question.js';
import type { PathStep } from './path.js';
import type { RevealedRecord, Session } from './session.js';
import type { ReadColumns } from './strategies/transfer.js';

/** A record that is reported, as `match` or `possible`. */
export interface Match extends Assessment {
  /** A hit without details: the id is empty, and so is the record. */
  readonly withheld: boolean;
  readonly id: string;
  readonly record: RevealedRecord['values'];
}

/** What one enquiry found at one site. */
export interface Findings {
  /** By falling weight, then by id. They are the same under every strategy. */
  readonly matches: readonly Match[];
  readonly path: readonly PathStep[];
  /** Nothing was found, and the enquiry's values are so common that even an exact copy would not have been. */
  readonly tooCommon?: boolean;
}

/** Answers a batch of questions from one snapshot. `reveal` names the attributes wanted of each match. */
export type Strategy = (
  session: Session,
  questions: readonly Question[],
  reveal: readonly string[],
  read?: ReadColumns,
) => Promise<Findings[]>;

/** The candidates to report, out of groups whose every level is known. */
export function reportedIn(tree: MatchingTree, groups: readonly Group[]): Map<number, Assessment> {
  const reported = new Map<number, Assessment>();
  for (const { knowledge, candidates } of groups) {
    if (tree.canReach(tree.possibilities(knowledge))) {
      const assessment = tree.assess(knowledge);
      candidates.forEach((candidate) => reported.set(candidate, assessment));
    }
  }
  const rescored = tree.question.model.matcher.secondStage?.alone([...reported.values()]);
  if (rescored === undefined) {
    return reported;
  }
  const entries = Array.from(
    reported.keys(),
    (candidate, index) => [candidate, at(rescored, index)] as const,
  );
  return new Map(entries.filter(([, { margin }]) => margin >= 0));
}

export function ascending(candidates: Iterable<number>): number[] {
  return [...candidates].sort((left, right) => left - right);
}

export function matchesOf(
  reported: ReadonlyMap<number, Assessment>,
  records: ReadonlyMap<number, RevealedRecord>,
): Match[] {
  const matches = Array.from(reported, ([candidate, assessment]) => {
    const revealed = records.get(candidate);
    if (revealed === undefined) {
      throw new Error(`Candidate ${candidate} is reported, but was not revealed.`);
    }
    return { id: revealed.id, withheld: revealed.withheld, ...assessment, record: revealed.values };
  });
  return matches.sort((left, right) => right.weight - left.weight || compareIds(left.id, right.id));
}

/** By code point, which no locale affects. */
export function compareIds(left: string, right: string): number {
  return Buffer.compare(Buffer.from(left), Buffer.from(right));
}
