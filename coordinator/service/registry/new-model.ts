import { badInput } from '../../../core/runtime/errors.js';
import type { NewModel } from '../../api/schemas/models.js';
import { attributesRead } from '../../model/attributes-read.js';
import { INLINE_ENTITY } from '../../model/common-definition.js';
import { matcherOf, modelOf } from '../../model/model.js';
import { entityFileIn } from '../../model/parse-model.js';
import { storable } from '../../store/writes.js';
import { DEFAULT_PREFIX, type NewVersion, readDefinition } from './stored-model.js';

/** Refuses whatever could not be used later, since a stored version can be neither changed nor removed. */
export function readNewModel(model: NewModel, author: string): NewVersion {
  const { name, text, note = '' } = model;
  checkModelName(name);
  const entityText = entityTextOf(model);
  const definition = readDefinition({ name, text, entityText });
  const matcher = matcherOf(definition);
  const reads = attributesRead(modelOf(definition));
  return {
    name,
    text,
    entityText,
    note,
    author,
    matcher,
    reads,
    entity: entityOf(model, definition.entity.name),
  };
}

export function checkModelName(name: string): void {
  if (name.toLowerCase().startsWith(DEFAULT_PREFIX)) {
    throw badInput(`Names that begin with "${DEFAULT_PREFIX}" are kept for default models. Choose another.`);
  }
  if (name === 'trainings') {
    throw badInput('The name "trainings" is kept for /v1/models/trainings. Choose another.');
  }
}

/** A path in the file is the sender's. To follow it here would let a request read the server's files. */
function entityTextOf({ name, text, entityText = '' }: NewModel): string | null {
  const path = entityFileIn(name, text);
  const isSent = entityText.trim() !== '';
  if (path !== undefined && !isSent) {
    throw badInput(
      `${name}: its "entity" is the file ${path}, and the coordinator reads no file that a model names. Send that file's text as "entityText".`,
    );
  }
  if (path === undefined && isSent) {
    throw badInput(
      `${name}: its "entity" names no file, so "entityText" has no use. Leave that out, or write "entity: ./entity.yaml".`,
    );
  }
  return isSent ? entityText : null;
}

function entityOf({ name, entity = '' }: NewModel, inFile: string): string {
  if (inFile === INLINE_ENTITY && entity === '') {
    throw badInput(`${name}: the file names no entity type. Say which it is for with "entity".`);
  }
  if (inFile !== INLINE_ENTITY && entity !== '' && entity !== inFile) {
    throw badInput(`${name}: the file is for "${inFile}", but "entity" is "${entity}". Leave "entity" out.`);
  }
  return entity || storable(inFile);
}
