import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { MODEL_VERSION } from '../../coordinator/model/model-schema.js';
import { type Draft, entityFileIn, parseDraft } from '../../coordinator/model/parse-model.js';
import { BUILT_IN_ENTITIES } from '../../core/entities/built-in.js';
import { parseEntity } from '../../core/entities/parse-entity.js';
import { readTextFile } from '../../core/runtime/files/user-files.js';

/** Reads a model file, and the entity type's file if it names one. A built-in type's name gives its default model. */
export async function loadDraft(path: string): Promise<Draft> {
  if (BUILT_IN_ENTITIES.has(path) && !existsSync(path)) {
    return parseDraft(path, `{ version: ${MODEL_VERSION}, entity: ${path} }`);
  }
  const text = await readTextFile(path, 'model file');
  const named = entityFileIn(path, text);
  if (named === undefined) {
    return parseDraft(path, text);
  }
  const entityPath = isAbsolute(named) ? named : join(dirname(path), named);
  const entityText = await readTextFile(entityPath, `entity type that ${path} names`);
  return parseDraft(path, text, parseEntity(entityPath, entityText));
}
