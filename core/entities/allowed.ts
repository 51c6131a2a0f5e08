import type { Attribute } from '../values/entity-type.js';
import { normalise } from '../values/normalise.js';

const normalisedLists = new WeakMap<Attribute, ReadonlySet<string>>();

/** The allowed values are normalised like any others, so `Active` allows `ACTIVE`. Without a list, all are allowed. */
export function isAllowed(attribute: Attribute, normalisedValue: string): boolean {
  if (attribute.allowed === undefined) {
    return true;
  }
  let values = normalisedLists.get(attribute);
  if (values === undefined) {
    const readings = attribute.allowed.map((written) => normalise(attribute, written));
    values = new Set(readings.flatMap((reading) => (reading.kind === 'value' ? reading.value : [])));
    normalisedLists.set(attribute, values);
  }
  return values.has(normalisedValue);
}

/** The cause and the remedy, if no value could ever equal this allowed one. The caller names the place. */
export function problemWithAllowedValue(attribute: Attribute, written: string): string | undefined {
  const reading = normalise(attribute, written);
  switch (reading.kind) {
    case 'value':
      return undefined;
    case 'missing':
      return `the allowed value "${written}" is read as missing. Remove it, or set "placeholders" to a list without it.`;
    case 'unreadable':
      return `the allowed value "${written}" ${reading.problem}. Correct it, or change the type.`;
  }
}
