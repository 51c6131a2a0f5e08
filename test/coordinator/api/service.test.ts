import { once } from 'node:events';
import { get } from 'node:https';
import { connect } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { USUAL_SETTINGS } from '../../../coordinator/service/settings.js';
import { startService } from '../../../coordinator/service/start.js';
import { Authority } from '../../../core/runtime/certificates/authority.js';
import { createDatabase, createPool } from '../../../core/runtime/postgres.js';
import { joined, newDatabase, startCoordinator } from '../../support/coordinator.js';
import { mockAgent } from '../../support/mock-agent.js';
import { ADA, PATIENTLY, smallSite } from '../../support/small-site.js';
import { hasSystemPostgres, startSystemPostgres } from '../../support/system-postgres.js';

async function start(changes) {
  const quiet = () => {};
  const listen = { host: '127.0.0.1', port: 0 };
  const settings = { ...USUAL_SETTINGS, listen, database: { url: await newDatabase() }, ...changes };
  return startService({
    settings,
    log: { info: quiet, warn: quiet, error: quiet },
    readSites: async () => [],
  });
}

describe('the service', () => {
  it('with TLS gives an https address, and stops although a connection has said nothing', async () => {
    const tls = await (await Authority.create('test', 1)).certifyAgent('localhost', 1);
    const service = await start({ https: { cert: tls.certificate, key: tls.privateKey } });
    const [response] = await once(
      get(`${service.url}/healthz`, { ca: tls.trusted, servername: 'localhost' }),
      'response',
    );
    expect(response.resume().statusCode).toBe(200);

    const silent = connect(Number(new URL(service.url).port), '127.0.0.1').on('error', () => {});
    await once(silent, 'connect');
    await Promise.all([service.stop(), new Promise((resolve) => silent.resume().once('close', resolve))]);
  });

  it('saves an enquiry whose caller has left, before it stops', async () => {
    const site = await smallSite();
    let release;
    const released = new Promise((resolve) => (release = resolve));
    const slow = await mockAgent(site, {
      respond: (response, call) => released.then(() => call.write(response)),
    });
    const coordinator = await startCoordinator([joined(slow)]);
    const { token } = await coordinator.user();
    const response = await fetch(`${coordinator.url}/v1/enquiries`, {
      method: 'POST',
      headers: {
        authorization: `Bearer ${token}`,
        'content-type': 'application/json',
        accept: 'application/x-ndjson',
      },
      body: JSON.stringify({ values: ADA, entity: 'person', deadlineMs: 120_000 }),
    });
    await response.body.cancel();

    const stopped = coordinator.stop();
    await expect
      .poll(
        () =>
          fetch(`${coordinator.url}/healthz`).then(
            ({ ok }) => ok,
            () => false,
          ),
        PATIENTLY,
      )
      .toBe(false);
    release();
    await stopped;

    const pool = createPool(coordinator.databaseUrl, { connections: 1, waitMs: 60_000 });
    onTestFinished(() => pool.end());
    const { rows } =
      await pool.query(`SELECT matches, (SELECT sum(enquiries) FROM coordinator.ledger) AS counted
                                       FROM coordinator.answers`);
    expect(rows).toEqual([{ matches: 1, counted: '1' }]);
  });

  it("does not take one caller's short deadline for a site's being down", async () => {
    const site = await smallSite();
    let isSlow = false;
    const slow = await mockAgent(site, {
      describe: (description) => (isSlow ? new Promise(() => {}) : description),
    });
    const coordinator = await startCoordinator([joined(slow)]);
    onTestFinished(() => coordinator.stop());
    const user = await coordinator.user();
    expect((await user.get('/v1/sites/test site')).health).toBe('up');

    isSlow = true;
    const [known] = coordinator.federation.sites;
    known.health = { ...known.health, checkedAt: 0 };
    expect(await user.post('/v1/enquiries', { values: ADA, deadlineMs: 50 })).toMatchObject({
      complete: false,
    });
    expect(known.health.problem).toBeUndefined();
  });

  it.skipIf(!hasSystemPostgres)(
    "runs a job on the system's older Postgres, as a role that is no superuser",
    async () => {
      const postgres = await startSystemPostgres();
      onTestFinished(() => postgres.stop());
      const url = await createDatabase(postgres.url, 'desk');
      const coordinator = await startCoordinator([joined((await smallSite()).address)], {
        database: { url },
      });
      onTestFinished(() => coordinator.stop());
      const user = await coordinator.user();

      const { id } = await user.post('/v1/enquiries', { values: ADA });
      expect((await user.get(`/v1/enquiries/${id}`)).sites[0].matches).toMatchObject([{ id: '1' }]);
      const file = Buffer.from(`${Object.keys(ADA).join()}\n${Object.values(ADA).join()}\n`);
      const upload = await user.post('/v1/uploads?name=ada.csv', file, {
        'content-type': 'application/octet-stream',
      });
      const mapping = Object.fromEntries(Object.keys(ADA).map((name) => [name, [name]]));
      const job = await user.post('/v1/jobs', { upload: upload.id, entity: 'person', mapping });
      await expect
        .poll(() => user.get(`/v1/jobs/${job.id}`), PATIENTLY)
        .toMatchObject({ state: 'finished', complete: true, sites: [{ matched: 1 }] });
      expect((await user.get('/v1/ledger?by=none')).items).toMatchObject([{ enquiries: 2 }]);
    },
  );

  it('refuses a database that a later release has migrated', async () => {
    const service = await start({});
    await service.pool.query(
      `INSERT INTO coordinator.migrations (name, run_on) VALUES ('9999-later', now())`,
    );
    await service.stop();
    await expect(start({ database: service.settings.database })).rejects.toThrow(
      /newer.*9999-later.*Upgrade/,
    );
  });
});
