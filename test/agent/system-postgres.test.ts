import { beforeAll, describe, expect, it } from 'vitest';
import { ask, idsFound, insertAda, PATIENTLY, smallSite } from '../support/small-site.js';
import { hasSystemPostgres, startSystemPostgres } from '../support/system-postgres.js';
import { livenessCases } from './index/liveness-cases.js';
import { privilegeCases } from './index/privilege-cases.js';

describe.skipIf(!hasSystemPostgres)("an agent on the system's Postgres, as no superuser", () => {
  let postgres;
  beforeAll(async () => {
    postgres = await startSystemPostgres();
    return postgres.stop;
  });

  livenessCases(() => postgres.url);
  privilegeCases(() => postgres.superuserUrl);

  it('is incomplete while Postgres is down, and right again after, with no restart or rebuild', async () => {
    const built: number[] = [];
    const { pool, agent, client } = await smallSite(
      { onIndexProgress: (rows) => built.push(rows) },
      postgres.url,
    );
    expect((await pool.query('SHOW is_superuser')).rows).toEqual([{ is_superuser: 'off' }]);
    expect(await idsFound(client)).toEqual(['1']);
    await pool.query(insertAda(5));

    await postgres.interrupt();
    expect(await ask(client)).toMatchObject({ status: 'incomplete', matches: [] });
    await expect.poll(() => agent.indexes()[0].state, PATIENTLY).toBe('faulty');
    await postgres.resume();

    await pool.query(insertAda(6));
    expect(await idsFound(client)).toEqual(['1', '5', '6']);
    await expect.poll(() => agent.problems(), PATIENTLY).toEqual([]);
    expect(built).toEqual([4]);
  });
});
