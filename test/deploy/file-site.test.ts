import { describe, expect, it } from 'vitest';
import { chooseColumns } from '../../coordinator/link/columns.js';
import { surveyFile } from '../../coordinator/link/survey.js';
import { parseModel } from '../../coordinator/model/parse-model.js';
import { withCleanup } from '../../core/runtime/cleanup.js';
import { startFileSite } from '../../deploy/file-site.js';
import { badInputLike } from '../core/tables/sample-files.js';
import { MODEL } from '../e2e/worked-model.js';

describe('startFileSite', () => {
  it('refuses a file that changed after its survey', async () => {
    const model = parseModel('model.yaml', MODEL);
    const surnames = ['Jones', 'Smith'];
    const table = {
      path: 'right.csv',
      columns: ['surname', 'birth_date'],
      notices: [],
      async *rows() {
        yield [{ line: 2, cells: [surnames.shift(), ''] }];
      },
    };
    const { right } = chooseColumns(model, { left: table, right: table }, { map: [], ignore: [] });
    const file = await surveyFile(right, undefined);
    const options = { model, dataDirectory: undefined, log: () => undefined, onProgress: () => undefined };

    await expect(withCleanup((cleanup) => startFileSite(file, options, cleanup))).rejects.toMatchObject(
      badInputLike(/^right\.csv: the file changed/),
    );
  });
});
