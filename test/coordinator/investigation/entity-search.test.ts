import { afterAll, beforeAll, expect, test } from 'vitest';
import { MOST_EXAMINED } from '../../../coordinator/investigation/entities/search.js';
import { compileFilter, parseFilter } from '../../../core/filters/filter.js';
import { startCoordinator } from '../../support/coordinator.js';
import { Dice } from '../../support/dice.js';
import { addEntities } from '../../support/many-entities.js';

const LONG = 'é'.repeat(40);
const TEXTS = [
  ...[
    'Smith',
    ' SMITH ',
    'Smith-Müller',
    'Mu\u0308ller',
    'Straße',
    'STRASSE',
    'ΟΔΟΣ',
    '李 明',
    '😀x',
    'a\0b',
    '-',
  ],
  ...[
    `${LONG}a`,
    `${LONG}b`,
    '7',
    '07.0',
    '1980-02-01',
    '1980-02-01T23:30:00-02:00',
    '1969-12-31',
    'infinity',
    'yes',
  ],
];
const PATHS = ['surname', 'address.city', 'address', 'constructor'];

let coordinator, user, documents;
beforeAll(async () => {
  coordinator = await startCoordinator();
  user = await coordinator.user();
  const dice = new Dice('entities');
  const records = Array.from({ length: MOST_EXAMINED + 100 }, (_, index) => ({
    id: String(index),
    values:
      index < 150
        ? Object.fromEntries(
            PATHS.filter(() => dice.chance(0.7)).map((path) => [
              path,
              dice.several(1, 2, () => dice.pick(TEXTS)),
            ]),
          )
        : { given_name: ['Filler'] },
  }));
  await addEntities(coordinator.pool, user.id, records);
  documents = (
    await coordinator.pool.query('SELECT id, document FROM coordinator.entities ORDER BY number DESC')
  ).rows;
});
afterAll(() => coordinator?.stop());

async function pagesOf(filter: string, limit = 40) {
  const pages = [];
  for (let after = ''; after !== null;) {
    const { items, next } = await user.get(
      `/v1/entities?limit=${limit}&filter=${encodeURIComponent(filter)}${after}`,
    );
    pages.push(items.map(({ id }) => id));
    after = next && `&after=${next}`;
  }
  return pages;
}

test('a search finds exactly the entities for which its filter holds', async () => {
  const dice = new Dice('filters');
  const text = () => `'${dice.pick(TEXTS.filter((one) => one !== '-' && !one.includes('\0')))}'`;
  const start = () =>
    `'${dice.pick(['sm', 'Smith ', 'mül', 'smith mu', 'stras', 'οδος', '李', LONG, `${LONG}a`, '19'])}'`;
  const day = () => `'${dice.pick(['1980-02-01', '1980-02-02', '1970-01-01', '1980-02-02T01:30:00Z'])}'`;
  const condition = () =>
    dice.pick([
      (path) => `equals(${path}, ${dice.pick([text(), text(), '7', day(), 'true'])})`,
      (path) => `in(${path}, ${text()}, ${text()}, 7.00)`,
      (path) => `${dice.pick(['equalsCaseSensitive', 'fullText', 'fuzzy'])}(${path}, ${text()})`,
      (path) => `${dice.pick(['startsWith', 'containsWordStartingWith'])}(${path}, ${start()})`,
      (path) => `${dice.pick(['lt', 'lte', 'gt', 'gte'])}(${path}, ${day()})`,
      (path) => `range(${path}, '1969-12-31', ${day()})`,
    ])(dice.pick(PATHS));
  const filterOf = (depth) =>
    depth === 0 || dice.chance(0.4)
      ? `${dice.chance(0.05) ? 'not ' : ''}${condition()}`
      : `(${filterOf(depth - 1)} ${dice.pick(['and', 'or'])} ${filterOf(depth - 1)})`;

  let fruitful = 0;
  for (let round = 0; round < 120; round++) {
    const filter = filterOf(2);
    const holds = compileFilter(parseFilter(filter));
    const expected = documents.filter(({ document }) => holds(document)).map(({ id }) => id);
    expect((await pagesOf(filter)).flat(), filter).toEqual(expected);
    fruitful += Number(expected.length > 0);
  }
  expect(fruitful).toBeGreaterThan(70);
});

test('the index finds the oldest at once, and a filter that it cannot serve takes pages of bounded work', async () => {
  const oldest = documents.at(-1).id;
  expect(await pagesOf(`equals(entity.type, 'person') and equals(entity.records.id, '0')`)).toEqual([
    [oldest],
  ]);
  expect(await pagesOf(`regexp(entity.records.id, '^0$')`)).toEqual([[], [oldest]]);
});
