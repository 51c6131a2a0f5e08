import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadDraft } from '../../deploy/files/load-model.js';
import { badInputLike } from '../core/tables/sample-files.js';
import { workspace } from '../support/command.js';

const VESSEL = `name: vessel
attributes:
  name: { type: text }
  call_sign: { type: code }
`;

function load(entityText: string, entity = './vessel.yaml') {
  const { folder } = workspace({
    'model.yaml': `version: 1\nentity: ${entity}\n`,
    'vessel.yaml': entityText,
  });
  return loadDraft(join(folder, 'model.yaml'));
}

describe('loadDraft', () => {
  it("finds an entity type's file beside the model, and gives its attributes default comparisons", async () => {
    expect(await load(VESSEL)).toMatchObject({
      isDefault: true,
      definition: {
        entity: {
          name: 'vessel',
          attributes: [
            { name: 'name', type: 'text' },
            { name: 'call_sign', type: 'code' },
          ],
        },
        prior: 'site',
        scalesToSite: true,
        comparisons: [{ name: 'name' }, { name: 'call_sign' }],
      },
    });
  });

  it('says which model names a file that is missing', async () => {
    await expect(load(VESSEL, 'vesel.yaml')).rejects.toMatchObject(
      badInputLike(/vesel\.yaml: .*model\.yaml names does not exist\. Check the path/),
    );
  });

  it.each([
    ['no name', 'name: vessel\n', '', /vessel\.yaml:1: the file lacks "name"\. Add it/],
    ['an unknown type', 'type: code', 'type: cod', /vessel\.yaml:4: .* Did you mean "code"/],
    ['an unknown source', 'type: code', 'type: code, from: nme', /vessel\.yaml:4: .* Did you mean "name"/],
    ['a broken pattern', 'type: code', 'type: code, prepare: [{ keep: "(" }]', /vessel\.yaml:4: .*pattern/],
  ])("gives the line in the entity type's file of %s", async (_, before, after, message) => {
    await expect(load(VESSEL.replace(before, after))).rejects.toMatchObject(badInputLike(message));
  });
});
