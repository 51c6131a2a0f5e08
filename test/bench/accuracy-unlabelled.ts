// Linking without a model. See docs/learning.md for the method.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { ACCURACY_SETS, accuracyOf } from '../support/accuracy-sets.js';

export async function measureUnlabelled(out: string, isWanted: (name: string) => boolean) {
  const table = [
    ['data', 'precision', 'recall', 'F1', 'target', 'train s', 'enquire s', 'B an enquiry', 'scans'],
  ];

  for (const set of ACCURACY_SETS.filter(({ name }) => isWanted(name))) {
    const folder = join(out, set.name.toLowerCase().replace(/\W+/g, '-'));
    const file = (name: string) => join(folder, name);
    mkdirSync(folder, { recursive: true });
    const { args, truth } = await set.prepare(folder);
    writeFileSync(
      file('pairs.csv'),
      stringify([['left_id', 'right_id'], ...truth.map((pair) => pair.slice(0, 2))]),
    );

    console.error(`\n${set.name}`);
    const outputs = [
      '--out',
      file('links.csv'),
      '--report',
      file('report.json'),
      '--save-model',
      file('learned.yaml'),
      '--html',
      file('page.html'),
    ];
    execFileSync(process.execPath, ['dist/cli/main.js', 'link', ...args, ...outputs], { stdio: 'inherit' });

    const { precision, recall, f1 } = accuracyOf(readFileSync(file('links.csv'), 'utf8'), truth);
    const { seconds, bytes, enquiries, scans } = JSON.parse(readFileSync(file('report.json'), 'utf8'));
    table.push([
      set.name,
      ...[precision, recall, f1].map((ratio) => ratio.toFixed(4)),
      set.target === undefined ? '' : `${set.target} ${f1 >= set.target ? 'met' : 'MISSED'}`,
      ...[seconds.train, seconds.enquire].map((time) => time.toFixed(1)),
      ((bytes.sent + bytes.received) / enquiries).toFixed(0),
      String(scans),
    ]);
  }
  return table;
}
