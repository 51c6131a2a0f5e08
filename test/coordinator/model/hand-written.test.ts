import { describe, expect, it } from 'vitest';
import { readEnquiry } from '../../../coordinator/enquiry/read-enquiry.js';
import { STRATEGIES } from '../../../coordinator/enquiry/strategies/strategies.js';
import { parseModel } from '../../../coordinator/model/parse-model.js';
import { FUZZY_COMPARATORS } from '../../../coordinator/model/rules/fuzzy.js';
import { askOf } from '../../../coordinator/tree/question.js';
import { USUAL_COMPARATORS } from '../../../core/comparators/usual.js';
import { MemorySite } from '../../guarantee/memory-session.js';
import { Dice } from '../../support/dice.js';

const HEAD = `version: 1
attributes: { title: { type: text }, date: { type: date }, city: { type: text }, code: { type: text } }
`;
const rules = (...groups: string[]) =>
  `${HEAD}matcher: rules\nrules:\n${groups.map((group, index) => `  - { name: g${index}, ${group} }\n`).join('')}`;
const weighted = (...terms: string[]) =>
  `${HEAD}matcher: weighted-similarities\nthresholds: { match: 0.7, possible: 0.7 }\nterms:\n${terms.map((term) => `  - { ${term} }\n`).join('')}`;

/** The rows' ids are their positions. */
async function ask(text: string, enquiry, records, { strategy = 'auto', from = undefined } = {}) {
  const parsed = parseModel('m.yaml', text);
  const model = from === undefined ? parsed : { ...parsed, matcher: parsed.matcher.reportingFrom(from) };
  const rows = records.map((record, id) => ({
    id: String(id),
    values: Object.fromEntries(readEnquiry(model.entity, record)),
  }));
  const table = { attributes: ['title', 'date', 'city', 'code'], rows };
  const { session, seen } = new MemorySite(table, new Dice('hand-written')).open();
  const question = askOf(model, readEnquiry(model.entity, enquiry), session.attributes);
  const [findings] = await STRATEGIES[strategy](session, [question], []);
  return { ...findings, seen };
}

const inBrief = ({ reasons }) =>
  reasons.map((one) => `${one.comparison}: ${one.level}, ${one.weight.toFixed(2)}`);

describe('rules', () => {
  const ENQUIRY = { title: 'Casablanca', date: '1942-11-26', city: 'Rabat', code: 'x1' };
  const TYPICAL = rules(
    'decision: possible, and: [{ or: [{ exact: title }, { exact: code }] }, { or: [{ exact: date }, { exact: city }] }]',
    'decision: match, and: [{ fuzzy: title }, { exact: date }, { exactOrNull: city }]',
    'decision: possible, and: [{ exact: code }, { not: { fuzzy: title } }, { notExact: city }]',
  );
  const ROWS = [
    { title: 'Kasablanca', date: '1942-11-26' },
    { code: 'x1', city: 'Rabat' },
    { title: 'Casablanca' },
  ];

  it('names the group that held, and shares the weight among it and its attributes', async () => {
    const { matches } = await ask(`${TYPICAL}thresholds: { match: 0.8, possible: 0.5 }`, ENQUIRY, ROWS);

    // Odds of 4 to 1 are 2 bits above those of a possible match, and 12 above the start.
    expect(matches).toMatchObject([
      { id: '0', decision: 'match', probability: 0.8, weight: expect.closeTo(12, 9) },
      { id: '1', decision: 'possible', probability: 0.5, weight: 10 },
    ]);
    expect(inBrief(matches[0])).toEqual([
      'title: similar, 3.00',
      'code: missing, 0.00',
      'date: exact, 3.00',
      'city: exact or missing, 3.00',
      'rule group: g1, 3.00',
    ]);
  });

  it.each(['auto', 'identifiers', 'concurrent'])(
    'are looked up under %s, though no one test settles any',
    async (strategy) => {
      const others = Array.from({ length: 300 }, (_, index) => ({ title: `other ${index}`, city: 'Rabat' }));

      const { matches, seen } = await ask(TYPICAL, ENQUIRY, [...ROWS, ...others], { strategy });

      expect(matches.map(({ id }) => id)).toEqual(['0', '1']);
      expect(seen).toMatchObject({ scans: 0, fetches: 0 });
      expect(seen.selected).toBeLessThanOrEqual(ROWS.length);
    },
  );

  it('report from another probability by the nominal ones', async () => {
    const reported = async (from) =>
      (await ask(TYPICAL, ENQUIRY, ROWS, { from })).matches.map(({ id }) => id).join('');

    expect(await Promise.all([0.95, 0.9, 0.3, 0.01, 1e-6].map(reported))).toEqual([
      '',
      '0',
      '01',
      '01',
      '012',
    ]);
  });

  it('do not blame the enquiry when they refuse an exact copy', async () => {
    const text = rules('decision: match, and: [{ exact: title }, { notExact: code }]');

    expect(await ask(text, ENQUIRY, [ENQUIRY])).toMatchObject({ matches: [], tooCommon: false });
  });

  it('normalise the values that they list', async () => {
    const text = rules('decision: match, attribute: city, in: [" RABAT", Fès], side: record');
    const rows = [{ city: 'Rabat' }, { city: 'fes' }, { city: ['Rabat', 'T.B.C.'] }, { city: 'Oran' }];

    const { matches } = await ask(`${text}missing: { city: [t.b.c] }`, {}, rows);

    expect(matches.map(({ id }) => id)).toEqual(['0', '1']);
  });

  it('use for a plain "fuzzy" only what every site indexes', () => {
    for (const [type, comparators] of Object.entries(FUZZY_COMPARATORS)) {
      expect(USUAL_COMPARATORS[type], type).toEqual(expect.arrayContaining([...comparators]));
    }
  });
});

