import { at } from '../../../core/collections/at.js';
import { leastBy } from '../../../core/collections/least-by.js';
import type { Comparator } from '../../../core/comparators/comparator.js';
import { holds } from '../../../core/comparators/predicate.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { Attribute, AttributeType, EntityType } from '../../../core/values/entity-type.js';
import { type Blocker, unionOf } from '../../model/blocking/blocker.js';
import { compare, type Compare } from '../../model/comparison.js';
import type { Pair, Sides } from '../../training/supervised/examples.js';

/** Each is a lookup at the site for every enquiry. */
const MOST_KEYS = 20;

const EXACT: Comparator = { kind: 'exact' };
const ONE_EDIT: Comparator = { kind: 'edit-distance', max: 1 };
const MOST_WORDS: Comparator = { kind: 'cosine', min: 0.6, tokens: 'words' };

/** Few rows share a value of one of these, however large the site. */
const RARE: readonly AttributeType[] = [
  'code',
  'phone',
  'email',
  'address',
  'full-name',
  'organisation',
  'long-text',
];

/** Few share the values of two. */
const RARE_IN_PAIRS: readonly AttributeType[] = ['given-name', 'surname', 'date', 'postcode'];

const WORDY: readonly AttributeType[] = ['address', 'full-name', 'organisation', 'long-text', 'text'];

/** Comparisons that must all hold. */
type Key = readonly Compare[];

/**
 * A blocker for records that came only as pairs. They are too few to show what a key would cost at a site:
 * among a hundred, even a town looks rare. So keys go by the attributes' types, and a looser one is added only
 * for a labelled match that needs it. A site can look up each without letting us read.
 */
export function lookupBlocker(entity: EntityType, sides: Sides, matches: readonly Pair[]): Blocker {
  const isHeld = ({ name }: Attribute): boolean =>
    [sides.left, sides.right].every((records) => records.some((record) => record.has(name)));
  const attributes = entity.attributes.filter((one) => isHeld(one) && one.type !== 'category');
  const ofTypes = (types: readonly AttributeType[]): string[] =>
    attributes.filter(({ type }) => types.includes(type)).map(({ name }) => name);
  const passes = (key: Key, { left, right }: Pair): boolean =>
    key.every(({ attribute, against, comparator }) =>
      (at(sides.left, left).get(attribute) ?? []).some((value) =>
        holds(
          { kind: 'agrees', attribute: against, value, comparator },
          at(sides.right, right).get(against) ?? [],
        ),
      ),
    );

  const keys = [...singles(ofTypes(RARE), EXACT), ...pairs(ofTypes(RARE_IN_PAIRS), EXACT)].slice(
    0,
    MOST_KEYS,
  );
  const looser = [
    [
      ...singles(ofTypes(RARE), ONE_EDIT),
      ...pairs(ofTypes(RARE_IN_PAIRS), ONE_EDIT),
      ...swappedNames(attributes),
    ],
    [
      ...pairs(
        attributes.map(({ name }) => name),
        EXACT,
      ),
      ...singles(ofTypes(['date', 'postcode']), EXACT),
    ],
    // These may be common at a large site, so they are only for an entity type that offers nothing better.
    singles(ofTypes(keys.length === 0 ? WORDY : ['organisation', 'long-text']), MOST_WORDS),
    keys.length === 0
      ? singles(
          attributes.map(({ name }) => name),
          EXACT,
        )
      : [],
  ];
  let lost = matches.filter((match) => !keys.some((key) => passes(key, match)));
  for (const offered of looser) {
    while (lost.length > 0 && keys.length < MOST_KEYS) {
      const trials = offered.map((key) => ({ key, stillLost: lost.filter((match) => !passes(key, match)) }));
      const best = leastBy(trials, ({ stillLost }) => stillLost.length);
      if (best === undefined || best.stillLost.length === lost.length) {
        break;
      }
      keys.push(best.key);
      lost = best.stillLost;
    }
  }
  if (keys.length === 0) {
    throw badInput(
      'The labelled matches share no value by which a site could look them up. Label more attributes.',
    );
  }
  return unionOf(
    keys.map((key) => ({
      kind: 'rule',
      condition: key.length === 1 ? at(key, 0) : { kind: 'all', conditions: key },
    })),
  );
}

function singles(names: readonly string[], comparator: Comparator): Key[] {
  return names.map((name) => [compare(name, comparator)]);
}

function pairs(names: readonly string[], comparator: Comparator): Key[] {
  return names.flatMap((first, index) =>
    names.slice(index + 1).map((second) => [compare(first, comparator), compare(second, comparator)]),
  );
}

function swappedNames(attributes: readonly Attribute[]): Key[] {
  const given = attributes.find(({ type }) => type === 'given-name')?.name;
  const surname = attributes.find(({ type }) => type === 'surname')?.name;
  return given === undefined || surname === undefined
    ? []
    : [[compare(given, EXACT, surname), compare(surname, EXACT, given)]];
}
