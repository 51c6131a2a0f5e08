import { describe, expect, it } from 'vitest';
import { planColumns } from '../../../coordinator/link/columns/plan.js';
import { surveyFile } from '../../../coordinator/link/columns/survey.js';
import { normalisedValues } from '../../../coordinator/link/file-records.js';
import { settleModel } from '../../../coordinator/link/settle-model.js';
import { openTable } from '../../../core/tables/open-table.js';
import { fileOf } from '../../core/tables/sample-files.js';
import { CLEAN, MESSY_FILES } from '../../support/messy-files.js';
import { choicesOf } from './columns/sample-tables.js';

const TRAINING = { seed: 1, mostIterations: 200, isOneToOne: false };
const NAMES = Object.keys(MESSY_FILES).filter((name) => name !== 'clean.csv');

/** All that the links depend on: the learned model, and each file's ids and normalised values. */
async function basisOfLinks(leftName: string, rightName: string) {
  const open = async (name: string, records) =>
    openTable(fileOf(await MESSY_FILES[name](records)), name === 'no-header.csv' ? { header: false } : {});
  const tables = { left: await open(leftName, CLEAN.left), right: await open(rightName, CLEAN.right) };
  const ids = `${tables.left.columns[0]}~${tables.right.columns[0]}`;
  const plan = await planColumns(tables, choicesOf({ map: [ids] }));
  const left = await surveyFile(tables.left, plan, 'left', {});
  const right = await surveyFile(tables.right, plan, 'right', {});
  const { entity, prior, comparisons } = (await settleModel(undefined, plan, { left, right }, TRAINING))
    .definition;

  const records = [];
  for (const file of [left, right]) {
    for await (const chunk of file.records()) {
      records.push(...chunk.map((record) => [record.id, normalisedValues(entity, file, record)]));
    }
  }
  return { attributes: entity.attributes, records, prior, comparisons };
}

describe('a messy file', () => {
  let clean;

  // Each is LEFT once and RIGHT once.
  it.each(NAMES.map((name, index) => [name, NAMES.at(index - 1)]))(
    'such as %s, against %s, gives the values and the model of the clean files',
    async (left, right) => {
      clean ??= await basisOfLinks('clean.csv', 'clean.csv');
      const messy = await basisOfLinks(left, right);

      expect(clean.attributes).toHaveLength(10);
      expect(messy.attributes).toEqual(clean.attributes);
      expect(messy).toEqual(clean);
    },
  );
});
