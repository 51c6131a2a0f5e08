import { beforeAll, describe, expect, it } from 'vitest';
import { hasSystemPostgres, startSystemPostgres } from '../support/system-postgres.js';
import { ask, idsFound, insertAda, smallSite } from '../support/small-site.js';
import { livenessCases } from './liveness-cases.js';

describe.skipIf(!hasSystemPostgres)("an agent on the system's Postgres, as no superuser", () => {
  let url: string;
  beforeAll(async () => {
    const postgres = await startSystemPostgres();
    url = postgres.url;
    return postgres.stop;
  });

  livenessCases(() => url);

  it('answers until its triggers are disabled, and no longer', async () => {
    const { pool, client } = await smallSite({}, url);
    expect((await pool.query('SHOW is_superuser')).rows).toEqual([{ is_superuser: 'off' }]);
    expect(await idsFound(client)).toEqual(['1']);
    await pool.query(`ALTER TABLE people DISABLE TRIGGER USER; ${insertAda(5)}`);
    expect(await ask(client)).toMatchObject({
      status: 'incomplete',
      reason: expect.stringMatching(/triggers/),
    });
  });
});
