import { groupBy } from '../../../core/collections/group-by.js';
import { range } from '../../../core/collections/range.js';
import { formatBits, formatCount } from '../../../core/format/numbers.js';
import { logOdds } from '../../model/odds.js';
import { Scale } from './bars.js';
import { type Markup, markup } from './markup.js';
import type { ModelSummary, PageContent } from './page-content.js';

type Histogram = PageContent['histogram'];

/** More would be thinner than the gaps between them on a phone. */
const MAX_BARS = 80;
const MAX_TICKS = 10;
const MAX_GRID_LINES = 4;

/** In pixels from the top. The thresholds' labels go above the plot, and the axis's below it. */
const PLOT_TOP = 48;
const PLOT_BOTTOM = 228;
const HEIGHT = 250;
/** The few links near a threshold matter the most, and must not vanish beside the many above it. */
const MIN_BAR_HEIGHT = 2;

interface Bin {
  readonly from: number;
  readonly to: number;
  readonly matches: number;
  readonly possibles: number;
}

export function histogramSection(histogram: Histogram, { prior, thresholds }: ModelSummary): Markup {
  const match = logOdds(thresholds.match) - logOdds(prior);
  const possible = logOdds(thresholds.possible) - logOdds(prior);
  return markup`
<section>
  <h2>Links by weight</h2>
  <p>A pair is a <span class="key match">match</span> from ${formatBits(match)} bits, and
    <span class="key possible">possible</span> from ${formatBits(possible)}. Only reported pairs are ever scored in
    full: the others are dropped as soon as they cannot reach the lower threshold, so none of them is shown.</p>
  ${histogram.length === 0 ? markup`<p class="empty">No pair was linked.</p>` : chart(histogram, match, possible)}
</section>`;
}

function chart(histogram: Histogram, match: number, possible: number): Markup {
  const extent = new Scale([match, possible, ...histogram.flatMap(({ bits }) => [bits, bits + 1])]);
  const span = extent.most - extent.least;
  const bitsInBin = Math.ceil(span / MAX_BARS);
  const bins = binsOf(histogram, bitsInBin);
  const margin = Math.max(bitsInBin, span / 20);
  const scale = new Scale([extent.least - margin, extent.most + margin]);

  const tallest = Math.max(...bins.map((bin) => bin.matches + bin.possibles));
  const heightOf = (links: number): number => (links / tallest) * (PLOT_BOTTOM - PLOT_TOP);
  const gridLines = roundValues(0, tallest, MAX_GRID_LINES).map((links) => {
    const y = Math.round(PLOT_BOTTOM - heightOf(links));
    return markup`<line class="grid" x2="100%" y1="${y}" y2="${y}"/>
      <text x="-6" y="${y + 4}" text-anchor="end">${formatCount(links)}</text>`;
  });
  const ticks = roundValues(scale.least, scale.most, MAX_TICKS).map(
    (bits) => markup`<text x="${scale.position(bits)}" y="${HEIGHT - 5}" text-anchor="middle">${bits}</text>`,
  );

  return markup`
  <figure>
    <svg class="histogram" height="${HEIGHT}" role="img" aria-label="The number of links at each weight">
      <rect class="unscored" width="${scale.position(possible)}" y="${PLOT_TOP}" height="${PLOT_BOTTOM - PLOT_TOP}"/>
      ${gridLines}${ticks}
      ${bins.map((bin) => stack(bin, scale, heightOf))}
      ${thresholdMark('possible', possible, scale, 0)}
      ${thresholdMark('match', match, scale, 18)}
    </svg>
    <figcaption>Weight in bits, without the prior. A bar counts the links within
      ${bitsInBin === 1 ? 'one bit' : `${bitsInBin} bits`}.</figcaption>
  </figure>`;
}

function binsOf(histogram: Histogram, bitsInBin: number): Bin[] {
  const groups = groupBy(histogram, ({ bits }) => Math.floor(bits / bitsInBin) * bitsInBin);
  const total = (counts: Histogram): number => counts.reduce((sum, { links }) => sum + links, 0);
  return Array.from(groups, ([from, counts]) => ({
    from,
    to: from + bitsInBin,
    matches: total(counts.filter(({ decision }) => decision === 'match')),
    possibles: total(counts.filter(({ decision }) => decision === 'possible')),
  }));
}

function stack(
  { from, to, matches, possibles }: Bin,
  scale: Scale,
  heightOf: (links: number) => number,
): Markup {
  const visibleHeight = (links: number): number =>
    links === 0 ? 0 : Math.max(MIN_BAR_HEIGHT, Math.round(heightOf(links)));
  const gap = (to - from) / 16;
  const block = (decision: string, links: number, below: number): Markup | false =>
    links > 0 &&
    markup`<rect class="${decision}" x="${scale.position(from + gap)}" width="${scale.width(from + gap, to - gap)}"
        y="${PLOT_BOTTOM - visibleHeight(below) - visibleHeight(links)}" height="${visibleHeight(links)}"/>`;
  return markup`
      <g><title>${from} to ${to} bits: ${formatCount(matches)} match, ${formatCount(possibles)} possible</title>
        ${block('possible', possibles, 0)}${block('match', matches, possibles)}</g>`;
}

function thresholdMark(decision: string, bits: number, scale: Scale, top: number): Markup {
  const x = scale.position(bits);
  const [anchor, offset] = scale.share(bits) < 0.5 ? ['start', 5] : ['end', -5];
  return markup`
      <line class="threshold ${decision}" x1="${x}" x2="${x}" y1="${top + 2}" y2="${PLOT_BOTTOM}"/>
      <text class="label ${decision}" x="${x}" dx="${offset}" y="${top + 12}" text-anchor="${anchor}">${decision} from ${formatBits(bits)}</text>`;
}

/** The multiples within a range of 1, 2 or 5 times a power of ten, as closely as `steps` steps allow. */
function roundValues(least: number, most: number, steps: number): number[] {
  const rough = Math.max(1, (most - least) / steps);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  return range(Math.ceil(least / step), Math.floor(most / step) + 1).map((multiple) => multiple * step);
}
