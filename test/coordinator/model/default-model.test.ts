import { describe, expect, it } from 'vitest';
import { comparesIn } from '../../../coordinator/model/comparison.js';
import { defaultComparisons } from '../../../coordinator/model/fellegi-sunter/default-model.js';
import { comparatorsToIndex } from '../../../coordinator/model/model.js';
import { parseModel } from '../../../coordinator/model/parse-model.js';
import { range } from '../../../core/collections/range.js';
import { keyScheme, probeKeys } from '../../../core/comparators/keys/keys.js';
import { ATTRIBUTE_TYPES } from '../../../core/values/entity-type.js';
import { answerOf, answerOfEveryStrategy, siteFor } from '../../support/model-site.js';
import { generatedPeople } from '../../support/people-files.js';

const builtIn = (entity: string) => parseModel(entity, `{ version: 1, entity: ${entity} }`);
const decisionsIn = ({ matches }) => matches.map(({ id, decision }) => `${id} ${decision}`);
const weightOf = ({ reasons }, name: string) => reasons.find(({ comparison }) => comparison === name).weight;
const priorOddsOf = ({ probability, weight }) => probability / (1 - probability) / 2 ** weight;

describe('the default levels', () => {
  const attributes = ATTRIBUTE_TYPES.map((type) => ({ name: type, type }));
  const comparisons = defaultComparisons(attributes, true);
  const SAMPLES = { date: '1980-02-01', number: '12', volume: '1000', coordinates: '59.9,30.3' };

  it.each(ATTRIBUTE_TYPES)('that look at a %s all have index keys', (type) => {
    const scheme = keyScheme(0, type, comparatorsToIndex({ comparisons }, type));
    const comparators = comparesIn(comparisons)
      .filter(({ against }) => against === type)
      .map(({ comparator }) => comparator);
    const keyless = comparators.filter(
      (one) => probeKeys(scheme, one, SAMPLES[type] ?? 'ann lee 12', () => 0) === undefined,
    );

    expect(comparators).not.toEqual([]);
    expect(keyless).toEqual([]);
  });
});

describe('the default model of a person', () => {
  const model = builtIn('person');
  const ANN = { given_name: 'Ann', surname: 'Lee', birth_date: '1980-02-01' };

  it('finds people at a site without training, the same under every strategy', async () => {
    const { left, right, truth } = generatedPeople(300, 10);
    const { client } = await siteFor(model, right);

    const matched = [];
    for (const { id, ...enquiry } of left) {
      const { matches, ledger } = await answerOfEveryStrategy(client, model, enquiry);
      matched.push(...matches.filter(({ decision }) => decision === 'match').map((match) => [id, match.id]));
      expect(ledger).toMatchObject({ scans: 0, disclosed: { valuesOfNonMatches: 0 } });
    }
    expect(matched).toEqual(truth);
  });

  it("takes the prior and each u from the site's counts, as they change", async () => {
    // All dates differ: days 1 to 25 of January, in each year from 1901.
    const others = (start: number, end: number, shared = {}) =>
      range(start, end).map((index) => ({
        id: `other ${index}`,
        given_name: 'Robert',
        surname: 'Taylor',
        birth_date: `${1901 + Math.floor(index / 25)}-01-${String(1 + (index % 25)).padStart(2, '0')}`,
        ...shared,
      }));
    const { client, insert } = await siteFor(model, [{ id: 'ann', ...ANN }, ...others(1, 100)]);
    const [before] = (await answerOf(client, model, ANN)).matches;
    await insert(others(100, 200, { surname: 'Lee', birth_date: '1955-05-05' }));
    const [after] = (await answerOf(client, model, ANN)).matches;
    const gain = (name: string) => weightOf(after, name) - weightOf(before, name);

    expect([before.id, after.id]).toEqual(['ann', 'ann']);
    expect(1 / priorOddsOf(before)).toBeCloseTo(100, 2);
    expect(1 / priorOddsOf(after)).toBeCloseTo(200, 2);
    // Ann was 1 in 100 and is 1 in 200. Lee was 1 in 100 and is 101 in 200.
    expect(gain('given_name')).toBeCloseTo(1, 4);
    expect(gain('surname')).toBeCloseTo(-Math.log2(50.5), 4);
    // Her date is as rare as it was, but a quarter of all pairs of rows now share one.
    expect(gain('birth_date')).toBeLessThan(-10);
  });
});

describe('the default model of an organisation', () => {
  it('finds one without training, and not its neighbour, the same under every strategy', async () => {
    const model = builtIn('organisation');
    const office = { street: '12 Harbour Road', city: 'Leith', postcode: 'EH6 6JJ' };
    const others = generatedPeople(200, 0).right.map(({ given_name, surname, ...rest }) => ({
      ...rest,
      name: `${given_name} ${surname} Ltd`,
    }));
    const { client } = await siteFor(model, [
      { id: 'paints', name: 'Bramwell Paints N.V.', ...office, registration_number: '09007809' },
      { id: 'neighbour', name: 'Quill Insurance Ltd', ...office, registration_number: '55120467' },
      ...others,
    ]);
    const ask = (enquiry) => answerOfEveryStrategy(client, model, enquiry);

    const answer = await ask({ name: 'BRAMWELL PAINTS', ...office, street: '12 Harbour Rd' });
    expect(decisionsIn(answer)).toEqual(['paints match']);
    expect(answer.ledger.scans).toBe(0);
    expect(1 / priorOddsOf(answer.matches[0])).toBeCloseTo(202, 1);
    expect(decisionsIn(await ask({ name: 'Bramwel Paints NV', registration_number: '9007809' }))).toEqual([
      'paints match',
    ]);
    expect(decisionsIn(await ask({ name: 'Okafor Shipping Ltd', city: 'Leith' }))).toEqual([]);
  });
});
