import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { differences } from '../../../../core/values/differences.js';
import { renderPage } from '../../../../coordinator/link/page/render-page.js';
import { sampleContent } from './sample-content.js';

const textOf = (content) =>
  renderPage(content)
    .replace(/<style>.*<\/style>|<[^>]*>/gs, ' ')
    .replace(/\s+/g, ' ');

describe('the page', () => {
  it('gives each level its m, u and weight, and its weight together with others', () => {
    expect(textOf(sampleContent())).toContain(
      'name travels with street exact * 0.7500 1.8e−4 +12.0 together 0.8000 0.1000 +3.0 anything else 0.2500 0.9998 −2.0',
    );
  });

  it('states both thresholds in bits, without the prior', () => {
    expect(textOf(sampleContent())).toContain('possible from +10.0 match from +14.0');
  });

  it('leads from the prior through each reason to the probability', () => {
    expect(textOf(sampleContent())).toMatch(
      /Prior −10.0 name .* \+12.0 With the prior: probability 0.8000 \+2.0/,
    );
  });

  it('sets an enquiry and the whole run against one full transfer', () => {
    expect(textOf(sampleContent())).toContain(
      'on average 2 kB 0.5 % The whole run 8 kB 2 % One full transfer 400 kB',
    );
  });

  it('shows no broken number when nothing was asked, linked or measured', () => {
    const content = sampleContent();
    const nothing = {
      enquiries: 0,
      bytes: { sent: 0, received: 0 },
      messageBytes: {},
      fullTransferBytes: undefined,
    };
    const page = renderPage({
      ...content,
      histogram: [],
      samples: [],
      cost: { ...content.cost, ...nothing },
    });

    expect(page).toContain('No pair was linked.');
    expect(page).not.toMatch(/NaN|Infinity|∞|undefined/);
  });

  it('shows a missing value of an attribute named "constructor" as missing', () => {
    const content = sampleContent((plain) => (plain === 'name' ? 'constructor' : plain));

    expect(textOf({ ...content, samples: [{ ...content.samples[0], right: {} }] })).toContain('Ann Smith —');
  });
});

describe('the marks on a value', () => {
  it.each([
    ['Ann Smith', 'ANN SMYTH', 'Ann Sm[i]th'],
    ['John Lee', 'Jon Lee', 'Jo[h]n Lee'],
    ['José O’Neil', 'JOSE O NEIL', 'José O’Neil'],
    ['12 Mill Lane, Leeds', '47 Park Road Leeds', '[12 Mill Lane], Leeds'],
    ['Ann Marie Lee', 'Lee Ann Marie', 'Ann Marie [Lee]'],
    ['(818) 777-0987', '818 777 0981', '(818) 777-098[7]'],
  ])('show how "%s" differs from "%s"', (text, other, expected) => {
    const marked = differences(text, other).map((part) => (part.differs ? `[${part.text}]` : part.text));

    expect(marked.join('')).toBe(expected);
  });

  it('lose and add no character', () => {
    const text = fc.string({ unit: fc.constantFrom(...'ab1 -\n\u0301é𝒜ب😀') });
    fc.assert(
      fc.property(text, text, (one, other) => {
        expect(differences(one, other).reduce((all, part) => all + part.text, '')).toBe(one);
      }),
    );
  });
});
