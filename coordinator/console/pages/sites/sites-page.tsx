import './sites.css';
import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { formatCount, plural } from '../../../../core/format/numbers.js';
import type { Site } from '../../../api/schemas/sites.js';
import { refresh, usePages } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Facts } from '../../parts/facts.js';
import { Page } from '../../parts/page.js';
import { Empty, Failure, Paged } from '../../parts/states.js';
import { spoken, Time } from '../../parts/words.js';
import { DatasetTerms } from './dataset-terms.js';

const HEALTH = {
  up: <span className="badge good">Up</span>,
  down: <span className="badge bad">Down</span>,
  unknown: <span className="badge">Checking…</span>,
};

export function SitesPage(): ReactElement {
  const pages = usePages<Site>('/v1/sites', {
    every: (sites = []) => (sites.some(({ health }) => health === 'unknown') ? 1000 : 30_000),
  });
  const down = pages.data?.filter(isDown).length ?? 0;
  const summary = (
    <>
      Whom we can ask, and what each allows.{' '}
      {down > 0 && <span className="badge bad">{plural(down, 'site is', 'sites are')} down</span>}
    </>
  );
  const empty = (
    <Empty title="No site has been joined">
      Whoever runs this coordinator can add a site's card with <code>matchtree coordinator add-site</code>.
    </Empty>
  );
  return (
    <Page title="Sites" summary={summary}>
      <Paged pages={pages} what="sites" empty={empty}>
        {(sites) =>
          sites
            .toSorted((left, right) => Number(isDown(right)) - Number(isDown(left)))
            .map((site) => <SitePanel key={site.name} site={site} />)
        }
      </Paged>
    </Page>
  );
}

function isDown({ health }: Site): boolean {
  return health === 'down';
}

function SitePanel({ site }: { readonly site: Site }): ReactElement {
  const checking = useMutation({
    mutationFn: () => request('GET', `/v1/sites/${encodeURIComponent(site.name)}`),
    onSuccess: () => refresh('/v1/sites'),
  });
  const isDescribed = site.health === 'up' || site.datasets.length > 0;
  return (
    <section className="panel stack site-panel" data-health={site.health} aria-label={site.name}>
      <div className="row apart">
        <div className="row">
          <h2>{site.name}</h2>
          {HEALTH[site.health]}
        </div>
        <button type="button" disabled={checking.isPending} onClick={() => checking.mutate()}>
          {checking.isPending ? 'Checking…' : 'Check now'}
        </button>
      </div>
      <Failure error={checking.error} />
      {isDown(site) && (
        <p className="notice bad">
          <span>
            <strong>Enquiries get no answer from this site.</strong> {site.problem}
            {isDescribed && '\nWhat follows is as it last described itself.'}
          </span>
        </p>
      )}
      {site.warning !== null && <p className="notice doubt">{site.warning}</p>}
      <Facts
        of={{
          Address: <code>{site.address}</code>,
          'Our certificate expires': <Time at={site.certificateExpiresAt} />,
          Checked: site.checkedAt && <Time at={site.checkedAt} />,
          'Answered in':
            site.milliseconds === null || site.health !== 'up'
              ? null
              : `${formatCount(Math.ceil(site.milliseconds))} ms`,
          Purpose: isDescribed ? (site.purposeRequired ? 'Required' : 'Optional') : null,
        }}
      />
      {site.datasets.map((dataset) => (
        <DatasetTerms key={dataset.name} dataset={dataset} />
      ))}
      {site.health === 'up' && site.datasets.length === 0 && (
        <p className="quiet">It grants us no dataset.</p>
      )}
      {isDescribed && <Budgets budgets={site.budgets} />}
    </section>
  );
}

function Budgets({ budgets }: Pick<Site, 'budgets'>): ReactElement {
  const { enquiriesPerMinute, perEnquiry, perDay } = budgets;
  const periods: Record<string, Record<string, number>> = {
    'a minute': enquiriesPerMinute === null ? {} : { enquiries: enquiriesPerMinute },
    'an enquiry': perEnquiry,
    'a day': perDay,
  };
  const limits = Object.entries(periods).flatMap(([period, budget]) =>
    Object.entries(budget).map(([measure, most]) => ({ measure, text: `${formatCount(most)} ${period}` })),
  );
  const byMeasure = limits.map(({ measure }) => {
    const texts = limits.filter((limit) => limit.measure === measure).map(({ text }) => text);
    return [spoken(measure), texts.join('\n')] as const;
  });
  return (
    <div className="site-part site-budgets">
      <h3>Budgets</h3>
      {limits.length === 0 ? (
        <p className="quiet">No limits.</p>
      ) : (
        <Facts of={Object.fromEntries(byMeasure)} />
      )}
    </div>
  );
}
