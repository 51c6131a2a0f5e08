import { labelOrValues } from '../../../core/entities/label.js';
import { compileFilter, type Filter, parseFilter } from '../../../core/filters/filter.js';
import type { Database } from '../../../core/runtime/postgres.js';
import type { Caller } from '../../service/accounts/users.js';
import type { EntitySummary } from '../../api/schemas/entities.js';
import type { Preferences } from '../../api/schemas/settings.js';
import type { Service } from '../../service/service.js';
import { documentOf, type EntityDocument } from './document.js';
import { attributesOf } from './preferred.js';
import { byEntity, readWithMates, type StoredSource } from './sources.js';

/** How entities look to one user. */
export interface Sight {
  readonly username: string;
  readonly preferences: Preferences;
  /** That of the user's role, if it has one. */
  readonly filter: Filter | undefined;
  sees(sources: readonly StoredSource[]): boolean;
}

export async function sightOf({ shared }: Pick<Service, 'shared'>, user: Caller): Promise<Sight> {
  const { username, role } = user;
  const { preferences, entityFilters } = await shared.current();
  const text = role === 'administrator' ? undefined : entityFilters[role];
  const filter = text === undefined ? undefined : parseFilter(text);
  const holds = filter && compileFor(username, filter);
  return { username, preferences, filter, sees: (sources) => holds?.(documentOf(sources)) ?? true };
}

/** `entity.mine` depends on who asks, so it is not stored. */
export function compileFor(username: string, filter: Filter): (document: EntityDocument) => boolean {
  const holds = compileFilter(filter);
  return ({ entity, ...values }) =>
    holds({ ...values, entity: { ...entity, mine: entity.users.includes(username) } });
}

/** The entity of each of these sources, by the source's id, if it has one that the user may see. */
export async function visibleEntities(
  database: Database,
  sight: Sight,
  sourceIds: readonly string[],
): Promise<Map<string, EntitySummary>> {
  const wanted = new Set(sourceIds.map((id) => id.toLowerCase()));
  const visible = new Map<string, EntitySummary>();
  for (const [id, sources] of byEntity(await readWithMates(database, sourceIds))) {
    if (sight.sees(sources)) {
      const summary = summaryOf(id, sources, sight.preferences);
      sources.filter((source) => wanted.has(source.id)).forEach((source) => visible.set(source.id, summary));
    }
  }
  return visible;
}

export interface SeenEntity {
  readonly id: string;
  readonly sources: readonly StoredSource[];
}

/** The entity that has this source, if the user may see it. */
export async function seenEntity(
  database: Database,
  sight: Sight,
  sourceId: string,
): Promise<SeenEntity | undefined> {
  const [entity] = byEntity(await readWithMates(database, [sourceId]));
  return entity !== undefined && sight.sees(entity[1]) ? { id: entity[0], sources: entity[1] } : undefined;
}

export function summaryOf(
  id: string,
  sources: readonly StoredSource[],
  preferences: Preferences,
): EntitySummary {
  const records = sources.filter(({ site }) => site !== null);
  const values = attributesOf(sources, preferences).map(
    ({ name, preferred }) => [name, [preferred.text]] as const,
  );
  const pattern = [...records, ...sources].find(({ labelPattern }) => labelPattern !== '')?.labelPattern;
  const [first] = records;
  return {
    id,
    type: sources[0]?.type ?? '',
    label:
      labelOrValues(Object.fromEntries(values), pattern) || `${first?.site ?? ''} ${first?.record ?? ''}`,
    createdAt: sources.map(({ createdAt }) => createdAt).sort()[0] ?? '',
    sites: [...new Set(records.flatMap(({ site }) => site ?? []))].sort(),
    records: records.length,
    gone: records.filter(({ state }) => state === 'gone').length,
  };
}

export function labelOfSource({ reading, labelPattern }: StoredSource): string {
  const texts = Object.entries(reading ?? {}).map(
    ([name, own]) => [name, own.map(({ text }) => text)] as const,
  );
  return labelOrValues(Object.fromEntries(texts), labelPattern);
}
