import { range } from '../../core/collections/range.js';
import type { SizeResult } from './measure-size.js';

type Method = keyof SizeResult['loopback'];

/** Colours from Okabe and Ito's palette, which colour-blind readers can tell apart. */
const SERIES: { method: Method; label: string; colour: string; width?: number; dashed?: boolean }[] = [
  { method: 'full', label: 'full', colour: '#555555' },
  { method: 'fullGzip', label: 'full, gzip', colour: '#555555', dashed: true },
  { method: 'attributes', label: 'attributes', colour: '#d55e00' },
  { method: 'identifiers', label: 'identifiers', colour: '#cc79a7' },
  { method: 'concurrent', label: 'concurrent', colour: '#009e73' },
  { method: 'sqlFourKeys', label: 'SQL blocking', colour: '#b07a00', dashed: true },
  { method: 'auto', label: 'auto', colour: '#0072b2', width: 3.5 },
];

const PANEL = { width: 480, height: 380, left: 66, right: 128, top: 46, bottom: 50 };
const LABEL_HEIGHT = 14;

/** Bytes and latency against rows, side by side, on logarithmic axes. */
export function chartOf(sizes: readonly SizeResult[]) {
  const bytes = panel(
    sizes,
    'Wire bytes of one enquiry (mean)',
    (size, method) => size.loopback[method].meanBytes,
    (power) => scaled(power, [' B', ' kB', ' MB', ' GB']),
  );
  const time = panel(
    sizes,
    'Latency on loopback (p50)',
    (size, method) => size.loopback[method].ms.p50,
    (power) => (power < 3 ? `${Number((10 ** power).toPrecision(1))} ms` : `${10 ** (power - 3)} s`),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${2 * PANEL.width} ${PANEL.height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#333">`,
    '<title>Bytes and latency of one enquiry against the rows at the site, by strategy</title>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...bytes,
    `<g transform="translate(${PANEL.width})">`,
    ...time,
    '</g>',
    '</svg>\n',
  ].join('\n');
}

function scaled(power: number, units: string[]) {
  return `${10 ** (power % 3)}${units[Math.floor(power / 3)]}`;
}

function panel(
  sizes: readonly SizeResult[],
  title: string,
  valueOf: (size: SizeResult, method: Method) => number,
  tickLabel: (power: number) => string,
) {
  const [left, right, top, bottom] = [
    PANEL.left,
    PANEL.width - PANEL.right,
    PANEL.top,
    PANEL.height - PANEL.bottom,
  ];
  const x = logAxis(
    sizes.map(({ rows }) => rows),
    left,
    right,
  );
  const y = logAxis(
    sizes.flatMap((size) => SERIES.map(({ method }) => valueOf(size, method))),
    bottom,
    top,
  );
  const parts = [
    `<text x="${left}" y="26" font-size="14" font-weight="bold">${title}</text>`,
    `<text x="${(left + right) / 2}" y="${bottom + 38}" text-anchor="middle">rows at the site</text>`,
    ...y.powers.flatMap((power) => [
      `<path d="M${left} ${y.at(10 ** power)}H${right}" stroke="#e4e4e4"/>`,
      `<text x="${left - 8}" y="${y.at(10 ** power)}" dy="4" text-anchor="end">${tickLabel(power)}</text>`,
    ]),
    ...x.powers.map(
      (power) =>
        `<text x="${x.at(10 ** power)}" y="${bottom + 18}" text-anchor="middle">${scaled(power, ['', ' thousand', ' million'])}</text>`,
    ),
  ];

  // Each line is labelled at its end. From the top down, a label makes way for the one above it.
  const ends = SERIES.map((series) => ({ ...series, end: y.at(valueOf(sizes.at(-1)!, series.method)) }));
  let lastLabel = -Infinity;
  for (const { method, label, colour, width = 1.5, dashed, end } of ends.sort(
    (one, other) => one.end - other.end,
  )) {
    const points = sizes.map((size) => [x.at(size.rows), y.at(valueOf(size, method))]);
    lastLabel = Math.max(end, lastLabel + LABEL_HEIGHT);
    parts.push(
      `<polyline points="${points.join(' ')}" fill="none" stroke="${colour}" stroke-width="${width}"${dashed ? ' stroke-dasharray="5 4"' : ''}/>`,
      ...points.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="${width + 1}" fill="${colour}"/>`),
      `<text x="${right + 10}" y="${lastLabel}" dy="4" fill="${colour}"${width > 2 ? ' font-weight="bold"' : ''}>${label}</text>`,
    );
  }
  return parts;
}

function logAxis(values: readonly number[], from: number, to: number) {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const high = Math.max(low + 1, Math.ceil(Math.log10(Math.max(...values))));
  return {
    powers: range(low, high + 1),
    at: (value: number) => Math.round(from + ((to - from) * (Math.log10(value) - low)) / (high - low)),
  };
}
