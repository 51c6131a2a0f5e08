// Company names against a register, singly and in groups. See docs/company-names.md for the method.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { groupBy } from '../../core/collections/group-by.js';
import { Random } from '../../core/synthetic/random.js';
import { accuracyOf } from '../support/accuracy-sets.js';
import { publicData } from '../support/public-data.js';
import { matchtree } from './built-command.js';

/** One in so many of the holders that are tested has no row in the register. */
const ABSENT_EVERY = 4;

/** The set has no frequencies, so the spellings of a group are given these, which fall as Zipf's law would have it. */
const FREQUENCIES = [60, 30, 20, 15, 12];

const COLUMNS = ['--type', 'name=organisation'];

interface Holder {
  readonly id: string;
  readonly registered: string;
  readonly others: readonly string[];
}

/** Each half of the holders is tested on models that the other half trained, and the links of both are pooled. */
export async function measureCompanies(folder: string) {
  const holders = readHolders(new Random(1));
  const halves = [0, 1].map((half) => holders.filter((_, index) => index % 2 === half));
  const pooled = new Map<string, { links: string[][]; truth: string[][] }>();
  const counts = { holders: holders.length, absentHolders: 0, names: 0, groups: 0 };

  for (const [half, tested] of halves.entries()) {
    const file = (name: string) => join(folder, `half-${half + 1}`, name);
    const write = (name: string, header: string, rows: (string | number)[][]) => {
      writeFileSync(file(name), `${header}\n${stringify(rows)}`);
      return file(name);
    };
    const register = (name: string, own: readonly Holder[]) =>
      write(
        name,
        'id,name',
        own.map(({ id, registered }) => [id, registered]),
      );
    mkdirSync(file(''), { recursive: true });

    const known = halves[1 - half]!;
    const examples = spellingsOf(known);
    const training = [
      write(
        'train-names.csv',
        'id,name',
        examples.map(({ id, name }) => [id, name]),
      ),
      register('train-register.csv', known),
      '--labels',
      write(
        'labels.csv',
        'left_id,right_id',
        examples.map(({ id, holder }) => [id, holder]),
      ),
    ];

    const present = tested.filter((_, index) => index % ABSENT_EVERY !== 0);
    const right = register('register.csv', [...present, ...known]);
    const spellings = spellingsOf(tested);
    const findable = spellings.filter(({ holder }) => present.some(({ id }) => id === holder));
    const names = write(
      'names.csv',
      'id,name',
      spellings.map(({ id, name }) => [id, name]),
    );
    const groups = write(
      'groups.csv',
      'account,payments,name',
      spellings.map(({ group, frequency, name }) => [group, frequency, name]),
    );
    const isCommonest = ({ frequency }: { frequency: number }) => frequency === FREQUENCIES[0];
    const commonest = new Set(spellings.filter(isCommonest).map(({ id }) => id));
    counts.absentHolders += tested.length - present.length;
    counts.names += spellings.length;
    counts.groups += commonest.size;

    const link = async (left: string, out: string, flags: string[]): Promise<string[][]> => {
      await matchtree('link', left, right, ...COLUMNS, ...flags, '--out', file(out));
      return parse(readFileSync(file(out)), { from: 2 });
    };
    const add = (name: string, links: string[][], truth: string[][]) => {
      const earlier = pooled.get(name) ?? { links: [], truth: [] };
      pooled.set(name, { links: [...earlier.links, ...links], truth: [...earlier.truth, ...truth] });
    };
    for (const [kind, flag] of [
      ['without rank', '--no-rank'],
      ['with rank', '--rank'],
    ] as const) {
      const model = file(`${flag.slice(2)}.yaml`);
      await matchtree('train', ...training, ...COLUMNS, flag, '--out', model);
      const single = await link(names, `${flag.slice(2)}-names.csv`, ['--model', model]);
      add(
        `single names, ${kind}`,
        single,
        findable.map(({ id, holder }) => [id, holder]),
      );
      add(
        `groups by their commonest name, ${kind}`,
        single.filter(([id]) => commonest.has(id!)),
        findable.filter(isCommonest).map(({ id, holder }) => [id, holder]),
      );
      const grouping = ['--model', model, '--group', 'account', '--frequency', 'payments'];
      add(
        `groups, ${kind}`,
        await link(groups, `${flag.slice(2)}-groups.csv`, grouping),
        findable.filter(isCommonest).map(({ group, holder }) => [group, holder]),
      );
    }
  }

  const figures = Array.from(pooled, ([name, { links, truth }]) => ({
    name,
    ...accuracyOf(`left_id,right_id,decision,probability,weight\n${stringify(links)}`, truth),
  }));
  return { ...counts, figures };
}

/** In a random order, and each with a random one of its spellings for its name in the register. */
function readHolders(random: Random): Holder[] {
  const shuffled = <Item>(items: readonly Item[]) =>
    items
      .map((item) => ({ item, lot: random.below(2 ** 30) }))
      .sort((left, right) => left.lot - right.lot)
      .map(({ item }) => item);
  const rows: string[][] = parse(readFileSync(publicData('company-names', 'patstat_reference.csv')), {
    from: 2,
  });
  return shuffled([...groupBy(rows, ([, holder]) => holder).values()]).map((own, index) => {
    const [registered, ...others] = shuffled(own.map(([, , name]) => name!));
    return { id: `h${index}`, registered: registered!, others };
  });
}

function spellingsOf(holders: readonly Holder[]) {
  return holders.flatMap(({ id: holder, others }) =>
    others.map((name, index) => ({
      holder,
      name,
      id: `${holder}-name-${index}`,
      group: `${holder}-group-${Math.floor(index / FREQUENCIES.length)}`,
      frequency: FREQUENCIES[index % FREQUENCIES.length]!,
    })),
  );
}
