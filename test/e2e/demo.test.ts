import { describe, expect, it } from 'vitest';
import { workspace } from '../support/command.js';

describe('matchtree demo', () => {
  it('ends by itself, with every strategy equal to full and the inserted row found', async () => {
    const { stdout } = await workspace().succeed(['demo']);

    for (const strategy of ['full', 'attributes', 'identifiers', 'concurrent', 'auto']) {
      expect(stdout).toMatch(new RegExp(`^ +${strategy} .* yes$`, 'm'));
    }
    const [before, after] = stdout.slice(stdout.indexOf('\n5. ')).split('inserts a row');
    expect(before).toContain(': no match');
    expect(after).toMatch(/^ +match: /m);
    expect(after).toMatch(/okonkwo.reyes/i);
  });
});