describe('weighted similarities', () => {
  const EXAMPLE = weighted(
    'attribute: title, weight: 0.8, comparator: jaccard',
    'attribute: date, weight: 0.2, comparator: years, within: 10',
  );
  const words = (count: number) => Array.from({ length: count }, (_, index) => `w${index}`).join(' ');

  it.each([3, 7, 8, 13, 20])(
    'decide the example as its formula does, for a title of %i words',
    async (length) => {
      const pairs = Array.from({ length: length * 12 }, (_, index) => [
        1 + Math.floor(index / 12),
        index % 12,
      ]);
      const rows = pairs.map(([shared, years]) => ({ title: words(shared), date: String(1990 + years) }));
      // 0.8 shared / length + 0.2 (10 - years) / 10 >= 0.7, in whole numbers.
      const meets = ([shared, years]) => 80 * shared + 2 * Math.max(0, 10 - years) * length >= 70 * length;

      const { matches } = await ask(EXAMPLE, { title: words(length), date: '1990' }, rows, {
        strategy: 'full',
      });

      expect(new Set(matches.map(({ id }) => pairs[id]))).toEqual(new Set(pairs.filter(meets)));
    },
  );

  it('give the mean as the probability, and a reason for each attribute', async () => {
    const rows = [{ title: words(5), date: '1990' }, { title: words(8) }, { title: words(1), date: '1993' }];

    const { matches } = await ask(EXAMPLE, { title: words(8), date: '1990' }, rows, {
      strategy: 'full',
      from: 0.1,
    });

    expect(matches.map(({ id, decision, probability }) => [id, decision, probability])).toEqual([
      ['1', 'match', 0.8],
      ['0', 'match', 0.7],
      ['2', 'non-match', 0.24],
    ]);
    // From odds of 1 to 999, 4 to 1 is 11.96 bits, and 24 to 76 is 8.30, of which the title has 0.1 / 0.24.
    expect(inBrief(matches[0])).toEqual([
      'title: 100 % of words shared (0.8 × 1), 11.96',
      'date: missing, 0.00',
    ]);
    expect(inBrief(matches[2])).toEqual([
      'title: 12.5 % of words shared (0.8 × 0.125), 3.46',
      'date: within 3 years (0.2 × 0.7), 4.84',
    ]);
  });

  it('let thirds add up to the threshold', async () => {
    const third = 'attribute: date, weight: 1, comparator: years, within: 3';
    const text = weighted(
      third,
      third,
      'attribute: city, weight: 4, comparator: exact',
      third,
      'attribute: code, weight: 3, comparator: exact',
    );

    const { matches } = await ask(text.replaceAll('0.7', '0.5'), { date: '1990', city: 'Oran' }, [
      { date: '1992', city: 'Oran' },
    ]);

    expect(matches).toMatchObject([{ decision: 'match', probability: 0.5 }]);
  });

  it.each([
    ['number', 'number, within: 0.3', '1', '1.075', 0.75],
    ['number', 'percent, within: 50', '100', '110', 0.8],
    ['date', 'days, within: 365', '2000-01-01', '2000-01-11', 0.95],
    ['date', 'days, within: 365', '2000', '2000', 1],
    ['coordinates', 'distance, metres: 20', '10,20', '10.00005,20', 0.7],
  ])('take the closeness of a %s by %s', async (type, comparator, ours, theirs, probability) => {
    const text = weighted(`attribute: code, weight: 1, comparator: ${comparator}`).replace(
      'code: { type: text }',
      `code: { type: ${type} }`,
    );

    const { matches } = await ask(text, { code: ours }, [{ code: theirs }], { strategy: 'full' });

    expect(matches).toMatchObject([{ probability }]);
  });
});

