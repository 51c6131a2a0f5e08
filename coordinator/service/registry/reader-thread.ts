// The program of the thread that reads one large model.
import { parentPort } from 'node:worker_threads';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import { readNewModel } from './new-model.js';
import type { Answer, Reading } from './read-aside.js';
import { readDefinition } from './stored-model.js';

function answer(reading: Reading): Answer<unknown> {
  try {
    return {
      value:
        reading.kind === 'new' ? readNewModel(reading.model, reading.author) : readDefinition(reading.model),
    };
  } catch (error) {
    if (error instanceof MatchtreeError) {
      return { refusal: error.message };
    }
    throw error;
  }
}

parentPort?.once('message', (reading: Reading) => parentPort?.postMessage(answer(reading)));
