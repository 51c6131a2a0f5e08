import { expect } from 'vitest';
import { startSiteFolder } from '../../../support/federation.js';
import { until } from '../../../support/processes.js';

export const ROLE = ['roles', 'default'];
export const GRANT = [...ROLE, 'datasets', 'people'];

/** The site of `startFederation`, which lets us watch and ask as often as we like. */
export async function startWatchedSite(options = {}) {
  const site = await startSiteFolder(options);
  await site.set([...GRANT, 'watch'], true);
  await site.set([...ROLE, 'budgets'], { enquiriesPerMinute: 'unlimited' });
  const partner = await site.join('partner');
  return { ...site, partner, agent: await site.serve() };
}

export async function watchFor(user, values, settings = {}, asking = {}) {
  const enquiry = await user.post('/v1/enquiries', { values, purpose: 'case 8', ...asking });
  return user.post('/v1/watches', { enquiry: enquiry.id, mode: 'on-request', ...settings });
}

export const run = (user, watch) => user.post(`/v1/watches/${watch.id}/run`);

export const gist = (hits) => hits.map(({ kind, record }) => `${kind} ${record}`);

/** Oldest first. */
export async function hitsOf(user, watch) {
  return (await user.get(`/v1/hits?watch=${watch.id}&limit=200`)).items.reverse();
}

/** Makes a standing watch look now, and waits until it is known to be current as of then. */
export async function untilCurrent(user, watch) {
  const now = new Date().toJSON();
  await user.patch(`/v1/watches/${watch.id}`, { mode: 'standing' });
  await until(async () => {
    const { sites } = await user.get(`/v1/watches/${watch.id}`);
    expect(sites.filter(({ status, checkedAt }) => status !== 'complete' || checkedAt < now)).toEqual([]);
  });
}

export function untilSite(user, watch, expected) {
  return until(async () =>
    expect((await user.get(`/v1/watches/${watch.id}`)).sites[0]).toMatchObject(expected),
  );
}
