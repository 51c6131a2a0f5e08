import { describe, expect, it } from 'vitest';
import { workspace } from '../support/command.js';
import { filesOf, LINK } from './worked-model.js';

const FILES = filesOf(['surname,birth_date', 'Jones,1980-02-01'], ['surname,birth_date', 'Jones,1980-02-01']);

describe('the progress bar', () => {
  it('appears on a terminal, with no time left until there is a rate to go by', async () => {
    const { status, stdout } = await workspace(FILES).runOnTerminal(LINK);

    expect(status).toBe(0);
    expect(stdout).toMatch(/Linking +░+ 0% \| 0 of 1 rows(?! \|)/);
    expect(stdout).toContain('1,1,match,0.969697,7.0000');
  });

  it('stays out of a pipe, which gets the notes and the summary alone', async () => {
    const { stderr } = await workspace(FILES).succeed(LINK);

    expect(stderr).toMatch(
      /^The links give the rows [\w,.~ -]+\n1 match and 0 possible matches for 1 enquiry against 1 row; [\w,. ]+\n$/,
    );
  });
});
