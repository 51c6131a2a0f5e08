import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { readCalls } from '../../agent/audit/calls.js';
import { verifyLog } from '../../agent/audit/verify.js';
import { loadSiteConfig } from '../../agent/config/load-config.js';
import { findFreePort } from '../../core/runtime/embedded-postgres/free-port.js';
import { revealAnn, speaker, startCrowdedSite } from '../support/crowded-site.js';
import { ANN } from '../support/federation.js';
import { PATIENTLY } from '../support/small-site.js';

let site;
let verify;
beforeAll(async () => {
  site = await startCrowdedSite();
  const { auditKey } = await loadSiteConfig(site.siteDirectory);
  verify = (hash?: string) => verifyLog(site.databaseUrl, auditKey, hash);
});
afterAll(() => site?.stop());

async function callsWhere(filter) {
  const calls = [];
  await readCalls(site.databaseUrl, filter, (call) => calls.push(call));
  return calls;
}

describe('the audit log', () => {
  it('says who asked and why, what left, and the bytes that the coordinator counted, but holds no value', async () => {
    const values = Object.entries(ANN).map((entry) => entry.join('='));
    const asked = await site.run([
      'enquire',
      'partner',
      ...values,
      '--purpose',
      'case 17',
      '--investigator',
      'kim',
      '--json',
    ]);
    const [answer] = JSON.parse(asked.stdout).sites;

    const [call] = await callsWhere({ reference: answer.reference });
    expect(call).toMatchObject({
      partner: 'partner',
      investigator: 'kim',
      purpose: 'case 17',
      dataset: 'people',
      enquiries: 1,
      steps: { define: 1, select: 1, reveal: 1 },
      seen: { revealed: { ids: ['p1'], attributes: ['given_name', 'surname', 'birth_date', 'city'] } },
      bytes: { received: answer.messageBytes.sent, sent: answer.messageBytes.received },
    });
    expect(call.bytes.sent).toBeGreaterThan(50);
    const { rows } = await site.pool.query('SELECT entry FROM matchtree.audit');
    expect(rows.map(({ entry }) => entry).join()).not.toMatch(/"ann"|"lee"|leeds|1980-02/i);
  });

  it('answers who has seen a record: revealed, read, or withheld', async () => {
    const reader = await site.partnerWith('reader', {
      datasets: { people: { attributes: { city: 'read' } } },
    });
    await reader.send((steps) => [...revealAnn(steps).slice(0, 2), steps.fetch('city')], {
      purpose: 'one\nline\u001b[2J',
    });
    await (await site.partnerWith('hits', { datasets: { people: { hitOnly: true } } })).send(revealAnn);

    const { stdout } = await site.run(['agent', 'audit', 'site', '--record', 'p1']);

    expect(stdout).toMatch(
      /partner: 1 enquiry[^]*revealed: "p1"[^]*reader: [^]*read: "p1" \(city\)[^]*hits: [^]*withheld: "p1"/,
    );
    expect(stdout).toContain(String.raw`"one\nline\u001b[2J"`);
    expect(await callsWhere({ record: 'q1' })).toEqual([]);
  });

  it('lists calls from a day on, and refuses a day that does not exist', async () => {
    const since = (day) => site.run(['agent', 'audit', 'site', '--since', day]);

    expect((await since('2020-02-29')).stdout).toContain('partner: 1 enquiry');
    expect((await since('2120-02-29T09:30Z')).stderr).toBe('No call is on record.\n');
    expect(await since('2026-02-31')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('a real day'),
    });
  });

  it('holds refusals, and nothing of what a refused request would have given', async () => {
    const partner = await site.partnerWith('refused');
    await partner.send((steps) => [...revealAnn(steps), steps.fetch('city')]);

    expect((await callsWhere({ partner: 'refused' })).at(-1)).toMatchObject({
      refused: { code: 'denied' },
      seen: {},
      bytes: { sent: 0 },
    });
  });

  it('names a revoked partner that calls again', async () => {
    const partner = await site.partnerWith('former', { revoked: '2026-01-01' });
    await partner.direct.describe();

    expect(await callsWhere({ partner: 'former' })).toMatchObject([{ refused: { code: 'denied' } }]);
  });

  it('is written before anything leaves: while it cannot be, nothing is answered', async () => {
    const partner = await site.partnerWith('waiting');
    const { steps, open } = await partner.prepare();
    await site.pool.query('ALTER TABLE matchtree.audit ADD CONSTRAINT full_disk CHECK (false) NOT VALID');

    const outcome = await partner.direct.exchange({ open, steps: revealAnn(steps) });
    await site.pool.query('ALTER TABLE matchtree.audit DROP CONSTRAINT full_disk');

    expect(outcome).toEqual({
      status: 'UNAVAILABLE',
      details: expect.stringMatching(/audit log/),
      responses: [],
    });
    expect((await partner.send(revealAnn)).status).toBe('OK');
  });

  it('is one chain, with one set of budgets, for two replicas', async () => {
    const partner = await site.partnerWith('shared', { budgets: { perDay: { reveals: 7 } } });
    const address = `127.0.0.1:${await findFreePort()}`;
    cpSync(site.siteDirectory, site.path('replica'), { recursive: true });
    const settings = site.path('replica', 'agent.yaml');
    writeFileSync(settings, readFileSync(settings, 'utf8').replaceAll(site.address, address));
    const replica = site.start(['agent', 'serve', 'replica']);
    await expect.poll(() => replica.output.stderr, PATIENTLY).toMatch(/listening/i);
    const speakers = [partner, speaker({ ...partner.address, address })];

    const outcomes = await Promise.all(
      Array.from({ length: 20 }, (_, turn) => speakers[turn % 2].send(revealAnn)),
    );
    await replica.stop();

    expect(outcomes.map(({ status }) => status).sort()).toEqual([
      ...Array(7).fill('OK'),
      ...Array(13).fill('RESOURCE_EXHAUSTED'),
    ]);
    expect(await callsWhere({ partner: 'shared', record: 'p1' })).toHaveLength(7);
    expect((await verify()).problems).toEqual([]);
  });

  it('is exported whole', async () => {
    const { entries, lastHash } = await verify();

    expect(
      (await site.run(['agent', 'audit', 'site', '--export', 'audit.jsonl', '--verify'])).stdout,
    ).toContain(lastHash);
    const [head, ...lines] = readFileSync(site.path('audit.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(head).toEqual({ format: 'matchtree-audit', version: 1 });
    expect(lines).toHaveLength(entries + 1);
    expect(lines[0]).toMatchObject({ number: 1, entry: { partner: 'partner' } });
    expect(lines.at(-1).end).toMatchObject({ number: entries, hash: lastHash });
  });
});

describe('tampering with the audit log', () => {
  async function whileTampered(sql: string, look) {
    await site.pool.query(
      `CREATE TABLE kept AS TABLE matchtree.audit; CREATE TABLE kept_end AS TABLE matchtree.audit_end; ${sql}`,
    );
    try {
      return await look();
    } finally {
      await site.pool.query(`
        DELETE FROM matchtree.audit; INSERT INTO matchtree.audit TABLE kept;
        DELETE FROM matchtree.audit_end; INSERT INTO matchtree.audit_end TABLE kept_end; DROP TABLE kept, kept_end`);
    }
  }
  const CUT = 'DELETE FROM matchtree.audit WHERE number > 3';
  const REWIND = `${CUT}; UPDATE matchtree.audit_end SET (number, hash) = (SELECT number, hash FROM matchtree.audit WHERE number = 3)`;

  it('by editing a row fails the command, which names the entry', async () => {
    const edit = `UPDATE matchtree.audit SET entry = replace(entry, 'case 17', 'case 18') WHERE number = 2`;

    const outcome = await whileTampered(edit, () => site.run(['agent', 'audit', 'site', '--verify']));

    expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining('Entry 2 was altered') });
  });

  it.each([
    ['removing a row', 'DELETE FROM matchtree.audit WHERE number = 2', /^Entry 2 was removed/],
    ['cutting off the end', CUT, /^Entries 4 to \d+ were removed from the end/],
    ['cutting off the end, and moving its record back', REWIND, /where the log ends was altered/],
  ])('by %s is detected', async (_, sql, problem) => {
    expect((await whileTampered(sql, verify)).problems).toEqual([expect.stringMatching(problem)]);
  });

  it('by emptying it is detected with a hash that was kept elsewhere', async () => {
    const { lastHash, problems } = await verify();
    const empty = `DELETE FROM matchtree.audit; UPDATE matchtree.audit_end SET number = 0, hash = '', seal = ''`;

    expect([problems, (await verify(lastHash)).problems]).toEqual([[], []]);
    expect((await whileTampered(empty, () => verify(lastHash))).problems).toEqual([
      expect.stringMatching(/cut back/),
    ]);
  });

  it('is not sealed over by the agent', async () => {
    expect(await whileTampered(REWIND, () => site.ask('partner'))).toMatchObject([
      { status: 'incomplete', reason: expect.stringMatching(/audit log/) },
    ]);
    expect(await site.ask('partner')).toMatchObject([{ status: 'complete' }]);
  });
});
