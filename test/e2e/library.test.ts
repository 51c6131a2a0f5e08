import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { workspace } from '../support/command.js';
import { csvOf, products } from '../support/products.js';

const PACKAGE = fileURLToPath(new URL('../..', import.meta.url));

const { left, right, labels } = products(30, 60);

const COUNTED = `
version: 1
attributes: { title: { type: text }, brand: { type: text } }
prior: site
thresholds: { match: 0.9, possible: 0.02 }
comparisons:
  - attribute: title
    levels: [{ comparator: edit-distance, max: 1, m: 0.8, u: 0.001 }, { comparator: jaccard, min: 0.5, m: 0.1, u: 0.02 }, { m: 0.1, u: 0.979 }]
  - attribute: brand
    termFrequency: true
    levels: [{ comparator: exact, m: 0.9, u: 0.2 }, { m: 0.1, u: 0.8 }]
`;

const PROGRAM = `
import { evaluate, link, type Link, loadModel, predict, saveModel, train, withBlocker } from 'matchtree';

const left: { id: string; title: string; brand: string }[] = ${JSON.stringify(left)};
const sides = { left, right: 'right.csv' };
const trained = await train({ ...sides, labels: 'labels.csv', matcher: 'naive-bayes', rank: false, holdout: 0.3 });
await saveModel(trained.model, 'model.yaml');
const model = await loadModel('model.yaml');
const scored: Link[] = await predict({ ...sides, model, pairs: 'labels.csv' });

const counted = withBlocker(await loadModel('counted.yaml'), {
  attribute: 'title',
  keeps: (title) => !title.includes('kettle'),
});
const everyPair = left.flatMap(({ id }) => Array.from({ length: 60 }, (_, row) => ({ leftId: id, rightId: 'r' + row })));
const predicted = await predict({ ...sides, model: counted, pairs: everyPair });
const { links } = await link({ ...sides, model: counted });

// @ts-expect-error A matcher's name is checked.
const refusal = await train({ ...sides, labels: 'labels.csv', matcher: 'oracle' }).catch(String);

export const result = {
  heldOutMatches: trained.report.holdout?.matches,
  f1: (await evaluate({ links: scored, truth: 'labels.csv' })).f1,
  links,
  predicted: predicted.filter(({ decision }) => decision !== 'non-match'),
  refusal,
};
`;

const RUNNER = `
import { cachedDataVersionTag } from 'node:v8';

// The tag changes with V8's flags.
const state = () => [cachedDataVersionTag(), ...process.eventNames().map((name) => [String(name), process.listenerCount(name)])];
const before = state();
await import('matchtree');
const after = state();
console.log(JSON.stringify({ before, after, ...(await import('./program.js')).result }));
`;

describe('the library', () => {
  it('serves a typed program that imports it by name, leaves the process as it was, and predicts what it links', async () => {
    const { folder } = workspace({
      'package.json': '{ "type": "module" }',
      'program.ts': PROGRAM,
      'counted.yaml': COUNTED,
      'runner.js': RUNNER,
      'right.csv': csvOf(right),
      'labels.csv': csvOf(labels),
    });
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(PACKAGE, join(folder, 'node_modules/matchtree'));
    const node = (...args: string[]) => promisify(execFile)(process.execPath, args, { cwd: folder });

    const compiler = join(PACKAGE, 'node_modules/typescript/bin/tsc');
    await node(compiler, ...'--strict --skipLibCheck --module nodenext --lib es2023 program.ts'.split(' '));
    const { stdout, stderr } = await node('runner.js');

    const result = JSON.parse(stdout);
    expect(stderr).toBe('');
    expect(result.after).toEqual(result.before);
    expect(result.heldOutMatches).toBe(9);
    expect(result.f1).toBeGreaterThan(0.85);
    expect(result.refusal).toContain('"oracle" is not a matcher');

    // A Fellegi-Sunter model with term frequencies, the site's own prior, and a function as its blocker.
    expect(new Set(result.predicted)).toEqual(new Set(result.links));
    const linked = new Set(result.links.map(({ rightId }: { rightId: string }) => rightId));
    const isKettle = ({ title }: { title: string }) => title.includes('kettle');
    expect(linked.size).toBeGreaterThan(20);
    expect(right.slice(0, 30).some(isKettle)).toBe(true);
    expect(right.filter(({ id }) => linked.has(id)).some(isKettle)).toBe(false);
  });
});
