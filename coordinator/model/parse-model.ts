import Type, { type Static } from 'typebox';
import { isAmong } from '../../core/comparators/kinds.js';
import { badInput } from '../../core/runtime/errors.js';
import { YamlDocument } from '../../core/runtime/files/yaml-document.js';
import type { EntityType } from '../../core/values/entity-type.js';
import type { FellegiSunterDefinition, Unknowns } from './fellegi-sunter/definition.js';
import { LEARNED_MATCHERS } from './learned/definition.js';
import { readLearned } from './learned/read-learned.js';
import { type Model, type ModelDefinition, modelOf } from './model.js';
import { MODEL_KEYS, MODEL_VERSION } from './model-schema.js';
import type { Source } from './read-common.js';
import { LEARN } from './fellegi-sunter/read-comparison.js';
import { readFellegiSunter } from './fellegi-sunter/read-fellegi-sunter.js';
import { readRules } from './rules/read-rules.js';
import { readWeighted } from './weighted/read-weighted.js';

/** Read before the rest, which another version or matcher shapes differently. */
const Versioned = Type.Object({ version: Type.Integer() });
const Head = Type.Object({
  entity: Type.Optional(Type.String({ minLength: 1 })),
  matcher: Type.Optional(
    Type.Enum(['fellegi-sunter', 'rules', 'weighted-similarities', ...LEARNED_MATCHERS]),
  ),
});

/** A model file, which may leave some of its numbers to be learned. */
export interface Draft {
  readonly definition: ModelDefinition;
  /** Undefined if every number is given. */
  readonly unknowns: Unknowns | undefined;
  /** The comparisons are the default ones, so a dataset need not have all of their attributes. */
  readonly isDefault: boolean;
}

/** Reads the text of a model file that is ready for use. */
export function parseModel(fileName: string, text: string): Model {
  const { definition, unknowns } = parseDraft(fileName, text);
  if (unknowns !== undefined) {
    throw badInput(`${fileName}: some numbers are still "${LEARN}". Fill them in with "link --save-model".`);
  }
  return modelOf(definition);
}

/** The model that an entity type has without any file. */
export function defaultDefinition(entity: EntityType): FellegiSunterDefinition {
  const document = new YamlDocument('the default model', `version: ${MODEL_VERSION}`);
  return readFellegiSunter({ document, entityInFile: entity }).definition;
}

/** The file that the model's `entity` names, if it names one rather than a built-in type. */
export function entityFileIn(fileName: string, text: string): string | undefined {
  const { entity } = readHead(new YamlDocument(fileName, text));
  return entity !== undefined && /[./\\]/.test(entity) ? entity : undefined;
}

/** An error lists every problem found, each with its line. `entityInFile` is what `entityFileIn` led to. */
export function parseDraft(fileName: string, text: string, entityInFile?: EntityType): Draft {
  const document = new YamlDocument(fileName, text);
  const draft = readDraft({ document, entityInFile });
  document.throwIfProblems();
  return draft;
}

function readDraft(source: Source): Draft {
  const whole = (definition: ModelDefinition): Draft => ({
    definition,
    unknowns: undefined,
    isDefault: false,
  });
  const { matcher = 'fellegi-sunter' } = readHead(source.document);
  if (isAmong(LEARNED_MATCHERS, matcher)) {
    return whole(readLearned(source, matcher));
  }
  switch (matcher) {
    case 'fellegi-sunter':
      return readFellegiSunter(source);
    case 'rules':
      return whole(readRules(source));
    case 'weighted-similarities':
      return whole(readWeighted(source));
  }
}

function readHead(document: YamlDocument): Static<typeof Head> {
  const { version } = document.read(Versioned, MODEL_KEYS);
  if (version !== MODEL_VERSION) {
    const remedy = version > MODEL_VERSION ? 'Upgrade matchtree.' : `Write "version: ${MODEL_VERSION}".`;
    document.report(
      ['version'],
      `this release reads model version ${MODEL_VERSION}, not ${version}. ${remedy}`,
    );
    document.throwIfProblems();
  }
  return document.read(Head, MODEL_KEYS);
}
