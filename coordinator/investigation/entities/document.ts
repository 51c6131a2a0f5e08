import { momentOf } from '../../../core/filters/moment.js';
import { ownOf, type Reading } from './readings.js';
import { referenceOf, type StoredSource } from './sources.js';

/** What filters see of an entity: each attribute's values, and under `entity` what it is made of. */
export interface EntityDocument {
  readonly [attribute: string]: unknown;
  readonly entity: {
    readonly type: string;
    readonly created: string;
    readonly users: readonly string[];
    readonly differing: readonly string[];
    readonly records: readonly { site: string; dataset: string; id: string; state: string }[];
  };
}

export function documentOf(sources: readonly StoredSource[]): EntityDocument {
  const readings = sources.map(({ reading }) => reading ?? {});
  const users = sources.flatMap(({ author, relatedBy }) => [
    ...relatedBy,
    ...(author ? [author.username] : []),
  ]);
  return {
    ...valuesDocument(readings),
    entity: {
      type: sources[0]?.type ?? '',
      created: sources.map(({ createdAt }) => createdAt).sort()[0] ?? '',
      users: [...new Set(users)].sort(),
      differing: attributesIn(readings).filter((name) => differs(readings, name)),
      records: sources.flatMap((source) => {
        const reference = referenceOf(source);
        return reference === undefined ? [] : { ...reference, state: source.state };
      }),
    },
  };
}

/** Every spelling, but for dates: filters read only ISO ones. */
export function valuesDocument(readings: readonly Reading[]): Record<string, unknown> {
  return nest(
    attributesIn(readings).map((name) => {
      const values = readings.flatMap((reading) => ownOf(reading, name));
      const texts = values.map(({ text, normalised }) => (momentOf(normalised) ? normalised : text));
      return { path: name.split('.'), texts: [...new Set(texts)] };
    }),
  );
}

export function attributesIn(readings: readonly Reading[]): string[] {
  return [...new Set(readings.flatMap((reading) => Object.keys(reading)))];
}

/** Some two sources have the attribute, and share no value of it. */
function differs(readings: readonly Reading[], name: string): boolean {
  const lists = readings.map((reading) => ownOf(reading, name).map(({ normalised }) => normalised));
  const distinct = [...new Map(lists.map((list) => [JSON.stringify(list), list])).values()];
  const held = distinct.filter((list) => list.length > 0);
  return held.some((one) => held.some((other) => !one.some((value) => other.includes(value))));
}

interface Leaf {
  readonly path: readonly string[];
  readonly texts: readonly string[];
}

/** One site's `address` may be another's `address.city`, so a name may have both values and parts. */
function nest(leaves: readonly Leaf[]): Record<string, unknown> {
  const names = new Set(leaves.flatMap(({ path }) => path.slice(0, 1)));
  return Object.fromEntries(
    Array.from(names, (name) => {
      const below = leaves.flatMap(({ path, texts }) =>
        path[0] === name ? { path: path.slice(1), texts } : [],
      );
      const parts = below.filter(({ path }) => path.length > 0);
      const own = below.flatMap(({ path, texts }) => (path.length === 0 ? texts : []));
      return [name, parts.length === 0 ? own : [...own, nest(parts)]];
    }),
  );
}
