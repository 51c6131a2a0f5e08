import { afterEach, describe, expect, it, vi } from 'vitest';
import { readEnquiry } from '../../../coordinator/enquiry/read-enquiry.js';
import { noCost } from '../../../coordinator/federation/site.js';
import { modelOf } from '../../../coordinator/model/model.js';
import { defaultDefinition } from '../../../coordinator/model/parse-model.js';
import { chooseSelections } from '../../../coordinator/training/across/leads.js';
import { probeSite } from '../../../coordinator/training/across/probe-site.js';
import { planSpending } from '../../../coordinator/training/across/spending-plan.js';
import { askOf } from '../../../coordinator/tree/question.js';
import { range } from '../../../core/collections/range.js';
import { allOf, NEVER } from '../../../core/logic/expression.js';
import { MatchtreeError } from '../../../core/runtime/errors.js';

vi.mock('node:timers/promises', () => ({
  setTimeout: async (ms: number) => void vi.setSystemTime(Date.now() + ms),
}));

const definition = defaultDefinition({
  name: 'thing',
  attributes: ['colour', 'shape'].map((name) => ({ name, type: 'category' })),
});
const enquiry = readEnquiry(definition.entity, { colour: 'red', shape: 'round' });
const question = askOf(modelOf(definition), enquiry, new Set(['colour', 'shape']));
const probes = range(0, 1000).map((seed) => ({ question, borrowed: [], seed }));

describe('the plan', () => {
  it("takes half of the day's tightest budget", () => {
    const { plan } = planSpending(probes, { perDay: { enquiries: 600, candidates: 1_000_000 } });
    expect(plan).toMatchObject({ enquiries: 300, candidates: 500_000, limitedBy: 'enquiries' });
  });

  it.each([
    [{ perDay: { enquiries: 20 } }, '20 enquiries a day'],
    [{ perEnquiry: { candidates: 10 } }, '10 candidates an enquiry'],
    [{ enquiriesPerMinute: 0 }, '0 enquiries a minute'],
  ])('refuses the budgets %j', (budgets, words) => {
    expect(() => planSpending(probes, budgets)).toThrow(words);
  });
});

describe('the selections', () => {
  const counts = { levels: [[800], [1000]], rows: 1_000_000 };

  it('join two values that are too common alone', () => {
    const both = allOf(question.comparisons.map(({ conditions }) => conditions[0]));
    expect(chooseSelections(question, definition.comparisons, counts, 800)).toEqual({
      likely: [both],
      neighbours: NEVER,
    });
  });

  it('leave out what would pass the budget if the two always went together', () => {
    expect(chooseSelections(question, definition.comparisons, counts, 799).likely).toEqual([]);
  });
});

describe('the pace', () => {
  afterEach(() => void vi.useRealTimers());

  /** Gives the enquiries that the site answered in each minute. It allows 100, of which others have used some. */
  async function paced(usedByOthers: number) {
    vi.setSystemTime(30_000);
    const used = [usedByOthers];
    const answered: number[] = [];
    const remote = { count: async (asked) => asked.map(() => 0), test: async (asked) => asked.map(() => []) };
    const withSession = async (_, use) => {
      const minute = Math.floor(Date.now() / 60_000);
      const session = {
        attributes: new Set(['colour', 'shape']),
        counts: async () => ({ rows: 9 }),
        start: () => remote,
      };
      const answers = await use(session);
      if ((used[minute] = (used[minute] ?? 0) + answers.length) > 100) {
        throw new MatchtreeError('limit', 'Too many.', { per: 'minute' });
      }
      answered[minute] = (answered[minute] ?? 0) + answers.length;
      return answers;
    };
    const site = { withClient: (_deadline, _cost, use) => use({ withSession, streamsEnded() {} }) };
    const planned = planSpending(probes.slice(0, 200), { enquiriesPerMinute: 100 });
    await probeSite(site, definition, planned, { cost: noCost(), timeoutMs: 1000 });
    return Array.from(answered, (count) => count ?? 0);
  }

  it("keeps to four fifths of the minute's limit", async () => {
    expect(await paced(0)).toEqual([80, 80, 40]);
  });

  it('waits for the next minute when other work has used this one', async () => {
    expect(await paced(90)).toEqual([0, 80, 80, 40]);
  });
});
