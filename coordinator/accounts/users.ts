import { type Database, onlyRow } from '../../core/runtime/postgres.js';
import type { Role, User } from '../api/schemas/accounts.js';
import type { Actor } from '../api/schemas/shapes.js';

/** Whoever makes a request. */
export interface Caller extends Actor {
  readonly role: Role;
}

export interface NewUser extends Pick<User, 'username' | 'name' | 'role' | 'status'> {
  readonly password?: string;
}

export function createUser(database: Database, user: NewUser): Promise<Caller> {
  return onlyRow<Caller>(
    database,
    'INSERT INTO coordinator.users (username, name, role, status) VALUES ($1, $2, $3, $4) RETURNING id, username, name, role',
    [user.username, user.name, user.role, user.status],
  );
}
