import { at } from '../../../core/collections/at.js';
import { groupBy } from '../../../core/collections/group-by.js';
import { holds, type Predicate } from '../../../core/comparators/predicate.js';
import type { NormalisedRecord } from '../../../core/values/entity-type.js';
import { pickingFrom } from '../../model/blocking/pick-values.js';
import type { Assessment, SiteCounts } from '../../model/matcher.js';
import { type Model, type ModelDefinition, modelOf } from '../../model/model.js';
import type { Pair, Sides } from '../supervised/examples.js';
import { scoreLearned } from './score-learned.js';
import { NO, YES } from '../../tree/knowledge.js';
import { MatchingTree } from '../../tree/matching-tree.js';
import { askOf } from '../../tree/question.js';

/** For each attribute, how many rows hold each value. */
type Frequencies = ReadonlyMap<string, ReadonlyMap<string, number>>;

/** What `link` would give each pair if `sides.right` were the site, with the `available` attributes. */
export function scorePairs(
  definition: ModelDefinition,
  sides: Sides,
  pairs: readonly Pair[],
  available: ReadonlySet<string>,
): Assessment[] {
  return definition.kind === 'learned'
    ? scoreLearned(definition, sides, pairs)
    : scoreThroughTree(modelOf(definition), sides, pairs, available);
}

function scoreThroughTree(
  model: Model,
  sides: Sides,
  pairs: readonly Pair[],
  available: ReadonlySet<string>,
): Assessment[] {
  const frequencies = frequenciesIn(sides.right, available);
  const site = { rows: sides.right.length, tallies: talliesOf(frequencies) };
  const pickers = Array.from(model.blocking?.pickers ?? [], ([name, picker]) => ({
    name,
    pick: pickingFrom(picker, [...(frequencies.get(picker.attribute)?.keys() ?? [])]),
  }));
  const rowsSatisfying = (predicate: Predicate): number | undefined =>
    predicate.kind === 'agrees' && predicate.comparator.kind === 'exact'
      ? (frequencies.get(predicate.attribute)?.get(predicate.value) ?? 0)
      : undefined;

  const assessments = new Array<Assessment>(pairs.length);
  for (const [left, own] of groupBy(pairs.entries(), ([, pair]) => pair.left)) {
    const enquiry = at(sides.left, left);
    const picked = pickers.map(({ name, pick }) => [name, pick(enquiry)] as const);
    const question = askOf(model, new Map([...enquiry, ...picked]), available);
    const tree = new MatchingTree(question, { ...site, satisfying: question.predicates.map(rowsSatisfying) });
    for (const [index, { right }] of own) {
      const row = at(sides.right, right);
      assessments[index] = tree.assess(
        question.predicates.map((one) => (holds(one, row.get(one.attribute) ?? []) ? YES : NO)),
      );
    }
  }
  return assessments;
}

function frequenciesIn(rows: readonly NormalisedRecord[], attributes: Iterable<string>): Frequencies {
  return new Map(
    Array.from(attributes, (attribute) => {
      const counts = new Map<string, number>();
      for (const row of rows) {
        row.get(attribute)?.forEach((value) => counts.set(value, (counts.get(value) ?? 0) + 1));
      }
      return [attribute, counts];
    }),
  );
}

function talliesOf(frequencies: Frequencies): SiteCounts['tallies'] {
  return new Map(
    Array.from(frequencies, ([attribute, counts]) => {
      const tally = { values: 0, squares: 0 };
      counts.forEach((count) => {
        tally.values += count;
        tally.squares += count * count;
      });
      return [attribute, tally];
    }),
  );
}
