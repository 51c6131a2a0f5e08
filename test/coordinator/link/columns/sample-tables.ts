import { describeSources } from '../../../../coordinator/link/columns/describe.js';
import { planColumns } from '../../../../coordinator/link/columns/plan.js';
import { Random } from '../../../../core/synthetic/random.js';

/** A table in memory, from a list of objects that all have the same keys. */
export function tableOf(path: string, records: Record<string, unknown>[], columns = Object.keys(records[0])) {
  const rows = records.map((record, index) => ({
    line: index + 2,
    cells: columns.map((column) => String(record[column] ?? '')),
  }));
  return {
    path,
    columns,
    notices: [],
    async *rows() {
      yield rows;
    },
  };
}

export function choicesOf({ id = undefined, map = [], ignore = [], types = [] } = {}) {
  return {
    id: typeof id === 'string' ? { left: id, right: id } : id,
    ignore,
    map: map.map((pair) => ({ left: pair.split('~')[0], right: pair.split('~')[1] })),
    types: types.map((choice) => ({ column: choice.split('=')[0], type: choice.split('=')[1] })),
  };
}

export function planOf(left, right, choices?, wanted?) {
  const tables = { left: tableOf('left.csv', left), right: tableOf('right.csv', right) };
  return planColumns(tables, choicesOf(choices), wanted);
}

/** `{ surname: 'surname: last ~ surname in name' }` */
export function summaryOf(plan) {
  return Object.fromEntries(
    plan.attributes.map(({ attribute, columns }) => [
      attribute.name,
      `${attribute.type}: ${describeSources(columns.left)} ~ ${describeSources(columns.right)}`,
    ]),
  );
}

const GIVEN = 'James Mary Robert Linda William Susan Thomas Sarah Daniel Emma Peter Anna Oriel Tamsin'.split(
  ' ',
);
const SURNAMES = 'Smith Jones Garcia Okafor Lindqvist Baker Haddad Novak Quill Marsh Tanaka Voss'.split(' ');
const STEMS = 'Ash Bram Cold Dun Elm Fern Glen Holl Ivy Kirk Lang Mor'.split(' ');

export function people(count: number) {
  const random = new Random(7);
  const between = (least, most) => least + random.below(most - least + 1);
  const pick = (items) => items[random.below(items.length)];
  const phone = () => `${between(200, 999)}-${between(200, 999)}-${between(1000, 9999)}`;
  return Array.from({ length: count }, (_, index) => {
    const [year, month, day] = [between(1930, 2005), between(1, 12), between(1, 28)];
    const given = pick(GIVEN);
    const surname = pick(SURNAMES) + pick(['', '', 'son', 'er', 'ley']);
    return {
      index,
      given,
      surname,
      year,
      month,
      day,
      born: new Date(Date.UTC(year, month - 1, day)).toISOString().slice(0, 10),
      sex: pick(['F', 'M']),
      number: between(1, 30) * between(1, 30),
      street: `${pick(STEMS)}${pick(['wood', 'field', 'grove'])} ${pick(['Road', 'Street', 'Lane'])}`,
      city: pick(STEMS) + pick(['ton', 'bury', 'ford']),
      postcode: 10_000 + between(0, 80) * 997,
      phone: phone(),
      mobile: phone(),
      email: `${given}.${surname}${between(1, 999)}@example.org`.toLowerCase(),
      ssn: between(100_000_000, 999_999_999),
      latitude: (between(300_000, 480_000) / 10_000).toFixed(4),
      longitude: (-between(800_000, 1_200_000) / 10_000).toFixed(4),
      price: (between(100, 90_000) / 100).toFixed(2),
    };
  });
}
