import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { startEmbeddedPostgres } from '../../core/runtime/embedded-postgres/start.js';

declare module 'vitest' {
  export interface ProvidedContext {
    postgresUrl: string;
    /** A folder that is removed after the run. */
    scratch: string;
  }
}

const MAX_CONNECTIONS = '300';

/** One real server for the whole run. Each test that needs a database makes its own in it. */
export default async function setUp(project: TestProject) {
  const postgres = await startPostgres(process.env.MATCHTREE_TEST_POSTGRES || 'embedded');
  project.provide('postgresUrl', postgres.url);
  const scratch = await mkdtemp(join(tmpdir(), 'matchtree-tests-'));
  project.provide('scratch', scratch);
  return async () => {
    await postgres.stop();
    await rm(scratch, { recursive: true, force: true });
  };
}

function startPostgres(kind: string) {
  switch (kind) {
    case 'embedded':
      return startEmbeddedPostgres({ settings: { max_connections: MAX_CONNECTIONS } });
    case 'container':
      return startContainer();
    default:
      throw new Error(`MATCHTREE_TEST_POSTGRES is "${kind}". Set it to "container", or leave it unset.`);
  }
}

async function startContainer() {
  // Imported only here, so that a usual run never looks for a container engine.
  const { PostgreSqlContainer } = await import('@testcontainers/postgresql');
  const container = await new PostgreSqlContainer('postgres:18')
    .withUsername('postgres')
    .withPassword(randomBytes(16).toString('hex'))
    .withDatabase('postgres')
    .withCommand(['postgres', '-c', `max_connections=${MAX_CONNECTIONS}`, '-c', 'fsync=off', '-c', 'jit=off'])
    .start();
  return {
    url: container.getConnectionUri(),
    async stop() {
      await container.stop();
    },
  };
}
