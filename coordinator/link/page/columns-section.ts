import { type Markup, markup } from './markup.js';
import type { PairedColumns } from './page-content.js';
import { userText } from './user-text.js';

export function columnsSection(columns: readonly PairedColumns[]): Markup {
  const rows = columns.map(
    ({ attribute, type, left, right }) => markup`
    <tr>
      <th scope="row">${userText(attribute)}</th><td class="quiet">${userText(type)}</td>
      <td>${userText(left)}</td><td>${userText(right)}</td>
    </tr>`,
  );
  return markup`
<section>
  <h2>Paired columns</h2>
  <p>Only these were compared. Correct a pair with <code>--map</code>, or leave one out with <code>--ignore</code>.</p>
  <table class="ruled columns">
    <thead><tr><th>Attribute</th><th>Type</th><th>Left column</th><th>Right column</th></tr></thead>
    <tbody>${rows}</tbody>
  </table>
</section>`;
}
