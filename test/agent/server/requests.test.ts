import { expect, it } from 'vitest';
import { packComparator } from '../../../core/protocol/comparator.js';
import { directClient, step } from '../../support/direct-client.js';
import { idsFound, smallSite } from '../../support/small-site.js';

const EXACT = packComparator({ kind: 'exact' });
const ONE_EDIT = packComparator({ kind: 'edit-distance', max: 1 });
const HALF_THE_WORDS = packComparator({ kind: 'jaccard', min: 0.5, tokens: 'words' });
const copies = (count: number, item) => Array.from({ length: count }, () => item);
const define = (term = {}) =>
  step('define', { terms: [{ attribute: 1, value: 'lovelace', comparators: [EXACT], ...term }] });

/** With three attributes, this makes predicate 3, and candidates 0 to 3. */
const PRELUDE = [define(), step('select', { gates: [0] })];
const fetchOf = (candidates) => step('fetch', { attribute: 0, candidates });

const MALFORMED_STEPS = {
  'no action': {},
  'a term of an unknown attribute': define({ attribute: 3 }),
  'an empty value': define({ value: '' }),
  'a value of 8193 characters': define({ value: `${'lovelace'.repeat(1024)}s` }),
  'an unspecified comparator': define({ comparators: [{ ...EXACT, kind: 0 }] }),
  'an unknown comparator': define({ comparators: [{ ...EXACT, kind: 99 }] }),
  'an edit distance of 0': define({ comparators: [{ ...ONE_EDIT, max: 0 }] }),
  'an edit distance of 1000': define({ comparators: [{ ...ONE_EDIT, max: 1000 }] }),
  'a similarity over 1': define({ comparators: [{ ...HALF_THE_WORDS, min: 1001 }] }),
  'an unknown kind of token': define({ comparators: [{ ...HALF_THE_WORDS, tokens: 99 }] }),
  'a count of an undefined predicate': step('count', { predicates: [4] }),
  'a count of missing values': step('count', { predicates: [0] }),
  'no gate': step('select', { gates: [] }),
  'a gate that lacks an operand': step('select', { gates: [4, 6] }),
  'a gate that refers to itself': step('select', { gates: [2, 8] }),
  'a scan after a select': step('scan', { rows: 1 }),
  'a scan of no rows': step('scan', { rows: 0 }, 1),
  'a test of nothing': step('test', { predicates: [] }),
  'a test of two attributes': step('test', { predicates: [0, 3] }),
  'a test of an undefined predicate': step('test', { predicates: [4] }),
  'a fetch of an unknown attribute': step('fetch', { attribute: 3 }),
  'a gap past the candidates': fetchOf({ gaps: [4] }),
  'a run past the candidates': fetchOf({ runs: [0, 2 ** 32 - 1] }),
  'a bit past the candidates': fetchOf({ bitmap: Buffer.from([0b10000]) }),
  'half a run': fetchOf({ runs: [0] }),
  'a set in two forms': fetchOf({ gaps: [0], runs: [0, 1] }),
  'a reveal of an unknown attribute': step('reveal', { attributes: [3] }),
  'a reveal of one attribute twice': step('reveal', { attributes: [1, 1] }),
  "a reveal of another enquiry's candidate": step('reveal', { candidates: { gaps: [0] } }, 1),
};

async function directSite() {
  const site = await smallSite();
  const direct = directClient(site.address);
  return { ...site, direct, open: await direct.opening() };
}

function expectStatus(outcome, status: string, label: string) {
  expect.soft(outcome.status, label).toBe(status);
  expect.soft(outcome.details, label).not.toMatch(/lovelace|hopper|1815/i);
}

it('answers each step once and in order, without the caller waiting', async () => {
  const { direct, open } = await directSite();
  const { status, responses } = await direct.exchange(
    { open, steps: [define(), step('scan', { rows: 3 }, 7), step('count', { predicates: [3] })] },
    { steps: [step('select', { gates: [2, 6] }), step('scan', { rows: 3 }, 7)] },
    { steps: [step('reveal', { attributes: [0] })] },
  );
  expect(status).toBe('OK');
  expect(responses.flatMap(({ results }) => results.map(({ answer }) => answer?.value))).toEqual([
    undefined,
    { candidates: 3, scanned: true },
    { rows: [1] },
    expect.objectContaining({ candidates: 1 }),
    { candidates: 1, scanned: true },
    { records: [{ id: '1', attributes: [{ values: ['Ada'] }], withheld: false }] },
  ]);
});

