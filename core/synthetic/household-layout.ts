import { at } from '../collections/at.js';

/** Where one person stands when everybody is lined up by household. */
export interface Membership {
  /** The position of the household's first member, which identifies it. */
  readonly household: number;
  readonly size: number;
  readonly member: number;
}

/**
 * Forty households of a hundred people, in about the proportions of the United States. Repeating one
 * pattern finds anybody's household without counting those before it. The sizes are mixed so that a small
 * table has some of each, and the first is 1 so that every table has someone who lives alone.
 */
const SIZES = [
  1, 2, 4, 2, 3, 1, 5, 2, 1, 4, 2, 3, 1, 2, 6, 1, 2, 3, 4, 2, 1, 5, 2, 3, 1, 4, 2, 1, 3, 2, 4, 1, 2, 5, 1, 3,
  2, 4, 1, 2,
];

const PATTERN = SIZES.flatMap((size) => Array.from({ length: size }, (_, member) => ({ size, member })));

export function membershipAt(position: number): Membership {
  const { size, member } = at(PATTERN, position % PATTERN.length);
  return { household: position - member, size, member };
}

/** The nearest person at or before a position who lives alone. */
export function loneMembershipUpTo(position: number): Membership {
  let membership = membershipAt(position);
  while (membership.size > 1) {
    membership = membershipAt(membership.household - 1);
  }
  return membership;
}
