// Training across organisations against training on the two files. See docs/training-across.md.
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { type Cleanup, withCleanup } from '../../core/runtime/cleanup.js';
import { findFreePort } from '../../core/runtime/embedded-postgres/free-port.js';
import { startEmbeddedPostgres } from '../../core/runtime/embedded-postgres/start.js';
import { withDatabase } from '../../core/runtime/postgres.js';
import { ACCURACY_SETS, accuracyOf, type AccuracySet, FEBRL } from '../support/accuracy-sets.js';
import { textTable } from '../support/text-table.js';
import { matchtree } from './built-command.js';

/** The most F1 that may be lost by training across organisations. */
const TARGET = 0.005;

/** Both kinds of training link FEBRL all but perfectly. Households, with their kin, can tell the two apart. */
const SETS = [FEBRL, ACCURACY_SETS.find(({ name }) => name === 'households, 25,000 rows')!];

export async function measureFederated(folder: string) {
  const figures = [];
  for (const set of SETS) {
    figures.push({
      name: set.name,
      ...(await measure(set, join(folder, set.name.toLowerCase().replace(/\W+/g, '-')))),
    });
  }
  return figures;
}

/**
 * The site is as `agent init` and `agent grant` leave it: compare-only, with the default budgets. Both models then
 * link the two files without `--one-to-one`, which would hide most of their differences.
 */
async function measure(set: AccuracySet, folder: string) {
  mkdirSync(folder, { recursive: true });
  const { args, truth } = await set.prepare(folder);
  const [left, right, ...columns] = args.filter((arg) => arg !== '--one-to-one') as [
    string,
    string,
    ...string[],
  ];
  const model = join(folder, 'across.yaml');

  const training = await withCleanup(async (cleanup) => {
    const desk = await serveAndJoin(right, cleanup);
    const started = performance.now();
    const flags = ['--site', 'site', ...columns, '--purpose', 'a measurement', '--out', model];
    const { stderr } = await matchtree('coordinator', 'train', desk, left, ...flags);
    process.stderr.write(stderr);
    return { seconds: (performance.now() - started) / 1000, cost: /^It cost .*/m.exec(stderr)![0] };
  });

  const linked = async (name: string, flags: string[]) => {
    const out = join(folder, `${name}.csv`);
    await matchtree('link', left, right, ...columns, '--out', out, ...flags);
    return accuracyOf(readFileSync(out, 'utf8'), truth);
  };
  const across = await linked('across', ['--model', model]);
  const local = await linked('local', ['--save-model', join(folder, 'local.yaml')]);
  return { across, local, target: TARGET, isMet: local.f1 - across.f1 <= TARGET, ...training };
}

/** Publishes the file as the deployment guide says, and gives the folder of a coordinator that has joined. */
async function serveAndJoin(path: string, cleanup: Cleanup) {
  const scratch = mkdtempSync(join(tmpdir(), 'matchtree-across-'));
  cleanup.add(() => rmSync(scratch, { recursive: true, force: true }));
  const postgres = await startEmbeddedPostgres({});
  cleanup.add(() => postgres.stop());
  const [columns, ...rows]: string[][] = parse(readFileSync(path), { trim: true });
  await withDatabase(postgres.url, (connection) => connection.query(textTable('people', columns!, rows)));

  const [site, desk, card] = [join(scratch, 'site'), join(scratch, 'desk'), join(scratch, 'card.json')];
  const listen = `127.0.0.1:${await findFreePort()}`;
  await matchtree('agent', 'init', site, '--database', postgres.url, '--table', 'people', '--listen', listen);
  await matchtree('coordinator', 'init', desk, '--name', 'desk');
  await matchtree('agent', 'grant', site, join(desk, 'request.pem'), '--out', card);
  await matchtree('coordinator', 'add-site', desk, card);

  const serving = matchtree('agent', 'serve', site);
  cleanup.add(async () => {
    serving.child.kill();
    await serving;
  });
  const listening = new Promise<void>((resolve) => {
    for (const output of [serving.child.stdout!, serving.child.stderr!]) {
      output.on('data', (text: string) => text.includes('Listening for partners') && resolve());
    }
  });
  await Promise.race([listening, serving]);
  return desk;
}
