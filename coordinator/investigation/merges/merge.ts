import { badInput, MatchtreeError } from '../../../core/runtime/errors.js';
import type { Database } from '../../../core/runtime/postgres.js';
import type { Caller } from '../../service/accounts/users.js';
import type { Service } from '../../service/service.js';
import { documentOf } from '../entities/document.js';
import { withEntitiesLocked } from '../entities/lock.js';
import type { Sight } from '../entities/sight.js';
import {
  byEntity,
  readWithMates,
  saveSources,
  type SeenSource,
  type StoredSource,
  updated,
} from '../entities/sources.js';
import { type ProposedMerge, vetMerge } from '../hooks/vet-merge.js';
import { logDecision, type Logged } from './log.js';
import { type KeyedRejection, rejectionsAmong } from './rejections.js';

/** An entity is read whole, for its profile and at each change. */
export const MOST_SOURCES = 1000;

/** How often hooks are asked again because the entities changed while they answered. */
const MOST_TRIES = 5;

export interface WantedMerge {
  readonly by: Caller;
  /** Given if it is automatic. */
  readonly rule?: string | undefined;
  readonly note: string;
  /** A description and records that were found for it. */
  readonly seen: readonly SeenSource[];
  /** The id of any source of each. */
  readonly entities: readonly string[];
  /** Throws if what allowed the merge has changed. It is called before any hook, and again with the entities locked. */
  readonly confirm?: (database: Database) => Promise<void>;
}

interface Plan {
  readonly named: readonly StoredSource[];
  /** All the sources of the entity to be. */
  readonly members: readonly StoredSource[];
  readonly proposed: ProposedMerge;
}

/**
 * Makes one entity of all that is wanted, in one transaction. Hooks may be slow, so they are asked without the
 * lock; their consent holds only if the merge is still the one that they saw.
 */
export async function merge(service: Service, sight: Sight, wanted: WantedMerge): Promise<Logged> {
  await wanted.confirm?.(service.pool);
  for (let tries = 1; tries <= MOST_TRIES; tries++) {
    const vetted = (await plan(service.pool, sight, wanted)).proposed;
    const hasHooks = await vetMerge(service, vetted);
    const logged = await withEntitiesLocked(service.pool, async (connection) => {
      await wanted.confirm?.(connection);
      const { named, members, proposed } = await plan(connection, sight, wanted);
      if (hasHooks && JSON.stringify(proposed) !== JSON.stringify(vetted)) {
        return undefined;
      }
      await saveSources(connection, wanted.seen);
      const { by, rule, note } = wanted;
      return logDecision(connection, { kind: proposed.kind, by, rule, note, sources: named }, members);
    });
    if (logged !== undefined) {
      return logged;
    }
  }
  throw new MatchtreeError(
    'unavailable',
    'These entities kept changing while the hooks were asked. Try again.',
  );
}

async function plan(database: Database, sight: Sight, wanted: WantedMerge): Promise<Plan> {
  const { by, rule = null, note, seen } = wanted;
  const stored = await readWithMates(database, [...seen.map(({ id }) => id), ...wanted.entities]);
  const entities = byEntity(stored);
  if (![...entities.values()].every((sources) => sight.sees(sources))) {
    throw new MatchtreeError(
      'denied',
      'This merge would change an entity that your role may not see. Ask a reviewer.',
    );
  }

  const byId = new Map(stored.map((source) => [source.id, source]));
  seen.forEach((source) => byId.set(source.id, updated(byId.get(source.id), source)));
  const roots = wanted.entities.map((id) => byId.get(id.toLowerCase())?.entity ?? refuseLost());
  const named = [...new Set([...seen.map(({ id }) => id), ...roots])].flatMap((id) => byId.get(id) ?? []);
  const members = [...byId.values()];
  requireJoinable(members);
  const [rejection] = await rejectionsAmong(
    database,
    members.map(({ key }) => key),
  );
  if (rejection !== undefined) {
    refuseRejected(rejection);
  }

  const proposed: ProposedMerge = {
    ...{ kind: rule === null ? 'manual' : 'automatic', rule, note },
    by: { id: by.id, username: by.username, name: by.name, role: by.role },
    purpose: seen[0]?.purpose ?? members.at(-1)?.purpose ?? '',
    entities: [...entities.keys()],
    document: documentOf(members),
  };
  return { named, members, proposed };
}

function requireJoinable(members: readonly StoredSource[]): void {
  if (new Set(members.map(({ id, entity }) => entity ?? id)).size < 2) {
    throw new MatchtreeError('refused', 'These are one entity already.');
  }
  const types = new Set(members.map(({ type }) => type));
  if (types.size > 1) {
    throw badInput(
      `An entity has one type, and these are ${[...types].join(' and ')}. Record a relation instead.`,
    );
  }
  if (members.length > MOST_SOURCES) {
    throw new MatchtreeError(
      'refused',
      `The entity would have ${members.length} sources, and the limit is ${MOST_SOURCES}. Look in its history for a wrong merge.`,
    );
  }
}

function refuseRejected({ by, between, note }: KeyedRejection): never {
  const reason = note === '' ? '' : ` ("${note}")`;
  throw new MatchtreeError(
    'refused',
    `This would join ${between.join(' and ')}, which ${by.name} rejected as a pair${reason}. A reviewer can withdraw that.`,
  );
}

function refuseLost(): never {
  throw new MatchtreeError('refused', 'One of these entities no longer exists. Look at them again.');
}
