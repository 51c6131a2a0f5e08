import { expect, it } from 'vitest';
import { workspace } from '../support/command.js';

/** At even prior odds, the same name has a probability of 0.9 and one edit of 0.6. */
const FILES = {
  'model.yaml': `version: 1
attributes: { name: { type: text } }
prior: 0.5
thresholds: { match: 0.7, possible: 0.3 }
comparisons:
  - attribute: name
    levels:
      - { comparator: exact, m: 0.45, u: 0.05 }
      - { comparator: edit-distance, max: 1, m: 0.45, u: 0.3 }
      - { m: 0.1, u: 0.65 }
`,
  'payments.csv': `id,name,payments
A,Quince,1
B,Medlar,1
A,Damson,6
C,Sorrel,5
B,Nobody,9
A,Damsen,3
C,Nobody,5
D,Damsen,2
`,
  'register.csv': 'id,name\nq,Quince\nd,Damson\nm,Medlar\ns,Sorrel\n',
};

const LINK = ['link', 'payments.csv', 'register.csv', '--model', 'model.yaml'];
const GROUPED = [...LINK, '--group', 'id', '--frequency', 'payments'];

it('gives each group one link, by the mean probability of its spellings', async () => {
  const { succeed, read } = workspace(FILES);
  const [auto, full] = await Promise.all([
    succeed([...GROUPED, '--html', 'page.html']),
    succeed([...GROUPED, '--strategy', 'full', '--one-to-one']),
  ]);
  // A is (6 * 0.9 + 3 * 0.6) / 10, and B's 0.9 / 10 is too little to report.
  const links =
    'left_id,right_id,decision,probability,weight\nA,d,match,0.720000,3.1699\nC,s,possible,0.450000,3.1699\n';
  expect(auto.stdout).toBe(`${links}D,d,possible,0.600000,0.5850\n`);
  expect(full.stdout).toBe(links);
  expect(read('page.html').replace(/<.*?>/g, '').includes('Damsen')).toBe(true);
});

it.each([
  [[...LINK, '--frequency', 'payments'], 'Name the groups with --group'],
  [
    [...LINK, '--group', 'id', '--frequency', 'name'],
    'payments.csv:2: column "name" does not hold a frequency',
  ],
])('refuses %j', async (args, message) => {
  const { status, stderr } = await workspace(FILES).run(args);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});
