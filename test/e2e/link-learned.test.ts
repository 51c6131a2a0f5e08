import { describe, expect, it } from 'vitest';
import { STRATEGY_NAMES } from '../../coordinator/enquiry/strategies/strategies.js';
import { accuracyOf } from '../support/accuracy-sets.js';
import { linksIn, recordsOf, workspace } from '../support/command.js';
import { csvFilesOf, generatedPeople } from '../support/people-files.js';

const LINK = ['link', 'left.csv', 'right.csv'];
const PEOPLE = generatedPeople(250, 80);

/** The printed table of paired columns, each row as "left | right | type". */
function pairsIn(stderr: string) {
  const rows = stderr.split('\n').filter((line) => /\S {2,}\S/.test(line));
  return rows.map((line) => line.split(/ {2,}/).join(' | '));
}

/** Text as a browser would show it, with nothing decoded. */
function textOf(page: string) {
  return page.replace(/<style>.*<\/style>|<[^>]*>/gs, ' ').replace(/\s+/g, ' ');
}

describe('matchtree link without a model', () => {
  it('finds the true pairs, and tells how on the terminal and on a page', async () => {
    const files = workspace(
      csvFilesOf({
        left: PEOPLE.left.map((row, index) => ({ ...row, remark: index % 9 === 0 ? 'call back' : '' })),
        right: PEOPLE.right.map(({ surname, birth_date, ...row }) => ({
          ...row,
          'Last <b>name</b>': surname,
          DOB: birth_date,
        })),
      }),
    );
    const { stdout, stderr } = await files.succeed([
      ...LINK,
      '--html',
      'page.html',
      '--report',
      'report.json',
    ]);
    const matches = recordsOf(stdout).filter(({ decision }) => decision === 'match');

    expect(accuracyOf(stdout, PEOPLE.truth).f1).toBeGreaterThan(0.97);
    expect(pairsIn(stderr)).toEqual([
      'LEFT | RIGHT | compared as',
      'birth_date | DOB | date',
      'city | city | text',
      'given_name | given_name | given name',
      'phone | phone | phone',
      'postcode | postcode | postcode',
      'sex | sex | category',
      'street | street | address',
      'surname | Last <b>name</b> | surname',
    ]);
    expect(stderr).toMatch(
      /^Not compared \(.*\): remark\nTo correct this, use --map, --ignore or --type\.$/m,
    );
    expect(stderr).toMatch(/^Learned without labels from 80 of the enquiries.* EM converged after \d+/m);
    expect(stderr).toMatch(/counted once:\n(.*\n)* {2}postcode with .*street/);
    expect(stderr).toMatch(
      new RegExp(`\n${matches.length} matches and .* for 80 enquiries against 250 rows`),
    );
    expect(JSON.parse(files.read('report.json'))).toMatchObject({
      scans: 0,
      disclosed: { valuesOfNonMatches: 0 },
      training: { converged: true, enquiries: 80 },
      seconds: { train: expect.toSatisfy((seconds) => seconds > 0) },
    });

    const page = files.read('page.html');
    const text = textOf(page);
    const [strongest] = matches.toSorted((one, other) => other.weight - one.weight);
    expect(text).toContain(`Matches ${matches.length} `);
    expect(text).toContain('Last &#60;b&#62;name&#60;/b&#62;');
    expect(text).toMatch(/weights .*Learned without labels.*postcode travels with/);
    expect(text).toMatch(/One full transfer [\d.]+ kB/);
    expect(text.split('Sample pairs')[1]).toContain(`+${Number(strongest.weight).toFixed(1)}`);
    expect(text).not.toMatch(/NaN|undefined|Infinity/);
    expect(page).not.toMatch(/<b>name|<script|<link|\bsrc=|\bhref="[^#]/);
  });

  it('learns a model that gives the same bytes under every strategy, and again once it is saved', async () => {
    const files = workspace(csvFilesOf(PEOPLE));
    const link = (...flags: string[]) => files.succeed([...LINK, '--data-dir', 'site', ...flags]);
    const learned = await link('--save-model', 'auto.yaml');
    expect(accuracyOf(learned.stdout, PEOPLE.truth).f1).toBeGreaterThan(0.97);

    expect((await link('--strategy', 'full', '--save-model', 'full.yaml')).stdout).toBe(learned.stdout);
    expect(files.read('full.yaml')).toBe(files.read('auto.yaml'));
    for (const strategy of STRATEGY_NAMES.filter((name) => name !== 'auto' && name !== 'full')) {
      const saved = await link('--strategy', strategy, '--model', 'auto.yaml');
      expect(saved.stdout, strategy).toBe(learned.stdout);
      expect(saved.stderr).not.toContain('Learned');
    }
  });

  it('compares a full name with its parts and a date with its three columns, and saves how', async () => {
    const left = PEOPLE.left.map(({ id, given_name, surname, birth_date, city }) => ({
      id,
      customer: `${given_name} ${surname}`,
      born: birth_date,
      city,
    }));
    const right = PEOPLE.right.map(({ id, given_name, surname, birth_date, city }) => {
      const [year, month, day] = birth_date.split('-').map((part) => part.replace(/^0/, ''));
      return {
        id,
        first_name: given_name,
        last_name: surname,
        birth_day: day,
        birth_month: month,
        birth_year: year,
        city,
      };
    });
    const files = workspace(csvFilesOf({ left, right }));
    const { stdout, stderr } = await files.succeed([
      ...LINK,
      '--data-dir',
      'site',
      '--save-model',
      'model.yaml',
    ]);

    expect(pairsIn(stderr).slice(1)).toEqual([
      'born | birth_year + birth_month + birth_day | date',
      'city | city | text',
      'given name in customer | first_name | given name',
      'surname in customer | last_name | surname',
    ]);
    expect(accuracyOf(stdout, PEOPLE.truth).f1).toBeGreaterThan(0.95);
    expect((await files.succeed([...LINK, '--data-dir', 'site', '--model', 'model.yaml'])).stdout).toBe(
      stdout,
    );
  });

  it('obeys --map, --ignore and --type, and gives each row once under --one-to-one', async () => {
    // The first enquiry comes twice, and the copy, which comes first, is the poorer for lacking its date.
    const [leftId, rightId] = PEOPLE.truth[0];
    const poorer = { ...PEOPLE.left.find(({ id }) => id === leftId), id: 'poorer', birth_date: '' };
    const left = [poorer, ...PEOPLE.left].map(({ phone, ...row }) => ({ ...row, daytime: phone }));
    const right = PEOPLE.right.map((row, index) => ({ ...row, spare: PEOPLE.right.at(index - 1).phone }));
    const flags = ['--map', 'daytime~spare', '--ignore', 'sex', '--type', 'city=category', '--one-to-one'];
    const { stdout, stderr } = await workspace(csvFilesOf({ left, right })).succeed([...LINK, ...flags]);

    expect(pairsIn(stderr)).toEqual(
      expect.arrayContaining(['daytime | spare | phone', 'city | city | category']),
    );
    expect(pairsIn(stderr).join()).not.toContain('sex');
    expect(stderr).toContain('Not compared (ignored): sex');

    const links = recordsOf(stdout);
    expect(new Set(links.flatMap((link) => [link.left_id, link.right_id])).size).toBe(2 * links.length);
    expect(linksIn(stdout)).toContain(`${leftId} ${rightId} match`);
    expect(accuracyOf(stdout, PEOPLE.truth).f1).toBeGreaterThan(0.95);
  });

  it('takes no evidence from counters that give the answer away, and writes ids like formulas as text', async () => {
    const counted = (rows) =>
      rows.map((row, index) => ({ ...row, seq: `${index + 1}`, ticket: `T-${index + 1001}` }));
    const formulas = ['=1+1', '+A1', '-A1', '@SUM(A1)'];
    // Each of RIGHT's first rows is the match of LEFT's row with its number.
    const pairs = PEOPLE.truth.map(([leftId, rightId], index) => [
      { ...PEOPLE.left.find(({ id }) => id === leftId), id: formulas[index] ?? leftId },
      { ...PEOPLE.right.find(({ id }) => id === rightId), id: formulas.at(-1 - index) ?? rightId },
    ]);
    const plain = { left: pairs.map(([left]) => left), right: pairs.map(([, right]) => right) };
    const numbered = { left: counted(plain.left), right: counted(plain.right) };
    const { stdout, stderr } = await workspace(csvFilesOf(numbered)).succeed(LINK);

    expect(stderr).toContain('Not compared (a row counter): seq, ticket');
    expect(stdout).toBe((await workspace(csvFilesOf(plain)).succeed(LINK)).stdout);
    expect(linksIn(stdout)).toEqual(
      expect.arrayContaining([
        "'=1+1 '@SUM(A1) match",
        "'+A1 '-A1 match",
        "'-A1 '+A1 match",
        "'@SUM(A1) '=1+1 match",
      ]),
    );
  });
});

describe('matchtree link --model person', () => {
  it('saves a model that gives the same bytes again, although the files lack some of its attributes', async () => {
    const files = workspace(csvFilesOf(PEOPLE));
    const link = (...flags: string[]) => files.succeed([...LINK, '--data-dir', 'site', ...flags]);
    const { stdout } = await link('--model', 'person', '--save-model', 'model.yaml');

    expect(accuracyOf(stdout, PEOPLE.truth).f1).toBeGreaterThan(0.95);
    expect((await link('--model', 'model.yaml')).stdout).toBe(stdout);
  });
});
