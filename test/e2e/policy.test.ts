import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { revealAnn, startCrowdedSite } from '../support/crowded-site.js';
import { step } from '../support/direct-client.js';
import { ANN } from '../support/federation.js';
import { PATIENTLY } from '../support/small-site.js';

let site;
beforeAll(async () => {
  site = await startCrowdedSite();
});
afterAll(() => site?.stop());

const onPeople = (grant) => ({ datasets: { people: grant } });
const refusal = (status: string, words: RegExp) => ({
  status,
  details: expect.stringMatching(words),
  answers: [],
});
const overBudget = (per: string, words: RegExp) => ({ ...refusal('RESOURCE_EXHAUSTED', words), per });
const johns = ({ define, select }) => [define([['given_name', 'john']]), select(0)];

describe('a running agent, against a client that speaks the protocol itself,', () => {
  it('reveals a record that the enquiry singles out, and tells the caller what it may do', async () => {
    const partner = await site.partnerWith('usual');

    expect((await partner.send(revealAnn)).answers[2].records).toEqual([
      { id: 'p1', attributes: [{ values: ['Lee'] }], withheld: false },
    ]);
    expect((await partner.direct.describe()).response).toMatchObject({
      purposeRequired: true,
      budgets: { perEnquiry: { reveals: 10 } },
      datasets: [
        {
          name: 'people',
          entity: 'person',
          rows: 231,
          mostAlike: 3,
          lastChange: expect.closeTo(Date.now(), -6),
        },
      ],
    });
  });

  it('grants nothing by default, and speaks of a dataset not granted as of one that does not exist', async () => {
    const partner = await site.partnerWith('roleless');
    const { open } = await partner.prepare();
    await site.set(['partners', 'roleless', 'role'], undefined);

    expect((await partner.direct.describe()).response.datasets).toEqual([]);
    const ungranted = await partner.direct.exchange({ open });
    expect(ungranted.status).toBe('FAILED_PRECONDITION');
    expect(await partner.direct.exchange({ open: { ...open, dataset: 'nothing' } })).toEqual(ungranted);
  });

  it('finds a row by its id only where that is granted, and never a hidden one', async () => {
    const find = (id) => () => [step('find', { id })];
    const ungranted = await site.partnerWith('idless');
    expect(await ungranted.send(find('p1'))).toMatchObject(refusal('PERMISSION_DENIED', /by its id/));

    const partner = await site.partnerWith('finder', onPeople({ byId: true, rows: `equals(city, 'Hull')` }));
    const found = async (id) => (await partner.send(find(id))).answers[0]?.candidates;
    await expect.poll(() => found('j1'), PATIENTLY).toBe(1);
    expect([await found('p1'), await found('j1#'), await found('j\0')]).toEqual([0, 0, 0]);
  });

  it('requires a purpose', async () => {
    const partner = await site.partnerWith('aimless');

    expect(await partner.send(revealAnn, { purpose: ' - ' })).toMatchObject(
      refusal('PERMISSION_DENIED', /purpose/),
    );
  });

  it('answers nothing about an attribute that is denied, and gives no value of one that may only be compared', async () => {
    const partner = await site.partnerWith(
      'narrow',
      onPeople({ attributes: { city: 'none', surname: 'read' } }),
    );
    const everyRow = step('select', { gates: [0] });
    const denied = {
      'a predicate': ({ define }) => [define([['city', 'hull']])],
      'a select of missing values': ({ numberOf }) => [
        step('select', { gates: [2, 2 * numberOf('city') + 1] }),
      ],
      'a test of missing values': ({ numberOf }) => [
        everyRow,
        step('test', { predicates: [numberOf('city')] }),
      ],
      'a fetch': ({ fetch }) => [everyRow, fetch('city')],
      'a reveal': (steps) => [...revealAnn(steps), steps.reveal('city')],
      'a fetch of a compared one': ({ fetch }) => [everyRow, fetch('given_name')],
    };
    for (const [what, stepsFor] of Object.entries(denied)) {
      expect.soft(await partner.send(stepsFor), what).toMatchObject(refusal('PERMISSION_DENIED', /may not/));
    }

    const { steps } = await partner.prepare();
    const { answers, opened } = await partner.send((own) => [...revealAnn(own), own.fetch('surname')], {
      withTallies: true,
    });
    expect(answers[3].values).toBe('lee\n');
    expect(opened.tallies[steps.numberOf('city')]).toEqual({ values: 0, squares: 0 });
    expect(opened.tallies[steps.numberOf('surname')].values).toBe(231);
  });

  it('withholds everyone called John, however the question is dressed up', async () => {
    const partner = await site.partnerWith('harvester');
    const birthDates = (
      await site.pool.query(`SELECT birth_date::text FROM people WHERE id LIKE 'j%'`)
    ).rows.map(({ birth_date: date }) => ['birth_date', date]);
    const harvests = {
      'by name': (steps) => johns(steps),
      'by no predicate': () => [step('select', { gates: [0] })],
      'by name and town, which multiply to a rarity that they lack': ({ define, select }) => [
        define([
          ['given_name', 'john'],
          ['city', 'hull'],
        ]),
        select(0, 1),
      ],
      'by name and every likely birth date': ({ define, select }) => [
        define([['given_name', 'john'], ...birthDates]),
        select(0),
      ],
    };
    for (const [how, stepsFor] of Object.entries(harvests)) {
      const { answers } = await partner.send((steps) => [...stepsFor(steps), steps.reveal('surname')]);
      expect
        .soft(answers.at(-1).records, how)
        .toEqual(
          Array(how === 'by no predicate' ? 231 : 30).fill({ id: '', attributes: [], withheld: true }),
        );
    }

    const one = await partner.send(({ define, select, reveal }) => [
      define([['given_name', 'john'], birthDates[0]]),
      select(0),
      reveal(),
    ]);
    expect(one.answers[2].records.filter(({ withheld }) => !withheld).map(({ id }) => id)).toEqual(['j1']);
  });

  it('lets no answers be joined across enquiries by the numbers of the candidates', async () => {
    const partner = await site.partnerWith('joiner');
    const whereAnnIs = async () => {
      const { answers } = await partner.send(({ define, predicate }) => [
        define([['surname', 'lee']]),
        step('select', { gates: [0] }),
        step('test', { predicates: [predicate(0)] }),
      ]);
      return JSON.stringify(answers[2].satisfied);
    };

    expect(new Set(await Promise.all(Array.from({ length: 6 }, whereAnnIs))).size).toBeGreaterThan(1);
    expect(await partner.send(() => [step('scan', { rows: 1 })])).toMatchObject(
      refusal('PERMISSION_DENIED', /scan/),
    );
  });

  it('reveals a record whose values are each common, but rare together', async () => {
    await site.pool.query(`INSERT INTO people VALUES ('y1', 'John', 'Other', '1930-01-01', 'York', NULL)`);
    const partner = await site.partnerWith('joint');

    const { answers } = await partner.send(({ define, select, reveal }) => [
      define([
        ['given_name', 'john'],
        ['city', 'york'],
      ]),
      select(0, 1),
      reveal(),
    ]);

    await site.pool.query(`DELETE FROM people WHERE id = 'y1'`);
    expect(answers[2].records).toMatchObject([{ id: 'y1' }]);
  });

  it('gives a hit without details under hit/no-hit, which the coordinator still scores', async () => {
    const partner = await site.partnerWith('hits', onPeople({ hitOnly: true }));

    expect((await partner.send(revealAnn)).answers[2].records).toEqual([
      { id: '', attributes: [], withheld: true },
    ]);
    expect(await site.ask('hits')).toMatchObject([
      { status: 'complete', matches: [{ decision: 'match', withheld: true, id: '', record: {} }] },
    ]);
  });

  it.each([
    ['candidates', 29, johns],
    ['predicates', 1, revealAnn],
    ['answers', 29, (steps) => [...johns(steps), step('test', { predicates: [steps.predicate(0)] })]],
    ['reveals', 0, revealAnn],
    ['values', 29, (steps) => [...johns(steps), steps.fetch('surname')]],
  ])('holds one enquiry, and one day, to its budget of %s', async (measure, tooFew, stepsFor) => {
    const name = `spender-${measure}`;
    const partner = await site.partnerWith(name, {
      ...onPeople({ attributes: { surname: 'read' } }),
      budgets: { perEnquiry: { [measure]: tooFew } },
    });
    expect(await partner.send(stepsFor)).toMatchObject(overBudget('enquiry', /one enquiry/));

    // A refused enquiry has used up the predicates that it defined.
    const spent = measure === 'predicates' ? 2 : 0;
    await site.set(['partners', name, 'budgets'], {
      perEnquiry: { [measure]: tooFew + 1 },
      perDay: { [measure]: spent + 2 * tooFew + 1 },
    });
    expect((await partner.send(stepsFor)).status).toBe('OK');
    expect(await partner.send(stepsFor)).toMatchObject(overBudget('day', new RegExp(measure)));
  });

  it('holds a partner to its rate, within one stream too', async () => {
    const partner = await site.partnerWith('hasty', { budgets: { enquiriesPerMinute: 2 } });
    const enquiries =
      (count: number) =>
      ({ define }) =>
        Array.from({ length: count }, (_, number) => define([['surname', 'lee']], number));

    expect((await partner.send(enquiries(2))).status).toBe('OK');
    expect(await partner.send(enquiries(3))).toMatchObject(overBudget('minute', /2 enquiries/));
  });

  it.each([
    ['revocation', 'revoked', '2026-01-01', /revoked/],
    ['change of policy', 'datasets', { people: { hitOnly: true } }, /changed/],
  ])('applies a %s to a stream that is already open', async (_, key, value, words) => {
    const partner = await site.partnerWith(`open-${key}`);
    const { steps, open } = await partner.prepare();
    const { call, responses, ended } = partner.direct.stream();
    call.write({ open, steps: revealAnn(steps).slice(0, 2) });
    await expect.poll(() => responses.length, PATIENTLY).toBe(1);

    await site.set(['partners', `open-${key}`, key], value);
    call.write({ steps: [steps.reveal('surname')] });

    expect(await ended).toMatchObject({ status: 'PERMISSION_DENIED', details: expect.stringMatching(words) });
    expect(responses).toHaveLength(1);
  });

  it('answers nobody while its policy has a mistake', async () => {
    const partner = await site.partnerWith('typo');
    await site.set(['partners', 'typo', 'datasets'], { people: { attributes: { citty: 'none' } } });
    const during = await partner.direct.describe();
    await site.set(['partners', 'typo', 'datasets'], undefined);

    expect(during.status).toBe('UNAVAILABLE');
    expect(site.agent.output.stderr).toMatch(/agent\.yaml:\d+: .*citty.*Did you mean \\"city/);
    expect((await partner.send(revealAnn)).status).toBe('OK');
  });
});

describe('a hidden row', () => {
  it('changes no count, score, time or error that the partner sees', async () => {
    const filter = { rows: "missing(notes) or notEquals(notes, 'sealed')" };
    const partner = await site.partnerWith('filtered', {
      ...onPeople(filter),
      budgets: { perEnquiry: { candidates: 30 } },
    });
    await expect.poll(async () => (await partner.prepare()).dataset.unavailable, PATIENTLY).toBe(false);
    const view = async () => {
      const { opened, answers, status } = await partner.send(
        (steps) => [...johns(steps), step('count', { predicates: [steps.predicate(0)] })],
        { withTallies: true },
      );
      const [{ matches }] = await site.ask('filtered');
      return {
        described: await partner.direct.describe(),
        opened: { ...opened, reference: '' },
        answers,
        status,
        matches,
      };
    };
    const before = await view();

    await site.pool.query(`
      INSERT INTO people SELECT 's' || n, 'John', 'Lee', '1980-02-01', 'Leeds', 'sealed' FROM generate_series(1, 9) AS n;
      INSERT INTO people VALUES ('s0', 'Ann', 'Lee', '1980-02-01', 'Leeds', 'sealed')`);

    expect(await view()).toEqual(before);
    expect(before).toMatchObject({ status: 'OK', matches: [{ id: 'p1' }] });
    expect((await site.ask('partner'))[0].matches.map(({ id }) => id)).toEqual(
      expect.arrayContaining(['p1', 's0']),
    );
    await site.pool.query(`DELETE FROM people WHERE notes = 'sealed'`);
  });
});

describe("a mistake in a dataset's filter", () => {
  it('stops the answers, rather than leave the rows that it was to hide on show', async () => {
    await site.set(['datasets', 'people', 'rows'], "equals(citty, 'York')");
    const during = await site.ask('partner');
    await site.set(['datasets', 'people', 'rows'], undefined);

    expect(during).toMatchObject([{ status: 'incomplete', matches: [] }]);
    await expect.poll(() => site.ask('partner'), PATIENTLY).toMatchObject([{ status: 'complete' }]);
  });
});

describe('the coordinator, within a policy,', () => {
  it('gives one answer under the strategies that only compare, and says beforehand that the others may not', async () => {
    const under = async (strategy: string) => (await site.ask('partner', ANN, { strategy }))[0];
    const { matches } = await under('auto');

    expect(matches).toMatchObject([{ id: 'p1', decision: 'match' }]);
    expect((await under('concurrent')).matches).toEqual(matches);
    expect((await under('identifiers')).matches).toEqual(matches);
    expect(await under('full')).toMatchObject({
      status: 'incomplete',
      reason: expect.stringMatching(/needs to read/),
    });
  });

  it('says that a very common name is too little, rather than that nobody has it', async () => {
    expect(await site.ask('partner', { given_name: 'John' })).toMatchObject([
      { status: 'complete', matches: [], reason: expect.stringMatching(/too little/) },
    ]);
  });

  it('takes a denied attribute for missing, and says so', async () => {
    await site.partnerWith('townless', onPeople({ attributes: { city: 'none' } }));

    const [answer] = await site.ask('townless', { ...ANN, city: 'Paris' });

    expect(answer.notCompared).toEqual(['city']);
    expect(answer.matches).toEqual((await site.ask('townless'))[0].matches);
  });
});

describe('agent explain', () => {
  it('says what a partner can learn, and what it cannot', async () => {
    await site.partnerWith(
      'curious',
      onPeople({ attributes: { city: 'none', surname: 'read' }, reveal: ['given_name'] }),
    );

    const { status, stdout } = await site.run(['agent', 'explain', 'site', 'curious']);

    expect(status).toBe(0);
    expect(stdout).toContain('The values of surname in any of the rows');
    expect(stdout).toContain("A record's id and its given_name, if at most 3 rows fit");
    expect(stdout).toContain('Nothing of city');
    expect(stdout).toContain('10 records revealed');
  });

  it('asks for the partner if given only the folder', async () => {
    const { status, stderr } = await site.run(['agent', 'explain', 'site']);

    expect(status).toBe(2);
    expect(stderr).toContain("missing required argument 'partner'");
  });
});
