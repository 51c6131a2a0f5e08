import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { directClient, step } from '../support/direct-client.js';
import { lastAnswerIn, NO_BUDGETS, openingOf, peopleIn, READS_ALL, startCappedSite } from './capped-site.js';
import { SCALE } from './fuzz.js';
import { copies } from './model-files.js';
import { naming, STATED } from './stated-limits.js';

const VALUES = STATED.get("values of one attribute in a site's row").most;
const KEY_BYTES = STATED.get("bytes in the key of a site's row").most;
const SECONDS = STATED.get("a mapping's expression, for one row").most;

const sizesAround = (most: number) => [most, most + 1, 200 * most];

/** Each row takes twice as long as the one before, so on any machine one comes near the limit. -1 never ends. */
const TURNS = [...copies(7, (index) => 4000 * 2 ** index), -1];
const COUNTDOWN = `($down := function($n) { $n = 0 ? 'Lee' : $down($n - 1) }; $down(id))`;

// Keys are made of digests, which Postgres cannot compress. No primary key holds the longest, so they are in a view.
const SQL = `
  CREATE TABLE emails (id integer PRIMARY KEY, email text[]);
  INSERT INTO emails SELECT size, ARRAY(SELECT 'a' || generate_series(1, size) || '@leeds.org')
    FROM unnest(ARRAY[${sizesAround(VALUES)}]) AS size;
  CREATE VIEW keys AS
    SELECT (SELECT left(string_agg(md5(size || ' ' || n), ''), size) FROM generate_series(0, size / 32) AS n) AS id,
      'Lee' AS surname
    FROM unnest(ARRAY[${sizesAround(KEY_BYTES)}]) AS size;
  CREATE TABLE countdowns (id integer PRIMARY KEY);
  INSERT INTO countdowns SELECT unnest(ARRAY[${TURNS}])`;

describe.runIf(SCALE > 1)('an agent with a capped heap', () => {
  let site;
  beforeAll(async () => {
    const reads = (attribute: string) => ({ ...READS_ALL, reveal: [attribute] });
    site = await startCappedSite({
      sql: SQL,
      datasets: {
        emails: peopleIn('emails'),
        keys: { ...peopleIn('keys'), pollSeconds: 3600 },
        countdowns: { ...peopleIn('countdowns'), attributes: { surname: { expression: COUNTDOWN } } },
      },
      partners: {
        reader: {
          budgets: NO_BUDGETS,
          datasets: { emails: reads('email'), keys: reads('surname'), countdowns: reads('surname') },
        },
      },
    });
  });
  afterAll(() => site?.stop());

  it("keeps what is within the stated limits on a site's row, and reports the rest", async () => {
    const agent = await site.serve();
    const direct = directClient(site.addresses.reader);
    async function recordsOf(dataset: string) {
      const { open } = await openingOf(direct, dataset);
      const steps = [step('scan', { rows: 100 }), step('reveal', { attributes: [0] })];
      return lastAnswerIn(await direct.exchange({ open, steps })).records;
    }
    const emails = await recordsOf('emails');
    const keys = await recordsOf('keys');
    const counted = (await recordsOf('countdowns')).map(({ id }) => Number(id));
    // Unreadable values are reported once a minute, and at the end.
    const lines = (await agent.stop()).stderr.split('\n');
    const reportOf = (subject: string) => lines.find((line) => line.includes(subject));

    const kept = copies(VALUES, (index) => `a${index + 1}@leeds.org`);
    expect(emails.map(({ attributes }) => attributes[0].values)).toEqual([kept, kept, kept]);
    const surplus = sizesAround(VALUES).reduce((sum, size) => sum + size - VALUES, 0);
    expect(reportOf('others in the same row')).toMatch(naming(VALUES));
    expect(reportOf('others in the same row')).toContain(`(${surplus} in all)`);

    expect(keys.map(({ id }) => id.length)).toEqual([KEY_BYTES]);
    expect(reportOf('Its key')).toMatch(
      new RegExp(`2 rows cannot be mapped.*longer than ${KEY_BYTES} bytes`),
    );

    expect(counted).toContain(TURNS[0]);
    expect(counted).not.toContain(-1);
    expect(reportOf('ran for more')).toMatch(
      new RegExp(`${TURNS.length - counted.length} rows? cannot be mapped.*more than ${SECONDS * 1000} ms`),
    );
  });
});
