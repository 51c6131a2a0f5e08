import type { Comparator } from '../../../core/comparators/comparator.js';
import type { Attribute, AttributeType, EntityType } from '../../../core/values/entity-type.js';
import { type Blocker, unionOf } from '../../model/blocking/blocker.js';
import { compare, type Condition } from '../../model/comparison.js';
import type { Pair, Sides } from '../supervised/examples.js';
import { blockPairs } from './block-pairs.js';
import { KeyChoice } from './key-choice.js';
import { RowIndex } from './row-index.js';
import { type Trial, Trials } from './trials.js';

const WANTED_RECALL = 0.995;

/** In candidates an enquiry: for the whole blocker, and for a key that no known match needs. */
const BUDGET = 20;
const CHEAP = 2;

/** The pairs of attributes grow with the square of their number. */
const MOST_PAIRED = 10;
const MOST_TEXTS = 3;

/** The share that an attribute must keep of what the best one does. */
const TELLING = 0.5;

const KS = [1, 2, 3, 5, 8, 10, 12, 15, 18];
const COSINES = [0.8, 0.7, 0.6, 0.55, 0.5, 0.45, 0.4, 0.35, 0.3, 0.25, 0.2];

const EXACT: Comparator = { kind: 'exact' };
const ONE_EDIT: Comparator = { kind: 'edit-distance', max: 1 };
const MODEL_NUMBER: Comparator = { kind: 'shared', min: 1, tokens: 'model-numbers' };

/** One edit is no likelier than several in these. */
const UNSPELT: readonly AttributeType[] = ['long-text', 'category', 'number', 'volume', 'coordinates'];
const NOT_WORDS: readonly AttributeType[] = ['phone', 'date', 'number', 'volume', 'coordinates'];
const FREE_TEXT: readonly AttributeType[] = ['text', 'long-text'];

export interface ChosenBlocker {
  readonly blocker: Blocker;
  /** What `blockPairs` gives for it. */
  readonly candidates: Int32Array[];
}

/**
 * A union of keys that keeps nearly all matches at a few candidates an enquiry. Undefined if the rows are too
 * few to need one, or if no key keeps any of the matches.
 */
export function chooseBlocker(
  entity: EntityType,
  sides: Sides,
  matches: readonly Pair[],
  { compareOnly }: { readonly compareOnly: boolean },
): ChosenBlocker | undefined {
  if (matches.length === 0 || sides.right.length <= BUDGET) {
    return undefined;
  }
  const index = new RowIndex(sides.right);
  const trials = new Trials(sides, matches, index, BUDGET);
  const variety = new Map(entity.attributes.map((one) => [one, index.distinct(one.name).length]));
  const attributes = entity.attributes
    .filter((one) => (variety.get(one) ?? 0) > 1)
    .sort((left, right) => (variety.get(right) ?? 0) - (variety.get(left) ?? 0));

  const keys = plainKeys(attributes, trials);
  let choice = new KeyChoice(trials);
  choice.cover(keys, BUDGET);
  if (choice.expectedRecall < WANTED_RECALL) {
    // Labels that are merely too few to vouch for the keys are no reason to read a site's values.
    const similar = similarityKeys(attributes, trials, !compareOnly && choice.recall < WANTED_RECALL);
    const wider = new KeyChoice(trials);
    wider.cover([...keys, ...similar], BUDGET);
    wider.widen(keys, BUDGET, CHEAP / 4);
    wider.widen(similar, BUDGET, BUDGET);
    choice = wider.expectedRecall >= choice.expectedRecall ? wider : choice;
  }
  choice.widen(keys, BUDGET, CHEAP);

  if (choice.keys.length === 0) {
    return undefined;
  }
  const blocker = unionOf(choice.keys);
  return { blocker, candidates: blockPairs(blocker, sides, index) };
}

/** Those that a site looks up quickly, and without letting us read. */
function plainKeys(attributes: readonly Attribute[], trials: Trials): Trial[] {
  const equal = attributes.map(({ name }) => trials.ofRule(compare(name, EXACT)));
  const isStrong = (position: number): boolean =>
    equal[position]?.some(({ pairs }) => pairs.length <= CHEAP * trials.enquiries.length) === true;
  const weak = attributes.filter((_, position) => !isStrong(position)).slice(0, MOST_PAIRED);

  const conditions = [
    ...weak.flatMap((first, position) =>
      weak.slice(position + 1).map((second) => both(compare(first.name, EXACT), compare(second.name, EXACT))),
    ),
    ...swappedNames(attributes),
    // What is too common when equal is more so within an edit.
    ...attributes
      .filter(({ type }, position) => !UNSPELT.includes(type) && equal[position]?.length === 1)
      .map(({ name }) => compare(name, ONE_EDIT)),
    ...attributes
      .filter(({ type }) => FREE_TEXT.includes(type))
      .map(({ name }) => compare(name, MODEL_NUMBER)),
  ];
  return [...equal.flat(), ...conditions.flatMap((condition) => trials.ofRule(condition))];
}

/** For texts that differ by more than a slip. Only those on a telling attribute are worth what they cost. */
function similarityKeys(attributes: readonly Attribute[], trials: Trials, mayRead: boolean): Trial[] {
  const texts = attributes.filter(({ type }) => !NOT_WORDS.includes(type)).slice(0, MOST_TEXTS);
  const offers = texts.map(({ name }) =>
    mayRead
      ? trials.ofTopK(name, KS)
      : COSINES.flatMap((min) => trials.ofRule(compare(name, { kind: 'cosine', min, tokens: 'words' }))),
  );
  const mostKept = (offer: readonly Trial[]): number => Math.max(0, ...offer.map(({ kept }) => kept.length));
  return offers.filter((offer) => mostKept(offer) >= TELLING * mostKept(offers.flat())).flat();
}

function swappedNames(attributes: readonly Attribute[]): Condition[] {
  const given = attributes.find(({ type }) => type === 'given-name')?.name;
  const surname = attributes.find(({ type }) => type === 'surname')?.name;
  return given === undefined || surname === undefined
    ? []
    : [both(compare(given, EXACT, surname), compare(surname, EXACT, given))];
}

function both(first: Condition, second: Condition): Condition {
  return { kind: 'all', conditions: [first, second] };
}
