import { formatCount } from '../../../core/format/numbers.js';
import { STEP_KINDS, type StepKind, totalBytes } from '../../enquiry/ledger.js';
import { bar, rule, Scale, track } from './bars.js';
import { formatBytes, formatRounded } from './figures.js';
import { type Markup, markup } from './markup.js';
import type { RunCost } from './page-content.js';

const STEP_MEANINGS: Readonly<Record<StepKind, string>> = {
  open: 'take a snapshot',
  define: 'state the predicates',
  count: 'how common a value is',
  select: 'look up candidates',
  find: 'finding a record by its id',
  scan: 'list every row',
  test: 'yes or no for candidates',
  fetch: 'values of candidates',
  reveal: 'the reported records',
  recall: 'a record read again',
  follow: "a record's links",
};

export function bytesSection(cost: RunCost): Markup {
  const { load, train, enquire } = cost.seconds;
  return markup`
<section>
  <h2>Bytes and disclosure</h2>
  <p>The right file was put behind an agent, as a site, and each left row was an enquiry to it under the strategy
    <code>${cost.strategy}</code>. Loading took ${formatRounded(load)}&nbsp;s, training ${formatRounded(train)}&nbsp;s
    and the enquiries ${formatRounded(enquire)}&nbsp;s.</p>
  <h3>On the wire</h3>
  ${againstFullTransfer(cost)}
  <h3>By step</h3>
  ${bySteps(cost)}
  <h3>What was disclosed</h3>
  ${disclosures(cost)}
</section>`;
}

function againstFullTransfer({ bytes, enquiries, fullTransferBytes: full }: RunCost): Markup {
  const whole = totalBytes(bytes);
  const scale = new Scale([0, whole, full ?? 0]);
  const row = (name: string, size: number, kind: string): Markup => markup`
    <tr>
      <th scope="row">${name}</th>
      <td class="number">${formatBytes(size)}</td>
      <td class="number quiet">${full ? formatRatio(size / full) : ''}</td>
      <td class="drawing">${track(bar(scale, 0, size, kind), rule(scale, 0, 'axis'))}</td>
    </tr>`;
  return markup`
  <table class="ruled bytes">
    ${enquiries > 0 && row('An enquiry, on average', whole / enquiries, 'for')}
    ${row('The whole run', whole, 'for')}
    ${full !== undefined && row('One full transfer', full, 'neutral')}
  </table>
  <p class="note">${
    full === undefined
      ? 'A full transfer was not measured.'
      : 'A full transfer sends every compared value of the right file once, in the same encoding.'
  }
    ${full !== undefined && whole > full && 'This run cost more than that, as many enquiries against a small table can.'}</p>`;
}

function formatRatio(ratio: number): string {
  return ratio > 1 ? `${formatRounded(ratio)}\u00a0×` : `${formatRounded(ratio * 100)}\u00a0%`;
}

function bySteps({ messageBytes }: RunCost): Markup {
  const steps = STEP_KINDS.flatMap((step) => {
    const bytes = messageBytes[step];
    return bytes === undefined ? [] : [{ step, bytes }];
  });
  const scale = new Scale([0, ...steps.map(({ bytes }) => totalBytes(bytes))]);
  const rows = steps.map(
    ({ step, bytes }) => markup`
    <tr>
      <th scope="row">${step} <small>${STEP_MEANINGS[step]}</small></th>
      <td class="number">${formatBytes(bytes.sent)}</td>
      <td class="number">${formatBytes(bytes.received)}</td>
      <td class="drawing">${track(
        bar(scale, 0, bytes.sent, 'neutral'),
        bar(scale, bytes.sent, totalBytes(bytes)),
        rule(scale, 0, 'axis'),
      )}</td>
    </tr>`,
  );
  return markup`
  <table class="ruled bytes">
    <thead><tr>
      <th>Step</th><th class="number">Sent</th><th class="number">Received</th>
      <th class="drawing"><span class="key neutral">sent</span> <span class="key for">received</span></th>
    </tr></thead>
    <tbody>${rows}</tbody>
  </table>
  <p class="note">The messages alone. Framing and TLS make up the rest of the bytes on the wire.</p>`;
}

function disclosures({ disclosed, roundTrips, scans }: RunCost): Markup {
  const row = (name: string, count: number): Markup =>
    markup`<tr><th scope="row">${name}</th><td class="number">${formatCount(count)}</td></tr>`;
  return markup`
  <table class="ruled counts">
    ${row('Values of the enquiries that reached the site', disclosed.enquiryValues)}
    ${row('Values that left the site', disclosed.values)}
    ${row('Of those, values of rows that were not reported', disclosed.valuesOfNonMatches)}
    ${row('Yes/no answers about single rows', disclosed.answers)}
    ${row('Enquiries for which every row was read', scans)}
    ${row('Round trips', roundTrips)}
  </table>`;
}
