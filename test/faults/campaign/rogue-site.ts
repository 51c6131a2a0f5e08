import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { loadSiteConfig } from '../../../agent/config/load-config.js';
import { addSite } from '../../../coordinator/federation/folder/cards.js';
import { openFolder } from '../../../coordinator/federation/folder/folder.js';
import { directClient } from '../../support/direct-client.js';
import { until } from '../../support/processes.js';
import { OF_DESCRIBE, OF_ENQUIRY, OF_FOLLOW, OF_RECALL, OF_STREAM } from './lies.js';
import type { Rig } from './rig.js';
import { startRogueAgent } from './rogue-agent.js';

/** How far all the lies together may raise the coordinator's peak of resident memory. */
const MOST_GROWTH_MEGABYTES = 400;

const DEADLINE_MS = { usual: 60_000, toOutlast: 5000 };

async function joinRogue({ folder, partner, investigator }: Rig) {
  const { settings } = await loadSiteConfig(folder.siteDirectory);
  const rogue = await startRogueAgent(
    settings.tls,
    (await directClient(partner.address).describe()).response,
  );
  const card = { ...JSON.parse(readFileSync(partner.cardPath, 'utf8')), address: rogue.address };
  writeFileSync(folder.path('rogue.json'), JSON.stringify(card));
  await addSite(await openFolder(partner.directory), folder.path('rogue.json'), { name: 'rogue' });
  await until(() => investigator.must('GET', '/v1/sites/rogue'));
  return rogue;
}

/** Each lie must cost that site's answer and nothing else: the honest site is asked with it, and both after it. */
export async function tellEveryLie(rig: Rig, say: (line: string) => void) {
  const { investigator } = rig;
  const { program } = rig.coordinator;
  const rogue = await joinRogue(rig);

  // Each of these gives the reason why the rogue's answer is incomplete, or null.
  const askBoth = async () => {
    const deadlineMs = rogue.lie.outlasts ? DEADLINE_MS.toOutlast : DEADLINE_MS.usual;
    const both = await investigator.enquire({ sites: ['site', 'rogue'], deadlineMs });
    expect(both.outcome, both.reason).toBe('right');
    return both.answer;
  };
  const enquire = async () =>
    (await askBoth()).sites.find(({ status }) => status === 'incomplete')?.reason ?? null;
  // Both ends of its link, so that following it makes no entity that the merges do not account for.
  rogue.lie = { candidates: 2 };
  const { merge, entities } = await investigator.merge({
    enquiry: (await askBoth()).id,
    records: ['r0', 'r1'].map((id) => ({ site: 'rogue', dataset: 'people', id })),
  });
  const source = merge.sources.find(({ site }) => site === 'rogue').id;
  const recall = async () => {
    const { sources } = await investigator.must('POST', `/v1/entities/${entities[0].id}/read`, {});
    return sources.find(({ id }) => id === source).problem;
  };
  const follow = async () =>
    (await investigator.must('POST', '/v1/relations/follow', { source, relation: 'knows' })).reason;
  const describe = async () => {
    await investigator.must('GET', '/v1/sites/rogue');
    return enquire();
  };

  const calls = {
    Describe: [describe, OF_DESCRIBE],
    'an enquiry': [enquire, { ...OF_STREAM, ...OF_ENQUIRY }],
    Recall: [recall, { ...OF_STREAM, ...OF_RECALL }],
    Follow: [follow, { ...OF_STREAM, ...OF_FOLLOW }],
  };
  const before = program.megabytes('peak');
  let told = 0;
  for (const [name, [call, lies]] of Object.entries(calls)) {
    for (const [words, lie] of Object.entries(lies)) {
      rogue.lie = lie;
      const reason = await call();
      expect(reason, `${name}: ${words}`).toEqual(expect.any(String));
      say(
        `${name}, ${words} (peak ${program.megabytes('peak').toFixed(0)} MB): ${String(reason).slice(0, 100)}`,
      );
      rogue.lie = {};
      expect(await call(), `${name}, after ${words}`).toBeNull();
      told++;
    }
  }
  const peak = program.megabytes('peak');
  say(`${told} lies took the coordinator's peak from ${before.toFixed(0)} MB to ${peak.toFixed(0)} MB`);
  expect(peak - before).toBeLessThan(MOST_GROWTH_MEGABYTES);
}
