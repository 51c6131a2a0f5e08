import type { PlannedAttribute } from '../column-plan.js';
import type { TypedMatch } from './attribute-type.js';
import { compareText } from './field.js';
import { ROLES } from '../../../../core/headers/roles.js';

/** The attributes in order of name, each with a name of its own. */
export function nameAttributes(matches: readonly TypedMatch[]): PlannedAttribute[] {
  const claimants = matches.toSorted(
    (one, other) => claimOf(other) - claimOf(one) || compareText(headerName(one), headerName(other)),
  );
  const taken = new Set<string>();
  const attributes = claimants.map((match) => {
    const own = headerName(match);
    let name = [usualName(match) ?? own, own].find((candidate) => !taken.has(candidate)) ?? own;
    for (let number = 2; taken.has(name); number++) {
      name = `${own}_${number}`;
    }
    taken.add(name);
    return {
      attribute: { name, type: match.type },
      columns: { left: match.left.sources, right: match.right.sources },
    };
  });
  return attributes.sort((one, other) => compareText(one.attribute.name, other.attribute.name));
}

/** A mother's surname is a surname, and is not the record's. */
function usualName({ role, left, right }: TypedMatch): string | undefined {
  const isQualified = [left, right].every(
    ({ header }) => header.role !== undefined && header.qualifier !== '',
  );
  return role === undefined || isQualified ? undefined : ROLES[role].name;
}

/** A usual name goes to the match whose headers ask for it most plainly. */
function claimOf(match: TypedMatch): number {
  const name = usualName(match);
  if (name === undefined) {
    return 0;
  }
  const headers = [match.left.header, match.right.header];
  const plain = headers.filter(
    ({ role, qualifier, isAlias }) => role === match.role && qualifier === '' && !isAlias,
  );
  return 1 + plain.length + headers.filter((header) => header.name === name).length;
}

function headerName({ left, right, type }: TypedMatch): string {
  const headers = [left.header, right.header];
  const name = (headers.find(({ isAnonymous }) => !isAnonymous) ?? left.header).name;
  const usable = name === '' ? type.replace('-', '_') : name;
  return /^\p{L}/u.test(usable) ? usable : `column_${usable}`;
}
