import { formatBits, formatCount } from '../../../core/format/numbers.js';
import type { Reason } from '../../model/matcher.js';
import { logOdds } from '../../model/odds.js';
import { bar, rule, Scale, track } from './bars.js';
import { differences } from '../../../core/values/differences.js';
import { formatProbability } from './figures.js';
import { type Content, type Markup, markup } from './markup.js';
import type { ModelSummary, SamplePair } from './page-content.js';
import { excerptOf, userText, userTexts } from './user-text.js';

/** A reason, and the log odds before and after it. */
interface Step {
  readonly reason: Reason;
  readonly from: number;
  readonly to: number;
}

/** Draws one bar of a waterfall. All pairs share a scale, so that they can be compared by eye. */
type Draw = (from: number, to: number, kind?: string) => Markup;

export function samplesSection(samples: readonly SamplePair[], model: ModelSummary): Markup {
  const prior = logOdds(model.prior);
  const match = logOdds(model.thresholds.match);
  const possible = logOdds(model.thresholds.possible);
  const reached = samples.flatMap((pair) => stepsOf(pair, prior).map((step) => step.to));
  const scale = new Scale([0, prior, match, possible, ...reached]);
  const draw: Draw = (from, to, kind) =>
    track(
      bar(scale, from, to, kind),
      rule(scale, possible, 'threshold possible'),
      rule(scale, match, 'threshold match'),
    );

  // The strongest and the weakest pair of each decision say the most, so those start open.
  const pairs = samples.map((pair, index) => {
    const isOpen = [index - 1, index + 1].some((other) => samples[other]?.decision !== pair.decision);
    return explainedPair(pair, prior, draw, isOpen);
  });
  return markup`
<section>
  <h2>Sample pairs</h2>
  <p>From the strongest link to the weakest, with extra ones near the match threshold. <mark>Marks</mark> show where
    the values differ as written. Each waterfall starts at the prior and adds each comparison’s bits; the dashed
    lines are the <span class="key possible">possible</span> and <span class="key match">match</span> thresholds.</p>
  ${pairs.length === 0 ? markup`<p class="empty">There is no pair to explain.</p>` : pairs}
</section>`;
}

function stepsOf({ reasons }: SamplePair, prior: number): Step[] {
  let reached = prior;
  return reasons.map((reason) => {
    const from = reached;
    reached += reason.weight;
    return { reason, from, to: reached };
  });
}

function explainedPair(pair: SamplePair, prior: number, draw: Draw, isOpen: boolean): Markup {
  const { leftId, rightId, decision, weight } = pair;
  const probability = formatProbability(pair.probability);
  const total = prior + weight;
  return markup`
  <details ${isOpen && 'open'}>
    <summary>
      <span class="key ${decision}">${decision}</span>
      <span class="ids">${userText(leftId)} <span class="quiet">and</span> ${userText(rightId)}</span>
      <span class="score">${formatBits(weight)} bits <span class="quiet">probability ${probability}</span></span>
    </summary>
    <table class="pair">
      <thead><tr>
        <th>Comparison</th><th>Left</th><th>Right</th><th>Level</th><th class="number">Bits</th>
        <th class="drawing">Log odds</th>
      </tr></thead>
      <tbody>
        ${totalRow('Prior', prior, draw(0, prior, 'neutral'))}
        ${stepsOf(pair, prior).map((step) => reasonRow(pair, step, draw))}
        ${totalRow(`With the prior: probability ${probability}`, total, draw(0, total, decision))}
      </tbody>
    </table>
  </details>`;
}

function totalRow(name: string, bits: number, drawing: Markup): Markup {
  return markup`
        <tr class="total">
          <th scope="row" colspan="4">${name}</th>
          <td class="number">${formatBits(bits)}</td><td class="drawing">${drawing}</td>
        </tr>`;
}

function reasonRow(pair: SamplePair, { reason, from, to }: Step, draw: Draw): Markup {
  const { comparison, attributes, weight } = reason;
  const left = valuesOf(pair.left, attributes);
  const right = valuesOf(pair.right, attributes);
  return markup`
        <tr>
          <th scope="row">${userText(comparison)}</th>
          <td class="value" dir="auto">${markedValue(left, right)}</td>
          <td class="value" dir="auto">${markedValue(right, left)}</td>
          <td class="level quiet">${levelOf(reason)}</td>
          <td class="number">${formatBits(weight)}</td>
          <td class="drawing">${draw(from, to)}</td>
        </tr>`;
}

function levelOf({ level, rowsWithValue: rows, countedWith }: Reason): Content {
  return [
    userText(level),
    rows !== undefined && markup` <small>in ${formatCount(rows)} ${rows === 1 ? 'row' : 'rows'}</small>`,
    countedWith !== undefined && markup` <small>together with ${userTexts(countedWith)}</small>`,
  ];
}

function valuesOf(record: SamplePair['left'], attributes: readonly string[]): string {
  // An attribute may be named "constructor", which every object seems to have.
  const values = new Map(Object.entries(record));
  return attributes
    .flatMap((attribute) => values.get(attribute) ?? [])
    .filter((value) => value.trim() !== '')
    .join(' · ');
}

function markedValue(value: string, other: string): Content {
  if (value === '') {
    return markup`<span class="quiet">—</span>`;
  }
  const { text, ending } = excerptOf(value);
  const stretches = other === '' ? [{ text, differs: false }] : differences(text, excerptOf(other).text);
  return [
    stretches.map((stretch) => (stretch.differs ? markup`<mark>${stretch.text}</mark>` : stretch.text)),
    ending,
  ];
}
