import type { PageContent } from '../../../../coordinator/link/page/page-content.js';

/** Odds of 1 to 1,024 before any evidence, so that even odds take 10 bits and odds of 16 take 14. */
export function sampleContent(text = (plain: string) => plain): PageContent {
  const name = text('name');
  return {
    files: { left: text('patients.csv'), right: text('register.csv') },
    columns: [{ attribute: name, type: text('full name'), left: text('Name'), right: text('patient') }],
    model: {
      origin: text('Learned from the two files.'),
      prior: 1 / 1025,
      thresholds: { match: 16 / 17, possible: 0.5 },
      comparisons: [
        {
          name,
          travelsWith: [text('street')],
          levels: [
            {
              label: text('exact'),
              m: 0.75,
              u: 0.75 / 4096,
              termFrequency: true,
              together: { m: 0.8, u: 0.1 },
            },
            { label: text('anything else'), m: 0.25, u: 0.9998, termFrequency: false },
          ],
        },
      ],
    },
    histogram: [{ bits: 12, decision: 'possible', links: 1 }],
    samples: [
      {
        leftId: text('a1'),
        rightId: text('b1'),
        decision: 'possible',
        probability: 0.8,
        weight: 12,
        reasons: [
          {
            comparison: name,
            attributes: [name],
            level: text('exact'),
            weight: 12,
            rowsWithValue: 3,
            countedWith: [text('street')],
          },
        ],
        left: { [name]: [text('Ann Smith')] },
        right: { [name]: [text('ANN SMYTH')] },
      },
    ],
    cost: {
      strategy: text('auto'),
      enquiries: 4,
      remoteRows: 16_384,
      matches: 0,
      possibles: 1,
      roundTrips: 9,
      scans: 0,
      bytes: { sent: 3000, received: 5000 },
      messageBytes: { select: { sent: 900, received: 40 } },
      fullTransferBytes: 400_000,
      disclosed: { values: 0, valuesOfNonMatches: 0, answers: 12, enquiryValues: 4 },
      seconds: { load: 1.5, train: 0.25, enquire: 0.125 },
    },
  };
}
