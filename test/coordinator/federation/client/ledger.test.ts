import { expect, it, onTestFinished } from 'vitest';
import { Ledger } from '../../../../coordinator/enquiry/ledger.js';
import { STRATEGY_NAMES } from '../../../../coordinator/enquiry/strategies/strategies.js';
import { satisfies } from '../../../../core/logic/expression.js';
import { startRelay } from '../../../support/relay.js';
import { testClient } from '../../../support/site.js';
import { ADA, ask, idsFound, inSession, PATIENTLY, smallSite } from '../../../support/small-site.js';

async function relayedSite() {
  const site = await smallSite();
  const relay = await startRelay(site.agent.port);
  onTestFinished(() => relay.close());
  return { ...site, relay, client: testClient({ ...site.address, address: relay.address }) };
}

/** Acknowledgements may still be on their way when a stream ends, so the two counts get time to meet. */
async function expectSameBytes(client, relay) {
  await client.streamsEnded();
  const difference = () => ({
    sent: client.wireBytes.sent - relay.bytes.sent,
    received: client.wireBytes.received - relay.bytes.received,
  });
  await expect.poll(difference, PATIENTLY).toEqual({ sent: 0, received: 0 });
}

it.each(STRATEGY_NAMES)('counts exactly the wire bytes that a relay sees under %s', async (strategy) => {
  const { pool, relay, client } = await relayedSite();
  // Enough for a transfer to take many TLS records.
  await pool.query(`INSERT INTO people SELECT n, md5(n::text), 'Smith' FROM generate_series(5, 1000) AS n`);
  for (let enquiries = 0; enquiries < 2; enquiries++) {
    const before = { ...relay.bytes };
    const { matches, bytes, ledger } = await ask(client, ADA, { strategy });
    expect(matches).toMatchObject([{ id: '1' }]);
    await expectSameBytes(client, relay);

    for (const direction of ['sent', 'received']) {
      const inMessages = [...ledger.messageBytes.values()].reduce((sum, own) => sum + own[direction], 0);
      expect(bytes[direction]).toBeGreaterThan(inMessages);
      expect(bytes[direction]).toBeLessThanOrEqual(relay.bytes[direction] - before[direction]);
    }
  }
});

it('keeps counting exactly across a cut and a new connection', async () => {
  const { relay, client } = await relayedSite();
  expect(await idsFound(client)).toEqual(['1']);
  await expectSameBytes(client, relay);

  await relay.cutBeyond();
  await expectSameBytes(client, relay);

  await expect.poll(() => idsFound(client), PATIENTLY).toEqual(['1']);
  await expectSameBytes(client, relay);
});

it('accounts for the bytes, round trips and disclosures of a small case worked by hand', async () => {
  const { pool, client } = await smallSite();
  // Enough other rows for the select to go through the index.
  await pool.query(`INSERT INTO people SELECT n, 'John', 'Smith' FROM generate_series(5, 100) AS n`);
  const lovelace = { kind: 'agrees', attribute: 'surname', value: 'lovelace' };
  const ledger = new Ledger();
  const steps = async (session) => {
    const remote = session.start([
      { ...lovelace, comparator: { kind: 'exact' } },
      { ...lovelace, comparator: { kind: 'edit-distance', max: 1 } },
    ]);
    expect(await remote.count([0, 1])).toEqual([1, 2]);
    const [, [exact]] = await Promise.all([remote.select(satisfies(1)), remote.test([0], 'latest')]);
    await remote.fetch('given', 'latest', false);
    await remote.reveal(['given', 'surname'], exact);
  };
  await inSession(client, steps, { ledger });

  // A string, list or message costs 2 bytes and its content; a small number 2; zero nothing. A step or a
  // result is a message within a message, so it costs 4 and its content.
  expect(Object.fromEntries(ledger.messageBytes)).toEqual({
    // "people" and the revision; 100 rows, and the reference.
    open: { sent: 2 + 8 + 5, received: 2 + 2 + 10 },
    // One term: its attribute, "lovelace" and two comparators; an empty result.
    define: { sent: 4 + 2 + (2 + 10 + 4 + 6), received: 2 },
    count: { sent: 4 + 4, received: 4 + 4 },
    // One gate of one operand; 2 candidates.
    select: { sent: 4 + 4, received: 4 + 2 },
    // One predicate; 2 answered, and a set of one.
    test: { sent: 4 + 3, received: 4 + 2 + 5 },
    // Attribute 0; "ada\nbyron\n" and two codes.
    fetch: { sent: 4, received: 4 + 12 + 4 },
    // Two attributes and a set of one; a record of "1", "Ada" and "Lovelace".
    reveal: { sent: 4 + 4 + 5, received: 4 + 2 + (3 + 7 + 12) },
  });
  // Describe; open, define and count; select and test; fetch; reveal.
  expect(ledger.roundTrips).toBe(5);
  expect(ledger.disclosed).toEqual({ values: 4, valuesOfNonMatches: 1, answers: 2, enquiryValues: 1 });
});

it('records what each strategy lets each side learn', async () => {
  const { client } = await smallSite();
  const disclosed = async (strategy) => (await ask(client, ADA, { strategy })).ledger.disclosed;

  // Four rows of three values, and then the three of the one match again.
  expect(await disclosed('full')).toEqual({
    values: 15,
    valuesOfNonMatches: 9,
    answers: 0,
    enquiryValues: 0,
  });
  expect(await disclosed('attributes')).toMatchObject({ answers: 0, enquiryValues: 0 });
  for (const strategy of ['identifiers', 'concurrent', 'auto']) {
    expect(await disclosed(strategy)).toMatchObject({ values: 3, valuesOfNonMatches: 0, enquiryValues: 3 });
  }
});
