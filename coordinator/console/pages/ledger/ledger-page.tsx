import './ledger.css';
import { type ReactElement, useState } from 'react';
import { hasRole, useUser } from '../../api/session.js';
import { Segments } from '../../parts/field.js';
import { Page } from '../../parts/page.js';
import { countDays, dayAt } from './figures.js';
import { Overview } from './overview.js';

/** A chart has no room for more columns. */
const MOST_DAYS = 366;
const PERIODS = ['7', '30', '90'].map((days) => [days, `${days} days`] as const);

export function LedgerPage(): ReactElement {
  const whose = hasRole(useUser(), 'administrator') ? "everyone's" : 'your';
  const [now] = useState(Date.now);
  const lastDays = (days: number): { from: string; to: string } => ({
    from: dayAt(now, 1 - days),
    to: dayAt(now),
  });
  const [{ from, to }, setPeriod] = useState(lastDays(30));
  const days = countDays(from, to);
  const actions = (
    <>
      <Segments
        label="Period"
        value={to === dayAt(now) ? String(days) : ''}
        options={PERIODS}
        onChange={(chosen) => setPeriod(lastDays(Number(chosen)))}
      />
      <span className="row">
        <input
          type="date"
          aria-label="First day"
          value={from}
          onChange={({ target }) => setPeriod({ from: target.value, to })}
        />
        to
        <input
          type="date"
          aria-label="Last day"
          value={to}
          onChange={({ target }) => setPeriod({ from, to: target.value })}
        />
      </span>
    </>
  );
  return (
    <Page title="Ledger" summary={`What ${whose} enquiries cost, and what they disclosed.`} actions={actions}>
      {days >= 1 && days <= MOST_DAYS ? (
        <Overview from={from} to={to} />
      ) : (
        <p className="notice doubt" role="status">
          Choose a first day, and a last day within a year after it.
        </p>
      )}
    </Page>
  );
}
