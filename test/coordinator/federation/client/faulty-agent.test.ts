import { expect, it } from 'vitest';
import { STRATEGY_NAMES } from '../../../../coordinator/enquiry/strategies/strategies.js';
import { mockAgent } from '../../../support/mock-agent.js';
import { testClient } from '../../../support/site.js';
import { ADA, ask, idsFound, smallSite } from '../../../support/small-site.js';

const incomplete = (reason: RegExp) => ({
  status: 'incomplete',
  reason: expect.stringMatching(reason),
  matches: [],
});

const altering = (alter) => (response, call) => call.write({ ...response, ...alter(response) });

/** Replaces some fields in every answer of one kind. */
const changing = (kind: string, change) =>
  altering(({ results }) => ({
    results: results.map(({ answer }) => ({
      answer:
        answer?.$case === kind
          ? { $case: kind, value: { ...answer.value, ...change(answer.value) } }
          : answer,
    })),
  }));

/** Each fault, with a strategy that meets it. */
const FAULTS = {
  'no opening': ['auto', altering(() => ({ opened: undefined }))],
  'a second opening': [
    'auto',
    altering(() => ({ opened: { rows: 4, tallies: [], reference: Buffer.alloc(0) } })),
  ],
  'a tally that was not asked for': [
    'auto',
    altering(({ opened }) => ({ opened: opened && { ...opened, tallies: [{ values: 4, squares: 4 }] } })),
  ],
  'empty results': ['auto', altering(({ results }) => ({ results: results.map(() => ({})) }))],
  'results out of order': ['auto', altering(({ results }) => ({ results: results.toReversed() }))],
  'every result twice': ['auto', altering(({ results }) => ({ results: [...results, ...results] }))],
  'an end before any response': ['auto', (_, call) => call.end()],
  'an end after the opening': [
    'auto',
    (response, call) => call.write({ ...response, results: [] }, () => call.end()),
  ],
  'too few counts': ['auto', changing('counted', ({ rows }) => ({ rows: rows.slice(1) }))],
  'a count above the rows': ['auto', changing('counted', ({ rows }) => ({ rows: rows.map(() => 99) }))],
  'more candidates than rows': ['auto', changing('added', () => ({ candidates: 5 }))],
  'a scan that stops short': ['full', changing('added', () => ({ candidates: 3 }))],
  'a test of too many': ['concurrent', changing('tested', () => ({ answered: 5 }))],
  'a test of none': ['concurrent', changing('tested', () => ({ answered: 0, satisfied: undefined }))],
  'a fetch of too many': ['full', changing('fetched', ({ codes }) => ({ codes: [...codes, 0] }))],
  'a fetch of none': ['full', changing('fetched', () => ({ values: '', codes: [] }))],
  'a fetch without its values': ['full', changing('fetched', () => ({ values: '' }))],
  'a reveal of none': ['auto', changing('revealed', () => ({ records: [] }))],
  'a reveal of too many': [
    'auto',
    changing('revealed', ({ records }) => ({ records: [...records, ...records] })),
  ],
  'a record without attributes': [
    'auto',
    changing('revealed', () => ({ records: [{ id: '1', attributes: [], withheld: false }] })),
  ],
};

it('gets the whole answer through the mock agent when that alters nothing', async () => {
  const client = testClient(await mockAgent(await smallSite()));
  for (const strategy of STRATEGY_NAMES) {
    expect(await idsFound(client, ADA, { strategy })).toEqual(['1']);
  }
});

it('is incomplete for each way in which an agent breaks the protocol', async () => {
  const site = await smallSite();
  for (const [label, [strategy, respond]] of Object.entries(FAULTS)) {
    const client = testClient(await mockAgent(site, { respond }));
    expect.soft(await ask(client, ADA, { strategy }), label).toMatchObject(incomplete(/^Malformed message/));
  }
});

it('is incomplete when an agent opens the stream but withholds its results', async () => {
  const respond = altering(() => ({ results: [] }));
  const client = testClient(await mockAgent(await smallSite(), { respond }));
  expect(await ask(client, ADA, { timeoutMs: 300 })).toMatchObject(incomplete(/did not finish in time/));
});

it.each([
  ['another version of the semantics', (description) => ({ ...description, semantics: 999 }), /version 999/],
  [
    'another type for an attribute',
    (description) => {
      description.datasets[0].attributes[2].type = 'text';
      return description;
    },
    /"born" has type text at the site, but date in the model/,
  ],
])('sends no enquiry to a site that has %s', async (_, describe, reason) => {
  const answer = await ask(testClient(await mockAgent(await smallSite(), { describe })));
  expect(answer).toMatchObject(incomplete(reason));
  expect(answer.ledger.messageBytes.size).toBe(0);
});

it('is incomplete when a result too many comes before the last one', async () => {
  const strayRecord = { id: '99', attributes: [{ values: [] }, { values: [] }, { values: [] }] };
  const stray = { answer: { $case: 'revealed', value: { records: [strayRecord] } } };
  const respond = altering(({ results }) => ({
    results: results.flatMap((result) => (result.answer?.$case === 'revealed' ? [stray, result] : [result])),
  }));
  const client = testClient(await mockAgent(await smallSite(), { respond }));
  expect(await ask(client)).toMatchObject(incomplete(/not asked for/));
});
