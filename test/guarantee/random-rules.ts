// Hand-written models as their files say them, and what docs/rules.md makes of a pair. It imports no product code.
import type { Dice } from '../support/dice.js';
import { textbookDistance } from '../support/textbook-distance.js';
import { rememberingAgreement, type Table, type Values } from './brute-force.js';
import type { World } from './random-tables.js';

export const ORIGIN = { site: 'north', dataset: 'patients' };

const headOf = ({ attributes }: World) => ({
  version: 1,
  attributes: Object.fromEntries(attributes.map(({ name, type }) => [name, { type }])),
});

const cellOf = (table: Table, { values }, name: string): string[] =>
  table.attributes.includes(name) ? (values[name] ?? []) : [];

export function randomRules(dice: Dice, world: World) {
  const fuzzy = ({ name, type }) => {
    const others =
      type === 'date'
        ? [{ comparator: 'years', within: 1 }]
        : [
            {},
            { comparator: 'jaccard', tokens: 'bigrams', min: 0.5 },
            { comparator: 'exact', prepare: [{ keep: '^.' }] },
          ];
    return { fuzzy: name, ...dice.pick([{ comparator: 'edit-distance', max: 1 }, ...others]) };
  };
  const constraint = (subject, words) => {
    const kind = dice.pick(['equals', 'in', 'notEquals']);
    return {
      ...subject,
      [kind]: kind === 'in' ? dice.several(1, 4, () => dice.pick(words)) : dice.pick(words),
    };
  };
  const test = () => {
    const attribute = dice.pick(world.attributes);
    const { name, words } = attribute;
    return dice.pick([
      () => ({ exact: name }),
      () => ({ exact: name }),
      () => fuzzy(attribute),
      () => fuzzy(attribute),
      () => ({ [dice.pick(['exactOrNull', 'exactOrAllNull', 'notExact'])]: name }),
      () => ({ [dice.pick(['exactOrNull', 'exactOrAllNull', 'notExact'])]: name }),
      () => constraint({ attribute: name, side: dice.pick(['enquiry', 'record', 'both', undefined]) }, words),
      () => constraint({ source: dice.pick(['site', 'dataset']) }, ['north', 'patients', 'south']),
    ])();
  };
  const rule = (depth: number) => {
    const kind =
      depth > 0 && dice.chance(0.3 * depth) ? dice.pick(['and', 'and', 'and', 'or', 'not']) : undefined;
    if (kind === undefined) {
      return test();
    }
    return { [kind]: kind === 'not' ? rule(depth - 1) : dice.several(2, 3, () => rule(depth - 1)) };
  };
  const withMissing = world.attributes.filter(() => dice.chance(0.25));
  return {
    ...headOf(world),
    matcher: 'rules',
    thresholds: { match: 0.9, possible: dice.pick([0.9, 0.6, 0.2]) },
    missing: Object.fromEntries(withMissing.map(({ name, words }) => [name, [dice.pick(words)]])),
    rules: dice.several(1, 3, (index) => ({
      name: `group ${index}`,
      decision: dice.pick(['match', 'possible']),
      ...rule(3),
    })),
  };
}

export function judgeByRules(model, table: Table, enquiry: Values) {
  const agrees = rememberingAgreement();
  const counted = (name, values = []) =>
    values.some((one) => model.missing[name]?.includes(one)) ? [] : values;

  const holds = (rule, row): boolean => {
    if (rule.and || rule.or) {
      return (rule.and ?? rule.or)[rule.and ? 'every' : 'some']((part) => holds(part, row));
    }
    if (rule.not) {
      return !holds(rule.not, row);
    }
    const name =
      rule.exact ?? rule.fuzzy ?? rule.exactOrNull ?? rule.exactOrAllNull ?? rule.notExact ?? rule.attribute;
    const [ours, theirs] = [counted(name, enquiry[name]), counted(name, cellOf(table, row, name))];
    if (rule.source || rule.attribute) {
      const listed = [rule.equals ?? rule.in ?? rule.notEquals].flat();
      const sides = rule.source
        ? [[ORIGIN[rule.source]]]
        : { enquiry: [ours], record: [theirs], both: [ours, theirs] }[rule.side ?? 'both'];
      return sides.every((side) => side.some((value) => listed.includes(value)) === !rule.notEquals);
    }
    if (rule.fuzzy) {
      const comparator = rule.comparator ? rule : { max: 'by-length' };
      return ours.some((our) => theirs.some((their) => agrees(our, their, comparator)));
    }
    const isEqual = ours.some((our) => theirs.includes(our));
    const lacking = [ours, theirs].filter((side) => side.length === 0).length;
    if (rule.notExact) {
      return lacking === 1 || (lacking === 0 && !isEqual);
    }
    return isEqual || (rule.exactOrNull ? lacking > 0 : rule.exactOrAllNull ? lacking === 2 : false);
  };

  return table.rows.map((row) => {
    const holding = model.rules.filter((group) => holds(group, row));
    const group = holding.find(({ decision }) => decision === 'match') ?? holding[0];
    const decision = group?.decision ?? 'non-match';
    return { id: row.id, decision, probability: model.thresholds[decision], group: group?.name };
  });
}

