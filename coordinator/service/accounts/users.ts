import { MatchtreeError } from '../../../core/runtime/errors.js';
import type { Connection, Database } from '../../../core/runtime/postgres.js';
import type { Role, User, UserQuery } from '../../api/schemas/accounts.js';
import type { Actor, Page } from '../../api/schemas/shapes.js';
import { pageOf, pagingOf } from '../../store/paging.js';
import { fold } from './names.js';
import { hashPassword } from './password-hash.js';

/** Whoever makes a request. */
export interface Caller extends Actor {
  readonly role: Role;
}

export interface NewUser extends Pick<User, 'username' | 'name' | 'role' | 'status'> {
  readonly password?: string;
}

/** Who someone is to an OpenID Connect provider. */
export interface Identity {
  readonly issuer: string;
  readonly subject: string;
}

/** A user, with what must never be sent. */
export interface Account {
  readonly user: User;
  readonly passwordHash: string | null;
}

interface UserRow extends Pick<User, 'id' | 'username' | 'name' | 'role' | 'status'> {
  readonly number: string;
  readonly password_hash: string | null;
  readonly issuer: string | null;
  readonly created_at: Date;
  readonly last_login: Date | null;
}

/** It takes the names and the password as they are. What a stranger types goes through `register`. */
export async function createUser(database: Database, user: NewUser): Promise<User> {
  const passwordHash = user.password === undefined ? undefined : await hashPassword(user.password);
  return (await insertUser(database, user, { passwordHash })) ?? refuseUsername();
}

/** Undefined if the username or the identity is taken. */
export async function insertUser(
  database: Database,
  { username, name, role, status }: Omit<NewUser, 'password'>,
  { passwordHash, issuer, subject }: Partial<Identity> & { readonly passwordHash?: string | undefined },
): Promise<User | undefined> {
  const { rows } = await database.query<UserRow>(
    `INSERT INTO coordinator.users (username, folded_username, name, role, status, password_hash, issuer, subject)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT DO NOTHING RETURNING *`,
    [username, fold(username), name, role, status, passwordHash, issuer, subject],
  );
  return rows.map(userOf)[0];
}

export function refuseUsername(): never {
  throw new MatchtreeError('refused', 'That username is taken. Choose another.');
}

export function accountById(database: Database, id: string): Promise<Account | undefined> {
  return findAccount(database, 'id = $1', [id]);
}

export function accountByUsername(database: Database, username: string): Promise<Account | undefined> {
  return findAccount(database, 'folded_username = $1', [fold(username)]);
}

export function accountByIdentity(database: Database, identity: Identity): Promise<Account | undefined> {
  return findAccount(database, 'issuer = $1 AND subject = $2', [identity.issuer, identity.subject]);
}

/** Until the transaction ends, nobody else can change the user or give them a login or a token. */
export async function lockUser(connection: Connection, id: string): Promise<void> {
  await connection.query('SELECT FROM coordinator.users WHERE id = $1 FOR NO KEY UPDATE', [id]);
}

/** Newest first. */
export async function listUsers(database: Database, query: UserQuery): Promise<Page<User>> {
  const paging = pagingOf(query);
  const { rows } = await database.query<UserRow>(
    `SELECT * FROM coordinator.users
     WHERE ($1::text IS NULL OR status = $1) AND ($2::bigint IS NULL OR number < $2)
     ORDER BY number DESC LIMIT $3`,
    [query.status, paging.after, paging.limit],
  );
  return pageOf(rows, paging, userOf);
}

async function findAccount(
  database: Database,
  where: string,
  values: string[],
): Promise<Account | undefined> {
  const { rows } = await database.query<UserRow>(`SELECT * FROM coordinator.users WHERE ${where}`, values);
  return rows.map((row) => ({ user: userOf(row), passwordHash: row.password_hash }))[0];
}

function userOf(row: UserRow): User {
  return {
    id: row.id,
    username: row.username,
    name: row.name,
    role: row.role,
    status: row.status,
    logsInWith: row.issuer === null ? 'password' : 'oidc',
    createdAt: row.created_at.toISOString(),
    lastLoginAt: row.last_login?.toISOString() ?? null,
  };
}
