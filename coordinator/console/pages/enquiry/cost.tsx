import type { ReactElement } from 'react';
import { formatBytes, formatCount, plural } from '../../../../core/format/numbers.js';
import type { SiteResult } from '../../../api/schemas/enquiries.js';
import { totalOf } from '../../api/bytes.js';
import { spoken } from '../../parts/words.js';

interface CostProps {
  readonly result: SiteResult;
}

export function CostHeadline({ result }: CostProps): ReactElement {
  const { bytes, roundTrips, milliseconds, fullTransferBytes, tooLittleEvidence } = result;
  const total = totalOf(bytes);
  return (
    <small className="dotted">
      <span>
        {formatBytes(total)} in {plural(roundTrips, 'round trip')}
      </span>
      <span>{formatCount(Math.ceil(milliseconds))} ms</span>
      {fullTransferBytes !== null && total > 0 && !tooLittleEvidence && (
        <span>{againstCopy(fullTransferBytes / total)}</span>
      )}
    </small>
  );
}

/** The copy's size is an estimate, so two figures are enough. */
function againstCopy(times: number): string {
  if (times < 1.1) {
    return times < 0.9 ? 'more than a copy' : 'about as much as a copy';
  }
  return `${formatCount(Number(times.toPrecision(2)))} times less than a copy`;
}

export function Cost({ result }: CostProps): ReactElement {
  const { bytes, fullTransferBytes, disclosed, compared } = result;
  const total = totalOf(bytes);
  const meter = (name: string, amount: number, className: string): ReactElement => (
    <div className={className}>
      <dt>{name}</dt>
      <dd>
        {formatBytes(amount)}
        <i style={{ width: `${(100 * amount) / Math.max(1, total, fullTransferBytes ?? 0)}%` }} />
      </dd>
    </div>
  );
  return (
    <div className="cost">
      <section>
        <h4>Bytes on the wire</h4>
        <dl className="meters">
          {meter('This enquiry, with TLS', total, 'spent')}
          {fullTransferBytes !== null && meter('A full copy, estimated', fullTransferBytes, 'copy')}
        </dl>
      </section>
      <section>
        <h4>The site learned</h4>
        <p>
          {disclosed.enquiryValues === 0
            ? 'None of your values'
            : `${formatCount(disclosed.enquiryValues)} of your values`}
          {compared.length > 0 && (
            <span className="quiet">: {compared.map(spoken).join(', ').toLowerCase()}</span>
          )}
        </p>
      </section>
      <section>
        <h4>You learned</h4>
        <p>
          {plural(disclosed.values, 'value')}
          {disclosed.values > 0 && (
            <span className="quiet">
              , {disclosed.valuesOfNonMatches === 0 ? 'none' : formatCount(disclosed.valuesOfNonMatches)} of
              them from non-matches
            </span>
          )}
        </p>
        <p>
          {plural(disclosed.answers, 'yes/no answer')} <span className="quiet">about single rows</span>
        </p>
      </section>
    </div>
  );
}
