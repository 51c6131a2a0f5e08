import type { Blocker as ModelBlocker } from '../../coordinator/model/blocking/blocker.js';
import type { ModelDefinition } from '../../coordinator/model/model.js';
import type { Draft } from '../../coordinator/model/parse-model.js';
import { writeModel } from '../../coordinator/model/write-model.js';
import { parseBlocker } from '../../coordinator/training/blocking/parse-blocker.js';
import { badInput } from '../../core/runtime/errors.js';
import { withOutputFile } from '../../core/runtime/files/output-file.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import type { EntityType } from '../../core/values/entity-type.js';
import { loadDraft } from '../files/load-model.js';

/** What a model file says. Get one from `train`, `link` or `loadModel`. To see inside it, save it. */
export class Model {
  readonly #draft: Draft;

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  /** A caller in plain JavaScript may give anything, and most likely a path. */
  static draftOf(model: unknown): Draft {
    if (!(model instanceof Model)) {
      throw badInput('"model" is not a model. Give one that "loadModel", "train" or "link" returned.');
    }
    return model.#draft;
  }
}

/** As `--blocker` writes one, `none`, or a function. */
export type Blocker =
  | string
  | {
      readonly attribute: string;
      /** Whether the rows with this value of the attribute are worth scoring. All values are normalised. */
      readonly keeps: (value: string, enquiry: ReadonlyMap<string, readonly string[]>) => boolean;
    };

/** Reads a model file. The name `person` or `organisation` gives that type's default model. */
export async function loadModel(path: string): Promise<Model> {
  return new Model(await loadDraft(path));
}

/** Writes a model file. A function cannot be written, so take such a blocker off first. */
export async function saveModel(model: Model, path: string): Promise<void> {
  const { definition, unknowns } = Model.draftOf(model);
  if (unknowns !== undefined) {
    throw badInput(
      `${path}: some of the model's numbers are still to be learned. Save the one that "link" returns.`,
    );
  }
  const text = writeModel(definition, []);
  await withOutputFile(path, (write) => write(text));
}

/** The same model with another blocker, or with `none`. */
export function withBlocker(model: Model, blocker: Blocker): Model {
  const draft = Model.draftOf(model);
  const { definition } = draft;
  const own = blocker === 'none' ? undefined : blockerFor(blocker, definition.entity);
  return new Model({ ...draft, definition: { ...definition, blocker: own, blockerRecall: undefined } });
}

export function blockerFor(blocker: Blocker, entity: EntityType): ModelBlocker {
  if (typeof blocker === 'string') {
    return parseBlocker(blocker, entity);
  }
  const { attribute, keeps } = blocker;
  const names = entity.attributes.map(({ name }) => name);
  if (!names.includes(attribute)) {
    throw badInput(
      `The blocker reads "${attribute}", which is not an attribute of the model. ${suggestion(attribute, names)}`,
    );
  }
  return { kind: 'function', attribute, keeps };
}

export function wholeModel(definition: ModelDefinition): Model {
  return new Model({ definition, unknowns: undefined, isDefault: false });
}
