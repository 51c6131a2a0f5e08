import { describe, expect, it } from 'vitest';
import { readLabelledPairs } from '../../../../coordinator/link/pairs/labelled-pairs.js';
import { badInputLike, fileOf } from '../../../core/tables/sample-files.js';
import { hasPublicData, publicData } from '../../../support/public-data.js';

async function read(text: string, options = {}) {
  const { pairs, notices } = await readLabelledPairs(fileOf(text), options);
  const listed = pairs.map((pair) => `${pair.leftId}${pair.isMatch ? '=' : '≠'}${pair.rightId}`);
  return { pairs: listed.join(' '), notices: notices.join('\n') };
}

describe('a file of labelled pairs', () => {
  it.each([
    ['ids first under any names', 'shop,guide\n1,2\n3,4\n', '1=2 3=4'],
    ['numbered names', 'id1,id2\n1,2\n3,4\n', '1=2 3=4'],
    ['years in its names', 'census2010,census2020\n1,2\n3,4\n', '1=2 3=4'],
    ['named ids after a counter', '_id,rtable.id,ltable.id,note,GOLD\n0,2,1,x,1\n1,4,3,y,0\n', '1=2 3≠4'],
    ['an unnamed counter', ',shop,guide\n0,1,2\n1,3,4\n', '1=2 3=4'],
    ['labels in many spellings', 'a,b,label\n1,2,TRUE\n3,4,no\n5,6,1.0\n7,8,0.0\n', '1=2 3≠4 5=6 7≠8'],
    ['labels under another name', 'a,b,same\n1,2,yes\n3,4,no\n', '1=2 3≠4'],
    ['a title', 'Checked pairs\n\nshop,guide\n1,2\n3,4\n', '1=2 3=4'],
    ['no header, and blank rows', 'ann,bo,TRUE\n,,\ncy,di,FALSE\n\n', 'ann=bo cy≠di'],
    ['no header and no labels', 'a1,b1\na2,b2\n', 'a1=b1 a2=b2'],
    [
      'no header, and ids of no one shape',
      'conf/x/Lee99,9f3c\njournals/Wu01,e77a\n',
      'conf/x/Lee99=9f3c journals/Wu01=e77a',
    ],
    ['no header, and equal ids first', '1,1\n2,3\n', '1=1 2=3'],
    ['no header, and the first pair repeated', '1,2\n3,4\n1,2\n', '1=2 3=4'],
    ['ids that run together alike', 'a,b\n1,23\n12,3\n', '1=23 12=3'],
  ])('may have %s', async (_, text, expected) => {
    expect((await read(text)).pairs).toBe(expected);
  });

  it('says when it cannot tell the header from a pair, and obeys the flag', async () => {
    expect(await read('ann,bo\ncy,di\n')).toEqual({
      pairs: 'cy=di',
      notices: expect.stringMatching(/"ann", "bo".*--no-header/),
    });
    expect((await read('ann,bo\ncy,di\n', { header: false })).pairs).toBe('ann=bo cy=di');
  });

  it('says when it finds no labels in the other columns', async () => {
    expect((await read('a,b,verdict\n1,2,ja\n3,4,nein\n')).notices).toMatch(
      /every pair is read as a match.*"verdict"/,
    );
  });

  it.each([
    [
      'contradictory labels',
      'a,b,label\n1,2,0\n3,4,1\n1,2,1\n',
      /a match on line 4 and a non-match on line 2/,
    ],
    ['an unknown label', 'a,b,label\n1,2,1\n3,4,?\n', /:3: "\?" in column "label" is not a label/],
    ['an empty id', 'a,b\n1,2\n3,\n', /:3: the id in column "b" is empty/],
    ['one column of ids', 'id,label,left_name\n7,1,Ann\n', /needs two columns of ids/],
    ['two columns that could be the labels', 'a,b,same,seen\n1,2,1,1\n3,4,0,1\n', /"same", "seen"/],
  ])('is refused for %s', async (_, text, message) => {
    await expect(read(text)).rejects.toMatchObject(badInputLike(message));
  });
});

describe.skipIf(!hasPublicData)('a published file of pairs', () => {
  it.each([
    ['dblp-acm/DBLP-ACM_perfectMapping.csv', 2224, 'conf/sigmod/SlivinskasJS01'],
    ['dblp-acm-magellan/dblp_acm_demo_labels.csv', 415, 'conf/sigmod/AbadiCCCCEGHMRSSTXYZ03'],
    ['fodors-zagats/matches_fodors_zagats.csv', 112, '534'],
    ['fodors-zagats/lbl_restnt_wf1.csv', 450, '751'],
    ['movies/gs_academy_awards_2_actors_test.csv', 3347, 'academy_awards_4529'],
    ['movies/gs_academy_awards_2_actors_training.csv', 358, 'academy_awards_4557'],
  ])('%s has %i pairs', async (path, count, firstId) => {
    const { pairs } = await readLabelledPairs(publicData(path), {});

    expect([pairs.length, pairs[0].leftId]).toEqual([count, firstId]);
  });
});
