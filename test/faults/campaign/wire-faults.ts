import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { until } from '../../support/processes.js';
import { personOf } from './people.js';
import type { WireFault } from './record-relay.js';
import type { Rig } from './rig.js';

const STALL_DEADLINE_MS = 500;
const LONGEST_DEADLINE_MS = 60_000;

/** The records that end a stream come after the answer. */
const LAST_RECORDS_MS = 200;

export const DIRECTIONS = ['to the agent', 'to the coordinator'] as const;

/**
 * Makes one enquiry from the handshake on, with a fault. Gives its outcome, or undefined if it was answered
 * in fewer records than the fault's number.
 */
export async function enquireThrough(rig: Rig, fault: WireFault) {
  const { investigator, relay, people, dice, site } = rig;
  const first = fault.kind === 'stall' ? STALL_DEADLINE_MS : LONGEST_DEADLINE_MS / 4;
  // On a busy machine the deadline may come before the fault does.
  for (let deadlineMs = first; deadlineMs <= LONGEST_DEADLINE_MS; deadlineMs *= 2) {
    // A site that was last seen down is described again, so that call is a part of the enquiry too.
    await relay.refuse(async () =>
      expect(await investigator.must('GET', '/v1/sites/site')).toMatchObject({ health: 'down' }),
    );
    const values = dice.chance(0.5) ? dice.pick(people.sought) : personOf(dice.pick(people.steady));
    const { outcome, struck } = await relay.withFault(fault, async (socket) => {
      const answered = await investigator.enquire({ values, deadlineMs });
      await sleep(socket() ? 0 : LAST_RECORDS_MS);
      if (socket() && answered.outcome === 'incomplete') {
        const isLeft = () => socket().destroyed || socket().readableEnded;
        await until(() => expect(isLeft(), `A connection is kept after ${JSON.stringify(fault)}`).toBe(true));
      }
      return { ...answered, struck: socket() !== undefined };
    });
    await until(async () => {
      const open = await site.pool.query(
        `SELECT FROM pg_stat_activity WHERE state = 'idle in transaction' AND now() - state_change > '50 ms'`,
      );
      expect(open.rowCount, 'The agent keeps a snapshot for a caller that has gone').toBe(0);
    });
    if (struck || outcome === 'right') {
      return struck ? outcome : undefined;
    }
  }
  throw new Error(`No enquiry got as far as ${JSON.stringify(fault)}.`);
}

/** Gives the outcome at each record in turn, up to the last that an enquiry has. */
export async function atEveryRecord(rig: Rig, direction: WireFault['direction'], kind, isWithin: boolean) {
  const outcomes = [];
  for (let record = 1; ; record++) {
    const share = isWithin ? 0.2 + 0.7 * rig.dice.fraction() : 0;
    const outcome = await enquireThrough(rig, { direction, record, kind, share });
    if (outcome === undefined) {
      return outcomes;
    }
    outcomes.push(outcome);
  }
}
