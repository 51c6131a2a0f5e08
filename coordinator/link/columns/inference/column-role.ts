import type { Header } from '../../../../core/headers/header.js';
import { type Role, ROLES } from '../../../../core/headers/roles.js';
import type { Traits } from './traits.js';

/** The roles that the headers claim, in a column's own file and in the other. */
export interface Surroundings {
  readonly own: ReadonlySet<Role>;
  readonly other: ReadonlySet<Role>;
  /** Those whose values are under another's header, as when the headers have slipped by a column. */
  readonly misplaced: ReadonlySet<Role>;
}

const PERSONAL: readonly Role[] = ['given-name', 'surname', 'birth-date', 'sex', 'national-id'];
const CONTACT: readonly Role[] = ['street', 'phone', 'email', 'postcode'];

/** The header's role if the values bear it out, or else whatever the values show. */
export function roleOf(header: Header, traits: Traits, surroundings: Surroundings): Role | undefined {
  const claimed = header.role === 'name' ? roleOfName(header, traits, surroundings) : header.role;
  const isBelieved = claimed !== undefined && !surroundings.misplaced.has(claimed) && fits(claimed, traits);
  return isBelieved ? claimed : roleShownBy(traits);
}

/** The role that a column's values show, if its header claims one that they rule out. */
export function misplacedRole({ role }: Header, traits: Traits): Role | undefined {
  return role === undefined || role === 'name' || fits(role, traits) ? undefined : roleShownBy(traits);
}

export function roleShownBy(traits: Traits): Role | undefined {
  return unmistakableRole(traits) ?? (traits.mostly('lettered') ? roleOfWords(traits) : undefined);
}

function unmistakableRole(traits: Traits): Role | undefined {
  const shapes = [
    ['email', 'email'],
    ['date', 'date'],
    ['point', 'coordinates'],
    ['socialSecurity', 'national-id'],
    ['postcode', 'postcode'],
    ['phone', 'phone'],
    ['year', 'year'],
  ] as const;
  const role = shapes.find(([shape]) => traits.mostly(shape))?.[1];
  return role ?? (traits.share('sex') >= 0.8 ? 'sex' : undefined);
}

function roleOfWords(traits: Traits): Role | undefined {
  const isStreet = traits.mostly('withDigits')
    ? traits.share('street') >= 0.3
    : traits.share('street') >= 0.5 && traits.meanWords < 4;
  if (isStreet) {
    return 'street';
  }
  if (traits.share('personName') >= 0.2 && holdsSingleNames(traits)) {
    return 'full-name';
  }
  if (traits.share('business') >= 0.25 && traits.meanWords < 6 && traits.share('withDigits') < 0.3) {
    return 'organisation';
  }
  if (traits.meanWords < 1.6 && traits.share('endsInSurname') >= 0.04 && traits.share('givenName') < 0.2) {
    return 'surname';
  }
  return traits.meanWords < 1.6 && traits.share('givenName') >= 0.2 ? 'given-name' : undefined;
}

function holdsSingleNames(traits: Traits): boolean {
  return traits.share('nameShaped') >= 0.6 && traits.share('list') < 0.2 && traits.share('business') < 0.15;
}

/** A bare `name` may be a person's whole name or either part of it, or that of a business or a product. */
function roleOfName(header: Header, traits: Traits, { own, other }: Surroundings): Role | undefined {
  const shown = roleShownBy(traits);
  if (header.qualifier !== '' || shown === 'organisation' || shown === 'full-name') {
    return shown;
  }
  if (traits.meanWords < 1.6 && own.has('given-name') !== own.has('surname')) {
    return own.has('surname') ? 'given-name' : 'surname';
  }
  const isPersonal = PERSONAL.some((role) => own.has(role) || other.has(role));
  const hasContact = CONTACT.some((role) => own.has(role));
  if (holdsSingleNames(traits) && (isPersonal || (hasContact && isTwoOrThreeWords(traits)))) {
    return 'full-name';
  }
  return shown ?? (hasContact && !isPersonal ? 'organisation' : 'name');
}

/** As people's names are in any language, and those of businesses are not. */
function isTwoOrThreeWords(traits: Traits): boolean {
  return traits.share('nameShaped') >= 0.9 && traits.share('business') < 0.03 && traits.meanWords < 3.2;
}

function fits(role: Role, traits: Traits): boolean {
  const { type } = ROLES[role];
  const shown = unmistakableRole(traits);
  const isCodeLike = shown === 'phone' || shown === 'postcode' || shown === 'year' || shown === 'national-id';
  const mayBeDigits = type === 'code' || type === 'phone' || type === 'postcode' || type === 'number';
  if (shown !== undefined && ROLES[shown].type !== type && !(isCodeLike && mayBeDigits)) {
    return type === 'date' && shown === 'year';
  }

  if (role === 'month') {
    return traits.share('month') >= 0.5;
  }
  if (role === 'sex') {
    return traits.coverage(6) >= 0.8;
  }
  if (role === 'full-name') {
    return traits.mostly('lettered') && traits.meanWords >= 1.5 && traits.share('business') < 0.25;
  }
  if (type === 'date') {
    return traits.share('date') + traits.share('serial') >= 0.5;
  }
  if (type === 'number') {
    return traits.share('number') >= 0.5;
  }
  if (type === 'email' || type === 'coordinates') {
    return traits.share(type === 'email' ? 'email' : 'point') >= 0.3;
  }
  if (mayBeDigits) {
    return traits.share('withDigits') >= 0.5 && traits.share('street') < 0.3 && traits.meanWords < 6;
  }
  if ((type === 'given-name' || type === 'surname') && traits.meanWords >= 1.8) {
    const shownRole = roleShownBy(traits);
    return shownRole !== 'street' && !(shownRole === 'full-name' && isFullName(traits, type));
  }
  const isStreetAsPlace = role === 'city' && traits.mostly('withDigits') && traits.mostly('street');
  return traits.share('lettered') >= 0.5 && !isStreetAsPlace;
}

/** Two given names have the shape of a full name, and so have two surnames: the other part must show too. */
function isFullName(traits: Traits, claimed: 'given-name' | 'surname'): boolean {
  return claimed === 'surname' ? traits.share('givenName') >= 0.2 : traits.share('endsInSurname') >= 0.04;
}
