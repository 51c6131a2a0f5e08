import { describe, expect, it } from 'vitest';
import { STRATEGY_NAMES } from '../../coordinator/enquiry/strategies/strategies.js';
import { accuracyOf, type AccuracySet, DBLP_ACM, FEBRL, FODORS_ZAGATS } from '../support/accuracy-sets.js';
import { workspace } from '../support/command.js';
import { hasPublicData } from '../support/public-data.js';

/** Links the set with no model, and holds the links to its target. */
async function linkToTarget(set: AccuracySet, ...flags: string[]) {
  const files = workspace();
  const { args, truth } = await set.prepare(files.folder);
  const { stdout } = await files.succeed(['link', ...args, ...flags]);

  expect(accuracyOf(stdout, truth).f1).toBeGreaterThanOrEqual(set.target);
  return { files, args, stdout };
}

describe.skipIf(!hasPublicData)('matchtree link without a model', () => {
  it(`links FEBRL 4 with an F1 of ${FEBRL.target}, for under 1% of a transfer and no value of a non-match`, async () => {
    const { files } = await linkToTarget(FEBRL, '--report', 'report.json');

    const report = JSON.parse(files.read('report.json'));
    expect(report).toMatchObject({ strategy: 'auto', disclosed: { valuesOfNonMatches: 0 } });
    expect(report.normalisedOverhead).toBeLessThan(0.01);
  });

  it(`links DBLP-ACM with an F1 of ${DBLP_ACM.target}`, async () => {
    await linkToTarget(DBLP_ACM);
  });

  it(`links Fodors-Zagats with an F1 of ${FODORS_ZAGATS.target}, in the same bytes under every strategy`, async () => {
    const { files, args, stdout } = await linkToTarget(
      FODORS_ZAGATS,
      '--data-dir',
      'site',
      '--save-model',
      'model.yaml',
    );

    for (const strategy of STRATEGY_NAMES.filter((name) => name !== 'auto')) {
      const flags = ['--data-dir', 'site', '--model', 'model.yaml', '--strategy', strategy];
      expect((await files.succeed(['link', ...args, ...flags])).stdout, strategy).toBe(stdout);
    }
  });
});
