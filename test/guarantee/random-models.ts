// The content of model files. Every number is a small fraction, so that brute force can be exact.
import type { Dice } from '../support/dice.js';
import { isSingleExact, scoreEveryRow, type Values } from './brute-force.js';
import { inLowestTerms, toNumber } from './fractions.js';
import type { World } from './random-tables.js';

const LIKELY = [0.9, 0.8, 0.75, 0.6, 0.5];
const UNLIKELY = [0.3, 0.25, 0.2, 0.1, 0.05, 0.01];
const CHANCES = [1, ...LIKELY, ...UNLIKELY];
const PRIORS = [1 / 10_001, 1 / 1001, 1 / 101, 1 / 101, 1 / 11, 0.1, 0.2, 0.5, 0.9];
const THRESHOLDS = [0.2, 0.5, 0.5, 2 / 3, 0.75, 0.8, 0.9, 0.99];

/** Beyond this, a fraction cannot be told from its neighbours once it is written as a number. */
const LARGEST_DENOMINATOR = 1_000_000n;

export function randomModel(dice: Dice, world: World, enquiries: Values[], comparisons: number) {
  const isOrderly = dice.chance(0.5);
  const attributes = dice.shuffled(world.attributes);
  const model = {
    version: 1,
    attributes: Object.fromEntries(world.attributes.map(({ name, type }) => [name, { type }])),
    matcher: 'fellegi-sunter',
    prior: dice.chance(0.1) ? 'site' : dice.pick(PRIORS),
    ...(dice.chance(0.15) && { u: 'site' }),
    thresholds: inOrder(dice.pick(THRESHOLDS), dice.pick(THRESHOLDS)),
    comparisons: dice.several(comparisons, comparisons, (index) => ({
      name: `comparison ${index}`,
      ...randomComparison(dice, world, attributes[index % attributes.length], isOrderly),
    })),
  };
  if (dice.chance(0.4)) {
    model.comparisons.forEach((comparison) => addCompanions(dice, comparison, model.comparisons));
  }
  if (dice.chance(0.75)) {
    putThresholdsOnRows(dice, model, world, dice.pick(enquiries));
  }
  return model;
}

function addCompanions(dice: Dice, comparison, comparisons) {
  const others = comparisons.filter((other) => other !== comparison).map(({ name }) => name);
  comparison.agreeing = dice.between(1, comparison.levels.length - 1);
  if (others.length > 0 && dice.chance(0.6)) {
    comparison.travelsWith = dice.several(1, 2, () =>
      dice.chance(0.6) ? dice.pick(others) : dice.shuffled(others).slice(0, 2),
    );
    comparison.levels.forEach((level) => (level.together = { m: dice.pick(CHANCES), u: dice.pick(CHANCES) }));
  }
}

function inOrder(one: number, other: number) {
  return { match: Math.max(one, other), possible: Math.min(one, other) };
}

/** Chance alone seldom puts a row exactly on a threshold. */
function putThresholdsOnRows(dice: Dice, model, { table }: World, enquiry: Values) {
  // A threshold that a row meets without agreeing forces a scan, which leaves the bounds little to do.
  const leastWeight = dice.chance(0.8) ? 1 : -Infinity;
  const best = scoreEveryRow(model, table, enquiry)
    .filter(({ weight }) => weight >= leastWeight)
    .sort((left, right) => right.weight - left.weight)
    .slice(0, 8)
    .map(({ probability }) => inLowestTerms(probability))
    .filter(([, denominator]) => denominator <= LARGEST_DENOMINATOR)
    .map(toNumber);
  if (best.length > 0) {
    model.thresholds = inOrder(dice.pick(best), dice.pick(best));
  }
}

/** An orderly comparison rewards agreement, as a learned one would. Any other has weights in any order. */
function randomComparison(dice: Dice, world: World, first, isOrderly: boolean) {
  const others = dice.shuffled(world.attributes.filter((one) => one !== first));
  const own = [first, ...others.slice(0, dice.pick([0, 0, 0, 1, 1, 2]))];
  const names = own.map(({ name }) => name);

  const conditions = dice.chance(0.4)
    ? dice.several(1, 3, (edits) => comparatorAllowing(edits))
    : dice.several(1, 3, () => randomCondition(dice, world, own, 2));
  const levels = [...conditions, {}].map((condition, index) => {
    const [m, u] = index < conditions.length ? [LIKELY, UNLIKELY] : [UNLIKELY, LIKELY];
    return {
      label: `level ${index}`,
      ...condition,
      m: dice.pick(isOrderly ? m : CHANCES),
      u: dice.pick(isOrderly ? u : CHANCES),
    };
  });
  return {
    ...(names.length === 1 ? { attribute: names[0] } : { attributes: names }),
    termFrequency: levels.some((level) => isSingleExact(level, names)) && dice.chance(0.5),
    levels,
  };
}

/** One with keys, one without, and one that a site cannot be asked at all. They are for text. */
const OTHER_COMPARATORS = [
  { comparator: 'jaccard', tokens: 'bigrams', min: 0.5 },
  { comparator: 'edit-similarity', min: 0.75 },
  { comparator: 'exact', prepare: [{ keep: '^.' }] },
];

function comparatorAllowing(edits: number) {
  return edits === 0 ? { comparator: 'exact' } : { comparator: 'edit-distance', max: edits };
}

export function randomCondition(dice: Dice, world: World, own, depth: number) {
  if (depth > 0 && dice.chance(0.25)) {
    const parts = dice.several(1, 3, () => randomCondition(dice, world, own, depth - 1));
    return { [dice.pick(['all', 'any'])]: parts };
  }
  const comparator = dice.chance(0.03)
    ? { comparator: 'edit-distance', max: 0 }
    : comparatorAllowing(dice.pick([0, 0, 0, 1, 1, 2, 3]));
  if (dice.chance(0.35)) {
    return comparator;
  }
  const { name, type } = dice.pick(dice.chance(0.9) ? own : world.attributes);
  const against = dice.pick(world.attributes.filter((one) => one.type === type)).name;
  if (dice.chance(0.15)) {
    return dice.chance(0.5) ? { ...comparator, swapped: [name, against] } : { oneValue: [name, against] };
  }
  const chosen = type === 'text' && dice.chance(0.3) ? dice.pick(OTHER_COMPARATORS) : comparator;
  return { ...chosen, attribute: name, ...(dice.chance(0.4) && { against }) };
}

/** Whether the coordinator has to fetch values in order to compare them itself. */
export const needsValues = (model) => JSON.stringify(model).includes('"prepare"');
