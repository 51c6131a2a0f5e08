import { MatchtreeError } from '../../../core/runtime/errors.js';
import { onlyRow, type Pool } from '../../../core/runtime/postgres.js';
import type { TrainingProgress } from '../../api/schemas/trainings.js';
import { HttpProblem } from '../http-problem.js';
import { gather } from './gather.js';
import type { Material, Start } from './trainer-messages.js';
import { runTrainer } from './trainer.js';
import { type Attempt, beginAttempt, failTraining, finishTraining, recordProgress } from './trainings.js';

/** So that a training which brings its coordinator down cannot do so for ever. */
const MOST_ATTEMPTS = 5;

/** It keeps nothing until it ends, so after a crash it simply starts again. If it throws, the queue tries again. */
export async function runTraining(pool: Pool, id: string, signal: AbortSignal): Promise<void> {
  const attempt = await beginAttempt(pool, id);
  if (attempt === undefined) {
    return;
  }
  if (attempt.attempts > MOST_ATTEMPTS) {
    const error = `It was interrupted ${MOST_ATTEMPTS} times. Look in the coordinator's log, and start it again.`;
    return failTraining(pool, id, error);
  }

  let recording = Promise.resolve();
  const onProgress = (progress: TrainingProgress): void => {
    // Progress that is lost does no harm.
    recording = recording.then(() => recordProgress(pool, id, progress)).catch(() => undefined);
  };
  try {
    const ending = await runTrainer(inputOf(pool, attempt), { signal, onProgress });
    await recording;
    await (ending.kind === 'fitted'
      ? finishTraining(pool, id, ending)
      : failTraining(pool, id, ending.error));
  } catch (error) {
    // An upload has expired, or the name has gone to another entity type.
    if (!(error instanceof HttpProblem || (error instanceof MatchtreeError && error.code === 'refused'))) {
      throw error;
    }
    await failTraining(pool, id, error.message);
  }
}

async function* inputOf(pool: Pool, { plan, owner }: Attempt): AsyncGenerator<Material | Start> {
  yield* gather(pool, plan);
  const old =
    plan.oldModel &&
    (await onlyRow<NonNullable<Start['old']>>(
      pool,
      'SELECT name, text, entity_text AS "entityText" FROM coordinator.models WHERE name = $1 AND version = $2',
      [plan.oldModel.name, plan.oldModel.version],
    ));
  yield { kind: 'start', plan, author: owner, old };
}
