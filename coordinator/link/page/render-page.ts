import { createHash } from 'node:crypto';
import { bytesSection } from './bytes-section.js';
import { columnsSection } from './columns-section.js';
import { histogramSection } from './histogram-section.js';
import { markup } from './markup.js';
import type { PageContent } from './page-content.js';
import { samplesSection } from './samples-section.js';
import { STYLESHEET } from './stylesheet.js';
import { summarySection } from './summary-section.js';
import { weightsSection } from './weights-section.js';

/** One self-contained HTML file. The same content always gives the same bytes. */
export function renderPage(content: PageContent): string {
  const { files, columns, model, histogram, samples, cost } = content;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${securityPolicy()}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${files.left} linked to ${files.right} · Matchtree</title>
<style>${STYLESHEET}</style>
</head>
<body>
${summarySection(content)}
<main>
${columnsSection(columns)}
${weightsSection(model)}
${histogramSection(histogram, model)}
${samplesSection(samples, model)}
${bytesSection(cost)}
</main>
</body>
</html>
`.toString();
}

/** A second defence, behind the escaping: no script, no request, and no style but the page's own. */
function securityPolicy(): string {
  const digest = createHash('sha256').update(STYLESHEET.toString()).digest('base64');
  return `default-src 'none'; style-src 'sha256-${digest}'; base-uri 'none'; form-action 'none'`;
}
