import type { Caller } from './users.js';
import { type Role, ROLES } from '../../api/schemas/accounts.js';

export function hasRole({ role }: Caller, least: Role): boolean {
  return ROLES.indexOf(role) >= ROLES.indexOf(least);
}

/** The only user whose things the caller may see, or null if this role or a higher sees everyone's. */
export function ownerSeenBy(caller: Caller, seesAll: Role = 'administrator'): string | null {
  return hasRole(caller, seesAll) ? null : caller.id;
}
