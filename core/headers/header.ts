import { normaliseText } from '../values/text.js';
import { isRole, type Role, ROLES } from './roles.js';

/** What a column's name says. */
export interface Header {
  /** In snake case. */
  readonly name: string;
  /** Without case, accents or word breaks. */
  readonly key: string;
  readonly words: readonly string[];
  /** A stand-in such as `column_3`, which says nothing even when both files have it. */
  readonly isAnonymous: boolean;
  readonly role: Role | undefined;
  /** What is left of the key besides the role: `mother` in `mother_first_name`. Empty in `customer_surname`. */
  readonly qualifier: string;
  /** Another value of something, such as `maiden_name` or `alias`. */
  readonly isAlias: boolean;
}

const ROLE_BY_TERM = new Map(
  Object.keys(ROLES)
    .filter(isRole)
    .flatMap((role) => ROLES[role].headers.split(' ').map((term) => [term, role] as const)),
);
const TERMS_LONGEST_FIRST = [...ROLE_BY_TERM.keys()].sort((one, other) => other.length - one.length);

/** A shorter term counts only as a word of its own: `tel` is not in `hotel`, nor `city` in `ethnicity`. */
const SHORTEST_INNER_TERM = 5;

/** Longer terms that hide in other words all the same: `statement`, `hotel_name`. */
const ONLY_AS_WORDS = new Set(['count', 'state', 'fname', 'mname', 'lname', 'sname', 'bdate']);

/** Words that often go before a term. */
const OWNERS =
  /^(?:billing|shipping|delivery|mailing|work|office|mother|father|spouse|start|end|order|death|release|product|item)$/;

/** Terms that mean something else in company: `last_login`, `first_order`. */
const ONLY_ALONE = new Set('first last given family middle house long data via cap cell land'.split(' '));

/** Roles that any other overrides: `city_name` is a city, and `phone_no` a phone. */
const VAGUE: ReadonlySet<Role> = new Set(['name', 'code']);

const ALIAS = 'alias(?:es)?|aka|alsoknownas|maiden|former|previous|alternat(?:iv)?e|alt|other|nick';
const ALIAS_KEY = new RegExp(`^(?:${ALIAS})(?:names?)?\\d*$`);
const ALIAS_WORD = new RegExp(`^(?:${ALIAS})$`);
const IDLE_WORDS = new RegExp(
  `^(?:${ALIAS}|customer|cust|client|patient|person|people|member|user|employee|student|contact|home|main|` +
    'primary|current|legal|residential|address|name|nm|number|of|de|di|s|\\d+)*$',
);
const LINKING_WORD = /^of(?!fice)|of$/;
const ANONYMOUS = /^(?:(?:column|col|field|var|unnamed|attribute|attr|[cfvx])?\d*|[a-z])$/;

export function readHeader(written: string): Header {
  const name = normaliseText(written).replaceAll(' ', '_');
  const words = normaliseText(written.replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L})(?=\d)/gu, ' ')).split(' ');
  const key = words.join('');
  const found = findTerm(words);
  const rest = found === undefined ? key : key.replace(found, '');
  const role = found === undefined ? undefined : ROLE_BY_TERM.get(found);
  return {
    name,
    key,
    words,
    isAnonymous: ANONYMOUS.test(key),
    role,
    qualifier: IDLE_WORDS.test(rest) ? '' : rest.replace(LINKING_WORD, ''),
    isAlias: ALIAS_KEY.test(key) || words.some((word) => ALIAS_WORD.test(word)) || ALIAS_WORD.test(rest),
  };
}

/** Of several terms, a precise one goes before a vague one, and then the last: `address.city` is a city. */
function findTerm(words: readonly string[]): string | undefined {
  const letters = words.filter((word) => !/^\d+$/.test(word));
  const key = letters.join('');
  if (ROLE_BY_TERM.has(key)) {
    return key;
  }

  const runs = new Set(
    letters.flatMap((_, start) => [1, 2, 3].map((length) => letters.slice(start, start + length).join(''))),
  );
  const terms = TERMS_LONGEST_FIRST.filter((term) => {
    const rest = key.replace(term, '');
    if (rest === key) {
      return false;
    }
    if (ONLY_ALONE.has(term)) {
      return IDLE_WORDS.test(rest);
    }
    const isAffix = key.startsWith(term) || key.endsWith(term);
    return (
      runs.has(term) ||
      (isAffix && ((term.length >= SHORTEST_INNER_TERM && !ONLY_AS_WORDS.has(term)) || isStem(rest)))
    );
  });
  const precise = terms.filter((term) => !VAGUE.has(ROLE_BY_TERM.get(term) ?? 'name'));
  const endOf = (term: string): number => key.lastIndexOf(term) + term.length;
  const datePart = precise.find((term) => ['year', 'month', 'day'].includes(ROLE_BY_TERM.get(term) ?? ''));
  const ranked = (precise.length > 0 ? precise : terms).toSorted((one, other) => endOf(other) - endOf(one));
  // `year_of_birth` is a year, but `patient_birthday` is no day.
  return datePart !== undefined && !precise.some((term) => term !== datePart && term.includes(datePart))
    ? datePart
    : ranked[0];
}

/** Lets a short term be found in a run-together header: `geburtsjahr`, `CUSTOMERZIP`. */
function isStem(rest: string): boolean {
  const stem = rest.replace(LINKING_WORD, '');
  return stem.length > 2 && (IDLE_WORDS.test(stem) || OWNERS.test(stem) || ROLE_BY_TERM.has(stem));
}

export function roleOfTerm(term: string): Role | undefined {
  return ROLE_BY_TERM.get(term);
}
