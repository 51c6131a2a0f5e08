import { describe, expect, it } from 'vitest';
import { linksIn, workspace } from '../support/command.js';
import { filesOf, HEADER, lines, LINK } from './worked-model.js';

const PEOPLE = filesOf(
  [
    'id,surname,birth_date',
    'z,Müller,1980-02-01',
    'nobody,Zhang,2001-03-30',
    '"a,1",O\'Brien,1994-12-31',
    '007,Garcia,1975-02-31',
  ],
  [
    'ID,surname,birth_date',
    'near,Miller,1980-02-01',
    '9,muller,1980-02-01',
    '10,MULLER,1980-02-01',
    '1,Muller,1 Feb 1980',
    '01,Müller,19800201',
    'near-undated,Mueller,',
    'undated,Muller,',
    'other-date,Muller,1955-05-05',
    'other-name,Jones,1980-02-01',
    '9223372036854775807,O Brien,1994-12-31',
    '9223372036854775806,O Brien,1995-01-01',
    '"say ""x"", y",García,1975-03-03',
  ],
);

// 7 bits are odds of 32, and 5 bits odds of 8. Rows with one equal and one unequal value have 1 bit.
const LINKS = lines(
  HEADER,
  'z,01,match,0.969697,7.0000',
  'z,1,match,0.969697,7.0000',
  'z,10,match,0.969697,7.0000',
  'z,9,match,0.969697,7.0000',
  'z,near,match,0.888889,5.0000',
  'z,undated,match,0.800000,4.0000',
  'z,near-undated,possible,0.500000,2.0000',
  '"a,1",9223372036854775807,match,0.969697,7.0000',
  '007,"say ""x"", y",match,0.800000,4.0000',
);

describe('matchtree link', () => {
  it('writes the links of a worked example in order, and reports 31 February', async () => {
    const { stdout, stderr } = await workspace(PEOPLE).succeed(LINK, { TZ: 'America/Los_Angeles' });

    expect(stdout).toBe(LINKS);
    expect(stderr).toMatch(/left\.csv:5: .*"birth_date" is not a calendar date/);
    expect(stderr).toContain('8 matches and 1 possible match for 4 enquiries against 12 rows');
  });

  it('gives the same links in a time zone that skipped 31 December 1994, into --out with a --report', async () => {
    const files = workspace({ ...PEOPLE, 'links.csv': 'earlier links\n' });
    const flags = ['--strategy', 'full', '--out', 'links.csv', '--report', 'report.json'];
    const { stdout } = await files.succeed([...LINK, ...flags], { TZ: 'Pacific/Kiritimati' });

    expect(stdout).toBe('');
    expect(files.read('links.csv')).toBe(LINKS);

    const report = JSON.parse(files.read('report.json'));
    const positive = expect.toSatisfy((value) => typeof value === 'number' && value > 0);
    expect(report).toMatchObject({
      strategy: 'full',
      enquiries: 4,
      remoteRows: 12,
      roundTrips: positive,
      scans: positive,
      bytes: { sent: positive, received: positive },
      fullTransferBytes: positive,
      // A full transfer shows 12 surnames and 10 dates, and tells the site nothing.
      disclosed: { values: 22, valuesOfNonMatches: positive, enquiryValues: 0 },
      seconds: { load: positive, train: 0, enquire: positive },
    });
    const bytesAnEnquiry = (report.bytes.sent + report.bytes.received) / 4;
    expect(report.normalisedOverhead).toBeCloseTo(bytesAnEnquiry / report.fullTransferBytes, 6);
  });

  it('numbers rows from 1 without an id column, and does not compare a column given to --ignore', async () => {
    const files = workspace(
      filesOf(
        ['surname,birth_date', 'Zhang,2001-03-30', 'Jones,1980-02-01'],
        ['surname,birth_date', 'Smith,1980-02-01', 'Brown,1980-02-01', 'Jones,1955-05-05'],
      ),
    );
    const { stdout } = await files.succeed([...LINK, '--ignore', 'birth_date']);

    expect(stdout).toBe(lines(HEADER, '2,3,match,0.800000,4.0000'));
  });

  it('follows --id and --map to differently named ids, and to two columns for one attribute', async () => {
    const files = workspace(
      filesOf(
        ['id,ref,surname,dob', '1,L1,Jones,1980-02-01', '2,L2,Smith,1980-02-01'],
        ['id,key,married,maiden,birth_date', '1,R1,Smith,Jones,1980-02-01', '2,R2,Brown,,1980-02-01'],
      ),
    );
    const pairs = ['ref~key', 'surname~married', 'surname~maiden', 'dob~birth_date'];
    const { stdout } = await files.succeed([
      ...LINK,
      '--id',
      'ref',
      ...pairs.flatMap((pair) => ['--map', pair]),
    ]);

    expect(stdout).toBe(lines(HEADER, 'L1,R1,match,0.969697,7.0000', 'L2,R1,match,0.969697,7.0000'));
  });

  it('takes the id of one file from --id, and says that the other goes by row number', async () => {
    const files = workspace(
      filesOf(['surname,birth_date', 'Jones,1980-02-01'], ['key,surname,birth_date', 'R1,Jones,1980-02-01']),
    );
    const { stdout, stderr } = await files.succeed([...LINK, '--id', '~key']);

    expect(linksIn(stdout)).toEqual(['1 R1 match']);
    expect(stderr).toContain('The links give the rows of LEFT by number');
  });

  it('gives up the best single link under --one-to-one, when two others are worth more', async () => {
    // a-x has 7 bits, a-y and b-x have 5 each, and b-y, two edits apart, has 1.
    const files = workspace(
      filesOf(
        ['id,surname,birth_date', 'a,Miller,1980-02-01', 'b,Millar,1980-02-01'],
        ['id,surname,birth_date', 'x,Miller,1980-02-01', 'y,Muller,1980-02-01'],
      ),
    );
    const { stdout } = await files.succeed([...LINK, '--one-to-one']);

    expect(linksIn(stdout)).toEqual(['a y match', 'b x match']);
  });

  it.each(['left.csv', 'right.csv'])('writes only the header when %s has only a header', async (name) => {
    const { stdout } = await workspace({ ...PEOPLE, [name]: 'id,surname,birth_date\n' }).succeed(LINK);

    expect(stdout).toBe(lines(HEADER));
  });
});
