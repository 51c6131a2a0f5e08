// A failure here means that something public has changed. If docs/compatibility.md allows it, run "make pins".
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { WrittenSite } from '../../agent/config/site-schema.js';
import { createProgram } from '../../cli/program.js';
import { listViews } from '../../coordinator/investigation/reporting/views.js';
import { LEARNED_KEYS } from '../../coordinator/model/learned/learned-schema.js';
import { MODEL_KEYS } from '../../coordinator/model/model-schema.js';
import { RULES_KEYS } from '../../coordinator/model/rules/rules-schema.js';
import { WEIGHTED_KEYS } from '../../coordinator/model/weighted/read-weighted.js';
import { QUEUE_VERSION } from '../../coordinator/store/queue.js';
import { startCoordinator } from '../support/coordinator.js';
import { describeCommands } from './describe-commands.js';
import { describeTypes } from './describe-types.js';

let coordinator;
beforeAll(async () => {
  coordinator = await startCoordinator();
});
afterAll(() => coordinator?.stop());

const json = (value) => `${JSON.stringify(value, null, 1)}\n`;
const lines = (items) => `${items.join('\n')}\n`;

test('the commands and their flags are as pinned', async () => {
  await expect(describeCommands(await createProgram('0'))).toMatchFileSnapshot('pins/commands.txt');
});

test('the OpenAPI document is as pinned', async () => {
  await expect(json(await coordinator.stranger.get('/openapi.json'))).toMatchFileSnapshot(
    'pins/openapi.json',
  );
});

test("the library's exports, and every type that they reach, are as pinned", async () => {
  const entry = fileURLToPath(new URL('../../dist/deploy/library/index.d.ts', import.meta.url));
  const types = describeTypes(entry);
  // A type that could not be resolved would pin nothing.
  expect(types).not.toMatch(/\bany\b/);
  await expect(types).toMatchFileSnapshot('pins/library.txt');
});

test('the reporting views are as pinned', async () => {
  const views = (await listViews(coordinator.pool)).map(
    ({ name, columns }) => `${name}: ${columns.join(', ')}`,
  );
  await expect(lines(views)).toMatchFileSnapshot('pins/reporting-views.txt');
});

test("the job queue's version is the one that graphile-worker makes", async () => {
  const { rows } = await coordinator.pool.query('SELECT max(id) FROM coordinator_queue.migrations');
  expect(rows).toEqual([{ max: QUEUE_VERSION }]);
});

test('the settings of agent.yaml and of a model file are as pinned', async () => {
  await expect(json(WrittenSite)).toMatchFileSnapshot('pins/agent-settings.json');
  const modelKeys = new Set([...MODEL_KEYS, ...RULES_KEYS, ...WEIGHTED_KEYS, ...LEARNED_KEYS]);
  await expect(lines([...modelKeys].sort())).toMatchFileSnapshot('pins/model-settings.txt');
});
