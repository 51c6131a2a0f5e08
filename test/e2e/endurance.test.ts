import { describe, expect, it, onTestFinished } from 'vitest';
import { speaker } from '../support/crowded-site.js';
import { step } from '../support/direct-client.js';
import { startSiteFolder } from '../support/federation.js';
import { PATIENTLY } from '../support/small-site.js';
import { hasSystemPostgres, startSystemPostgres } from '../support/system-postgres.js';

describe.skipIf(!hasSystemPostgres)('a running agent with one connection for enquiries', () => {
  it('cuts off oversized, deeply nested and idle streams, leaks nothing, and outlives its Postgres', async () => {
    const postgres = await startSystemPostgres();
    onTestFinished(() => postgres.stop());
    const site = await startSiteFolder({ serverUrl: postgres.url });
    onTestFinished(() => site.stop());
    await site.set(['limits'], { streams: 1, idleSeconds: 2 });
    const { direct, prepare } = speaker((await site.join('partner')).address);
    await site.serve();
    const { open } = await prepare();

    const inTransaction = async () =>
      (await site.pool.query(`SELECT FROM pg_stat_activity WHERE state LIKE 'idle in transaction%'`))
        .rowCount;
    const found = async () =>
      (await site.ask('partner')).map(({ status, matches }) => [status, ...matches.map(({ id }) => id)]);
    /** Each gate has the one before it as its only operand. */
    const nested = Array.from({ length: 3000 }, (_, gate) => [2, 2 * (gate + 3)]).flat();
    const abuses = {
      oversized: (call) => call.write(Buffer.alloc(5 * 1024 * 1024)),
      'deeply nested': (call) => call.write({ steps: [step('select', { gates: nested })] }),
      idle: () => {},
    };
    for (const [name, abuse] of Object.entries(abuses)) {
      const { call, ended } = direct.stream();
      call.once('data', () => abuse(call));
      call.write({ open });

      expect(await ended, name).toMatchObject({
        status: 'RESOURCE_EXHAUSTED',
        details: expect.stringMatching(name === 'idle' ? /idle/ : /larger|gates/),
      });
      await expect.poll(inTransaction, PATIENTLY).toBe(0);
      expect(await found(), name).toEqual([['complete', 'p1']]);
    }

    await postgres.interrupt();
    expect(await found()).toEqual([['incomplete']]);
    await postgres.resume();
    expect(await found()).toEqual([['complete', 'p1']]);
    expect((await site.run(['agent', 'audit', 'site', '--verify'])).status).toBe(0);
  });
});
