import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { findMentions } from '../../../coordinator/investigation/text/offline/find-mentions.js';

/** One report a line, model-labelled as `[kind words]`. They measure the rules: do not tune the rules on them. */
const REPORTS = readFileSync(new URL('labelled-reports.txt', import.meta.url), 'utf8')
  .trim()
  .split('\n');
const KINDS = ['person', 'organisation', 'place', 'date', 'phone', 'email'];

function unmarked(report: string) {
  const labels = [];
  let removed = 0;
  const text = report.replace(/\[(\w+) ([^\]]+)\]/g, (whole, kind, words, index) => {
    labels.push({ kind, start: index - removed, end: index - removed + words.length });
    removed += whole.length - words.length;
    return words;
  });
  return { text, labels };
}

it('is as accurate on the labelled reports as docs/free-text.md says', () => {
  const results = REPORTS.map(unmarked).map(({ text, labels }) => {
    const found = findMentions(text);
    const right = found.filter(({ kind, start, end }) =>
      labels.some((label) => label.kind === kind && label.start === start && label.end === end),
    );
    return { labels, found, right };
  });
  const measured = [...KINDS, 'all'].map((kind) => {
    const [labels, found, right] = ['labels', 'found', 'right'].map(
      (list) =>
        results.flatMap((result) => result[list]).filter((one) => [one.kind, 'all'].includes(kind)).length,
    );
    return `| ${[kind, labels, found, right, (right / found).toFixed(2), (right / labels).toFixed(2)].join(' | ')} |`;
  });

  const page = readFileSync(new URL('../../../docs/free-text.md', import.meta.url), 'utf8');
  const stated = page.replace(/ +/g, ' ').match(/^\| \w+( \| [\d.]+){5} \|$/gm);
  expect(measured).toEqual(stated ?? []);
});
