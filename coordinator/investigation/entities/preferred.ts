import { at } from '../../../core/collections/at.js';
import type { Preference, ProfileAttribute } from '../../api/schemas/entities.js';
import type { Preferences } from '../../api/schemas/settings.js';
import { attributesIn } from './document.js';
import { digestOf } from './keys.js';
import { ownOf, type ReadValue } from './readings.js';
import type { StoredSource } from './sources.js';

interface Candidate extends ReadValue {
  readonly from: StoredSource;
}

type Order = (left: Candidate, right: Candidate) => number;

/** What a pin keeps of a value. */
export function valueKey(source: string, text: string): string {
  return digestOf(['value', source, text]);
}

/** Each attribute that some source has, with all its values and the preferred one. */
export function attributesOf(sources: readonly StoredSource[], preferences: Preferences): ProfileAttribute[] {
  const recordsFirst = sources.toSorted(
    (left, right) => Number(left.site === null) - Number(right.site === null),
  );
  return attributesIn(recordsFirst.map(({ reading }) => reading ?? {})).map((name) => {
    const values = sources.flatMap((from) => ownOf(from.reading, name).map((value) => ({ ...value, from })));
    const pin = sources
      .flatMap(({ id, pins }) =>
        pins.flatMap((one) => (one.attribute === name ? { ...one, source: id } : [])),
      )
      .sort((left, right) => compareTexts(right.createdAt, left.createdAt))
      .at(0);
    const pinned = pin && values.find(({ from, text }) => valueKey(from.id, text) === pin.valueKey);
    const own = Object.hasOwn(preferences.byAttribute, name) ? preferences.byAttribute[name] : undefined;
    const rule = own ?? preferences.usual;
    const preferred = pinned ?? best(values, rule, preferences.sitePriority);
    return {
      name,
      values: values.map((value) => ({
        ...shown(value),
        differs: value.normalised !== preferred.normalised,
      })),
      preferred: shown(preferred),
      preferredBy: pinned === undefined ? rule : 'pin',
      pin: pin === undefined ? null : { source: pin.source, by: pin.by, createdAt: pin.createdAt },
    };
  });
}

/** What a user typed counts only where no site has a value. The other two rules break a rule's ties. */
function best(values: readonly Candidate[], rule: Preference, sitePriority: readonly string[]): Candidate {
  const ofRecords = values.filter(({ from }) => from.site !== null);
  const candidates = ofRecords.length > 0 ? ofRecords : values;

  const holders = new Map<string, Set<string>>();
  for (const { normalised, from } of candidates) {
    holders.set(normalised, (holders.get(normalised) ?? new Set<string>()).add(from.id));
  }
  const frequency = ({ normalised }: Candidate): number => holders.get(normalised)?.size ?? 0;
  const rank = ({ from }: Candidate): number => {
    const place = sitePriority.findIndex((site) => site.toLowerCase() === from.site?.toLowerCase());
    return place === -1 ? sitePriority.length : place;
  };
  const orders: Record<Preference, Order> = {
    'source-priority': (left, right) => rank(left) - rank(right),
    'most-frequent': (left, right) => frequency(right) - frequency(left),
    'most-recent': (left, right) => compareTexts(right.since, left.since),
  };
  const inTurn = [orders[rule], ...Object.values(orders)];
  return at(
    candidates.toSorted((left, right) => inTurn.reduce((sign, order) => sign || order(left, right), 0)),
    0,
  );
}

function shown({ text, from, since }: Candidate): ProfileAttribute['preferred'] {
  return { text, source: from.id, since };
}

function compareTexts(left: string, right: string): number {
  return Number(left > right) - Number(left < right);
}
