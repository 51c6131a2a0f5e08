import { type ReactElement, useState } from 'react';
import { Link, Redirect, Route, Switch } from 'wouter';
import { hasRole, useUser } from '../api/session.js';
import { AccountPage } from '../pages/account/account-page.js';
import { EnquiryPage } from '../pages/enquiry/enquiry-page.js';
import { HistoryPage } from '../pages/history/history-page.js';
import { JobPage } from '../pages/jobs/job-page.js';
import { JobsPage } from '../pages/jobs/jobs-page.js';
import { NewJobPage } from '../pages/jobs/new-job-page.js';
import { LedgerPage } from '../pages/ledger/ledger-page.js';
import { ModelsPage } from '../pages/models/models-page.js';
import { ReviewsPage } from '../pages/reviews/reviews-page.js';
import { SitesPage } from '../pages/sites/sites-page.js';
import { UsersPage } from '../pages/users/users-page.js';
import { Page } from '../parts/page.js';
import { Empty } from '../parts/states.js';
import { ErrorBoundary } from './error-boundary.js';

/** One route for both addresses, so that the form keeps its focus when an enquiry gets its id. */
export const ENQUIRY_PATH = /^\/(?:enquiries\/(?<id>[\w-]+))?$/;

export function Routes(): ReactElement {
  const user = useUser();
  // Here, it outlasts the page but not the login.
  const [purpose, setPurpose] = useState('');
  return (
    <ErrorBoundary>
      <Switch>
        <Route path={ENQUIRY_PATH}>
          {({ id }) => <EnquiryPage id={id} purpose={purpose} onPurpose={setPurpose} />}
        </Route>
        <Route path="/history" component={HistoryPage} />
        <Route path="/jobs" component={JobsPage} />
        <Route path="/jobs/new" component={NewJobPage} />
        <Route path="/jobs/:id">{({ id }) => <JobPage key={id} id={id} />}</Route>
        <Route path="/reviews" component={ReviewsPage} />
        <Route path="/sites" component={SitesPage} />
        <Route path="/ledger" component={LedgerPage} />
        <Route path="/models" component={ModelsPage} />
        <Route path="/users" component={hasRole(user, 'administrator') ? UsersPage : NotAllowedPage} />
        <Route path="/account" component={AccountPage} />
        <Route path={/^\/(login|register|setup)$/}>
          <Redirect to="/" replace />
        </Route>
        <Route component={NotFoundPage} />
      </Switch>
    </ErrorBoundary>
  );
}

function NotFoundPage(): ReactElement {
  return (
    <Page title="Not found">
      <Empty title="There is no page at this address">
        Check the link, or <Link href="/">make an enquiry</Link>.
      </Empty>
    </Page>
  );
}

function NotAllowedPage(): ReactElement {
  return (
    <Page title="Not allowed">
      <Empty title="This page is for administrators">One of them can change your role.</Empty>
    </Page>
  );
}
