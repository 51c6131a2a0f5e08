import type { DateOrder } from '../../../core/values/date.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import { normalise } from '../../../core/values/normalise.js';
import type { KnownRecord } from '../../federation/known-records.js';
import { descriptionKey } from './keys.js';

type Texts = Readonly<Record<string, readonly string[]>>;

/** Values as they are spelt, and the same ones normalised. */
export type Spelt = Pick<KnownRecord, 'values' | 'normalised'>;

export interface ReadValue {
  readonly text: string;
  readonly normalised: string;
  /** When we first saw it at its source. */
  readonly since: string;
}

/** What a source held when it was last read, by attribute. */
export type Reading = Readonly<Record<string, readonly ReadValue[]>>;

/** The values that a user enquired about. */
export interface Description extends Spelt {
  readonly type: string;
  readonly key: string;
  readonly labelPattern: string;
}

export function descriptionOf(entity: EntityType, written: Texts, dateOrder?: DateOrder): Description {
  const spelt = speltOf(entity, written, dateOrder);
  const distinct = Object.entries(spelt.normalised).map(([name, own]) => [name, [...new Set(own)]] as const);
  const key = descriptionKey(entity.name, new Map(distinct));
  return { ...spelt, type: entity.name, key, labelPattern: entity.label ?? '' };
}

/** Placeholders are left out. A text that the entity type cannot read stands for itself. */
export function speltOf(entity: EntityType, written: Texts, dateOrder?: DateOrder): Spelt {
  const read = Object.entries(written).flatMap(([name, texts]) => {
    const attribute = entity.attributes.find((one) => one.name === name);
    const pairs = texts.flatMap((text) => {
      const reading = attribute && normalise(attribute, text, dateOrder);
      const normalised = reading?.kind === 'value' ? reading.value : text;
      return reading?.kind === 'missing' ? [] : { text, normalised };
    });
    return pairs.length === 0 ? [] : { name, pairs };
  });
  return {
    values: Object.fromEntries(read.map(({ name, pairs }) => [name, pairs.map((one) => one.text)])),
    normalised: Object.fromEntries(read.map(({ name, pairs }) => [name, pairs.map((one) => one.normalised)])),
  };
}

export function readingOf({ values, normalised }: Spelt, since: string): Reading {
  return Object.fromEntries(
    Object.entries(values).map(([name, texts]) => [
      name,
      texts.map((text, index) => ({ text, normalised: ownOf(normalised, name)[index] ?? text, since })),
    ]),
  );
}

/** A value that the source held before keeps its time. */
export function continued(before: Reading | null, now: Reading): Reading {
  return Object.fromEntries(
    Object.entries(now).map(([name, values]) => [
      name,
      values.map((value) => {
        const earlier = ownOf(before, name).find(({ text }) => text === value.text);
        // Only the site can read some spellings, so a reading is not lost to an answer that lacks it.
        const normalised = value.normalised === value.text ? earlier?.normalised : undefined;
        return { ...value, normalised: normalised ?? value.normalised, since: earlier?.since ?? value.since };
      }),
    ]),
  );
}

/** A site chooses its attributes' names, and `constructor` is one that it may choose. */
export function ownOf<Value>(
  record: Readonly<Record<string, readonly Value[]>> | null,
  name: string,
): readonly Value[] {
  return (record !== null && Object.hasOwn(record, name) ? record[name] : undefined) ?? [];
}
