// The entry point of the process that trains. It takes the material for one model, answers and ends.
import { MatchtreeError } from '../../../core/runtime/errors.js';
import { withoutFlags } from '../uploads/api-words.js';
import { startWatchdog } from '../concurrency/watchdog.js';
import { fitVersion } from './fit-version.js';
import type { Ending, Material, Start, TrainerMessage } from './trainer-messages.js';

const UNFORESEEN =
  'Training failed for an unforeseen reason. Run "matchtree train" on the same labels to see it.';

function tell(message: TrainerMessage, then?: () => void): void {
  process.send?.(message, () => then?.());
}

async function endingOf(start: Start, material: readonly Material[]): Promise<Ending> {
  try {
    const fitted = await fitVersion(start, material, (stage, done, total) =>
      tell({ kind: 'progress', progress: { stage, done, total } }),
    );
    return { kind: 'fitted', ...fitted };
  } catch (error) {
    // The words of an unforeseen error may quote anything, so they stay here.
    return {
      kind: 'failed',
      error: error instanceof MatchtreeError ? withoutFlags(error.message) : UNFORESEEN,
    };
  }
}

startWatchdog();
const material: Material[] = [];
process.on('message', (message: Material | Start) => {
  if (message.kind === 'start') {
    void endingOf(message, material).then((ending) => tell(ending, () => process.exit()));
  } else {
    material.push(message);
  }
});
