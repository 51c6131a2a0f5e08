import { at } from '../../core/collections/at.js';
import { groupBy } from '../../core/collections/group-by.js';
import { range } from '../../core/collections/range.js';
import { isAskable, type Predicate } from '../../core/comparators/predicate.js';
import { allOf, type Expression, satisfies } from '../../core/logic/expression.js';
import { MatchtreeError } from '../../core/runtime/errors.js';
import type { NormalisedRecord } from '../../core/values/entity-type.js';
import type { Assessment, SiteCounts } from '../model/matcher.js';
import type { SiteClient } from '../federation/client/site-client.js';
import { NO, YES } from '../tree/knowledge.js';
import type { Question } from '../tree/question.js';
import { type EnquiryOptions, questionsAt, sessionOptions } from './enquire.js';
import { type Match, matchesOf } from './findings.js';
import { joiningSession } from './joining-session.js';
import type { Ledger } from './ledger.js';
import { walkDown } from './strategies/auto.js';
import { Walk } from './strategies/walk.js';

/** Beyond this the values name a crowd, not a record, and nothing more is asked about it. */
export const MOST_EXPLAINED = 3;

/** A record's source id, or values that it holds exactly. */
export type Sought = { readonly id: string } | { readonly values: NormalisedRecord };

export interface Explanation {
  /** How many rows fit what was sought. */
  readonly found: number;
  /** Scored in full, whatever their decision. Empty if too many were found. */
  readonly records: readonly Match[];
  readonly counts: SiteCounts;
}

/** Scores a record that the tree may have dropped unseen, with the very steps that an enquiry takes. */
export function explainRecord(
  site: SiteClient,
  enquiry: NormalisedRecord,
  sought: Sought,
  options: EnquiryOptions & { readonly reveal: readonly string[] },
  ledger: Ledger,
): Promise<Explanation> {
  return site.withSession(sessionOptions(options, ledger), async (plain) => {
    const session = joiningSession(plain, options.model.joined ?? []);
    const values = 'values' in sought ? sought.values : new Map<string, string[]>();
    const denied = [...values.keys()].find((attribute) => !session.attributes.has(attribute));
    if (denied !== undefined) {
      throw new MatchtreeError(
        'denied',
        `The site does not compare "${denied}". Name the record by other values.`,
      );
    }

    const scoring = at((await questionsAt(session, options.model, [enquiry], 'auto')).questions, 0);
    const { question, holdsValues } = withValues(scoring, values);
    const walk = await Walk.begin(session, question);
    const { end: found } = await ('id' in sought
      ? walk.remote.find(sought.id)
      : walk.remote.select(holdsValues));
    const { counts } = walk.tree;
    if (found === 0 || found > MOST_EXPLAINED) {
      return { found, records: [], counts };
    }

    const candidates = range(0, found);
    const groups = groupBy(scoring.predicates.keys(), (number) => {
      const predicate = at(scoring.predicates, number);
      return `${String(isAskable(predicate))} ${predicate.attribute}`;
    });
    const [revealed, ...tests] = await Promise.all([
      walk.remote.reveal(options.reveal, candidates),
      ...Array.from(groups, ([subject, predicates]) => walk.test(subject, predicates, candidates)),
    ]);
    const assessed = candidates.map((candidate) => {
      const knowledge = walk.tree.root();
      for (const { predicates, satisfying } of tests) {
        predicates.forEach((predicate, index) => {
          knowledge[predicate] = at(satisfying, index).includes(candidate) ? YES : NO;
        });
      }
      return walk.tree.assess(knowledge);
    });
    const final = await againstRivals(walk, assessed);
    return { found, records: matchesOf(new Map(final.entries()), revealed), counts };
  });
}

/** A second stage judges a record against the enquiry's other candidates, so those have to be found too. */
async function againstRivals(walk: Walk, sought: readonly Assessment[]): Promise<readonly Assessment[]> {
  const { secondStage } = walk.tree.question.model.matcher;
  const entrants = sought.filter(({ margin }) => margin >= 0);
  if (secondStage === undefined) {
    return sought;
  }
  if (entrants.length > 0) {
    await walkDown(walk);
  }
  const rivals = walk.frontier.settled.flatMap(({ knowledge, candidates }) =>
    candidates.map(() => walk.tree.assess(knowledge)),
  );
  const rescored = secondStage.alone([...entrants, ...rivals]);
  return sought.map((own) => rescored[entrants.indexOf(own)] ?? { ...own, decision: 'non-match' });
}

/** Adds a predicate for each value, unless the enquiry has it already. */
function withValues(
  question: Question,
  values: NormalisedRecord,
): { question: Question; holdsValues: Expression } {
  const predicates: Predicate[] = [...question.predicates];
  const numberOf = (attribute: string, value: string): number => {
    const known = predicates.findIndex(
      (one) =>
        one.kind === 'agrees' &&
        one.comparator.kind === 'exact' &&
        one.attribute === attribute &&
        one.value === value,
    );
    return known >= 0
      ? known
      : predicates.push({ kind: 'agrees', attribute, value, comparator: { kind: 'exact' } }) - 1;
  };
  const numbers = [...values].flatMap(([attribute, own]) => own.map((value) => numberOf(attribute, value)));
  return { question: { ...question, predicates }, holdsValues: allOf(numbers.map(satisfies)) };
}
