import { afterAll, beforeAll, expect, test } from 'vitest';
import { startCoordinator } from '../../../support/coordinator.js';
import { Dice } from '../../../support/dice.js';
import { GRANT, ROLE, run, startWatchedSite, watchFor } from './watching.js';

const SEED = process.env.SEED ?? 'watches';
const STEPS = 24;

const GIVEN = ['Ann', 'Bob', 'Cyd'];
const SURNAMES = ['Lee', 'Marsh', 'Okafor'];
const CITIES = ['Leeds', 'Hull', null, null];

/** Among so few names, agreeing in both lands near the thresholds, and how common they are decides. */
const MODEL = `version: 1
entity: person
prior: 0.15
thresholds: { match: 0.75, possible: 0.55 }
comparisons:
  - attribute: given_name
    termFrequency: true
    levels: [{ comparator: exact, m: 0.9, u: 0.33 }, { m: 0.1, u: 0.67 }]
  - attribute: surname
    termFrequency: true
    levels: [{ comparator: exact, m: 0.9, u: 0.33 }, { m: 0.1, u: 0.67 }]
  - attribute: city
    levels: [{ comparator: exact, m: 0.7, u: 0.5 }, { m: 0.3, u: 0.5 }]
`;

let site, coordinator;
beforeAll(async () => {
  site = await startWatchedSite();
  await site.set([...GRANT, 'mostAlike'], 1);
  await site.set([...GRANT, 'reveal'], ['given_name', 'surname', 'birth_date', 'city']);
  await site.set([...ROLE, 'budgets', 'perEnquiry'], { reveals: 'unlimited' });
  coordinator = await startCoordinator(site.partner.directory);
});
afterAll(async () => {
  await coordinator?.stop();
  await site?.stop();
});

const dice = new Dice(SEED);
const rows = new Set<string>();

async function put(id = `r${dice.between(1, 24)}`) {
  await site.pool.query(
    `INSERT INTO people VALUES ($1, $2, $3, '1980-02-01', $4)
     ON CONFLICT (id) DO UPDATE SET given_name = $2, surname = $3, city = $4`,
    [id, dice.pick(GIVEN), dice.pick(SURNAMES), dice.pick(CITIES)],
  );
  rows.add(id);
  return id;
}

async function truncate() {
  await site.pool.query('TRUNCATE people');
  const gone = [...rows];
  rows.clear();
  return gone;
}

/** Gives the ids of the rows that it wrote. */
async function writeAtRandom(step) {
  const written = step % 12 === 11 ? await truncate() : [];
  const writes = rows.size < 6 && step % 12 !== 11 ? 14 : dice.between(0, 3);
  for (let write = 0; write < writes; write++) {
    const id = dice.pick([...rows]);
    const isPut = id === undefined || writes > 3 || dice.chance(0.5);
    if (isPut) {
      written.push(await put());
    } else if (dice.chance(0.5)) {
      const updated = await site.pool.query(
        'UPDATE people SET birth_date = birth_date + 1 WHERE surname = $1 RETURNING id',
        [dice.pick(SURNAMES)],
      );
      written.push(...updated.rows.map((row) => row.id));
    } else {
      await site.pool.query('DELETE FROM people WHERE id = $1', [id]);
      rows.delete(id);
      written.push(id);
    }
  }
  return written;
}

/** What a reader would believe who had seen only the first answer and the hits. */
function replay(believed, { kind, record, was, match, changed }) {
  const place = believed.findIndex(({ id, decision }) => id === record && (id !== null || decision === was));
  expect(place >= 0, `${kind} ${record}`).toBe(kind !== 'new');
  if (kind !== 'new') {
    const [old] = believed.splice(place, 1);
    expect(was).toBe(old.decision);
    if (kind === 'changed') {
      const differing = Object.keys({ ...old.record, ...match.record }).filter(
        (name) => String(old.record[name] ?? '') !== String(match.record[name] ?? ''),
      );
      expect(changed.toSorted()).toEqual(differing.sort());
      expect(changed.length > 0 || was !== match.decision).toBe(true);
    }
  }
  believed.push(...(match === null ? [] : [match]));
}

const essence = (matches) =>
  matches.map(({ id, decision, record }) => JSON.stringify([id, decision, record])).sort();

test(`after each run the state is a fresh enquiry's, and the hits replay to it (SEED=${SEED})`, async () => {
  const admin = await coordinator.user('administrator');
  await admin.post('/v1/models', { name: 'crowded', text: MODEL, active: true });
  const ida = await coordinator.user();
  await truncate();
  await writeAtRandom(0);

  const watched = [];
  for (const [index, surname] of SURNAMES.entries()) {
    const watch = await watchFor(ida, { given_name: GIVEN[index], surname, city: 'Leeds' });
    watched.push({ watch, believed: (await ida.get(`/v1/enquiries/${watch.enquiry}`)).sites[0].matches });
  }

  const seen = new Set();
  for (let step = 0; step < STEPS; step++) {
    const written = await writeAtRandom(step);
    const check = async ({ watch, believed }) => {
      // Two at once, of which only one may report.
      const runs = await Promise.all(dice.several(1, 2, () => run(ida, watch)));
      const [fresh] = (await ida.post('/v1/enquiries', { values: watch.values, purpose: 'oracle' })).sites;
      expect(fresh.status, fresh.reason).toBe('complete');
      const matches = fresh.matches.map(({ id, decision, probability, weight }) => {
        return { dataset: 'people', id, decision, probability, weight };
      });
      runs.forEach((one) =>
        expect(one.watch.sites, `step ${step}`).toMatchObject([{ status: 'complete', matches }]),
      );

      for (const hit of runs.flatMap(({ hits }) => hits)) {
        replay(believed, hit);
        seen.add(hit.record === null ? 'withheld' : hit.kind);
        seen.add(hit.changed.length > 0 ? 'values' : hit.kind);
        seen.add(hit.record !== null && !written.includes(hit.record) ? 'moved by other rows' : hit.kind);
      }
      expect(essence(believed), `step ${step}`).toEqual(essence(fresh.matches));
    };
    await Promise.all(watched.map(check));
  }
  if (process.env.SEED === undefined) {
    expect([...seen].sort(), `saw ${[...seen].join()}`).toEqual([
      'changed',
      'moved by other rows',
      'new',
      'stopped',
      'values',
      'withheld',
    ]);
  }
});
