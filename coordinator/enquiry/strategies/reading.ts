import type { SiteCounts } from '../../model/matcher.js';
import type { Group } from '../../tree/frontier.js';
import { hasTooLittleEvidence, isTooCommon, MatchingTree } from '../../tree/matching-tree.js';
import type { Question } from '../../tree/question.js';
import { ascending, type Findings, matchesOf, reportedIn } from '../findings.js';
import type { PathStep } from '../path.js';
import type { RemoteEnquiry } from '../session.js';
import type { Page } from './page.js';

/** One enquiry's progress through the table, for the strategies that fetch values and compare them here. */
export class Reading {
  /** With the counts learnt so far. None is too high, so its upper bounds hold. */
  tree: MatchingTree;
  /** False if the enquiry has too little to reach the threshold, so that nothing need be read for it. */
  readonly isWorthwhile: boolean;
  /** The exact predicates whose counts the score depends on. */
  readonly counted: readonly number[];
  private readonly kept: Group[] = [];
  private readonly fetches = new Map<string, { before: number; after: number }>();

  constructor(
    readonly question: Question,
    site: SiteCounts,
  ) {
    this.tree = new MatchingTree(question, { ...site, satisfying: question.predicates.map(() => undefined) });
    this.isWorthwhile = !hasTooLittleEvidence(question, site);
    this.counted = [...new Set(this.tree.branches.flat().flatMap(({ counted }) => counted ?? []))];
  }

  setCount(predicate: number, count: number): void {
    const { counts } = this.tree;
    const { satisfying } = counts;
    if (satisfying[predicate] !== count) {
      this.tree = new MatchingTree(this.question, {
        ...counts,
        satisfying: satisfying.with(predicate, count),
      });
    }
  }

  /** Holds on to a page's groups, whose every level is known, until the counts are final. */
  keep(page: Page, groups: readonly Group[]): void {
    for (const { knowledge, candidates } of groups) {
      this.kept.push({ knowledge, candidates: candidates.map((row) => page.firstCandidate + row) });
    }
  }

  noteFetch(subject: string, before: number, after: number): void {
    const earlier = this.fetches.get(subject) ?? { before: 0, after: 0 };
    this.fetches.set(subject, { before: earlier.before + before, after: earlier.after + after });
  }

  /** Scores what was kept, and reveals each reported row once, however many enquiries report it. */
  static async finishAll(
    readings: readonly Reading[],
    remote: RemoteEnquiry,
    reveal: readonly string[],
  ): Promise<Findings[]> {
    const scored = readings.map(({ tree, kept, fetches }) => ({
      tree,
      reported: reportedIn(tree, kept),
      path: Array.from(fetches, ([subject, sizes]): PathStep => ({ kind: 'fetch', subject, ...sizes })),
    }));
    const candidates = new Set(scored.flatMap(({ reported }) => [...reported.keys()]));
    const records = await remote.reveal(reveal, ascending(candidates));
    return scored.map(({ tree, reported, path }) => ({
      matches: matchesOf(reported, records),
      path,
      tooCommon: reported.size === 0 && isTooCommon(tree),
    }));
  }
}
