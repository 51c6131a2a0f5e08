import { randomBytes } from 'node:crypto';
import type { Service } from '../service.js';
import type { Visitor } from './identity-provider.js';
import { nameFrom, usernameFrom } from './names.js';
import { type Account, accountByIdentity, insertUser, refuseUsername } from './users.js';

/** A visitor's account, made at their first visit. It is never found by name or email, which they may choose. */
export async function admitVisitor({ pool, log, settings }: Service, visitor: Visitor): Promise<Account> {
  const known = await accountByIdentity(pool, visitor);
  if (known !== undefined) {
    return known;
  }
  const claims = await visitor.readClaims();
  const wanted = usernameFrom([claims.preferred_username, claims.email, visitor.subject]);
  const name = nameFrom([claims.name]) ?? wanted;
  const status = settings.oidc?.approval === 'automatic' ? 'active' : 'pending';

  for (const username of [wanted, `${wanted}-${randomBytes(3).toString('hex')}`]) {
    const user = await insertUser(pool, { username, name, role: 'investigator', status }, visitor);
    if (user !== undefined) {
      log.info({ event: 'registered', user: user.id, with: 'oidc', status });
      return { user, passwordHash: null };
    }
  }
  // The same visitor may have arrived in two tabs at once.
  return (await accountByIdentity(pool, visitor)) ?? refuseUsername();
}
