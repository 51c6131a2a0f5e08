import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { createContext, use } from 'react';
import type { Role, Session, User } from '../../api/schemas/accounts.js';
import { queries, SESSION_PATH } from './queries.js';
import { request, setCsrfToken } from './request.js';

const RANKS: Readonly<Record<Role, number>> = { investigator: 0, reviewer: 1, administrator: 2 };

export const UserContext = createContext<User | null>(null);

export function useSession(): UseQueryResult<Session> {
  return useQuery({
    queryKey: [SESSION_PATH],
    async queryFn() {
      const session = await request<Session>('GET', SESSION_PATH);
      setCsrfToken(session.csrfToken);
      if (session.user?.id !== queries.getQueryData<Session>([SESSION_PATH])?.user?.id) {
        // Nothing that one user has loaded may be shown to the next.
        queries.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== SESSION_PATH });
        queries.getMutationCache().clear();
      }
      return session;
    },
  });
}

/** For the pages behind the login. */
export function useUser(): User {
  const user = use(UserContext);
  if (user === null) {
    throw new Error('A page that needs a login was shown without one.');
  }
  return user;
}

export function hasRole({ role }: User, least: Role): boolean {
  return RANKS[role] >= RANKS[least];
}
