import { MatchtreeError } from '../../../core/runtime/errors.js';
import type { Database } from '../../../core/runtime/postgres.js';
import { accountById } from '../../service/accounts/users.js';
import { repeat } from '../../service/concurrency/repeat.js';
import type { Service } from '../../service/service.js';
import { recordKey, sourceIdOf } from '../entities/keys.js';
import { sightOf } from '../entities/sight.js';
import { merge } from './merge.js';
import { requireConfirmed, sourcesOf } from './pairs.js';
import type { Proposal } from './proposals.js';

const EVERY_MS = 1000;

/** A proposal is tried again after this long, if whoever took it has not finished with it. */
const LEASE = '1 minute';

interface Taken {
  readonly number: string;
  readonly proposal: Proposal;
}

/** Gives the function that stops it. */
export function startAutomaticMerges(service: Service): () => Promise<void> {
  return repeat((stopping) => mergeProposals(service, stopping), {
    everyMs: EVERY_MS,
    event: 'automatic-merge',
    log: service.log,
  });
}

async function mergeProposals(service: Service, stopping: AbortSignal): Promise<void> {
  while (!stopping.aborted) {
    const { rows } = await service.pool.query<Taken>(
      `UPDATE coordinator.proposals SET due_at = now() + $1::interval WHERE number = (
         SELECT number FROM coordinator.proposals WHERE due_at <= now() ORDER BY number LIMIT 1 FOR UPDATE SKIP LOCKED)
       RETURNING number, proposal`,
      [LEASE],
    );
    const [taken] = rows;
    if (taken === undefined) {
      return;
    }
    try {
      await mergeProposal(service, taken);
    } catch (error) {
      // It can still be merged by hand, which gives the user the reason.
      if (!(error instanceof MatchtreeError && ['refused', 'denied', 'bad-input'].includes(error.code))) {
        throw error;
      }
    }
    await service.pool.query('DELETE FROM coordinator.proposals WHERE number = $1', [taken.number]);
  }
}

/** A rule is an administrator's, so it is not held to the filter of the user whose enquiry found the match. */
async function mergeProposal(service: Service, { number, proposal }: Taken): Promise<void> {
  const by = (await accountById(service.pool, proposal.owner))?.user;
  if (by === undefined) {
    return;
  }
  const reviews = proposal.review === null ? [] : [proposal.review];
  const confirm = async (database: Database): Promise<void> => {
    await requireConfirmed(database, reviews);
    await requireWanted(database, number, sourceIdOf(recordKey(proposal)));
  };
  const seen = await sourcesOf(service, { author: by, pairs: [proposal], reviews });
  const sight = await sightOf(service, { ...by, role: 'administrator' });
  await merge(service, sight, { by, rule: proposal.rule, note: '', seen, entities: [], confirm });
}

/** An erasure takes proposals away, and a rule does not overrule someone who took the record out of an entity. */
async function requireWanted(database: Database, proposal: string, source: string): Promise<void> {
  const { rowCount } = await database.query(
    `SELECT FROM coordinator.proposals WHERE number = $1
       AND NOT EXISTS (SELECT FROM coordinator.merge_sources WHERE source = $2 AND NOT holds)`,
    [proposal, source],
  );
  if (rowCount === 0) {
    throw new MatchtreeError('refused', 'The merge is no longer wanted.');
  }
}
