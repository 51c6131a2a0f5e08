import './match.css';
import type { ReactElement, ReactNode } from 'react';
import { formatBits, plural } from '../../../../core/format/numbers.js';
import type { Match, Reason } from '../../../api/schemas/matches.js';
import type { Values } from '../../../api/schemas/shapes.js';
import { spoken } from '../words.js';
import { MarkedValues } from './marked-values.js';
import { type Axis, axisOf, Bar, type Fall, fallsOf, Thresholds } from './waterfall.js';

interface MatchDetailProps {
  readonly values: Values;
  readonly match: Match;
}

/** The enquiry beside the record, with what each comparison adds to the odds. */
export function MatchDetail({ values, match }: MatchDetailProps): ReactElement {
  const { scale, weight, record, withheld, expired } = match;
  if (expired === true) {
    return <p className="quiet">Its values, and the evidence from them, are no longer kept.</p>;
  }
  const falls = fallsOf(match);
  const axis = axisOf(match, falls);
  const shown = falls
    .map((fall) => ({ fall, attributes: attributesShown(fall.reason, values) }))
    .filter(({ attributes }) => attributes.length > 0);
  const others = Object.entries(record ?? {}).filter(
    ([name, own]) => own.length > 0 && !shown.some(({ attributes }) => attributes.includes(name)),
  );
  const sum = (name: string, bits: number, className: string): ReactElement => (
    <tbody className={`evidence-sum ${className}`}>
      <tr>
        <th scope="row" colSpan={4}>
          {name}
        </th>
        <td className="evidence-bits">{formatBits(bits)}</td>
        <td className="evidence-bar">
          <Bar axis={axis} scale={scale} to={bits} />
        </td>
      </tr>
    </tbody>
  );

  return (
    <div className="evidence">
      {withheld && (
        <p className="notice doubt">The site has such a record, but its policy does not let us see it.</p>
      )}
      <table aria-label="Evidence">
        <thead>
          <tr>
            <th className="evidence-name">
              <span className="unseen">Attribute</span>
            </th>
            <th>Enquiry</th>
            <th>Record</th>
            <th className="evidence-level">Agreement</th>
            <th className="evidence-bits" title="Each bit doubles the odds of a match.">
              Bits
            </th>
            <th className="evidence-bar">
              <Thresholds axis={axis} scale={scale} />
            </th>
          </tr>
        </thead>
        {sum('Odds before any evidence', scale.start, 'start')}
        {shown.map(({ fall, attributes }) => (
          <Comparison key={fall.reason.comparison} {...{ values, match, axis, fall, attributes }} />
        ))}
        {sum('Odds with the evidence', scale.start + weight, `total ${match.decision}`)}
      </table>
      {others.length > 0 && (
        <div className="evidence-others">
          <span className="quiet">Also in the record:</span>
          <dl>
            {others.map(([name, own]) => (
              <div key={name}>
                <dt>{spoken(name)}</dt>
                <dd>
                  <bdi>{own.join('; ')}</bdi>
                </dd>
              </div>
            ))}
          </dl>
        </div>
      )}
    </div>
  );
}

/** Those that the enquiry gives. A comparison that has weight is never left out. */
function attributesShown({ attributes, weight, comparison }: Reason, values: Values): string[] {
  const given = attributes.filter((name) => valuesOf(values, name).length > 0);
  return given.length === 0 && weight !== 0 ? [attributes[0] ?? comparison] : given;
}

function valuesOf(values: Values | null, name: string): string[] {
  return values !== null && Object.hasOwn(values, name) ? (values[name] ?? []) : [];
}

interface ComparisonProps extends MatchDetailProps {
  readonly axis: Axis;
  readonly fall: Fall;
  readonly attributes: readonly string[];
}

function Comparison({ values, match, axis, fall, attributes }: ComparisonProps): ReactElement {
  const { reason, from, to } = fall;
  const rowSpan = attributes.length;
  // Such a reason as "all text" or "rank" has no values of its own, so none is missing or hidden.
  const hasValues = reason.attributes.length > 0;
  const absent = match.withheld ? 'withheld' : reason.level === 'missing' ? '—' : 'not shown';
  const side = (own: string[], other: string[], name: string, instead: string): ReactNode =>
    own.length === 0 ? (
      <span className="quiet">{instead}</span>
    ) : (
      <MarkedValues values={own} against={isWorthMarking(reason, name) ? other : []} />
    );
  return (
    <tbody>
      {attributes.map((name, index) => {
        const ours = valuesOf(values, name);
        const theirs = valuesOf(match.record, name);
        return (
          <tr key={name}>
            <th scope="row" className="evidence-name">
              {spoken(name)}
            </th>
            <td>{hasValues && side(ours, theirs, name, '—')}</td>
            <td>{hasValues && side(theirs, ours, name, absent)}</td>
            {index === 0 && (
              <>
                <td rowSpan={rowSpan} className="evidence-level">
                  {reason.level.replaceAll('_', ' ')}
                  <span className="quiet">{qualifier(reason)}</span>
                </td>
                <td rowSpan={rowSpan} className="evidence-bits">
                  {formatBits(reason.weight)}
                </td>
                <td rowSpan={rowSpan} className="evidence-bar">
                  <Bar axis={axis} scale={match.scale} from={from} to={to} />
                </td>
              </>
            )}
          </tr>
        );
      })}
    </tbody>
  );
}

/** What the model counts as the same, such as a date in another format, is no difference. */
function isWorthMarking({ level, attributes, rowsWithValue }: Reason, attribute: string): boolean {
  // Only an exact level has its rows counted, whatever the model calls it.
  const isCounted = rowsWithValue !== undefined && attributes.length === 1;
  return !isCounted && !['exact', `${attribute} exact`, 'missing'].includes(level);
}

function qualifier({ countedWith, rowsWithValue }: Reason): string {
  if (countedWith !== undefined) {
    return `, counted with ${countedWith.join(' and ').replaceAll('_', ' ')}`;
  }
  return rowsWithValue === undefined ? '' : `, in ${plural(rowsWithValue, 'row')}`;
}
