import { at } from '../../core/collections/at.js';
import { frameOpening } from '../../core/protocol/framing.js';
import { malformed } from '../../core/protocol/malformed.js';
import { MatchtreeError } from '../../core/runtime/errors.js';
import {
  type Dataset,
  type EnquireRequest,
  type Open,
  Opened,
} from '../../proto/generated/matchtree/v1/agent.js';
import type { LiveIndex, Snapshot } from '../index/live-index.js';
import type { CellBudget } from '../query/found-rows.js';
import { Session, windowsOf } from './session.js';
import type { WatchedCall } from './watched-call.js';

export interface Published {
  readonly description: Dataset;
  readonly index: LiveIndex;
}

/** Serves one Enquire stream, from its opening until the caller closes it. */
export async function serveEnquire(
  call: WatchedCall,
  published: readonly Published[],
  budget: CellBudget,
): Promise<void> {
  const first = await call.receive();
  if (first === undefined) {
    return;
  }
  await chooseIndex(first.open, published).withSnapshot(async (snapshot) => {
    const session = new Session(snapshot, budget);
    try {
      // It goes with the first results, rather than in a packet of its own.
      const unsent = [frameOpening(Opened, openedOf(snapshot, first.open?.withTallies === true))];
      for (
        let request: EnquireRequest | undefined = first;
        request !== undefined;
        request = await call.receive()
      ) {
        if (request !== first && request.open !== undefined) {
          throw malformed('a stream is opened twice');
        }
        for (const steps of windowsOf(request.steps)) {
          const results = await call.unlessCutOff(session.answer(steps));
          await call.send([...unsent.splice(0), ...results]);
        }
      }
    } finally {
      session.close();
    }
  });
}

function openedOf({ rows, sums }: Snapshot, withTallies: boolean): Opened {
  const tallies = sums.values.map((values, attribute) => ({ values, squares: at(sums.squares, attribute) }));
  return { rows, tallies: withTallies ? tallies : [] };
}

function chooseIndex(open: Open | undefined, published: readonly Published[]): LiveIndex {
  if (open === undefined) {
    throw malformed('the first request of a stream does not open it');
  }
  const chosen = published.find(({ description }) => description.name === open.dataset);
  if (chosen?.description.revision !== open.revision) {
    throw new MatchtreeError(
      'refused',
      'This agent publishes no such dataset, or it has changed. Call Describe again.',
    );
  }
  return chosen.index;
}
