import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { packComparator } from '../../core/protocol/comparator.js';
import { directClient, step } from '../support/direct-client.js';
import { startSiteFolder } from '../support/federation.js';
import { HEAP_MEGABYTES } from './capped-process.js';
import { SCALE } from './fuzz.js';
import { copies } from './model-files.js';
import { naming, STATED } from './stated-limits.js';

const EXACT = packComparator({ kind: 'exact' });
const ONE_EDIT = packComparator({ kind: 'edit-distance', max: 1 });
const define = (term = {}) =>
  step('define', { terms: [{ attribute: 0, value: 'ann', comparators: [EXACT], ...term }] });

/** A request with nothing but a field that no release has. Its tag and length take five bytes. */
function padding(bytes: number) {
  const length = bytes - 5;
  const varint = [0, 7, 14, 21].map((shift) => ((length >> shift) & 0x7f) | (shift < 21 ? 0x80 : 0));
  return Buffer.concat([Buffer.from([(15 << 3) | 2, ...varint]), Buffer.alloc(length)]);
}

/** The first predicates stand for the dataset's attributes. */
const TRIALS = {
  'a message': (size, open) => [{ open }, padding(size)],
  'enquiries in a stream': (size, open) => [
    { open, steps: copies(size, (index) => step('define', {}, index)) },
  ],
  'steps in an enquiry, unless the partner may read rows': (size, open) => [
    { open, steps: copies(size, () => step('define', {})) },
  ],
  'predicates in an enquiry': (size, open, first) => [
    { open, steps: [define({ comparators: copies(size - first, () => EXACT) })] },
  ],
  'gates in an expression': (size, open, first) => [
    { open, steps: [define(), step('select', { gates: [...copies(size - 1, () => 0), 2, 2 * first] })] },
  ],
  'codes in an expression': (size, open, first) => [
    {
      open,
      steps: [define(), step('select', { gates: [2 * (size - 1), ...copies(size - 1, () => 2 * first)] })],
    },
  ],
  'rows in a `Scan`': (rows, open) => [{ open, steps: [step('scan', { rows })] }],
  'edits in a predicate': (max, open) => [{ open, steps: [define({ comparators: [{ ...ONE_EDIT, max }] })] }],
  "characters in a term's value": (size, open) => [{ open, steps: [define({ value: 'a'.repeat(size) })] }],
  "characters in a purpose, or in an investigator's name": (size, open) => [
    { open: { ...open, purpose: 'a'.repeat(size) } },
  ],
};

// test/agent/requests.test.ts tries most of these in every run, without a process of their own.
describe.runIf(SCALE > 1)('an agent with a capped heap', () => {
  let site, partner, reader;
  beforeAll(async () => {
    site = await startSiteFolder();
    partner = await site.join('partner');
    reader = await site.join('reader');
    await site.set(['partners', 'reader', 'datasets'], { people: { attributes: { '*': 'read' } } });
    const budgets = {
      enquiriesPerMinute: 'unlimited',
      perEnquiry: { predicates: 'unlimited' },
      perDay: { enquiries: 'unlimited' },
    };
    await site.set(['roles', 'default', 'budgets'], budgets);
    await site.serve(undefined, { NODE_OPTIONS: `--max-old-space-size=${HEAP_MEGABYTES}` });
  });
  afterAll(() => site?.stop());

  it.each(Object.keys(TRIALS))(
    'takes the stated limit, and names it for five times as much: %s',
    async (what) => {
      const { most, pastIt } = STATED.get(what);
      const direct = directClient((what.includes('Scan') ? reader : partner).address);
      const [{ name, revision, attributes }] = (await direct.describe()).response.datasets;
      const open = { dataset: name, revision, purpose: 'a test' };
      const send = (size) => direct.exchange(...TRIALS[what](size, open, attributes.length));

      // Ten times the gates would pass the limit on codes first.
      const far = await send(5 * most);
      expect(`\`${far.status}\``, far.details).toBe(pastIt);
      expect(far.details).toMatch(naming(most));
      const within = await send(most);
      expect(within.status, within.details).toBe('OK');
    },
  );
});
