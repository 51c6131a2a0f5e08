import { formatCount } from '../../../core/format/numbers.js';
import { totalBytes } from '../../enquiry/ledger.js';
import { formatBytes } from './figures.js';
import { type Markup, markup } from './markup.js';
import type { PageContent } from './page-content.js';
import { userText } from './user-text.js';

export function summarySection({ files, model, cost }: PageContent): Markup {
  const { matches, possibles, enquiries, remoteRows } = cost;
  const { match, possible } = model.thresholds;
  return markup`
<header>
  <p class="product">Matchtree</p>
  <h1>${userText(files.left)} <span>linked to</span> ${userText(files.right)}</h1>
  <dl class="headline">
    ${figure('Matches', formatCount(matches), `probability ${match} or more`)}
    ${figure('Possible matches', formatCount(possibles), `from ${possible}, to review`)}
    ${figure('Enquiries', formatCount(enquiries), `against ${formatCount(remoteRows)} ${remoteRows === 1 ? 'row' : 'rows'}`)}
    ${enquiries > 0 && figure('An enquiry', formatBytes(totalBytes(cost.bytes) / enquiries), 'on the wire, on average')}
  </dl>
  <p class="caution">This page holds values from both files. Share it only with those who may see them.</p>
</header>`;
}

function figure(name: string, value: string, note: string): Markup {
  return markup`<div><dt>${name}</dt><dd class="figure">${value}</dd><dd>${note}</dd></div>`;
}
