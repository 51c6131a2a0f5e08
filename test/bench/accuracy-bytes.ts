// What each kind of matcher costs on the wire. See docs/accuracy.md for the method.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { LEARNED_MATCHERS } from '../../coordinator/model/learned/definition.js';
import { accuracyOf } from '../support/accuracy-sets.js';
import { matchtree } from './built-command.js';

export async function measureBytes(folder: string) {
  const generate = async (name: string, seed: number, rows: number, enquiries: number) => {
    const sizes = ['--seed', seed, '--rows', rows, '--enquiries', enquiries].map(String);
    await matchtree('generate', join(folder, name), ...sizes, '--force');
    return ['enquiries', 'people', 'truth'].map((file) => join(folder, name, `${file}.csv`));
  };
  const [trainingLeft, trainingRight, labels] = await generate('training', 2, 10_000, 1000);
  const [left, right, truth] = await generate('test', 1, 10_000, 200);

  const models = new Map([
    ['fellegi-sunter', 'person'],
    ['rules', 'test/bench/models/people-rules.yaml'],
    ['weighted-similarities', 'test/bench/models/people-weighted.yaml'],
  ]);
  for (const matcher of LEARNED_MATCHERS) {
    models.set(matcher, join(folder, `${matcher}.yaml`));
    const flags = ['--matcher', matcher, '--compare-only', '--cache', join(folder, 'cache')];
    await matchtree(
      'train',
      trainingLeft!,
      trainingRight!,
      '--labels',
      labels!,
      ...flags,
      '--out',
      models.get(matcher)!,
    );
  }

  const table = [['matcher', 'F1', 'B an enquiry', 'one full transfer', 'per cent', 'scans', 'same as full']];
  for (const [matcher, model] of models) {
    const report = join(folder, 'report.json');
    const link = async (...flags: string[]) =>
      (await matchtree('link', left!, right!, '--model', model, ...flags)).stdout;
    const [links, ofFull] = await Promise.all([link('--report', report), link('--strategy', 'full')]);
    const { bytes, enquiries, fullTransferBytes, normalisedOverhead, scans } = JSON.parse(
      readFileSync(report, 'utf8'),
    );
    table.push([
      matcher,
      accuracyOf(links, parse(readFileSync(truth!), { from: 2 })).f1.toFixed(3),
      ...[((bytes.sent + bytes.received) / enquiries).toFixed(0), String(fullTransferBytes)],
      ...[(100 * normalisedOverhead).toFixed(2), String(scans), links === ofFull ? 'yes' : 'NO'],
    ]);
  }
  return table;
}
