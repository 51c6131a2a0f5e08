import { expect, onTestFinished } from 'vitest';
import { createToken } from '../../../coordinator/service/accounts/tokens.js';
import { createUser } from '../../../coordinator/service/accounts/users.js';
import { Cleanup } from '../../../core/runtime/cleanup.js';
import { findFreePort } from '../../../core/runtime/embedded-postgres/free-port.js';
import { createDatabase, createPool } from '../../../core/runtime/postgres.js';
import { Dice } from '../../support/dice.js';
import { startSiteFolder } from '../../support/federation.js';
import { until } from '../../support/processes.js';
import { Investigator } from './investigator.js';
import { MODEL } from './oracle.js';
import { insertRows, makePeople, TABLES } from './people.js';
import { startPostgresServer } from './postgres-server.js';
import { Program } from './program.js';
import { startRecordRelay } from './record-relay.js';
import { Writer } from './writer.js';

const unlimited = (...names: string[]) => Object.fromEntries(names.map((name) => [name, 'unlimited']));

const ROLE = {
  budgets: {
    ...unlimited('enquiriesPerMinute'),
    perEnquiry: unlimited('reveals'),
    perDay: unlimited('enquiries', 'candidates', 'answers', 'reveals'),
  },
  datasets: {
    people: {
      attributes: { '*': 'compare' },
      reveal: ['given_name', 'surname', 'birth_date', 'city'],
      reread: true,
      watch: true,
      ...unlimited('mostAlike'),
    },
  },
};

/**
 * An agent behind a relay, a coordinator, a Postgres for each, and a writer at the site. The two programs have
 * yet to be started. All of it ends with the test.
 */
export async function startRig(seed: string) {
  const cleanup = new Cleanup();
  onTestFinished(() => cleanup.run());
  const [siteServer, coordinatorServer] = await Promise.all([
    startPostgresServer(cleanup),
    startPostgresServer(cleanup),
  ]);
  const poolOf = (url: string) => {
    const pool = createPool(url, { connections: 3, waitMs: 60_000 });
    cleanup.add(() => pool.end());
    return pool;
  };

  const folder = await startSiteFolder({ sql: TABLES, serverUrl: siteServer.url });
  cleanup.add(() => folder.stop());
  await folder.set(['roles', 'default'], ROLE);
  const partner = await folder.join('partner');
  const agentPort = await findFreePort();
  const site = {
    server: siteServer,
    url: folder.databaseUrl,
    pool: poolOf(folder.databaseUrl),
    program: new Program(['agent', 'serve', folder.siteDirectory, '--listen', `127.0.0.1:${agentPort}`]),
  };
  const relay = await startRecordRelay(Number(folder.address.split(':')[1]), agentPort);
  cleanup.add(() => relay.close());

  const url = await createDatabase(coordinatorServer.url, 'coordinator');
  const port = await findFreePort();
  const coordinator = {
    server: coordinatorServer,
    url,
    pool: poolOf(url),
    program: new Program(['coordinator', 'serve', partner.directory, '--database', url, '--port', `${port}`]),
  };
  cleanup.add(() => Promise.all([site.program.kill(), coordinator.program.kill()]));

  const people = makePeople(new Dice(`${seed} people`));
  await insertRows(site.pool, people.steady);
  const writer = new Writer(site.pool, people, new Dice(`${seed} writes`));
  cleanup.add(() => writer.stop());
  const investigator = new Investigator(`http://127.0.0.1:${port}`, people, writer, new Dice(`${seed} work`));

  return {
    ...{ folder, partner, site, coordinator, relay, people, writer, investigator },
    fresh: await createDatabase(siteServer.url, 'fresh').then((own) => ({ url: own, pool: poolOf(own) })),
    dice: new Dice(`${seed} faults`),
    /** Gives a coordinator with a new database its user and its model. */
    async furnish() {
      const user = { username: 'ida', name: 'Ida', role: 'administrator', status: 'active' };
      const { id } = await createUser(coordinator.pool, user);
      investigator.token = (await createToken(coordinator.pool, id, { name: 'faults' })).secret;
      await investigator.must('POST', '/v1/models', { name: 'plain', text: MODEL, active: true });
    },
    /** Resolves once an enquiry is answered in full. Neither program may have ended by itself. */
    async recovered() {
      const outcome = await until(async () => {
        const { outcome: own, reason } = await investigator.enquire().catch((error) => ({ outcome: error }));
        const isAlive = site.program.isRunning() && coordinator.program.isRunning();
        expect(own === 'right' || own instanceof Error || !isAlive, reason).toBe(true);
        return own;
      });
      [site, coordinator].forEach(({ program }) => expect(program.isRunning(), program.log).toBe(true));
      if (outcome instanceof Error) {
        throw outcome;
      }
    },
  };
}

export type Rig = Awaited<ReturnType<typeof startRig>>;
