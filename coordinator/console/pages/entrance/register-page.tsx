import { type ReactElement, useState } from 'react';
import { Link } from 'wouter';
import type { Session, User } from '../../../api/schemas/accounts.js';
import { request } from '../../api/request.js';
import { type Entered, Entrance, EntranceForm, NewUserFields } from './entrance.js';

export function RegisterPage({ session }: { readonly session: Session }): ReactElement {
  const [user, setUser] = useState<User>();
  const footer = <Link href="/login">Back to logging in</Link>;
  async function register(body: Entered): Promise<void> {
    setUser(await request<User>('POST', '/v1/auth/register', { body }));
  }

  if (user !== undefined) {
    return (
      <Entrance title="Waiting for approval" footer={footer}>
        <p role="alert">
          You can log in as <strong>{user.username}</strong> once an administrator has approved your account.
        </p>
      </Entrance>
    );
  }
  if (session.registration === 'closed') {
    return (
      <Entrance title="Registration is closed" footer={footer}>
        <p>Ask an administrator how to get an account.</p>
      </Entrance>
    );
  }
  return (
    <Entrance title="Register" summary="An administrator approves each new account." footer={footer}>
      <EntranceForm action="Register" onSubmit={register}>
        <NewUserFields />
      </EntranceForm>
    </Entrance>
  );
}
