import { expect, it } from 'vitest';
import { STRATEGY_NAMES } from '../../../coordinator/enquiry/strategies/strategies.js';
import { ask, smallSite } from '../../support/small-site.js';

it.each(STRATEGY_NAMES)('explains too little evidence, and reads no row, under %s', async (strategy) => {
  const { client } = await smallSite();
  // Of the 10 bits needed, these can give 0, 9 and 4 + 1.
  for (const enquiry of [{}, { born: '1815-12-10' }, { given: 'Ada', surname: 'Lovelace' }]) {
    const { ledger, ...answer } = await ask(client, enquiry, { strategy });
    expect(answer).toMatchObject({
      status: 'complete',
      reason: expect.stringMatching(/too little to reach the threshold/),
      matches: [],
    });
    expect(ledger.scans).toBe(0);
    expect(['scan', 'select', 'fetch'].filter((kind) => ledger.messageBytes.has(kind))).toEqual([]);
  }

  const stranger = { given: 'Emmy', surname: 'Noether', born: '1882-03-23' };
  expect(await ask(client, stranger, { strategy })).toMatchObject({
    status: 'complete',
    reason: undefined,
    matches: [],
  });
});
