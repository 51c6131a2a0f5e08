import { describe, expect, it } from 'vitest';
import { parseModel } from '../../../coordinator/model/parse-model.js';
import { range } from '../../../core/collections/range.js';
import { answerOf, answerOfEveryStrategy, siteFor } from '../../support/model-site.js';

const DIGITS = [{ keep: '[0-9]+' }];
const ENQUIRY = { label: 'Valve no. 4711' };
const ROWS = [
  { id: 'same digits', label: 'PV-4711 (spare)' },
  { id: 'same words', label: 'Valve no. 4712' },
  { id: 'no digits', label: 'Valve' },
  ...range(0, 200).map((index) => ({ id: `pump ${index}`, label: `Pump ${index}` })),
];

function modelWith(attributes: object, attribute: string, level = {}) {
  const levels = [
    { comparator: 'exact', ...level, m: 0.9, u: 0.0001 },
    { m: 0.1, u: 0.9999 },
  ];
  const written = {
    version: 1,
    attributes: { label: { type: 'text' }, ...attributes },
    prior: 0.01,
    comparisons: [{ attribute, levels }],
  };
  return parseModel('model.json', JSON.stringify(written));
}

const declaring = (prepare: unknown[]) =>
  modelWith({ serial: { type: 'text', from: 'label', prepare } }, 'serial');

describe('a preparation that the entity type declares', () => {
  it('is answered from the index, with no value fetched', async () => {
    const model = declaring(DIGITS);
    const { client } = await siteFor(model, ROWS);
    const { matches, ledger } = await answerOfEveryStrategy(client, model, ENQUIRY);

    expect(matches).toMatchObject([{ id: 'same digits', decision: 'match' }]);
    expect(ledger).toMatchObject({ scans: 0, disclosed: { valuesOfNonMatches: 0 } });
    expect(ledger.messageBytes.has('fetch')).toBe(false);
  });

  it('is not asked of a site that prepares the attribute otherwise', async () => {
    const { client } = await siteFor(declaring([{ keep: '[a-z]+' }]), ROWS);
    const { ledger, ...answer } = await answerOf(client, declaring(DIGITS), ENQUIRY);

    expect(answer).toMatchObject({
      status: 'incomplete',
      reason: expect.stringMatching(/prepares attribute "serial" otherwise.* Use the site's entity type/),
      matches: [],
    });
    expect(ledger.messageBytes.size).toBe(0);
  });
});

describe("a level's own preparation", () => {
  it('gives the answer of a full transfer, from values that the coordinator fetches', async () => {
    const model = modelWith({}, 'label', { prepare: DIGITS });
    const { client } = await siteFor(model, ROWS);
    const { matches, ledger } = await answerOfEveryStrategy(client, model, ENQUIRY);

    expect(matches).toMatchObject([{ id: 'same digits', decision: 'match' }]);
    expect(ledger).toMatchObject({
      scans: 1,
      disclosed: { valuesOfNonMatches: ROWS.length - 1, enquiryValues: 0 },
    });
  });
});