describe('a faulty file', () => {
  const rule = (text: string) => rules(`decision: match, ${text}`);
  const term = (text: string) => weighted(`attribute: title, weight: 1, ${text}`);

  it.each([
    [rule('exact: titel'), ':5: "titel" is not among the model\'s attributes. Did you mean "title"?'],
    [
      rule('and: [{ or: [{ exact: title },\n      { exactOrNul: city }] }]'),
      ':6: "exactOrNul" is not a setting of entry 2 of "or". Did you mean "exactOrNull"?',
    ],
    [rule('not: title'), ':5: "not" must be a set of "key: value" settings, but is "title".'],
    [
      rule('exact: title, fuzzy: city'),
      ':5: this rule has both "exact" and "fuzzy". Make each an entry of an "and" list.',
    ],
    [rule('attribute: city'), ':5: this rule tests nothing.'],
    [
      rule('exact: title, side: record'),
      ':5: "exact" takes no "side". Remove it, or give it to "equals", "in" or "notEquals".',
    ],
    [rule('fuzzy: title, min: 0.5'), ':5: "min" is a setting of a comparator. Name one with "comparator".'],
    [rule('fuzzy: date, comparator: soundex'), ':5: "date" is a date, and this comparator is for text'],
    [rule('equals: Oran'), ':5: "equals" needs one thing to look at.'],
    [
      rule('attribute: code, equals: 01234'),
      ':5: YAML reads this value as 1234, not as text. Put it in quotes.',
    ],
    [rule('attribute: code, equals: [a, b]'), ':5: one value is wanted here.'],
    [rule('attribute: date, in: [1980-02-31]'), ':5: "1980-02-31" is not a calendar date.'],
    [rule('attribute: city, notEquals: ""'), ':5: "" stands for no value of "city"'],
    [rule('source: site, equals: north, side: enquiry'), ':5: only a record has a source.'],
    [rule('not: &self { not: *self }'), ':5: the rules nest more than 16 deep by here.'],
    [
      `${rule('exact: title')}  - { name: g0, decision: possible, exact: city }`,
      ':6: two groups are named "g0".',
    ],
    [`${rule('exact: title')}missing: { town: [x] }`, ':6: "town" is not among'],
    [
      term('comparator: jaccard').replace(/thresholds.*\n/, ''),
      ':3: a weighted mean has no usual threshold.',
    ],
    [term('missingAs: 0.5'), ':6: the term lacks "comparator".'],
    [term('comparator: jaccard, steps: 3'), ':6: "steps" cannot be 3. Write one of 1, 2, 4'],
    [term('comparator: exact, steps: 4'), ':6: this comparator gives only 1 or 0.'],
    [weighted('attribute: date, weight: 1, comparator: years'), ':6: "years" needs to know how many years'],
    [
      weighted(...Array(6).fill('attribute: title, weight: 1, comparator: jaro, steps: 200')),
      ':5: the terms have 1200 steps in all',
    ],
  ])('is refused with its line and a remedy: %#', (text, problem) => {
    expect(() => parseModel('m.yaml', text)).toThrow(`m.yaml${problem}`);
  });
});
