import { describe, expect, it } from 'vitest';
import { workspace } from '../support/command.js';

const HEADER = 'left_id,right_id,decision,probability,weight\n';
const FILES = {
  'links.csv': `${HEADER}ann,x,match,0.999,30\nbo,z,match,0.99,20\n`,
  'none.csv': HEADER,
  'truth.csv': 'ann,x\nbo,y\ncy,z\n',
  'left.csv': 'key,name,city\nann,Ann Lee,York\nbo,Bo Wu,"Hull\nEast"\ncy,Cy Wu,Hull\n',
  'right.csv': 'ref,name,city\nx,Anne Lee,York\ny,Bob Wu,Bath\nz,C Wu,Hull\n',
};

describe('matchtree evaluate', () => {
  it('prints the three figures first, and the records of each error', async () => {
    const { stdout } = await workspace(FILES).succeed(
      'evaluate --no-header links.csv --truth truth.csv --left left.csv --right right.csv --id key~ref --left-header --right-header'.split(
        ' ',
      ),
    );

    expect(stdout).toMatch(/^precision 0.5000\nrecall 0.3333\nF1 0.4000\n/);
    expect(stdout).toContain(
      '  bo  z  match  20.0000\n    left   Bo Wu | Hull East\n    right  C Wu | Hull\n',
    );
    expect(stdout).toContain('cy  z  not reported');
  });

  it('shows a ratio of nothing as n/a, or as null in JSON', async () => {
    const folder = workspace(FILES);
    const command = ['evaluate', 'none.csv', '--truth', 'truth.csv', '--no-truth-header'];
    const [text, json] = await Promise.all([folder.succeed(command), folder.succeed([...command, '--json'])]);

    expect(text.stdout).toMatch(/^precision n\/a\nrecall 0.0000\n/);
    expect(JSON.parse(json.stdout)).toMatchObject({ precision: null, missed: 3 });
  });
});
