// The tree that docs/method.md draws.
import { expect, it } from 'vitest';
import { readEnquiry } from '../../coordinator/enquiry/read-enquiry.js';
import { STRATEGIES, STRATEGY_NAMES } from '../../coordinator/enquiry/strategies/strategies.js';
import { parseModel } from '../../coordinator/model/parse-model.js';
import { askOf } from '../../coordinator/tree/question.js';
import { Dice } from '../support/dice.js';
import { MemorySite } from './memory-session.js';

const bits = (weight: number) => (weight > 0 ? { m: 1, u: 2 ** -weight } : { m: 2 ** weight, u: 1 });
const exact = (weight: number) => ({ comparator: 'exact', ...bits(weight) });

const model = parseModel(
  'worked.json',
  JSON.stringify({
    version: 1,
    attributes: { birth_date: { type: 'date' }, surname: { type: 'text' }, city: { type: 'text' } },
    matcher: 'fellegi-sunter',
    prior: 1 / (1 + 2 ** 11),
    thresholds: { match: 0.5, possible: 0.5 },
    comparisons: [
      { attribute: 'birth_date', levels: [exact(10), bits(-5)] },
      {
        attribute: 'surname',
        levels: [exact(8), { comparator: 'edit-distance', max: 1, ...bits(4) }, bits(-3)],
      },
      { attribute: 'city', levels: [exact(3), bits(-2)] },
    ],
  }),
);

/** A row for every leaf. Its id says whether each attribute is Exact, Near, Different or Missing. */
const rows = Object.entries({ E: ['1980-02-01'], D: ['1955-11-23'], M: [] }).flatMap(([first, birth_date]) =>
  Object.entries({ E: ['smith'], N: ['smyth'], D: ['jones'], M: [] }).flatMap(([second, surname]) =>
    Object.entries({ E: ['leeds'], D: ['york'], M: [] }).map(([third, city]) => ({
      id: first + second + third,
      values: { birth_date, surname, city },
    })),
  ),
);

it.each(STRATEGY_NAMES)('reports just the leaves that the manual marks, under %s', async (strategy) => {
  const table = { attributes: ['birth_date', 'surname', 'city'], rows };
  const { session } = new MemorySite(table, new Dice('worked')).open();
  const enquiry = readEnquiry(model.entity, { birth_date: '1980-02-01', surname: 'Smith', city: 'Leeds' });

  const [{ matches }] = await STRATEGIES[strategy](session, [askOf(model, enquiry, session.attributes)], []);

  expect(matches.map(({ id, weight }) => `${id} ${weight}`)).toEqual([
    ...['EEE 21', 'EEM 18', 'ENE 17', 'EED 16', 'ENM 14'],
    ...['EME 13', 'END 12', 'MEE 11'],
  ]);
});
