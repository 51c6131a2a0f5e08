import { type ReactElement, useState } from 'react';
import { Link, Redirect, Route, Switch } from 'wouter';
import { hasRole, useUser } from '../api/session.js';
import { AccountPage } from '../pages/account/account-page.js';
import { EnquiryPage } from '../pages/enquiry/enquiry-page.js';
import { EntitiesPage } from '../pages/entities/entities-page.js';
import { EntityPage } from '../pages/entities/entity-page.js';
import { HistoryPage } from '../pages/history/history-page.js';
import { JobPage } from '../pages/jobs/job-page.js';
import { JobsPage } from '../pages/jobs/jobs-page.js';
import { NewJobPage } from '../pages/jobs/new-job-page.js';
import { LedgerPage } from '../pages/ledger/ledger-page.js';
import { ModelsPage } from '../pages/models/models-page.js';
import { ReviewsPage } from '../pages/reviews/reviews-page.js';
import { SettingsPage } from '../pages/settings/settings-page.js';
import { SitesPage } from '../pages/sites/sites-page.js';
import { TextPage } from '../pages/text/text-page.js';
import { UsersPage } from '../pages/users/users-page.js';
import { WatchPage } from '../pages/watches/watch-page.js';
import { WatchesPage } from '../pages/watches/watches-page.js';
import { Page } from '../parts/page.js';
import { Empty } from '../parts/states.js';
import { ErrorBoundary } from './error-boundary.js';

/** One route for both addresses, so that the form keeps its focus when an enquiry gets its id. */
export const ENQUIRY_PATH = /^\/(?:enquiries\/(?<id>[\w-]+))?$/;

export function Routes(): ReactElement {
  const isAdministrator = hasRole(useUser(), 'administrator');
  // Here, they outlast the page but not the login.
  const [purpose, setPurpose] = useState('');
  const [filter, setFilter] = useState('');
  return (
    <ErrorBoundary>
      <Switch>
        <Route path={ENQUIRY_PATH}>
          {({ id }) => <EnquiryPage id={id} purpose={purpose} onPurpose={setPurpose} />}
        </Route>
        <Route path="/text" component={TextPage} />
        <Route path="/history" component={HistoryPage} />
        <Route path="/jobs" component={JobsPage} />
        <Route path="/jobs/new" component={NewJobPage} />
        <Route path="/jobs/:id">{({ id }) => <JobPage key={id} id={id} />}</Route>
        <Route path="/reviews" component={ReviewsPage} />
        <Route path="/entities">
          <EntitiesPage filter={filter} onFilter={setFilter} />
        </Route>
        <Route path="/entities/:id">{({ id }) => <EntityPage key={id} id={id} />}</Route>
        <Route path="/watches" component={WatchesPage} />
        <Route path="/watches/:id">{({ id }) => <WatchPage key={id} id={id} />}</Route>
        <Route path="/sites" component={SitesPage} />
        <Route path="/ledger" component={LedgerPage} />
        <Route path="/models" component={ModelsPage} />
        <Route path="/users" component={isAdministrator ? UsersPage : NotAllowedPage} />
        <Route path="/settings" component={isAdministrator ? SettingsPage : NotAllowedPage} />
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
