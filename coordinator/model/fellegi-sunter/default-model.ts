import { at } from '../../../core/collections/at.js';
import type { Attribute, AttributeType } from '../../../core/values/entity-type.js';
import { compare, describeLevel, exactLevelOf } from '../comparison.js';
import { DEFAULT_LEVELS, type DefaultLevel } from './default-levels.js';
import type { WeighedComparison } from './definition.js';

/** What is assumed of an attribute until data says otherwise. `city` is known by its name, the others by type. */
interface Habit {
  readonly termFrequency: boolean;
  /** How often two records of one thing mean different values: it has moved, or married. */
  readonly changes: number;
  readonly travels?: {
    readonly with: readonly Role[];
    /** How often two things that have one of those in common have this in common too. */
    readonly kinShare: number;
    /** `changes`, when one of those agrees and when none does. */
    readonly changes?: { readonly together: number; readonly apart: number };
  };
}

type Role = AttributeType | 'city';

const MOST_DIFFERING_FOR_PERSON = 0.25;

const HOME: readonly Role[] = ['address', 'phone', 'email'];
const STABLE: Habit = { termFrequency: false, changes: 0 };

// Sharing a home is one piece of evidence, however many attributes show it, and it is no evidence of which member
// of the household a record is. A term frequency keeps its weight at just what singles the household out.
const HABITS: Readonly<Partial<Record<Role, Habit>>> = {
  address: { termFrequency: true, changes: 0.15 },
  phone: {
    termFrequency: true,
    changes: 0.15,
    travels: { with: ['address'], kinShare: 0.5, changes: { together: 0.1, apart: 0.35 } },
  },
  email: { termFrequency: true, changes: 0.2, travels: { with: ['address', 'phone'], kinShare: 0.1 } },
  postcode: {
    termFrequency: true,
    changes: 0.12,
    travels: { with: HOME, kinShare: 0.9, changes: { together: 0.03, apart: 0.45 } },
  },
  city: {
    termFrequency: true,
    changes: 0.08,
    travels: { with: [...HOME, 'postcode'], kinShare: 0.95, changes: { together: 0.02, apart: 0.45 } },
  },
  surname: { termFrequency: true, changes: 0.03, travels: { with: HOME, kinShare: 0.75 } },
  'given-name': { termFrequency: true, changes: 0, travels: { with: HOME, kinShare: 0.015 } },
  date: { termFrequency: false, changes: 0, travels: { with: HOME, kinShare: 0.02 } },
  category: { termFrequency: true, changes: 0 },
  text: { termFrequency: true, changes: 0 },
};

/** A comparison for each attribute, from its type alone. Training adds the `trial` levels. */
export function defaultComparisons(
  attributes: readonly Attribute[],
  withTrials = false,
): WeighedComparison[] {
  const roles = attributes.map(roleOf);
  return attributes.map(({ name, type }, index): WeighedComparison => {
    const againstOf = ({ againstType }: DefaultLevel): string | undefined =>
      againstType === undefined ? name : attributes.find((other) => other.type === againstType)?.name;
    const levels = DEFAULT_LEVELS[type].filter(
      (level) => (withTrials || level.role !== 'trial') && againstOf(level) !== undefined,
    );
    const conditions = levels.map((level) => compare(name, level.comparator, againstOf(level)));

    const { termFrequency, changes, travels } = HABITS[at(roles, index)] ?? STABLE;
    const travelsWith = roles.flatMap((role, other) =>
      travels?.with.includes(role) === true ? [[other]] : [],
    );
    const together = travelsWith.length > 0 ? travels : undefined;
    const m = chancesIf(levels, 1 - (together?.changes?.apart ?? changes));
    const mTogether = chancesIf(levels, 1 - (together?.changes?.together ?? changes));
    const uTogether = chancesIf(levels, together?.kinShare ?? 0);
    return {
      name,
      attributes: [name],
      conditions,
      labels: [...conditions, undefined].map((condition) => describeLevel(condition, [name])),
      frequencyLevel: termFrequency ? exactLevelOf(conditions)?.level : undefined,
      chances: chancesIf(levels, 0).map((u, level) => ({
        m: at(m, level),
        u,
        ...(together && { together: { m: at(mTogether, level), u: at(uTogether, level) } }),
      })),
      travelsWith,
      agreeing: levels.filter(({ role }) => role === 'close').length,
    };
  });
}

/**
 * How often, at most, two records of one person may be taken to differ outright in an attribute. Between files
 * that share only relatives, EM would otherwise learn that a person's given name and birth date always change.
 */
export function mostDiffering(attributes: readonly Attribute[], index: number): number {
  const isPerson = attributes.some(({ type }) => type === 'given-name');
  const { name, type } = at(attributes, index);
  return isPerson && (type === 'given-name' || type === 'date' || name === 'sex')
    ? MOST_DIFFERING_FOR_PERSON
    : 1;
}

function roleOf({ name, type }: Attribute): Role {
  return name === 'city' ? 'city' : type;
}

/** The chance of each level, the last included, among pairs of which this share mean the same value. */
function chancesIf(levels: readonly DefaultLevel[], sameShare: number): number[] {
  const chances = levels.map(({ same, u }) => sameShare * same + (1 - sameShare) * u);
  const rest = chances.reduce((left, chance) => left - chance, 1);
  return [...chances, rest].map((chance) => Number(chance.toPrecision(3)));
}
