import { parseEntity } from '../../../core/entities/parse-entity.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { ModelDefinition } from '../../model/model.js';
import { parseDraft } from '../../model/parse-model.js';

/** Begins the name of each entity type's default model, and no other. */
export const DEFAULT_PREFIX = 'default-';

export interface NewVersion {
  readonly name: string;
  readonly entity: string;
  readonly matcher: string;
  readonly reads: readonly string[];
  readonly text: string;
  readonly entityText: string | null;
  readonly note: string;
  /** A user's id. */
  readonly author: string | null;
}

export type ModelFiles = Pick<NewVersion, 'name' | 'text' | 'entityText'>;

export function readDefinition({ name, text, entityText }: ModelFiles): ModelDefinition {
  const entity = entityText === null ? undefined : parseEntity(`the entity type of ${name}`, entityText);
  const { definition, unknowns } = parseDraft(name, text, entity);
  if (unknowns !== undefined) {
    throw badInput(`${name}: some numbers are still to be learned. Fill them in with "link --save-model".`);
  }
  return definition;
}
