import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import type { ResetCode, Role, User, UserChange } from '../../../api/schemas/accounts.js';
import { refresh, SESSION_PATH } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { useUser } from '../../api/session.js';
import { Confirm } from '../../parts/confirm.js';
import { ShownOnce } from '../../parts/shown-once.js';
import { Failure } from '../../parts/states.js';
import { spoken, Time } from '../../parts/words.js';

const ROLES: readonly Role[] = ['investigator', 'reviewer', 'administrator'];

export function UserLine({ user }: { readonly user: User }): ReactElement {
  const { id, name, username, status, logsInWith, lastLoginAt } = user;
  const isSelf = useUser().id === id;
  async function change(body: UserChange): Promise<void> {
    await request('PATCH', `/v1/users/${id}`, { body });
    await Promise.all([refresh('/v1/users'), refresh(SESSION_PATH)]);
  }
  const changing = useMutation({ mutationFn: change, scope: { id } });
  const resetting = useMutation({
    mutationFn: () => request<ResetCode>('POST', `/v1/users/${id}/reset`),
    gcTime: 0,
  });
  const reset = resetting.data;
  return (
    <li className="user-line">
      <div>
        <strong>{name}</strong> {isSelf && <span className="badge">You</span>}{' '}
        {logsInWith === 'oidc' && <span className="badge">Single sign-on</span>}
        <small>{username}</small>
      </div>
      <small>
        {lastLoginAt === null ? 'Registered' : 'Last login'} <Time at={lastLoginAt ?? user.createdAt} />
      </small>
      <select
        aria-label={`Role of ${username}`}
        value={(changing.isPending ? changing.variables.role : undefined) ?? user.role}
        // One slip of an arrow key would otherwise lock an administrator out of this page.
        disabled={isSelf}
        onChange={({ target }) => changing.mutate({ role: ROLES[target.selectedIndex] })}
      >
        {ROLES.map((role) => (
          <option key={role} value={role}>
            {spoken(role)}
          </option>
        ))}
      </select>
      <div className="row">
        {status !== 'active' && (
          <button
            type="button"
            className={status === 'pending' ? 'primary' : undefined}
            aria-label={`${status === 'pending' ? 'Approve' : 'Enable'} ${username}`}
            onClick={() => changing.mutate({ status: 'active' })}
          >
            {status === 'pending' ? 'Approve' : 'Enable'}
          </button>
        )}
        {status === 'active' && logsInWith === 'password' && !isSelf && (
          <button
            type="button"
            aria-label={`Reset link for ${username}`}
            disabled={resetting.isPending}
            onClick={() => resetting.mutate()}
          >
            Reset link
          </button>
        )}
        {status !== 'disabled' && !isSelf && (
          <Confirm
            verb={status === 'pending' ? 'Refuse' : 'Disable'}
            subject={username}
            act={() => change({ status: 'disabled' })}
          >
            Any logins and tokens of theirs end at once. You can enable the account again later.
          </Confirm>
        )}
      </div>
      <Failure error={changing.error ?? resetting.error} />
      {reset !== undefined && (
        <ShownOnce
          label="Reset link"
          secret={`${location.origin}/reset#${reset.code}`}
          onHide={resetting.reset}
        >
          Give {name} this link to choose a new password. It is shown only now, and works once, until{' '}
          <Time at={reset.expiresAt} />. Using it ends their logins and tokens.
        </ShownOnce>
      )}
    </li>
  );
}
