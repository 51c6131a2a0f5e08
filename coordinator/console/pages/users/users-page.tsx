import '../../parts/panel-list.css';
import './users.css';
import type { ReactElement } from 'react';
import type { User } from '../../../api/schemas/accounts.js';
import { usePages } from '../../api/queries.js';
import { Page } from '../../parts/page.js';
import { Paged } from '../../parts/states.js';
import { UserLine } from './user-line.js';

const GROUPS = [
  ['pending', 'Waiting for approval'],
  ['active', 'Active'],
  ['disabled', 'Disabled'],
] as const;

export function UsersPage(): ReactElement {
  return (
    <Page
      title="Users"
      summary="Investigators enquire. Reviewers also decide pairs. Administrators see everything, and manage users and models."
    >
      {GROUPS.map(([status, title]) => (
        <UserGroup key={status} status={status} title={title} />
      ))}
    </Page>
  );
}

function UserGroup({
  status,
  title,
}: {
  readonly status: User['status'];
  readonly title: string;
}): ReactElement {
  const pages = usePages<User>('/v1/users', { query: { status } });
  const empty = <p className="quiet">Nobody.</p>;
  return (
    <section className="stack user-group" aria-label={title}>
      <h2>{title}</h2>
      <Paged pages={pages} what="users" empty={empty}>
        {(users) => (
          <ul className="panel-list" data-status={status}>
            {users.map((user) => (
              <UserLine key={user.id} user={user} />
            ))}
          </ul>
        )}
      </Paged>
    </section>
  );
}
