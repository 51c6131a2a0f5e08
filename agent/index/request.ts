import { createHash } from 'node:crypto';
import pg from 'pg';
import { keyScheme, type KeyScheme } from '../../core/comparators/keys/keys.js';
import { type DatasetDefinition, mappingIdentity, USUAL_POLL_SECONDS } from '../mapping/dataset.js';
import { titleOf } from '../mapping/relation.js';
import { INDEX_FORMAT } from '../store/version.js';

/** Each has an index of its own, so that a partner's counts come from one that holds only its rows. */
export interface IndexRequest {
  readonly dataset: DatasetDefinition;
  readonly rowFilter: string | undefined;
}

/** Undefined for a dataset that is kept live by triggers. */
export function pollSecondsOf({ pollSeconds, sourceUrl }: DatasetDefinition): number | undefined {
  return pollSeconds ?? (sourceUrl === undefined ? undefined : USUAL_POLL_SECONDS);
}

export function schemesOf({ attributes }: DatasetDefinition): KeyScheme[] {
  return attributes.map(({ type, indexed }, number) => keyScheme(number, type, indexed));
}

/** Covers all of a request that decides the index's content, and nothing else. */
export function fingerprintOf({ dataset, rowFilter }: IndexRequest): string {
  const isPolled = pollSecondsOf(dataset) !== undefined;
  const defaults = dataset.attributes.map(({ byDefault }) => byDefault === true);
  return digestOf([INDEX_FORMAT, mappingIdentity(dataset), defaults, rowFilter, isPolled]);
}

/**
 * The dataset with just the attributes of `settled`, each of them required. Those that map by default are settled
 * at a mapping's first build, so that a new column is not published unasked, and a lost one does not go unnoticed.
 */
export function settledLike(dataset: DatasetDefinition, settled: DatasetDefinition): DatasetDefinition {
  const attributes = dataset.attributes
    .filter(({ name }) => settled.attributes.some((attribute) => attribute.name === name))
    .map((attribute) => ({ ...attribute, byDefault: undefined }));
  return { ...dataset, attributes };
}

/** Tells source databases apart. The password plays no part, so it can be changed, and cannot be guessed at. */
export function originOf({ sourceUrl }: DatasetDefinition): string | null {
  if (sourceUrl === undefined) {
    return null;
  }
  const { host, port, database, user } = new pg.Client(sourceUrl);
  return digestOf([host, port, database, user]);
}

export function digestOf(content: unknown): string {
  return createHash('sha256').update(JSON.stringify(content)).digest('base64url');
}

/** For the site's own log and checks. A row filter is never shown to a partner. */
export function describeRequest({ dataset, rowFilter }: IndexRequest): string {
  return `${titleOf(dataset.name)}${rowFilter === undefined ? '' : ` (rows where ${rowFilter})`}`;
}
