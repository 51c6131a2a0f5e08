import type { TestProject } from 'vitest/node';
import { startEmbeddedPostgres } from '../../core/runtime/embedded-postgres/start.js';

declare module 'vitest' {
  export interface ProvidedContext {
    postgresUrl: string;
  }
}

/** One real server for the whole run. Each test that needs a database makes its own in it. */
export default async function setUp(project: TestProject) {
  const postgres = await startEmbeddedPostgres({ settings: { max_connections: '300' } });
  project.provide('postgresUrl', postgres.url);
  return () => postgres.stop();
}
