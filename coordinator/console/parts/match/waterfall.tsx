import type { CSSProperties, ReactElement } from 'react';
import { formatBits } from '../../../../core/format/numbers.js';
import type { Match, Reason } from '../../../api/schemas/matches.js';

/** The share of the axis that is kept beyond each threshold, for its label. */
const LABEL_ROOM = 0.3;

export interface Fall {
  readonly reason: Reason;
  /** The odds in bits, before the reason and after it. */
  readonly from: number;
  readonly to: number;
}

/** Turns odds in bits into a place across the waterfall, from 0 to 100. */
export type Axis = (bits: number) => number;

export function fallsOf({ scale, reasons }: Match): Fall[] {
  let odds = scale.start;
  return reasons.map((reason) => {
    const from = odds;
    odds += reason.weight;
    return { reason, from, to: odds };
  });
}

export function axisOf({ scale, weight }: Match, falls: readonly Fall[]): Axis {
  const points = [
    scale.start,
    scale.start + weight,
    scale.possible,
    scale.match,
    ...falls.map(({ to }) => to),
  ];
  const room = LABEL_ROOM * Math.max(1, Math.max(...points) - Math.min(...points));
  const least = Math.min(...points, scale.possible - room);
  const most = Math.max(...points, scale.match + room);
  return (bits) => (100 * (bits - least)) / (most - least);
}

interface ScaleProps {
  readonly axis: Axis;
  readonly scale: Match['scale'];
}

export function Thresholds({ axis, scale }: ScaleProps): ReactElement {
  return (
    <>
      <span className="unseen">
        Odds so far. Possible from {formatBits(scale.possible)} bits, and a match from{' '}
        {formatBits(scale.match)}.
      </span>
      <div className="thresholds" aria-hidden="true">
        <span style={{ right: `${100 - axis(scale.possible)}%` }}>possible</span>
        <span style={{ left: `${axis(scale.match)}%` }}>match</span>
      </div>
    </>
  );
}

interface BarProps extends ScaleProps {
  /** Without it, `to` is drawn as a point. */
  readonly from?: number;
  readonly to: number;
}

export function Bar({ axis, scale, from, to }: BarProps): ReactElement {
  const between = (one: number, other: number): CSSProperties => ({
    left: `${axis(Math.min(one, other))}%`,
    right: `${100 - axis(Math.max(one, other))}%`,
  });
  return (
    <>
      <span className="unseen">{formatBits(to)}</span>
      <div className="waterfall" aria-hidden="true">
        <i className="waterfall-band" style={between(scale.possible, scale.match)} />
        <i className="waterfall-link" style={{ left: `${axis(from ?? to)}%` }} />
        <i className="waterfall-link onward" style={{ left: `${axis(to)}%` }} />
        {from === undefined ? (
          <i className="waterfall-point" style={{ left: `${axis(to)}%` }} />
        ) : (
          from !== to && (
            <i className={`waterfall-bar ${to < from ? 'against' : ''}`} style={between(from, to)} />
          )
        )}
      </div>
    </>
  );
}
