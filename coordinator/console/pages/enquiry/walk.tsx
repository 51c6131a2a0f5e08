import './walk.css';
import type { ReactElement } from 'react';
import { formatBytes, formatCount } from '../../../../core/format/numbers.js';
import type { SiteResult, Step } from '../../../api/schemas/enquiries.js';
import { totalOf } from '../../api/bytes.js';
import { spoken } from '../../parts/words.js';
import { Lookup } from './lookup.js';

/** The tree as it was walked: a trunk of steps, each with the candidates that it kept and dropped. */
export function Walk({ result }: { readonly result: SiteResult }): ReactElement {
  const { steps, rows } = result;
  const trips = [...new Set(steps.map(({ roundTrip }) => roundTrip))];
  return (
    <table className="walk" aria-label="The tree as it was walked">
      <thead>
        <tr>
          <th className="walk-trip" title="Steps with the same number travelled in one round trip.">
            Trip
          </th>
          <th className="walk-step">Step</th>
          <th className="walk-rows" title="The bars have a logarithmic scale.">
            Candidates
          </th>
          <th className="number walk-bytes">Bytes</th>
        </tr>
      </thead>
      {trips.map((trip) => (
        <tbody key={trip}>
          {steps
            .filter(({ roundTrip }) => roundTrip === trip)
            .map((step, index) => (
              <StepRows key={index} step={step} rows={rows ?? 0} startsTrip={index === 0} />
            ))}
        </tbody>
      ))}
    </table>
  );
}

interface StepRowsProps {
  readonly step: Step;
  readonly rows: number;
  readonly startsTrip: boolean;
}

function StepRows({ step, rows, startsTrip }: StepRowsProps): ReactElement {
  const { before, after } = step.kind === 'open' ? { before: rows, after: rows } : step;
  const dropped = before === null || after === null ? 0 : before - after;
  // On a linear scale, a few candidates among a million rows would not show.
  const share = (count: number): string => `${(100 * Math.log1p(count)) / Math.log1p(Math.max(1, rows))}%`;
  return (
    <>
      <tr>
        <td className="walk-trip">
          <span className={startsTrip ? undefined : 'unseen'}>{step.roundTrip}</span>
        </td>
        <th scope="row" className={`walk-step ${dropped > 0 ? 'narrows' : ''}`}>
          {describeStep(step)}
        </th>
        <td className="walk-rows">
          {after !== null && (
            <div className="funnel">
              <span>{formatCount(after)}</span>
              <span className="funnel-bars">
                {dropped > 0 && <i className="dropped" style={{ width: share(after + dropped) }} />}
                <i style={{ width: share(after) }} />
              </span>
              <small>{dropped > 0 && `${formatCount(dropped)} dropped`}</small>
            </div>
          )}
        </td>
        <td className="number walk-bytes">{formatBytes(totalOf(step.bytes))}</td>
      </tr>
      {step.lookup.length > 0 && (
        <tr>
          <td />
          <td colSpan={3} className="walk-branches">
            <Lookup lines={step.lookup} />
          </td>
        </tr>
      )}
    </>
  );
}

function describeStep({ kind, attribute, scanned }: Step): string {
  const subject = spoken(attribute ?? '').toLowerCase();
  switch (kind) {
    case 'open':
      return 'Open the dataset';
    case 'define':
      return 'Send the conditions';
    case 'count':
      return 'Count their rows';
    case 'select':
      return scanned ? 'Scan every row for any of' : 'Look up rows with any of';
    case 'find':
      return 'Find the record';
    case 'scan':
      return 'List every row';
    case 'test':
      return `Test ${subject}`;
    case 'fetch':
      return `Fetch ${subject}`;
    case 'reveal':
      return 'Reveal what matched';
    case 'recall':
      return 'Read known records again';
    case 'follow':
      return 'Follow a relation';
  }
}
