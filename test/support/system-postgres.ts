import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { chooseAccount, handOver } from '../../core/runtime/embedded-postgres/account.js';
import { findFreePort } from '../../core/runtime/embedded-postgres/free-port.js';
import { withDatabase } from '../../core/runtime/postgres.js';

const INSTALLATIONS = '/usr/lib/postgresql';

// The oldest, since the embedded server is the newest.
const binaries = (existsSync(INSTALLATIONS) ? readdirSync(INSTALLATIONS) : [])
  .sort((left, right) => Number(left) - Number(right))
  .map((version) => join(INSTALLATIONS, version, 'bin'))
  .find((folder) => existsSync(join(folder, 'initdb')));

/** For `describe.skipIf(!hasSystemPostgres)`. */
export const hasSystemPostgres = binaries !== undefined;

if (!hasSystemPostgres) {
  const problem = `There is no Postgres server in ${INSTALLATIONS}. Install the package "postgresql".`;
  if (process.env.CI === 'true') {
    throw new Error(`${problem} Under CI=true, the tests that need it may not be skipped.`);
  }
  // Not through the console, whose output the test runner may hide for a file with only skipped tests.
  process.stderr.write(`${problem} The tests that need it are skipped.\n`);
}

/** A throwaway cluster. Its URL is for a role that may make databases and roles, but is no superuser. */
export async function startSystemPostgres() {
  const account = await chooseAccount(undefined);
  const folder = await mkdtemp(join(tmpdir(), 'matchtree-postgres-'));
  const data = join(folder, 'data');
  const run = (program: string, ...parameters: string[]) =>
    promisify(execFile)(join(binaries, program), ['-D', data, ...parameters], {
      ...account,
      cwd: folder,
      env: {},
    });
  const stop = async () => {
    if (existsSync(join(data, 'postmaster.pid'))) {
      await run('pg_ctl', 'stop', '--mode=immediate');
    }
    await rm(folder, { recursive: true });
  };

  try {
    const password = randomBytes(16).toString('hex');
    await writeFile(join(folder, 'password'), password);
    await handOver(folder, account);
    await run('initdb', '--username=postgres', '--pwfile=password', '--auth=scram-sha-256', '-EUTF8', '-N');

    const port = await findFreePort();
    const settings = `-p ${port} -h 127.0.0.1 -c unix_socket_directories= -c fsync=off`;
    const resume = () => run('pg_ctl', 'start', '--log=log', '-o', settings);
    await resume();

    const urlFor = (role: string) => `postgres://${role}:${password}@127.0.0.1:${port}/postgres`;
    await withDatabase(urlFor('postgres'), (connection) =>
      connection.query(`CREATE ROLE organisation LOGIN CREATEDB CREATEROLE PASSWORD '${password}'`),
    );
    const interrupt = () => run('pg_ctl', 'stop', '--mode=fast');
    return { url: urlFor('organisation'), superuserUrl: urlFor('postgres'), interrupt, resume, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
