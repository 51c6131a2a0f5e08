import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { recordsOf, workspace } from '../support/command.js';
import { hasPublicData, publicData } from '../support/public-data.js';

const OTHER_STRATEGIES = ['attributes', 'identifiers', 'concurrent', 'auto'];

function example(name: string) {
  return fileURLToPath(new URL(`../../docs/examples/${name}`, import.meta.url));
}

function f1Of(output: string, truePairs: number, isTrue: (left: string, right: string) => boolean) {
  const matches = recordsOf(output).filter(({ decision }) => decision === 'match');
  const correct = matches.filter((link) => isTrue(link.left_id, link.right_id));
  return (2 * correct.length) / (matches.length + truePairs);
}

/** Checks that every strategy writes the same bytes, and returns them. */
async function linkUnderEveryStrategy(files: ReturnType<typeof workspace>, args: string[]) {
  const link = async (strategy: string) =>
    (await files.succeed(['link', ...args, '--data-dir', 'site', '--strategy', strategy])).stdout;

  const full = await link('full');
  for (const strategy of OTHER_STRATEGIES) {
    expect(await link(strategy), strategy).toBe(full);
  }
  return full;
}

describe.skipIf(!hasPublicData)('FEBRL 4', () => {
  const left = publicData('febrl', 'dataset4b.csv');
  const rest = [publicData('febrl', 'dataset4a.csv'), '--id', 'rec_id', '--model', example('febrl.yaml')];
  const personIn = (id: string) => id.split('-')[1];

  it('is linked with an F1 of 0.99, for under 1% of a transfer and no value of a non-match', async () => {
    const files = workspace();
    const { stdout } = await files.succeed(['link', left, ...rest, '--report', 'report.json']);

    expect(f1Of(stdout, 5000, (one, other) => personIn(one) === personIn(other))).toBeGreaterThanOrEqual(
      0.99,
    );
    const report = JSON.parse(files.read('report.json'));
    expect(report).toMatchObject({ strategy: 'auto', disclosed: { valuesOfNonMatches: 0 } });
    expect(report.normalisedOverhead).toBeLessThan(0.01);
  });

  it('gives the same bytes under every strategy for its first 500 enquiries', async () => {
    const firstLines = readFileSync(left, 'utf8').split('\n').slice(0, 501);
    const files = workspace({ 'left.csv': `${firstLines.join('\n')}\n` });

    const output = await linkUnderEveryStrategy(files, ['left.csv', ...rest]);
    expect(recordsOf(output).length).toBeGreaterThan(490);
  });
});

describe.skipIf(!hasPublicData)('Fodors-Zagats', () => {
  it('is linked with an F1 of 0.93, in the same bytes under every strategy', async () => {
    const file = (name: string) => publicData('fodors-zagats', name);
    const args = [file('fodors.csv'), file('zagats.csv'), '--model', example('restaurants.yaml')];
    const output = await linkUnderEveryStrategy(workspace(), args);

    const truth = recordsOf(readFileSync(file('matches_fodors_zagats.csv'), 'utf8'));
    const isTrue = (left: string, right: string) =>
      truth.some((pair) => pair.fodors_id === left && pair.zagats_id === right);
    expect(f1Of(output, truth.length, isTrue)).toBeGreaterThanOrEqual(0.93);
  });
});
