import { describe, expect, it } from 'vitest';
import { readEnquiry } from '../../../coordinator/enquiry/read-enquiry.js';
import { STRATEGIES } from '../../../coordinator/enquiry/strategies/strategies.js';
import { parseModel } from '../../../coordinator/model/parse-model.js';
import { askOf } from '../../../coordinator/tree/question.js';
import { MemorySite } from '../../guarantee/memory-session.js';
import { Dice } from '../../support/dice.js';

const EXAMPLE = `version: 1
attributes:
  surname: { type: text }
  birth_date: { type: date }
matcher: fellegi-sunter
prior: 0.000001
thresholds: { match: 0.95, possible: 0.5 }
comparisons:
  - attribute: surname
    termFrequency: true
    levels:
      - { comparator: exact, m: 0.84, u: 0.001 }
      - { comparator: edit-distance, max: 1, m: 0.08, u: 0.001 }
      - { m: 0.08, u: 0.998 }   # anything else
  - attribute: birth_date
    levels:
      - { comparator: exact, m: 0.95, u: 0.00003 }
      - { m: 0.05, u: 0.99997 }
`;

/** What the model reports for Lee, born on 1 February 1980, among 1,000 rows of which two are Lees. */
async function matchesUnder(text: string) {
  const people = [
    ['same', 'lee', '1980-02-01'],
    ['misspelt', 'lea', '1980-02-01'],
    ['namesake', 'lee', '1955-05-05'],
    ['nameless', undefined, '1980-02-01'],
    ...Array.from({ length: 996 }, (_, index) => [`other ${index}`, 'smith', '1970-07-07']),
  ];
  const rows = people.map(([id, surname, born]) => ({
    id,
    values: { surname: surname ? [surname] : [], birth_date: [born] },
  }));
  const { session } = new MemorySite(
    { attributes: ['surname', 'birth_date'], rows },
    new Dice('example'),
  ).open();
  const model = parseModel('model.yaml', text);
  const enquiry = readEnquiry(model.entity, { surname: 'Lee', birth_date: '1980-02-01' });
  const [{ matches }] = await STRATEGIES.full(session, [askOf(model, enquiry, session.attributes)], []);
  return matches;
}

function problemsIn(text: string): string[] {
  try {
    parseModel('model.yaml', text);
  } catch (error) {
    expect(error.code).toBe('bad-input');
    return error.message.split('\n');
  }
  return [];
}

const near = (number: number) => expect.closeTo(number, 3);

describe('the example model', () => {
  it('gives the weights and probabilities that are worked out by hand', async () => {
    // The date multiplies the odds by 0.95 / 0.00003 = 31,667, which is 14.9507 bits.
    const date = { comparison: 'birth_date', level: 'exact', weight: near(14.9507) };

    expect(await matchesUnder(EXAMPLE)).toMatchObject([
      {
        // 0.84 / (2 / 1000) = 420, so the odds are 420 x 31,667 / 999,999 = 13.3.
        id: 'same',
        decision: 'possible',
        weight: near(23.6649),
        probability: near(13.3 / 14.3),
        reasons: [{ comparison: 'surname', level: 'exact', weight: near(8.7142), rowsWithValue: 2 }, date],
      },
      {
        // 0.08 / 0.001 = 80, so the odds are 2.5333.
        id: 'misspelt',
        decision: 'possible',
        weight: near(21.2726),
        probability: near(2.5333 / 3.5333),
        reasons: [{ level: 'within 1 edit', weight: near(6.3219) }, date],
      },
    ]);
  });

  it('takes u as written without a term frequency', async () => {
    const [best] = await matchesUnder(EXAMPLE.replace('termFrequency: true', 'termFrequency: false'));

    // 0.84 / 0.001 = 840, so the odds are 26.6.
    expect(best).toMatchObject({ decision: 'match', weight: near(24.6649), probability: near(26.6 / 27.6) });
  });

  it('weighs a missing value at nothing, and a different one against the pair', async () => {
    const matches = await matchesUnder(EXAMPLE.replace('possible: 0.5', 'possible: 0.00001'));

    expect(matches.slice(2)).toMatchObject([
      { id: 'nameless', reasons: [{ level: 'missing', weight: 0 }, { level: 'exact' }] },
      { id: 'namesake', reasons: [{ level: 'exact' }, { level: 'different', weight: near(-4.3219) }] },
    ]);
  });
});

