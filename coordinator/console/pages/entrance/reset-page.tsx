import { type ReactElement, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { refresh, SESSION_PATH } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Field } from '../../parts/field.js';
import { type Entered, Entrance, EntranceForm, NewPasswordField } from './entrance.js';
import { useLinkCode } from './link-code.js';

export function ResetPage(): ReactElement {
  const code = useLinkCode();
  const [, navigate] = useLocation();
  const [isDone, setDone] = useState(false);
  async function reset(entered: Entered): Promise<void> {
    await request('POST', '/v1/auth/reset', { body: { code, ...entered } });
    await refresh(SESSION_PATH);
    setDone(true);
    navigate('/reset', { replace: true });
  }

  if (isDone) {
    return (
      <Entrance title="Password changed">
        <p role="alert">You can log in with your new password.</p>
        <Link className="button primary" href="/login">
          Log in
        </Link>
      </Entrance>
    );
  }
  return (
    <Entrance title="Choose a new password" footer={<Link href="/login">Back to logging in</Link>}>
      <EntranceForm action="Change the password" onSubmit={reset}>
        {code === '' && (
          <Field
            label="Reset code"
            name="code"
            autoComplete="off"
            hint="An administrator can give you one."
            required
          />
        )}
        <NewPasswordField label="New password" />
      </EntranceForm>
    </Entrance>
  );
}
