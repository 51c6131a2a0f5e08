import Type, { type Static } from 'typebox';
import { CLOSED, Id, Moment, Name, Nullable, PAGE_QUERY, Word } from './shapes.js';

/** Each may do all that those before it may. */
export const ROLES = ['investigator', 'reviewer', 'administrator'] as const;
export const Role = Word(ROLES);
export type Role = Static<typeof Role>;

export const LEAST_PASSWORD_LENGTH = 12;

const Username = Type.String({ minLength: 1, maxLength: 100 });
const Password = Type.String({ minLength: 1, maxLength: 1000 });
const Code = Type.String({ minLength: 1, maxLength: 200 });
const Status = Word(['pending', 'active', 'disabled']);

export const User = Type.Object(
  {
    id: Id,
    username: Type.String(),
    name: Type.String(),
    role: Role,
    status: Status,
    logsInWith: Word(['password', 'oidc']),
    createdAt: Moment,
    lastLoginAt: Nullable(Moment),
  },
  { title: 'User' },
);
export type User = Static<typeof User>;

export const Session = Type.Object(
  {
    user: Nullable(User, 'Null if nobody is logged in.'),
    csrfToken: Nullable(Type.String(), 'With a login cookie, send it as X-CSRF-Token with every change.'),
    needsSetup: Type.Boolean({ description: 'There is no administrator yet.' }),
    registration: Word(['open', 'closed']),
    singleSignOn: Nullable(Type.String(), "The OpenID Connect provider's name, if there is one."),
  },
  { title: 'Session' },
);
export type Session = Static<typeof Session>;

export const Registration = Type.Object(
  { username: Username, name: Name, password: Password, setupCode: Type.Optional(Code) },
  CLOSED,
);
export type Registration = Static<typeof Registration>;

export const Login = Type.Object({ username: Username, password: Password }, CLOSED);
export type Login = Static<typeof Login>;

export const PasswordChange = Type.Object({ current: Password, password: Password }, CLOSED);
export type PasswordChange = Static<typeof PasswordChange>;

export const PasswordReset = Type.Object({ code: Code, password: Password }, CLOSED);
export type PasswordReset = Static<typeof PasswordReset>;

export const ResetCode = Type.Object({ code: Type.String(), expiresAt: Moment });
export type ResetCode = Static<typeof ResetCode>;

export const UserQuery = Type.Object({ ...PAGE_QUERY, status: Type.Optional(Status) }, CLOSED);
export type UserQuery = Static<typeof UserQuery>;

export const UserChange = Type.Object(
  { role: Type.Optional(Role), status: Type.Optional(Word(['active', 'disabled'])) },
  CLOSED,
);
export type UserChange = Static<typeof UserChange>;

export const Token = Type.Object(
  {
    id: Id,
    name: Type.String(),
    createdAt: Moment,
    expiresAt: Nullable(Moment),
    lastUsedAt: Nullable(Moment),
  },
  { title: 'Token' },
);
export type Token = Static<typeof Token>;

export const TokenRequest = Type.Object(
  { name: Name, days: Type.Optional(Type.Integer({ minimum: 1, maximum: 3660 })) },
  CLOSED,
);
export type TokenRequest = Static<typeof TokenRequest>;

export const NewToken = Type.Object({
  ...Token.properties,
  secret: Type.String({ description: 'Shown this once. Send it as "Authorization: Bearer SECRET".' }),
});
export type NewToken = Static<typeof NewToken>;