describe('a malformed model', () => {
  const DATE_LEVEL = 'comparator: exact, m: 0.95';

  // Each is the example with one text replaced by another, and then the line, cause and remedy expected.
  // prettier-ignore
  it.each([
    ['broken YAML', 'prior: 0.000001', 'prior: a: b', /^6: this is not valid YAML.* Check the indentation/],
    ['a repeated key', 'prior: 0.000001', 'prior: 0.1\nprior: 0.2', /^7: .*"prior" is set twice/],
    ['a later version', 'version: 1', 'version: 2\nnovelty: 1', /^1: .*version 1, not 2\. Upgrade matchtree/],
    ['an earlier version', 'version: 1', 'version: 0', /^1: .*not 0\. Write "version: 1"/],
    ['no prior', 'prior: 0.000001', '', /^1: the file lacks "prior"\. Add it/],
    ['a prior of 1', 'prior: 0.000001', 'prior: 1', /^6: "prior" cannot be 1\. Write a number above 0 and below 1/],
    ['a prior in words', 'prior: 0.000001', 'prior: low', /^6: "prior" cannot be "low"\. Write .*"site" or "learn"/],
    ['an unknown type', 'type: date', 'type: data', /^4: "type" cannot be "data"\. Did you mean "date"/],
    ['an unknown matcher', 'fellegi-sunter', 'oracle', /^5: .*"oracle"\. Choose from: fellegi-sunter/],
    ['crossed thresholds', 'match: 0.95', 'match: 0.4', /^7: the "possible" threshold is above.* Swap them/],
    ['a misspelt key', 'termFrequency', 'termFrequncy', /^10: "termFrequncy" .* Did you mean "termFrequency"/],
    ['a misplaced key', 'termFrequency: true', 'prior: 0.1', /^10: "prior" is not a setting .* Check its indentation/],
    ['an unknown attribute', 'attribute: surname', 'attribute: surnme', /^9: "surnme" .* Did you mean "surname"/],
    ['no attribute', 'attribute: birth_date', 'name: born', /^15: .*either "attribute" or "attributes"\. Give/],
    ['a u of 0', 'u: 0.00003', 'u: 0', /^17: "u" cannot be 0\. Write a number above 0/],
    ['an m over 1', 'm: 0.84', 'm: 84', /^12: "m" cannot be 84\. Write .* at most 1, or "learn"/],
    ['a level without u', ', u: 0.998', '', /^14: entry 3 of "levels" lacks "u"\. Add it/],
    ['a single level', '      - { m: 0.05, u: 0.99997 }', '', /^16: "levels" must .* 2 items/],
    ['an unknown comparator', 'edit-distance', 'edit_distance', /^13: .* Did you mean "edit-distance"/],
    ['a distance without a limit', 'max: 1, ', '', /^13: .*how many edits.* Add "max: 1"/],
    ['too great a distance', 'max: 1', 'max: 11', /^13: "max" of "edit-distance" cannot be 11\. Make it a whole number from 1 to 10/],
    ['a limit on an exact level', DATE_LEVEL, `max: 1, ${DATE_LEVEL}`, /^17: "exact" takes no "max"\. Remove it/],
    ['a level without a condition', DATE_LEVEL, 'm: 0.95', /^17: give exactly one of "comparator", "all"/],
    ['a condition on the last level', 'm: 0.05', 'comparator: exact, m: 0.05', /^18: the last level .* Add one/],
    ['a limit beside a list', DATE_LEVEL, 'any: [{ comparator: exact }], max: 1, m: 1', /^17: only a comparator takes "max"\. Move that into the "any"/],
    ['a date against a text', DATE_LEVEL, `against: surname, ${DATE_LEVEL}`, /^17: .*is a text\. Compare attr/],
    ['a term frequency without an exact level', 'exact, m: 0.84', 'edit-distance, max: 2, m: 0.84',
      /^10: "termFrequency" needs a level .* Add one, or remove/],
  ])('is told the place, cause and remedy of %s', (_, before, after, expected) => {
    const [first] = problemsIn(EXAMPLE.replace(before, after));

    expect(first).toMatch(/^model\.yaml:/);
    expect(first.slice('model.yaml:'.length)).toMatch(expected);
  });

  it('is told what an empty file should hold', () => {
    expect(problemsIn('')).toEqual([
      expect.stringMatching(/^model\.yaml:1: the file must be a set of "key: value"/),
    ]);
  });

  it('is told all its problems at once, in the order of their lines', () => {
    const text = EXAMPLE.replace('max: 1, ', '').replace('match: 0.95', 'match: 0.4');

    expect(problemsIn(text).map((problem) => problem.split(': ')[0])).toEqual([
      'model.yaml:7',
      'model.yaml:13',
    ]);
  });
});
