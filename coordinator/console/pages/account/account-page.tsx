import '../../parts/form-grid.css';
import './account.css';
import type { ReactElement } from 'react';
import { useUser } from '../../api/session.js';
import { Page } from '../../parts/page.js';
import { spoken } from '../../parts/words.js';
import { OtherPrograms } from './other-programs.js';
import { PasswordForm } from './password-form.js';
import { Tokens } from './tokens.js';

export function AccountPage(): ReactElement {
  const { name, username, role, logsInWith } = useUser();
  return (
    <Page title="Account" summary={`${name} · ${username} · ${spoken(role)}`}>
      <div className="account">
        <div className="stack">
          <Tokens />
          <OtherPrograms />
        </div>
        <section className="panel stack">
          <h2>Password</h2>
          {logsInWith === 'password' ? (
            <PasswordForm username={username} />
          ) : (
            <p className="quiet">You log in by single sign-on, so your password is with its provider.</p>
          )}
        </section>
      </div>
    </Page>
  );
}
