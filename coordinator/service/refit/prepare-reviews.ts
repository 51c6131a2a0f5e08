import { plural } from '../../../core/format/numbers.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { EntityType, NormalisedRecord } from '../../../core/values/entity-type.js';
import type { DateOrder } from '../../../core/values/date.js';
import type { ModelReference, Reason } from '../../api/schemas/matches.js';
import type { Values } from '../../api/schemas/shapes.js';
import { MAX_ENQUIRY_VALUES, readEnquiry } from '../../enquiry/read-enquiry.js';
import type { ModelDefinition } from '../../model/model.js';
import { DEFAULT_PREFIX } from '../registry/stored-model.js';
import type { LabelledPair, Pair } from '../../training/supervised/examples.js';
import { keyOf } from '../../training/supervised/pair-set.js';
import { clearNonMatches } from './clear-non-matches.js';
import { lookupBlocker } from './lookup-blocker.js';
import type { GivenPair, Prepared } from './prepared.js';
import type { Material, SavedPair, TrainingPlan } from './trainer-messages.js';

const LEAST_CLEAR_MATCHES = 5;

/** With fewer of a verdict, the comparison is mostly luck. */
const FEW_REVIEWS = 30;

/** Each distinct record once, so that all the pairs of one enquiry fall in one fold. */
class Records {
  readonly all: NormalisedRecord[] = [];
  private readonly positions = new Map<string, number>();

  add(record: NormalisedRecord, ...origin: readonly (string | null)[]): number {
    const values = Array.from(record, ([name, own]) => JSON.stringify([name, own.toSorted()])).sort();
    const key = JSON.stringify([origin, values]);
    const position = this.positions.get(key) ?? this.all.push(record) - 1;
    this.positions.set(key, position);
    return position;
  }
}

/** Reviews are all near the threshold, so clear cases are added on both sides of them. */
export function prepareReviews(
  plan: TrainingPlan,
  old: ModelDefinition,
  material: readonly Material[],
): Prepared {
  const { entity, oldModel } = plan;
  const [enquiries, records] = [new Records(), new Records()];
  const hiddenIn = new Map<string, number>();
  const read = ({ values, dateOrder, site, dataset, match }: SavedPair): { pair: Pair; hidden: Reason[] } => {
    const [left, right] = [
      normalised(entity, values, dateOrder),
      normalised(entity, match.record ?? {}, null),
    ];
    const pair = { left: enquiries.add(left), right: records.add(right, site, dataset, match.id) };
    return { pair, hidden: match.reasons.filter((reason) => isHidden(reason, right)) };
  };

  // Two investigators may have queued the same pair. The later review stands.
  const reviewed = new Map<number, GivenPair>();
  for (const review of material.flatMap((part) => (part.kind === 'reviews' ? part.pairs : []))) {
    const { id, isMatch, values, match, model } = review;
    const { pair, hidden } = read(review);
    hidden.forEach(({ comparison }) => hiddenIn.set(comparison, (hiddenIn.get(comparison) ?? 0) + 1));
    reviewed.set(keyOf(pair), {
      ...{ ...pair, isMatch, review: id, written: { left: values, right: match.record ?? {} } },
      old: isSameModel(model, oldModel) ? match : undefined,
    });
  }

  const clear = new Map<number, LabelledPair>();
  const found: Pair[] = [...reviewed.values()];
  for (const saved of material.flatMap((part) => (part.kind === 'matches' ? part.pairs : []))) {
    const { pair, hidden } = read(saved);
    const { scale, weight } = saved.match;
    // A match that rests on values which we cannot see would teach that records with little in common match.
    const seen = hidden.reduce((bits, reason) => bits - Math.max(0, reason.weight), scale.start + weight);
    if ((hidden.length === 0 || seen >= scale.match) && !reviewed.has(keyOf(pair))) {
      clear.set(keyOf(pair), { ...pair, isMatch: true });
    }
    found.push(pair);
  }
  if (clear.size < LEAST_CLEAR_MATCHES) {
    throw badInput(
      `Refitting needs ${LEAST_CLEAR_MATCHES} saved matches that are clear from their revealed values, and there are ` +
        `${clear.size}. Run more enquiries or a job, or ask the sites to reveal more attributes.`,
    );
  }

  const given = [...reviewed.values()];
  const sides = { left: enquiries.all, right: records.all };
  const labelled = [
    ...given.map(({ left, right, isMatch }) => ({ left, right, isMatch })),
    ...clear.values(),
  ];
  const blocker = lookupBlocker(
    entity,
    sides,
    labelled.filter(({ isMatch }) => isMatch),
  );
  const made = clearNonMatches(old, sides, found);
  const pairs = [...labelled, ...made.pairs];
  return {
    examples: { entity, columns: {}, ...made.sides, pairs, validation: [], removed: [], areTables: false },
    ...{ blocker, given, warnings: warningsFor(given, hiddenIn) },
  };
}

function normalised(entity: EntityType, values: Values, dateOrder: DateOrder | null): NormalisedRecord {
  const known = Object.entries(values)
    .filter(([name]) => entity.attributes.some((attribute) => attribute.name === name))
    .map(([name, own]) => [name, own.slice(0, MAX_ENQUIRY_VALUES)] as const);
  const options = { dateOrder: dateOrder ?? undefined, onUnreadable: () => undefined };
  return readEnquiry(entity, Object.fromEntries(known), options);
}

/** The site compared a value of the record, but did not reveal it in a form that we can read. */
function isHidden({ level, attributes }: Reason, record: NormalisedRecord): boolean {
  return level !== 'missing' && attributes.length > 0 && !attributes.some((name) => record.has(name));
}

/** Each dataset may have its own version of the default model. */
function isSameModel({ name, version }: ModelReference, old: ModelReference | null): boolean {
  return old === null ? name.startsWith(DEFAULT_PREFIX) : name === old.name && version === old.version;
}

function warningsFor(given: readonly GivenPair[], hiddenIn: ReadonlyMap<string, number>): string[] {
  const confirmed = given.filter(({ isMatch }) => isMatch).length;
  const rejected = given.length - confirmed;
  const hidden = Array.from(
    hiddenIn,
    ([name, count]) =>
      `In ${plural(count, 'reviewed pair')}, a site compared "${name}" but did not reveal it. The new model learns of ` +
      'it only from other pairs, and without any it ignores it. Ask the site to reveal it.',
  );
  const few = `With ${confirmed} confirmed and ${rejected} rejected pairs, the comparison is rough. Review more pairs.`;
  return Math.min(confirmed, rejected) < FEW_REVIEWS ? [...hidden, few] : hidden;
}
