import type { ReactElement } from 'react';
import { formatBytes, formatPercent } from '../../../../core/format/numbers.js';
import { bytesOf, type Measure, type Series, sum, ticksTo } from './figures.js';

const DAY = new Intl.DateTimeFormat(undefined, { day: 'numeric', month: 'short', timeZone: 'UTC' });
/** As many as fit on a phone. */
const MOST_DAY_LABELS = 5;

interface DailyChartProps {
  readonly title: string;
  readonly days: readonly string[];
  readonly series: readonly Series[];
  readonly measure: Measure;
  readonly format: (amount: number) => string;
  readonly formatTick: (amount: number) => string;
}

/** Of boxes and not SVG, so that its text keeps its size at any width. */
export function DailyChart({
  title,
  days,
  series,
  measure,
  format,
  formatTick,
}: DailyChartProps): ReactElement {
  const columns = days.map((day) => {
    const parts = series
      .map(({ name, colour, lines }) => {
        const amount = sum(
          lines.filter((line) => line.day === day),
          measure,
        );
        return { name, colour, amount };
      })
      .filter(({ amount }) => amount > 0);
    const total = parts.reduce((all, { amount }) => all + amount, 0);
    return { day, label: DAY.format(new Date(day)), parts, total };
  });
  const most = Math.max(...columns.map(({ total }) => total));
  const busiest = columns.find(({ total }) => total === most)?.label ?? '';
  const ticks = ticksTo(most);
  const heightOf = (amount: number): string => `${(100 * amount) / Math.max(...ticks)}%`;
  const labelEvery = Math.ceil(days.length / MOST_DAY_LABELS);
  return (
    <figure className="panel stack">
      <h2>{title}</h2>
      <div
        className="daily-chart"
        role="img"
        aria-label={`${title}. The most was ${format(most)}, on ${busiest}. The table below has every figure.`}
      >
        {ticks.map((tick) => (
          <div key={tick} className="daily-tick" style={{ bottom: heightOf(tick) }}>
            <span>{formatTick(tick)}</span>
          </div>
        ))}
        {columns.map(({ day, label, parts, total }, index) => (
          <div
            key={day}
            className="daily-column"
            title={[
              `${label}: ${format(total)}`,
              ...parts.map(({ name, amount }) => `${name}: ${format(amount)}`),
            ].join('\n')}
          >
            {parts.map(({ name, colour, amount }) => (
              <i key={name} style={{ height: heightOf(amount), background: colour }} />
            ))}
            {(days.length - 1 - index) % labelEvery === 0 && <span>{label}</span>}
          </div>
        ))}
      </div>
      <ul className="chart-legend row">
        {series.map(({ name, colour }) => (
          <li key={name}>
            <i style={{ background: colour }} />
            {name}
          </li>
        ))}
      </ul>
    </figure>
  );
}

interface SharesProps {
  readonly title: string;
  readonly series: readonly Series[];
}

export function Shares({ title, series }: SharesProps): ReactElement {
  const total = sum(
    series.flatMap(({ lines }) => lines),
    bytesOf,
  );
  return (
    <figure className="panel stack">
      <h2>{title}</h2>
      <ul className="shares">
        {series.map(({ name, colour, lines }) => {
          const bytes = sum(lines, bytesOf);
          const share = bytes / Math.max(1, total);
          return (
            <li key={name}>
              <span>{name}</span>
              <span className="share-bar">
                <i style={{ width: `${100 * share}%`, background: colour }} />
              </span>
              <span className="number">{formatBytes(bytes)}</span>
              <span className="number quiet">{formatPercent(share)}</span>
            </li>
          );
        })}
      </ul>
    </figure>
  );
}
