// What must hold after every fault. Each check's failure begins with words of its own, for sabotage.ts.
import { expect } from 'vitest';
import { verifyLog } from '../../../agent/audit/verify.js';
import { loadSiteConfig } from '../../../agent/config/load-config.js';
import { expectConsistent } from '../../coordinator/investigation/expect-consistent.js';
import { buildFresh, readIndex } from './fresh-index.js';
import type { Rig } from './rig.js';

const byId = (rows) => Object.fromEntries(rows.map((row) => [row.id, row]));

export async function checkWrites({ site, writer, people }: Rig) {
  await writer.between(async () => {
    const { rows } = await site.pool.query('SELECT * FROM people');
    const kept = await site.pool.query('SELECT FROM writes');
    expect(kept.rowCount, 'A write was lost').toBe(writer.acknowledged);
    expect(byId(rows), 'A write was lost').toEqual(byId([...people.steady, ...writer.states.at(-1)]));
  });
}

export async function checkReceipts({ coordinator, investigator }: Rig) {
  const { enquiries, merges, jobs } = investigator.receipts;
  // In one query, since there come to be thousands.
  const { rows: saved } = await coordinator.pool.query(
    'SELECT enquiry AS id, json_agg(results ORDER BY site) AS results FROM coordinator.answers GROUP BY enquiry',
  );
  const answers = byId(saved);
  for (const { id, sites } of enquiries) {
    const given = sites.toSorted((left, right) => left.site.localeCompare(right.site));
    expect(answers[id]?.results.flat(), 'An answer was lost').toEqual(given);
  }
  const { rows: held } = await coordinator.pool.query(
    'SELECT merge AS id, array_agg(source) AS sources FROM coordinator.merge_sources WHERE holds GROUP BY merge',
  );
  const holding = byId(held);
  for (const { merge } of merges) {
    expect(holding[merge.id]?.sources.sort(), 'A merge was lost').toEqual(
      merge.sources.map(({ id }) => id).sort(),
    );
  }
  await expectConsistent(coordinator.pool);
  for (const { id, rows } of jobs) {
    const now = await investigator.must('GET', `/v1/jobs/${id}/download?format=jsonl`);
    expect(now, "A job's result was lost").toEqual(rows);
  }
}

/** Gives the number of entries. */
export async function checkAudit({ site, folder, investigator }: Rig) {
  const { auditKey } = await loadSiteConfig(folder.siteDirectory);
  const { problems, entries } = await verifyLog(site.url, auditKey);
  expect(problems, 'The audit chain is broken').toEqual([]);

  const { rows } = await site.pool.query('SELECT entry::json FROM matchtree.audit');
  const logged = new Map();
  for (const { reference, revealed = [] } of rows.map(({ entry }) => entry)) {
    logged.set(reference, [...(logged.get(reference) ?? []), ...revealed.flatMap(({ ids }) => ids)]);
  }
  for (const { reference, ids } of investigator.disclosures) {
    expect(logged.get(reference)?.sort(), 'A disclosure is not in the audit log').toEqual(ids.toSorted());
  }
  return entries;
}

export async function checkIndex(rig: Rig) {
  const { site, writer, people } = rig;
  const [live, changing] = await writer.between(async () => [
    await readIndex(site.pool),
    writer.states.at(-1),
  ]);
  const fresh = await buildFresh(rig, [...people.steady, ...changing]);
  expect(fresh.length).toBeGreaterThan(people.steady.length);
  expect(live, 'The index differs from a fresh build').toEqual(fresh);
}

export async function checkAll(rig: Rig) {
  await checkWrites(rig);
  await checkReceipts(rig);
  await checkIndex(rig);
  return { auditEntries: await checkAudit(rig) };
}
