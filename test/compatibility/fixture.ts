import { randomBytes } from 'node:crypto';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, inject, onTestFinished } from 'vitest';
import { findFreePort } from '../../core/runtime/embedded-postgres/free-port.js';
import { createDatabase, withDatabase } from '../../core/runtime/postgres.js';
import { workspace } from '../support/command.js';
import { startWebhookServer } from '../support/webhook-server.js';

export const FIXTURES = fileURLToPath(new URL('fixtures', import.meta.url));

/** Oldest first. */
export const fixtureSets = () => readdirSync(FIXTURES).sort((left, right) => Number(left) - Number(right));

export const rowsOf = (url: string, sql: string) =>
  withDatabase(url, async (connection) => (await connection.query(sql)).rows);

export const emptyDatabase = (serverUrl: string) =>
  createDatabase(serverUrl, `fixture_${randomBytes(6).toString('hex')}`);

/** To the second, in SQL and in JSON. */
const MOMENT = /(\d{4}-\d\d-\d\d)([ T])(\d\d:\d\d:\d\d)(?=(\.\d+)?(\+00|Z))/g;

function later(text: string, seconds: number) {
  return text.replace(MOMENT, (_, day, between, time) =>
    new Date(Date.parse(`${day}T${time}Z`) + seconds * 1000).toISOString().slice(0, 19).replace('T', between),
  );
}

/** A workspace that holds a copy of a set of fixtures. */
export function copyFixtures(set: string) {
  const space = workspace();
  cpSync(join(FIXTURES, set), space.folder, { recursive: true });
  return { ...space, path: (...names: string[]) => join(space.folder, ...names) };
}

/**
 * Such a copy, with its two databases loaded. Nothing is running yet. Two things
 * differ from what is stored: the addresses are this test's own, and the coordinator's times are moved so that it
 * stopped just now, or its values and logins would have expired.
 */
export async function loadFixtures(set: string, serverUrl = inject('postgresUrl')) {
  const space = copyFixtures(set);
  const receiver = await startWebhookServer();
  onTestFinished(() => receiver.stop());

  const made = JSON.parse(space.read('made.json'));
  const address = `127.0.0.1:${await findFreePort()}`;
  const here = (name) =>
    space.read(name).replaceAll(made.agent, address).replaceAll(made.receiver, receiver.url);
  for (const name of ['site/agent.yaml', 'card.json', 'desk/sites/registry.json']) {
    space.write(name, here(name));
  }
  const seconds = Math.floor((Date.now() - made.at) / 1000);

  const [siteUrl, coordinatorUrl] = [await emptyDatabase(serverUrl), await emptyDatabase(serverUrl)];
  await rowsOf(siteUrl, space.read('site.sql'));
  await rowsOf(coordinatorUrl, later(here('coordinator.sql'), seconds));
  space.write('site/database.url', siteUrl);

  return {
    ...space,
    ...{ made, receiver, address, siteUrl, coordinatorUrl },
    /** What the API gave for each path. */
    saved: JSON.parse(later(here('saved.json'), seconds)),
  };
}

/** Every table in the database, with its rows as text. */
export async function contentsOf(url: string): Promise<Record<string, string[]>> {
  return withDatabase(url, async (connection) => {
    const { rows: tables } = await connection.query(
      `SELECT schemaname || '.' || tablename AS name FROM pg_tables
       WHERE schemaname NOT IN ('pg_catalog', 'information_schema') ORDER BY 1`,
    );
    const contents = {};
    for (const { name } of tables) {
      const { rows } = await connection.query(`SELECT own::text AS text FROM ${name} AS own ORDER BY 1`);
      contents[name] = rows.map(({ text }) => text);
    }
    return contents;
  });
}

/** Starts `agent serve` on the folder `site`, and waits until its indexes serve. */
export async function serveSite(space: ReturnType<typeof workspace>) {
  const operations = `127.0.0.1:${await findFreePort()}`;
  const agent = space.start(['agent', 'serve', 'site', '--operations', operations]);
  let ending;
  void agent.ended.then((result) => (ending = result));
  const isReady = () =>
    fetch(`http://${operations}/readyz`).then(
      ({ ok }) => ok,
      () => false,
    );
  await expect
    .poll(async () => ending !== undefined || isReady(), { timeout: 90_000, interval: 100 })
    .toBe(true);
  expect(ending).toBeUndefined();
  return {
    stop(signal = 'SIGTERM') {
      process.kill(agent.pid, signal);
      return agent.ended;
    },
  };
}

export const bearing = (coordinator, token: string) =>
  coordinator.clientFor({ authorization: `Bearer ${token}` });
