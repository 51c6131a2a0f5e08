import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import type { LEAST_PASSWORD_LENGTH } from '../../../api/schemas/accounts.js';
import { refresh, SESSION_PATH } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Field } from '../../parts/field.js';
import { Failure } from '../../parts/states.js';

/** Its type holds it to the server's, without the schemas' library in the bundle. */
const LEAST_LENGTH: typeof LEAST_PASSWORD_LENGTH = 12;
const BLANK = { current: '', password: '', again: '' };

export function PasswordForm({ username }: { readonly username: string }): ReactElement {
  const [draft, setDraft] = useState(BLANK);
  const changing = useMutation({
    async mutationFn() {
      const { again, ...body } = draft;
      if (again !== body.password) {
        throw new Error('The two new passwords differ. Type them again.');
      }
      await request('POST', '/v1/auth/password', { body });
      setDraft(BLANK);
      await refresh(SESSION_PATH);
    },
  });
  const secret = (name: keyof typeof BLANK, label: string, hint?: string): ReactElement => (
    <Field
      label={label}
      hint={hint}
      type="password"
      required
      autoComplete={name === 'current' ? 'current-password' : 'new-password'}
      minLength={name === 'password' ? LEAST_LENGTH : undefined}
      value={draft[name]}
      onChange={({ target }) => setDraft({ ...draft, [name]: target.value })}
    />
  );
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        changing.mutate();
      }}
    >
      {/* It tells a password manager whose password this is. */}
      <input hidden readOnly autoComplete="username" value={username} />
      {secret('current', 'Current password')}
      {secret('password', 'New password', `At least ${LEAST_LENGTH} characters.`)}
      {secret('again', 'New password again')}
      <Failure error={changing.error} />
      {changing.isSuccess && (
        <p className="notice" role="status">
          Your password is changed, and your other logins have ended. Your tokens still work.
        </p>
      )}
      <div>
        <button disabled={changing.isPending}>Change password</button>
      </div>
    </form>
  );
}
