import { formatBits } from '../../../core/format/numbers.js';
import { logOdds } from '../../model/odds.js';
import { bar, rule, Scale, track } from './bars.js';
import { formatChance, formatRounded } from './figures.js';
import { type Markup, markup } from './markup.js';
import type { ModelSummary } from './page-content.js';
import { userText, userTexts } from './user-text.js';

type Comparison = ModelSummary['comparisons'][number];
type Chances = Pick<Comparison['levels'][number], 'm' | 'u'>;

export function weightsSection({ origin, prior, comparisons }: ModelSummary): Markup {
  if (comparisons.length === 0) {
    return markup`<section><h2>The model</h2><p>${origin}</p></section>`;
  }
  const levels = comparisons.flatMap((comparison) => comparison.levels);
  const together = levels.flatMap((level) => level.together ?? []);
  const scale = new Scale([0, ...[...levels, ...together].map(weightOf)]);
  return markup`
<section>
  <h2>The model’s weights</h2>
  <p>${origin}</p>
  <p>A level weighs log<sub>2</sub>(m/u) bits, where m is its chance for two records of the same thing, and u for
    two of different things. A missing value weighs 0. Before any evidence, one pair in ${formatRounded(1 / prior)}
    is a match: a prior of ${formatBits(logOdds(prior))} bits.</p>
  <table class="weights">
    <thead><tr>
      <th>Level</th><th class="number">m</th><th class="number">u</th><th class="number">Bits</th>
      <th class="drawing"><span class="key against">against</span> <span class="key for">for a match</span></th>
    </tr></thead>
    ${comparisons.map((comparison) => comparisonRows(comparison, scale))}
  </table>
  ${
    levels.some((level) => level.termFrequency) &&
    markup`<p class="note">* A typical weight. For each pair, u is the share of rows that hold the agreeing value,
      so a rare value weighs more.</p>`
  }
  ${
    together.length > 0 &&
    markup`<p class="note">Comparisons that travel together tend to agree together, as a household’s street and
      phone do. Once one of those named agrees, the <i>together</i> weight is used, so that the same evidence is
      not counted twice.</p>`
  }
</section>`;
}

function comparisonRows({ name, travelsWith, levels }: Comparison, scale: Scale): Markup {
  const rows = levels.map((level) => [
    levelRow(markup`${userText(level.label)}${level.termFrequency && '\u00a0*'}`, level, scale, 'alone'),
    level.together && levelRow(markup`<i>together</i>`, level.together, scale, 'together'),
  ]);
  return markup`
    <tbody>
      <tr><th colspan="5" scope="rowgroup">${userText(name)}
        ${travelsWith.length > 0 && markup`<small>travels with ${userTexts(travelsWith)}</small>`}</th></tr>
      ${rows}
    </tbody>`;
}

function levelRow(label: Markup, chances: Chances, scale: Scale, kind: string): Markup {
  const weight = weightOf(chances);
  return markup`
      <tr class="${kind}">
        <td>${label}</td>
        <td class="number quiet">${formatChance(chances.m)}</td>
        <td class="number quiet">${formatChance(chances.u)}</td>
        <td class="number">${formatBits(weight)}</td>
        <td class="drawing">${track(bar(scale, 0, weight), rule(scale, 0, 'axis'))}</td>
      </tr>`;
}

function weightOf({ m, u }: Chances): number {
  return Math.log2(m / u);
}
