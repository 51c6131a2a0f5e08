// `make bench-entities`. See docs/entities.md for the method.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createUser } from '../../coordinator/service/accounts/users.js';
import { searchEntities } from '../../coordinator/investigation/entities/search.js';
import { sightOf } from '../../coordinator/investigation/entities/sight.js';
import { openDatabase } from '../../coordinator/store/database.js';
import { SharedSettings } from '../../coordinator/store/shared-settings.js';
import { range } from '../../core/collections/range.js';
import { withCleanup } from '../../core/runtime/cleanup.js';
import { createDatabase, type Pool } from '../../core/runtime/postgres.js';
import { startEmbeddedPostgres } from '../../core/runtime/embedded-postgres/start.js';
import { zipfFrequencies } from '../../core/synthetic/frequencies.js';
import { Population } from '../../core/synthetic/population.js';
import { addEntities } from '../support/many-entities.js';
import { SEED } from './site.js';
import { mean, percentile, timed } from './statistics.js';

const SIZES = [1000, 10_000, 100_000];
const AT_ONCE = 500;
const SEARCHES = 100;
const EXPLAINED = 20;
const PAGE = 20;

const population = new Population({ seed: SEED, rows: SIZES.at(-1)!, frequencies: zipfFrequencies() });
const valuesOf = (number: number): Record<string, string[]> =>
  Object.fromEntries(
    Object.entries(population.row(number)).flatMap(([name, text]) => (text === '' ? [] : [[name, [text]]])),
  );
const quoted = (text = 'none') => `'${text.replace(/['\\]/g, '\\$&')}'`;

/** Each looks for one of the oldest entities, which a walk from the newest would reach last. */
const KINDS: Record<string, (number: number) => { filter?: string; after?: string }> = {
  'first page': () => ({}),
  'last page': (number) => ({ after: String(PAGE + 1 + number) }),
  'a record id': (number) => ({ filter: `equals(entity.records.id, '${number}')` }),
  'surname and birth date': (number) => {
    const { surname, birth_date } = valuesOf(number);
    return {
      filter: `equals(surname, ${quoted(surname?.[0])}) and equals(birth_date, ${quoted(birth_date?.[0])})`,
    };
  },
  'a value that all have': () => ({ filter: `equals(entity.type, 'person')` }),
  'the start of a phone': (number) => ({
    filter: `startsWith(phone, ${quoted(valuesOf(number).phone?.[0]?.slice(0, -2))})`,
  }),
  'no index (`contains`)': () => ({ filter: `contains(surname, 'qqq')` }),
};

/** A pool that also adds up the pages which Postgres touches for each statement. */
function counting(pool: Pool, total: { pages: number }) {
  const query = async (text: string, values: unknown[]) => {
    const { rows } = await pool.query(`EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) ${text}`, values);
    const [{ Plan }] = rows[0]['QUERY PLAN'];
    total.pages += Plan['Shared Hit Blocks'] + Plan['Shared Read Blocks'];
    return pool.query(text, values);
  };
  return { query } as unknown as Pool;
}

await withCleanup(async (cleanup) => {
  const scratch = await mkdtemp(join(tmpdir(), 'matchtree-entities-'));
  cleanup.add(() => rm(scratch, { recursive: true, force: true }));
  const postgres = await startEmbeddedPostgres({ dataDirectory: join(scratch, 'data') });
  cleanup.add(() => postgres.stop());

  const stores = [];
  for (const size of SIZES) {
    const { pool } = await openDatabase({ url: await createDatabase(postgres.url, `of_${size}`) }, cleanup);
    const user = await createUser(pool, {
      username: 'ida',
      name: 'Ida',
      role: 'investigator',
      status: 'active',
    });
    for (let start = 0; start < size; start += AT_ONCE) {
      const records = range(start, start + AT_ONCE).map((number) => ({
        id: String(number),
        values: valuesOf(number),
      }));
      await addEntities(pool, user.id, records);
    }
    await pool.query('VACUUM ANALYZE');
    stores.push({ pool, sight: await sightOf({ shared: new SharedSettings(pool) }, user) });
  }

  console.log(`| search | ${SIZES.map((size) => `${size}: pages, ms`).join(' | ')} | growth |`);
  for (const [kind, queryOf] of Object.entries(KINDS)) {
    const measured = stores.map((store) => ({
      ...store,
      pages: 0,
      times: [] as number[],
      found: [] as number[],
    }));
    // The sizes take turns, so that a busy moment costs them all alike.
    for (const number of range(0, SEARCHES)) {
      for (const one of measured) {
        const query = { ...queryOf(number), limit: PAGE };
        if (number < EXPLAINED) {
          await searchEntities(counting(one.pool, one), one.sight, query);
        }
        const { result, ms } = await timed(() => searchEntities(one.pool, one.sight, query));
        one.times.push(ms);
        one.found.push(result.items.length);
      }
    }
    const cells = measured.map(({ pages, times, found }) => ({
      pages: pages / EXPLAINED,
      ms: percentile(times, 50),
      found: mean(found),
    }));
    const growth = (['pages', 'ms'] as const).map(
      (what) => `${(cells.at(-1)![what] / cells.at(-2)![what]).toFixed(2)}×`,
    );
    const shown = cells.map(
      ({ pages, ms, found }) => `${pages.toFixed(0)}, ${ms.toFixed(1)} (${found.toFixed(1)} found)`,
    );
    console.log(`| ${kind} | ${shown.join(' | ')} | ${growth.join(', ')} |`);
  }
});
