import { describe, expect, it } from 'vitest';
import { linksIn, recordsOf, workspace } from '../support/command.js';
import { generatedPeople, gridOf } from '../support/people-files.js';
import { toParquet, toXlsx } from '../support/table-files.js';
import { ENQUIRIES, ROWS } from './cast.js';

const CASES = Object.entries({ 'no model': [], 'the person model': ['--model', 'person'] }).flatMap(
  ([model, flags]) => [
    [model, 'a tiny file', flags, { left: [], right: [] }],
    [model, 'a mid-sized file', flags, generatedPeople(500, 150)],
  ],
);

describe.each(CASES)('link with %s, on %s,', (_model, _size, flags, others) => {
  /** The enquiries' dates are timestamps and the rows' are date cells, which a time zone could move. */
  async function linkIn(timeZone: string) {
    const [header, ...rows] = gridOf([...ROWS, ...others.right]);
    const files = workspace({
      'left.parquet': toParquet(gridOf([...ENQUIRIES, ...others.left])),
      // No date cell can hold 31 February, so it is typed as text.
      'right.xlsx': await toXlsx({
        People: [header, ...rows.map((row) => row.map((cell) => cell.replace('1952-02-31', '31 Feb 1952')))],
      }),
    });
    return files.succeed(['link', 'left.parquet', 'right.xlsx', ...flags], { TZ: timeZone });
  }

  let first;
  const linked = () => (first ??= linkIn('America/Los_Angeles'));

  async function matchesOf(enquiry: string) {
    const links = recordsOf((await linked()).stdout);
    return links
      .filter((link) => link.left_id === enquiry && link.decision === 'match')
      .map((link) => link.right_id);
  }

  it('takes Jon Smith for John Smith', async () => {
    expect(await matchesOf('john')).toEqual(['JOHN']);
  });

  it('tells apart twins who are both in the table', async () => {
    expect(await matchesOf('tom')).toEqual(['TOM']);
  });

  it('does not take a twin who is not in the table for the one who is', async () => {
    expect(await matchesOf('twin of maria')).toEqual([]);
  });

  it('does not take a wife for her husband', async () => {
    expect(await matchesOf('wife of peter')).toEqual([]);
  });

  it('counts Null and Na as surnames, and NULL and NA as missing', async () => {
    const links = recordsOf((await linked()).stdout);
    const weightOf = (enquiry: string) => Number(links.find((link) => link.left_id === enquiry)?.weight);

    for (const name of ['null-1', 'na-1']) {
      expect(await matchesOf(name)).toEqual([name.toUpperCase()]);
      expect(weightOf(name) - weightOf(`${name} unnamed`), name).toBeGreaterThan(1);
    }
  });

  it('sees through accents, case and punctuation, in any script, and a swapped day and month', async () => {
    expect(linksIn((await linked()).stdout)).toEqual(
      expect.arrayContaining(['zoe ZOE match', 'olga OLGA match']),
    );
  });

  it('reports 31 February by its row, and prints no value of any row', async () => {
    const { stderr } = await linked();
    const values = [...ROWS, ...ENQUIRIES].flatMap(Object.values).filter((value) => value.length > 3);

    expect(stderr).toMatch(/right\.xlsx:11: .*"birth_date" is not a calendar date/);
    expect(['1952', ...values].filter((value) => stderr.toLowerCase().includes(value.toLowerCase()))).toEqual(
      [],
    );
  });

  it('gives the same bytes in a time zone that skipped 31 December 1994', async () => {
    expect((await linkIn('Pacific/Kiritimati')).stdout).toBe((await linked()).stdout);
  });
});
