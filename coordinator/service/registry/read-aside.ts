import { badInput, systemCodeOf } from '../../../core/runtime/errors.js';
import { Turns } from '../../../core/runtime/turns.js';
import type { NewModel } from '../../api/schemas/models.js';
import type { ModelDefinition } from '../../model/model.js';
import { startCappedThread } from '../capped-thread.js';
import { builtProgram } from '../concurrency/built-program.js';
import { readNewModel } from './new-model.js';
import { type ModelFiles, type NewVersion, readDefinition } from './stored-model.js';

/** So short a model is read sooner than a thread starts. */
const MOST_CHARACTERS_IN_PLACE = 50_000;

export const MOST_SECONDS = 60;
export const MOST_HEAP_MEGABYTES = 1000;

const PROGRAM = builtProgram('reader-thread.js', import.meta.url);

export type Reading =
  | { readonly kind: 'new'; readonly model: NewModel; readonly author: string }
  | { readonly kind: 'stored'; readonly model: ModelFiles };

export type Answer<Value> = { readonly value: Value } | { readonly refusal: string };

/** One thread at a time, so that the limit on its heap is a limit on all. */
const turns = new Turns();

/** `readNewModel`, without holding up other requests. */
export async function readNewModelAside(model: NewModel, author: string): Promise<NewVersion> {
  return isShort(model) ? readNewModel(model, author) : inTurn({ kind: 'new', model, author });
}

/** `readDefinition`, without holding up other requests. */
export async function readDefinitionAside(model: ModelFiles): Promise<ModelDefinition> {
  return isShort(model) ? readDefinition(model) : inTurn({ kind: 'stored', model });
}

function isShort({ text, entityText }: NewModel | ModelFiles): boolean {
  return text.length + (entityText?.length ?? 0) <= MOST_CHARACTERS_IN_PLACE;
}

function inTurn<Value>(reading: Reading): Promise<Value> {
  return turns.take(() => inThread<Value>(reading));
}

async function inThread<Value>(reading: Reading): Promise<Value> {
  const thread = startCappedThread(PROGRAM, MOST_HEAP_MEGABYTES);
  const tooMuch = (limit: string): Error =>
    badInput(`${reading.model.name}: reading the model took more than ${limit}. Make it smaller.`);

  let timer: NodeJS.Timeout | undefined;
  try {
    const answer = await new Promise<Answer<Value>>((resolve, reject) => {
      timer = setTimeout(() => reject(tooMuch(`${MOST_SECONDS} seconds`)), MOST_SECONDS * 1000);
      thread.postMessage(reading);
      thread.once('message', resolve).on('error', (error) => {
        const isFull = systemCodeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY';
        reject(isFull ? tooMuch(`${MOST_HEAP_MEGABYTES} MB of memory`) : error);
      });
    });
    if ('refusal' in answer) {
      throw badInput(answer.refusal);
    }
    return answer.value;
  } finally {
    clearTimeout(timer);
    await thread.terminate();
  }
}
