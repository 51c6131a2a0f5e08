import './shell.css';
import { useMutation } from '@tanstack/react-query';
import { type ReactElement, type ReactNode, useEffect, useRef } from 'react';
import { Link, useLocation } from 'wouter';
import { refresh, SESSION_PATH } from '../api/queries.js';
import { request } from '../api/request.js';
import { useUser } from '../api/session.js';
import { takeDestination } from '../pages/entrance/destination.js';
import { useShortcuts } from '../parts/shortcuts.js';
import { Failure } from '../parts/states.js';
import { Brand } from './brand.js';
import { Navigation } from './navigation.js';
import { ENQUIRY_PATH } from './routes.js';
import { ShortcutList } from './shortcut-list.js';
import { ThemeSwitch } from './theme-switch.js';

export function Shell({ children }: { readonly children: ReactNode }): ReactElement {
  const { name } = useUser();
  const [path, navigate] = useLocation();
  const main = useRef<HTMLElement>(null);
  const logOut = useMutation({
    async mutationFn() {
      await request('POST', '/v1/auth/logout');
      await refresh(SESSION_PATH);
      // Whoever logs in next should not land on this user's page.
      navigate('/');
    },
  });

  // The enquiry page has the same key for its own form.
  useShortcuts({ '/': ENQUIRY_PATH.test(path) ? undefined : () => navigate('/') });
  useEffect(() => {
    if (main.current?.contains(document.activeElement) === false) {
      main.current.focus({ preventScroll: true });
      scrollTo(0, 0);
    }
  }, [path]);
  useEffect(() => {
    const destination = takeDestination();
    if (destination !== null) {
      navigate(destination, { replace: true });
    }
  }, [navigate]);

  return (
    <>
      <header className="shell-bar">
        <a className="button skip-link" href="#main">
          Skip to the page
        </a>
        <Brand />
        <Navigation />
        <div className="shell-tools">
          <ShortcutList />
          <ThemeSwitch />
          <Link href="/account" title={name} aria-current={path === '/account' ? 'page' : undefined}>
            Account
          </Link>
          <button type="button" onClick={() => logOut.mutate()}>
            Log out
          </button>
        </div>
      </header>
      <main id="main" className="stack shell-main" tabIndex={-1} ref={main}>
        <Failure error={logOut.error} retry={logOut.mutate} />
        {children}
      </main>
    </>
  );
}
