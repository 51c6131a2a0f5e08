import { withDatabase } from '../../core/runtime/postgres.js';
import type { GeneratedEnquiry, Person } from '../../core/synthetic/population.js';
import { startRelay } from '../support/relay.js';
import { latencies, mean, timed } from './statistics.js';

/** What a user would write instead: fetch the rows that share a key, and score them at home. */
export const BLOCKING_KEYS: Record<'oneKey' | 'fourKeys', (keyof Person)[][]> = {
  oneKey: [['surname', 'birth_date']],
  fourKeys: [['surname', 'birth_date'], ['given_name', 'birth_date'], ['surname', 'postcode'], ['phone']],
};

/** A prepared statement, straight to Postgres and without TLS. Scoring the rows is not timed. */
export async function measureBlocking(
  url: string,
  keys: (keyof Person)[][],
  enquiries: readonly GeneratedEnquiry[],
  delayMs: number,
) {
  const columns = [...new Set(keys.flat())];
  const conditions = keys.map((key) =>
    key.map((name) => `${name} = $${columns.indexOf(name) + 1}`).join(' AND '),
  );
  const text = `SELECT * FROM people WHERE ${conditions.join(' OR ')}`;

  const run = (address: string, onWarm = () => {}) =>
    withDatabase(Object.assign(new URL(url), { host: address }).href, async (connection) => {
      const ask = ({ person }: GeneratedEnquiry) =>
        timed(() =>
          connection.query<{ id: number }>({
            name: 'block',
            text,
            values: columns.map((name) => person[name] || null),
          }),
        );
      await ask(enquiries[0]!);
      onWarm();
      const answers = [];
      for (const enquiry of enquiries) {
        const { result, ms } = await ask(enquiry);
        answers.push({ ms, found: result.rows.some(({ id }) => id === enquiry.truth) });
      }
      return answers;
    });

  const relay = await startRelay(Number(new URL(url).port), delayMs / 2);
  const relayed = await run(relay.address, () => Object.assign(relay.bytes, { sent: 0, received: 0 }));
  await relay.close();
  // The relay is needed to count bytes, but on loopback it would be most of the time.
  const answers = delayMs > 0 ? relayed : await run(new URL(url).host);
  const times = answers.map(({ ms }) => ms);
  return {
    enquiries: enquiries.length,
    meanBytes: (relay.bytes.sent + relay.bytes.received) / enquiries.length,
    ms: latencies(times),
    perSecond: 1000 / mean(times),
    recall:
      answers.filter(({ found }) => found).length /
      enquiries.filter(({ truth }) => truth !== undefined).length,
  };
}
