import type { ReactElement } from 'react';
import { Route, Switch } from 'wouter';
import { UserContext, useSession } from './api/session.js';
import { Entrance } from './pages/entrance/entrance.js';
import { LoginPage } from './pages/entrance/login-page.js';
import { RegisterPage } from './pages/entrance/register-page.js';
import { ResetPage } from './pages/entrance/reset-page.js';
import { SetupPage } from './pages/entrance/setup-page.js';
import { Failure, Loading } from './parts/states.js';
import { Routes } from './shell/routes.js';
import { Shell } from './shell/shell.js';

/** Without a login, every page's address shows the login form, so that logging in leads to that page. */
export function App(): ReactElement {
  const { data: session, error, refetch } = useSession();
  if (session === undefined) {
    return error === null ? (
      <Loading what="Matchtree" />
    ) : (
      <Entrance title="No connection">
        <Failure error={error} retry={refetch} />
      </Entrance>
    );
  }
  return (
    <Switch>
      <Route path="/reset">
        <ResetPage />
      </Route>
      {session.user === null ? (
        <>
          <Route path="/register">
            <RegisterPage session={session} />
          </Route>
          <Route path="/setup">
            <SetupPage session={session} />
          </Route>
          <Route>
            <LoginPage session={session} />
          </Route>
        </>
      ) : (
        <Route>
          <UserContext key={session.user.id} value={session.user}>
            <Shell>
              <Routes />
            </Shell>
          </UserContext>
        </Route>
      )}
    </Switch>
  );
}