it('ends the stream with INVALID_ARGUMENT for each malformed step, and serves on', async () => {
  const { direct, open, client, logged } = await directSite();
  expectStatus(await direct.exchange({ open, steps: PRELUDE }), 'OK', 'the prelude');
  for (const [label, wrong] of Object.entries(MALFORMED_STEPS)) {
    expectStatus(await direct.exchange({ open, steps: [...PRELUDE, wrong] }), 'INVALID_ARGUMENT', label);
  }
  expect(await idsFound(client)).toEqual(['1']);
  expect(logged).toEqual([]);
});

it('requires the first request, and no other, to open the stream', async () => {
  const { direct, open } = await directSite();
  expectStatus(await direct.exchange({ steps: PRELUDE }), 'INVALID_ARGUMENT', 'never opened');
  expectStatus(await direct.exchange({ open }, { open }), 'INVALID_ARGUMENT', 'opened twice');
});

it('ends the stream with FAILED_PRECONDITION for an unknown dataset or a stale revision', async () => {
  const { direct, open } = await directSite();
  for (const change of [{ dataset: 'nobody' }, { revision: (open.revision ^ 1) >>> 0 }]) {
    const outcome = await direct.exchange({ open: { ...open, ...change }, steps: PRELUDE });
    expectStatus(outcome, 'FAILED_PRECONDITION', Object.keys(change).join());
    expect(outcome.responses).toEqual([]);
  }
});

it('counts no row for a value that holds a NUL character', async () => {
  const { direct, open } = await directSite();
  const steps = [define({ value: 'love\0lace' }), step('count', { predicates: [3] })];
  const { status, responses } = await direct.exchange({ open, steps });
  expect(status).toBe('OK');
  expect(responses[0].results[1].answer.value).toEqual({ rows: [0] });
});

it('serves a request at each limit, and refuses one just past it', async () => {
  const { direct, open } = await directSite();
  const limits = {
    enquiries: [1024, (size) => Array.from({ length: size }, (_, enquiry) => step('define', {}, enquiry))],
    predicates: [2048, (size) => [define({ comparators: copies(size - 3, EXACT) })]],
    gates: [1024, (size) => [step('select', { gates: copies(size, 0) })]],
    codes: [8192, (size) => [define(), step('select', { gates: [2 * (size - 1), ...copies(size - 1, 6)] })]],
    // The range is part of the step's form, so a scan beyond it is malformed.
    'rows of a scan': [65_536, (rows) => [step('scan', { rows })], 'INVALID_ARGUMENT'],
  };
  for (const [label, [most, stepsOf, status = 'RESOURCE_EXHAUSTED']] of Object.entries(limits)) {
    expectStatus(await direct.exchange({ open, steps: stepsOf(most) }), 'OK', label);
    const past = await direct.exchange({ open, steps: stepsOf(most + 1) });
    expectStatus(past, status, label);
    expect.soft(past.details, label).toContain(String(most));
  }
});

it('ends the stream with RESOURCE_EXHAUSTED for a message of more than 4 MiB', async () => {
  const { direct, open, client } = await directSite();
  const withValues = (count) => ({ steps: copies(count, define({ value: 'lovelace'.repeat(1024) })) });
  expectStatus(await direct.exchange({ open }, withValues(500)), 'OK', 'under');
  expectStatus(await direct.exchange({ open }, withValues(512)), 'RESOURCE_EXHAUSTED', 'over');
  expect(await idsFound(client)).toEqual(['1']);
});

it('ends the stream with INVALID_ARGUMENT for bytes that are no request', async () => {
  const { direct, open } = await directSite();
  const cutShort = Buffer.from('\x12\x7flovelace');
  expectStatus(await direct.exchange(cutShort), 'INVALID_ARGUMENT', 'first');
  expectStatus(await direct.exchange({ open }, cutShort), 'INVALID_ARGUMENT', 'later');
});
