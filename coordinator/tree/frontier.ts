import { type Consequences, consequencesOf, record, type Truth, UNKNOWN } from './knowledge.js';
import type { MatchingTree } from './matching-tree.js';

/** Candidates of which the same is known: a node of the tree, with the rows that have reached it. */
export interface Group {
  readonly knowledge: Truth[];
  /** Ascending. */
  readonly candidates: readonly number[];
}

/** One predicate's answers: `satisfied[candidate]` is 1 if that candidate satisfies it, and 0 if not. */
export interface Answers {
  readonly predicate: number;
  readonly satisfied: Uint8Array;
}

/** A group that might still be reported, and whose score is not yet known. */
export interface OpenGroup extends Group {
  readonly open: ReadonlySet<number>;
}

/** Where the candidates have got to in the tree. Those that can no longer be reported are gone. */
export class Frontier {
  /** Groups whose every level is known, and which reached the threshold. */
  readonly settled: Group[] = [];
  private openGroups: OpenGroup[] = [];

  constructor(public tree: MatchingTree) {}

  get open(): readonly OpenGroup[] {
    return this.openGroups;
  }

  /** How many candidates are left, open or settled. */
  get size(): number {
    return [...this.openGroups, ...this.settled].reduce((size, group) => size + group.candidates.length, 0);
  }

  add(group: Group): void {
    const possible = this.tree.possibilities(group.knowledge);
    if (group.candidates.length === 0 || !this.tree.canReach(possible)) {
      return;
    }
    const open = this.tree.openPredicates(group.knowledge, possible);
    if (open.size === 0) {
      this.settled.push(group);
    } else {
      this.openGroups.push({ knowledge: group.knowledge, candidates: group.candidates, open });
    }
  }

  /** The groups for which one of these predicates is open. */
  groupsNeeding(predicates: readonly number[]): OpenGroup[] {
    return this.openGroups.filter((group) => needs(group, predicates));
  }

  /** Their candidates, ascending. */
  needing(predicates: readonly number[]): number[] {
    const groups = this.groupsNeeding(predicates);
    const candidates = groups.flatMap((group) => group.candidates);
    return groups.length > 1 ? Array.from(Int32Array.from(candidates).sort()) : candidates;
  }

  /** Moves down the tree. The answers must cover every candidate that `needing` gives for their predicates. */
  learn(answers: readonly Answers[]): void {
    const predicates = answers.map(({ predicate }) => predicate);
    const asked = this.groupsNeeding(predicates);
    this.openGroups = this.openGroups.filter((group) => !needs(group, predicates));
    splitGroups(this.tree, asked, answers).forEach((group) => this.add(group));
  }
}

function needs(group: OpenGroup, predicates: readonly number[]): boolean {
  return predicates.some((predicate) => group.open.has(predicate));
}

/** Parts the groups by their answers. The groups given are used up: their knowledge moves to the new ones. */
export function splitGroups(
  tree: MatchingTree,
  groups: readonly Group[],
  answers: readonly Answers[],
): readonly Group[] {
  const { predicates } = tree.question;
  return answers.reduce((before, { predicate, satisfied }) => {
    // Of a feature's many thresholds, most are settled by another's answer, or answered alike by all.
    const known: Consequences[] = [];
    const following = (holds: boolean): Consequences =>
      (known[Number(holds)] ??= consequencesOf(predicates, predicate, holds));
    const after: Group[] = [];
    for (const group of before) {
      if (group.knowledge[predicate] === UNKNOWN) {
        splitGroup(group, satisfied, following, after);
      } else {
        after.push(group);
      }
    }
    return after;
  }, groups);
}

function splitGroup(
  group: Group,
  satisfied: Uint8Array,
  following: (holds: boolean) => Consequences,
  into: Group[],
): void {
  const { knowledge, candidates } = group;
  let satisfying = 0;
  for (const candidate of candidates) {
    satisfying += satisfied[candidate] ?? 0;
  }
  if (satisfying === 0 || satisfying === candidates.length) {
    record(knowledge, following(satisfying > 0));
    into.push(group);
    return;
  }
  const yes: number[] = [];
  const no: number[] = [];
  for (const candidate of candidates) {
    (satisfied[candidate] === 1 ? yes : no).push(candidate);
  }
  into.push(
    { knowledge: record(knowledge.slice(), following(true)), candidates: yes },
    { knowledge: record(knowledge, following(false)), candidates: no },
  );
}
