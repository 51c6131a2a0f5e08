import type { AttributeType } from '../../../../core/values/entity-type.js';
import { roleShownBy } from './column-role.js';
import type { Match } from './field.js';
import { holdsSeveralPeople } from './full-names.js';
import { valueOverlap } from './likeness.js';
import { type Role, ROLES } from '../../../../core/headers/roles.js';
import type { Samples } from './sample.js';
import { Traits } from './traits.js';

/** A match, judged by the values of both files together. */
export interface TypedMatch extends Match {
  readonly role: Role | undefined;
  readonly type: AttributeType;
  readonly traits: Traits;
}

const LONG_TEXT_WORDS = 3.5;

/** The other file may write these without the punctuation or the words that give them away. */
const SHOWN_BY_ONE_FILE: readonly Role[] = ['phone', 'postcode', 'national-id', 'street', 'sex'];

export function typeMatch(match: Match, samples: Samples): TypedMatch {
  const traits = new Traits([...match.left.values, ...match.right.values]);
  const role = roleOfMatch(match, traits);
  const chosen = match.left.chosenType ?? match.right.chosenType;
  if (chosen !== undefined) {
    return {
      ...match,
      traits,
      type: chosen,
      role: role !== undefined && ROLES[role].type === chosen ? role : undefined,
    };
  }

  const type = role === undefined || role === 'name' ? typeShownBy(traits) : ROLES[role].type;
  const mayBeCategory = type === 'text' || type === 'long-text' || (type === 'code' && role === undefined);
  // A category is compared whole, which is no use if the files spell it differently.
  const isCategory =
    mayBeCategory &&
    role !== 'city' &&
    hasFewValues(match) &&
    valueOverlap(match.left, match.right, samples) >= 0.3;
  return { ...match, traits, role, type: isCategory ? 'category' : type };
}

/** Gives a role to columns that only their neighbours explain, as in files without headers. */
export function withRolesFromNeighbours(matches: readonly TypedMatch[]): TypedMatch[] {
  const has = (...roles: Role[]): boolean =>
    matches.some(({ role }) => role !== undefined && roles.includes(role));
  const mostVaried = (test: (match: TypedMatch) => boolean): TypedMatch | undefined =>
    matches
      .filter(
        (match) =>
          match.role === undefined &&
          [match.left, match.right].every(({ chosenType }) => chosenType === undefined),
      )
      .filter(test)
      .sort((one, other) => other.traits.distinct - one.traits.distinct)[0];
  const isUnnamed = ({ left, right }: Match): boolean => left.header.isAnonymous && right.header.isAnonymous;
  const isPerson =
    has('given-name', 'surname') ||
    matches.some(({ role, left, right }) => role === 'full-name' && ![left, right].some(holdsSeveralPeople));
  const isPostcodeLike = ({ type, traits }: TypedMatch): boolean =>
    type === 'code' && traits.mostly('integer') && [4, 5].includes(traits.usualLength() ?? 0);
  const street = matches.find(({ role }) => role === 'street');
  const dates = matches.filter(({ type }) => type === 'date');

  const guesses: [Role, boolean, TypedMatch | undefined][] = [
    [
      'surname',
      has('given-name'),
      mostVaried(
        (match) => isUnnamed(match) && match.type === 'text' && match.traits.share('oneWord') >= 0.85,
      ),
    ],
    ['postcode', street !== undefined, mostVaried(isPostcodeLike)],
    [
      'house-number',
      street?.traits.mostly('withDigits') === false,
      mostVaried((match) => match.traits.mostly('houseNumber') && !isPostcodeLike(match)),
    ],
    [
      'organisation',
      !isPerson && has('street', 'phone'),
      mostVaried(({ type, traits }) => type === 'text' && traits.distinct >= traits.count * 0.4),
    ],
    [
      'birth-date',
      isPerson && dates.length === 1,
      dates.find((date) => isUnnamed(date) && date.role === 'date'),
    ],
  ];
  return matches.map((match) => {
    const role = guesses.find(([own, applies, guessed]) => guessed === match && applies && !has(own))?.[0];
    return role === undefined ? match : { ...match, role, type: ROLES[role].type };
  });
}

function roleOfMatch({ left, right }: Match, traits: Traits): Role | undefined {
  const shown = roleShownBy(traits);
  const fields = [left, right];
  const roles = fields.flatMap(({ role }) => role ?? []);
  const date = roles.find((role) => role === 'birth-date') ?? roles.find((role) => role === 'date');
  if (date !== undefined || left.role === right.role) {
    return date ?? left.role ?? shown;
  }
  // Where the headers disagree, one of them is wrong, and the values say which.
  const claimed = fields.flatMap(({ header, role }) =>
    header.role === undefined || role === 'name' ? [] : (role ?? []),
  );
  const ranked = [
    ...claimed.filter((role) => role === shown),
    ...claimed.filter((role) => role !== 'code'),
    ...claimed,
    ...roles.filter((role) => SHOWN_BY_ONE_FILE.includes(role)),
  ];
  return ranked[0] ?? shown;
}

function typeShownBy(traits: Traits): AttributeType {
  if (traits.mostly('number')) {
    // Identifiers have a fixed width, and quantities do not.
    return traits.mostly('integer') && (traits.usualLength() ?? 0) >= 4 ? 'code' : 'number';
  }
  if (traits.share('withDigits') >= 0.6 && traits.meanWords < 2) {
    return 'code';
  }
  return traits.meanWords >= LONG_TEXT_WORDS ? 'long-text' : 'text';
}

function hasFewValues({ left, right }: Match): boolean {
  const { traits } = left.traits.count >= right.traits.count ? left : right;
  return (
    (traits.distinct <= 60 && traits.count >= traits.distinct * 5) ||
    (traits.count >= 100 && traits.coverage(12) >= 0.85)
  );
}
