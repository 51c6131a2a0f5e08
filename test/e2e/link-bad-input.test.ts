import { describe, expect, it } from 'vitest';
import { workspace } from '../support/command.js';
import { filesOf, lines, LINK, MODEL } from './worked-model.js';

const COLUMNS = 'id,surname,birth_date';
const SOUND = {
  ...filesOf([COLUMNS, 'a,Jones,1980-02-01'], [COLUMNS, 'x,Jones,1980-02-01']),
  'links.csv': 'earlier links\n',
};

const CASES = [
  {
    fault: 'a missing file',
    args: ['link', 'left.csv', 'rigth.csv', '--model', 'model.yaml'],
    message: /rigth\.csv: there is no such file/,
  },
  {
    fault: 'a missing column',
    files: { 'right.csv': lines('id,surnme,birth_date', 'x,Jones,1980-02-01') },
    message: /right\.csv: .*"surname".* Did you mean "surnme"\?.*--map/,
  },
  {
    fault: 'a misspelt comparator',
    files: { 'model.yaml': MODEL.replace('edit-distance', 'edit-distanse') },
    message: /model\.yaml:12: .*"edit-distanse".*"edit-distance"/,
  },
  {
    fault: 'a model that is not YAML',
    files: { 'model.yaml': MODEL.replace('prior: 0.2', 'prior: 0.2: 3') },
    message: /model\.yaml:6: this is not valid YAML/,
  },
  {
    fault: 'a table given as the model',
    args: ['link', 'left.csv', 'right.csv', '--model', 'left.csv'],
    message: /left\.csv:1: .* Check that this is the right file/,
  },
  {
    fault: 'duplicate ids',
    files: { 'right.csv': lines(COLUMNS, 'x,Jones,', 'y,Smith,', 'x,Brown,') },
    message: /right\.csv:4: duplicate id "x" .* lines 2 and 4/,
  },
  {
    fault: 'an id too long to index',
    files: { 'right.csv': lines(COLUMNS, 'x,Jones,', `${'y'.repeat(2049)},Smith,`) },
    message: /right\.csv:3: .* 2049 bytes long/,
  },
  {
    fault: 'a report that would replace an input',
    args: [...LINK, '--report', 'right.csv'],
    message: /--report would overwrite the file given as RIGHT/,
  },
  { fault: 'an unknown strategy', args: [...LINK, '--strategy', 'fast'], message: /'fast' is invalid.*auto/ },
];

describe('matchtree link', () => {
  it.each(CASES)(
    'explains $fault, exits with 2 and changes no file',
    async ({ args = LINK, files, message }) => {
      const before = { ...SOUND, ...files };
      const folder = workspace(before);
      const { status, stdout, stderr } = await folder.run([...args, '--out', 'links.csv']);

      expect(stderr).toMatch(message);
      expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
      expect(Object.fromEntries(folder.list().map((name) => [name, folder.read(name)]))).toEqual(before);
    },
  );
});
