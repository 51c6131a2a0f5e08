import { describe, expect, it } from 'vitest';
import { linksIn, workspace } from '../support/command.js';

const FILES = {
  'left.csv': 'id,title,brand\na,steel kettle,acme\nb,garden hose 20 m,greenco\nc,desk lamp,lumo\n',
  'right.csv':
    'id,title,brand\n1,steel kettle,acme\n2,garden hose 20 m,green co\n3,toaster,acme\n4,sofa,comfy\n',
  'truth.csv': 'left_id,right_id\na,1\nb,2\n',
  'model.yaml': `
version: 1
attributes: { title: { type: text }, brand: { type: text } }
blocker: { recall: 0.5, keep: [{ equal: brand }] }
prior: 0.1
comparisons:
  - { attribute: title, levels: [{ comparator: exact, m: 0.9, u: 0.0001 }, { m: 0.1, u: 0.9999 }] }
`,
};
const BOTH = ['left.csv', 'right.csv'];

describe('matchtree block', () => {
  it('counts and writes the candidates, and finds the dropped match without labels', async () => {
    const { succeed, read } = workspace(FILES);

    const { stdout } = await succeed([
      'block',
      ...BOTH,
      '--blocker',
      'equal:brand',
      '--show',
      '1',
      '--out',
      'pairs.csv',
    ]);

    expect(read('pairs.csv')).toBe('left_id,right_id\na,1\na,3\n');
    expect(stdout).toMatch(/candidates +2 of 12 pairs\nreduction +0\.833333\n/);
    expect(stdout).toMatch(/id +b +2 .*\n[^]*brand +greenco +green co\n/);
  });

  it("measures the recall of a model's blocker, which link applies and announces", async () => {
    const { succeed } = workspace(FILES);

    const blocked = await succeed(['block', ...BOTH, '--model', 'model.yaml', '--truth', 'truth.csv']);
    const linked = await succeed(['link', ...BOTH, '--model', 'model.yaml']);

    expect(blocked.stdout).toMatch(
      /recall +0\.5000 \(1 of 2 matches\)[^]*True matches that it drops \(1 of 1\)/,
    );
    expect(linksIn(linked.stdout)).toEqual(['a 1 match']);
    expect(linked.stderr).toContain('blocker are scored (equal brand). Its recall in training was 0.5000.');
  });

  it('says what is wrong when it has no blocker', async () => {
    const { status, stderr } = await workspace(FILES).run(['block', ...BOTH]);

    expect(status).toBe(2);
    expect(stderr).toContain('There is no blocker to try.');
  });
});