/** The weights are tenths, and the similarities thousandths, so that a mean is a whole number of these. */
const WHOLE = 10_000;

export function randomWeighted(dice: Dice, world: World, enquiry: Values) {
  const graded = () => ({
    steps: dice.pick([undefined, 4, 10, 100]),
    min: dice.pick([undefined, undefined, 0.33, 0.6]),
  });
  const termOn = ({ name, type }) => ({
    attribute: name,
    missingAs: dice.pick([undefined, undefined, 0.5, 1]),
    ...dice.pick([
      { comparator: 'exact' },
      { comparator: 'edit-similarity', ...graded() },
      type === 'date'
        ? { comparator: 'years', within: dice.pick([2, 10, 20]), steps: dice.pick([undefined, 4]) }
        : { comparator: 'jaccard', tokens: 'bigrams', ...graded() },
    ]),
  });
  const scale = dice.pick([1, 10]);
  const weights = dice.pick([[10], [8, 2], [5, 5], [7, 2, 1], [3, 3, 3, 1]]);
  const terms = weights.map((weight) => ({ weight: weight / scale, ...termOn(dice.pick(world.attributes)) }));

  // Chance alone seldom puts a row exactly on a threshold.
  const means = meansOf(terms, world.table, enquiry).filter((mean) => mean > 0 && mean < WHOLE);
  const best = [...means.sort((left, right) => right - left).slice(0, 4), 7000];
  const [possible, match] = [dice.pick(best), dice.pick(best)].sort((left, right) => left - right);
  const thresholds = { match: match / WHOLE, possible: possible / WHOLE };
  return { ...headOf(world), matcher: 'weighted-similarities', thresholds, terms };
}

export function judgeByWeights({ terms, thresholds }, table: Table, enquiry: Values) {
  return meansOf(terms, table, enquiry).map((mean, index) => {
    const probability = mean / WHOLE;
    const decision = ['match', 'possible'].find((one) => probability >= thresholds[one]) ?? 'non-match';
    return { id: table.rows[index].id, decision, probability, group: undefined };
  });
}

function meansOf(terms, table: Table, enquiry: Values): number[] {
  const total = terms.reduce((sum, { weight }) => sum + weight, 0);
  return table.rows.map((row) =>
    terms.reduce((sum, term) => {
      const theirs = cellOf(table, row, term.attribute);
      const all = enquiry[term.attribute].flatMap((our) =>
        theirs.map((their) => thousandthsOf(term, our, their)),
      );
      const best = all.length === 0 ? 1000 * (term.missingAs ?? 0) : Math.max(...all);
      return sum + Math.round((10 * term.weight) / total) * best;
    }, 0),
  );
}

function thousandthsOf({ comparator, steps = 40, min = 0, within }, left: string, right: string): number {
  const bigramsOf = (value) => [...` ${value} `].map((point, index, all) => all[index - 1] + point).slice(1);
  const [part, whole] = {
    exact: () => [Number(left === right), 1],
    years: () => [Math.max(0, within - Math.abs(parseInt(left) - parseInt(right))), within],
    jaccard() {
      const [ours, theirs] = [new Set(bigramsOf(left)), new Set(bigramsOf(right))];
      return [[...ours].filter((one) => theirs.has(one)).length, new Set([...ours, ...theirs]).size];
    },
    'edit-similarity'() {
      const longer = Math.max([...left].length, [...right].length);
      return [longer - textbookDistance(left, right), longer];
    },
  }[comparator]();
  const least = Math.round(1000 * min);
  const count = Math.min(steps, within ?? steps);
  return 1000 * part < least * whole
    ? 0
    : Math.max(least, (1000 / count) * Math.floor((part * count) / whole));
}
