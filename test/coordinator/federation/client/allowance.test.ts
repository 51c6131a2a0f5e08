import { expect, it, onTestFinished } from 'vitest';
import { readEnquiry } from '../../../../coordinator/enquiry/read-enquiry.js';
import { askSite } from '../../../../coordinator/federation/ask-site.js';
import { followRelation, recallRecords } from '../../../../coordinator/federation/known-records.js';
import { noCost, Site } from '../../../../coordinator/federation/site.js';
import { OF_DESCRIBE, OF_ENQUIRY, OF_FOLLOW, OF_RECALL } from '../../../faults/campaign/lies.js';
import { startRogueAgent } from '../../../faults/campaign/rogue-agent.js';
import { ADA, model, smallSite } from '../../../support/small-site.js';

it('takes no more from a joined site than it can hold', async () => {
  const { authority, address, client } = await smallSite();
  const errand = { dataset: 'people', purpose: '', investigator: '', deadline: Date.now() + 200_000 };
  const rogue = await startRogueAgent(
    await authority.certifyAgent('localhost', 1),
    await client.describe(errand),
  );
  const site = new Site({ address: { ...address, address: rogue.address }, lifetime: { state: 'valid' } });
  onTestFinished(() => site.close());

  const askingFor = async () => ({ model, enquiries: [readEnquiry(model.entity, ADA)] });
  async function enquire() {
    for (const { failure } of await askSite(site, { ...errand, askingFor, mostAgeMs: 0 })) {
      if (failure !== undefined) {
        throw failure;
      }
    }
  }
  const recall = () => recallRecords(site, errand, ['r0'], noCost());
  const follow = () => followRelation(site, errand, 'knows', 'r0', noCost());
  const twice = (description) => ({
    ...description,
    datasets: ['people', 'more'].map((name) => ({ ...description.datasets[0], name })),
  });

  for (const [call, lie, words] of [
    [enquire, OF_DESCRIBE['two million empty datasets'], /bytes, but the most is 262144/],
    [enquire, OF_DESCRIBE['a thousand datasets'], /1000 datasets, but the most is 256/],
    [enquire, OF_DESCRIBE['ten thousand attributes'], /attributes, but the most is 4000/],
    [enquire, OF_ENQUIRY['four billion candidates'], /more than 2,000,000 candidates/],
    [enquire, { rows: 6000, candidates: 6000, description: twice }, /more than 10,000 records/],
    [enquire, OF_ENQUIRY['large records, one at a time'], /more than 33,554,432 bytes/],
    [enquire, OF_ENQUIRY['a value of a megabyte'], /more than 8192 characters/],
    [recall, OF_RECALL['fifty thousand values'], /more than 64 values/],
    [follow, OF_FOLLOW['too many links'], /more than 1024 links/],
  ]) {
    rogue.lie = lie;
    await expect.soft(call()).rejects.toThrow(words);
    rogue.lie = {};
    await call();
  }
});
