import { describe, expect, it } from 'vitest';
import { planColumns } from '../../coordinator/link/columns/plan.js';
import { surveyFile } from '../../coordinator/link/columns/survey.js';
import { wantedBy } from '../../coordinator/link/settle-model.js';
import { modelOf } from '../../coordinator/model/model.js';
import { parseDraft } from '../../coordinator/model/parse-model.js';
import { withCleanup } from '../../core/runtime/cleanup.js';
import { startFileSite } from '../../deploy/local/file-site.js';
import { choicesOf } from '../coordinator/link/columns/sample-tables.js';
import { badInputLike } from '../core/tables/sample-files.js';
import { MODEL } from '../e2e/worked-model.js';

describe('startFileSite', () => {
  it('refuses a file that changed after its survey', async () => {
    const draft = parseDraft('model.yaml', MODEL);
    const model = modelOf(draft.definition);
    let surname = 'Jones';
    const table = {
      path: 'right.csv',
      columns: ['surname', 'birth_date'],
      notices: [],
      async *rows() {
        yield [{ line: 2, cells: [surname, ''] }];
      },
    };
    const plan = await planColumns({ left: table, right: table }, choicesOf(), wantedBy(draft));
    const file = await surveyFile(table, plan, 'right', {});
    surname = 'Smith';
    const options = { model, dataDirectory: undefined, log: () => undefined, onProgress: () => undefined };

    await expect(withCleanup((cleanup) => startFileSite(file, options, cleanup))).rejects.toMatchObject(
      badInputLike(/^right\.csv: the file changed/),
    );
  });
});
