import type { ReactElement } from 'react';
import { Link, useSearchParams } from 'wouter';
import type { Session } from '../../../api/schemas/accounts.js';
import { Field } from '../../parts/field.js';
import { rememberDestination } from './destination.js';
import { Entrance, EntranceForm, logIn, UsernameField } from './entrance.js';

const PROBLEMS = new Map([
  ['pending', 'Your account is waiting for an administrator to approve it.'],
  ['disabled', 'Your account is disabled. Ask an administrator.'],
  ['failed', 'Single sign-on failed. Try again, or ask an administrator.'],
]);

export function LoginPage({ session }: { readonly session: Session }): ReactElement {
  const [search] = useSearchParams();
  const problem = PROBLEMS.get(search.get('problem') ?? '');
  const footer = session.registration === 'open' && (
    <>
      No account yet? <Link href="/register">Register</Link>
    </>
  );
  return (
    <Entrance title="Log in" footer={footer}>
      {problem !== undefined && (
        <p className="notice doubt" role="alert">
          {problem}
        </p>
      )}
      {session.needsSetup && (
        <p className="notice">
          There is no administrator yet. Open the setup link that the coordinator printed when it started.
        </p>
      )}
      <EntranceForm action="Log in" onSubmit={logIn}>
        <UsernameField autoFocus />
        <Field label="Password" name="password" type="password" autoComplete="current-password" required />
      </EntranceForm>
      {session.singleSignOn !== null && (
        <a className="button" href="/v1/auth/oidc" onClick={rememberDestination}>
          Continue with {session.singleSignOn}
        </a>
      )}
    </Entrance>
  );
}
