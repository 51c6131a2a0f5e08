import { at } from '../../../core/collections/at.js';
import { range } from '../../../core/collections/range.js';
import { agreesWith } from '../../../core/comparators/comparator.js';
import { isAskable, type Predicate } from '../../../core/comparators/predicate.js';
import type { Expression } from '../../../core/logic/expression.js';
import { Frontier } from '../../tree/frontier.js';
import type { Knowledge } from '../../tree/knowledge.js';
import { isTooCommon, MatchingTree } from '../../tree/matching-tree.js';
import { type AttributeStep, nextAttributes } from '../../tree/next-step.js';
import { blockerPredicates, predicatesWhere, type Question } from '../../tree/question.js';
import { ascending, type Findings, matchesOf, reportedIn, type Strategy } from '../findings.js';
import type { PathStep } from '../path.js';
import type { Added, Chosen, FetchedColumn, RemoteEnquiry, RevealedRecord, Session } from '../session.js';

/** The answers to a test, not yet used. */
export interface TestResult {
  readonly subject: string;
  readonly predicates: readonly number[];
  readonly satisfying: readonly (readonly number[])[];
}

/** One enquiry's way down its tree, for the strategies that send predicates and get back yes or no. */
export class Walk {
  readonly frontier: Frontier;
  private readonly path: PathStep[] = [];
  private candidates = 0;

  private constructor(
    readonly tree: MatchingTree,
    readonly remote: RemoteEnquiry,
    /** The site's budget. */
    readonly mostCandidates: number,
  ) {
    this.frontier = new Frontier(tree);
  }

  /** Sends the predicates and learns their counts, which set term frequencies and guide the plan. */
  static async begin(session: Session, question: Question): Promise<Walk> {
    const remote = session.start(question.predicates);
    const countable = predicatesWhere(
      question,
      (predicate) => predicate.kind === 'agrees' && isAskable(predicate),
    );
    const lookedUp = question.model.blocking?.isSoleLookup === true ? blockerPredicates(question) : undefined;
    const counted = countable.filter((predicate) => lookedUp?.includes(predicate) ?? true);
    const [counts, site] = await Promise.all([remote.count(counted), session.counts()]);
    const satisfying = question.predicates.map((): number | undefined => undefined);
    counted.forEach((predicate, index) => (satisfying[predicate] = at(counts, index)));
    return new Walk(
      new MatchingTree(question, { ...site, satisfying }),
      remote,
      session.mostCandidates ?? Infinity,
    );
  }

  /** Takes in the candidates that a select added. `knowledge` is what holds for all of them. */
  admit(expression: Expression, { first, end, scanned }: Added, knowledge: Knowledge): void {
    const { predicates } = this.tree.question;
    this.candidates = end;
    this.frontier.add({ knowledge: knowledge.slice(), candidates: range(first, end) });
    this.path.push({ kind: 'select', expression, predicates, scanned, added: end - first });
  }

  /** Selects, and in the same round trip tests these attributes of whatever the select finds. */
  async selectAndTest(expression: Expression, steps: readonly AttributeStep[]): Promise<void> {
    const [added, ...results] = await Promise.all([
      this.remote.select(expression),
      ...steps.map(({ attribute, predicates }) => this.test(attribute, predicates, 'latest')),
    ]);
    this.admit(expression, added, this.tree.root());
    results.forEach((result) => this.learn(result));
  }

  /** Asks about the given candidates, or else those for which one of the predicates is open. */
  async test(
    subject: string,
    predicates: readonly number[],
    chosen: Chosen = this.frontier.needing(predicates),
  ): Promise<TestResult> {
    const asked = predicates.map((predicate) => at(this.tree.question.predicates, predicate));
    if (asked.every(isAskable)) {
      return { subject, predicates, satisfying: await this.remote.test(predicates, chosen) };
    }
    const columns = await this.remote.fetch(at(asked, 0).attribute, chosen, false);
    return { subject, predicates, satisfying: satisfyingIn(columns, asked) };
  }

  /** The steps without the predicates that the site cannot be asked. */
  askable(steps: readonly AttributeStep[]): AttributeStep[] {
    const all = this.tree.question.predicates;
    return steps
      .map((step) => ({ ...step, predicates: step.predicates.filter((one) => isAskable(at(all, one))) }))
      .filter(({ predicates }) => predicates.length > 0);
  }

  /**
   * Tests until nothing is open. `choose` picks the steps of a round trip from those given, best first. Values
   * are fetched only once no question can rule out any more candidates.
   */
  async settle(choose: (ranked: readonly AttributeStep[]) => readonly AttributeStep[]): Promise<void> {
    while (this.frontier.open.length > 0) {
      const ranked = nextAttributes(this.frontier, answersPerCandidate);
      const askable = this.askable(ranked);
      const steps = choose(askable.length > 0 ? askable : ranked);
      const results = await Promise.all(
        steps.map(({ attribute, predicates }) => this.test(attribute, predicates)),
      );
      results.forEach((result) => this.learn(result));
    }
  }

  learn({ subject, predicates, satisfying }: TestResult): void {
    if (this.frontier.open.length === 0) {
      return;
    }
    const before = this.frontier.size;
    this.frontier.learn(
      predicates.map((predicate, index) => {
        const satisfied = new Uint8Array(this.candidates);
        at(satisfying, index).forEach((candidate) => (satisfied[candidate] = 1));
        return { predicate, satisfied };
      }),
    );
    this.path.push({ kind: 'test', subject, before, after: this.frontier.size });
  }

  /** Once nothing is open: reveals the records to report, unless `revealed` already has them. */
  async finish(reveal: readonly string[], revealed?: ReadonlyMap<number, RevealedRecord>): Promise<Findings> {
    if (this.frontier.open.length > 0) {
      throw new Error('An enquiry ended with candidates undecided.');
    }
    const reported = reportedIn(this.tree, this.frontier.settled);
    const records = revealed ?? (await this.remote.reveal(reveal, ascending(reported.keys())));
    return {
      matches: matchesOf(reported, records),
      path: this.path,
      tooCommon: reported.size === 0 && isTooCommon(this.tree),
    };
  }
}

export function answersPerCandidate(step: AttributeStep): number {
  return step.predicates.length;
}

function satisfyingIn(columns: readonly FetchedColumn[], predicates: readonly Predicate[]): number[][] {
  const tests = predicates.map((one) =>
    one.kind === 'agrees' ? agreesWith(one.comparator, one.value) : () => true,
  );
  // Value by value, since comparators remember their work on the last pair.
  const agreeing = columns.map(({ values }) => values.map((value) => tests.map((agrees) => agrees(value))));
  return predicates.map((predicate, position) =>
    columns.flatMap(({ owners, references, candidates }, column) => {
      const holders = new Set(
        owners.filter((_, index) => at(agreeing, column)[references[index] ?? 0]?.[position]),
      );
      return candidates.filter((_, row) => holders.has(row) === (predicate.kind === 'agrees'));
    }),
  );
}

/** Makes a strategy out of the way to walk one enquiry. A batch's walks advance together. */
export function walking(finish: (walk: Walk, reveal: readonly string[]) => Promise<Findings>): Strategy {
  return (session, questions, reveal) =>
    Promise.all(questions.map(async (question) => finish(await Walk.begin(session, question), reveal)));
}
