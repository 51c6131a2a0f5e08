import { expect, it } from 'vitest';
import { accuracyOf } from '../support/accuracy-sets.js';
import { workspace } from '../support/command.js';
import { csvFilesOf, generatedPeople } from '../support/people-files.js';

const ROWS = 2000;
const ENQUIRIES = 200;

it.each([
  ['no model', []],
  ['the person model', ['--model', 'person']],
])('link with %s reads few rows when 90% have one surname and one phone', async (_, flags) => {
  const { left, right, truth } = generatedPeople(ROWS, ENQUIRIES);
  const rowOf = new Map(truth);
  const crowded = (row) =>
    (rowOf.get(row.id) ?? row.id).endsWith('0') ? row : { ...row, surname: 'Nguyen', phone: '404-217-8853' };
  const files = workspace(csvFilesOf({ left: left.map(crowded), right: right.map(crowded) }));
  const { stdout } = await files.succeed([
    'link',
    'left.csv',
    'right.csv',
    ...flags,
    '--report',
    'report.json',
  ]);
  const { scans, disclosed } = JSON.parse(files.read('report.json'));

  expect(accuracyOf(stdout, truth).f1).toBeGreaterThan(0.9);
  expect(scans).toBe(0);
  // Listing the crowd would take at least one answer for each of its 1,800 rows.
  expect(disclosed.answers / ENQUIRIES).toBeLessThan(600);
});
