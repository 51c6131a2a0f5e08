import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import type { Dice } from '../../support/dice.js';
import { until } from '../../support/processes.js';
import { makeOracle } from './oracle.js';
import { type People, type Person, personOf } from './people.js';
import type { Writer } from './writer.js';

const MAPPING = { given_name: ['given_name'], surname: ['surname'], birth_date: ['birth_date'] };
const PURPOSE = 'case 9';

const noReceipts = () => ({ enquiries: [], merges: [], jobs: [] });

/** Works through the API, holds every answer to the oracle, and keeps a receipt for all that is acknowledged. */
export class Investigator {
  token = '';
  /** Only while this is set may a request get 503, or no response. */
  excusesCoordinator = false;
  receipts = noReceipts();
  /** Each right answer's reference and ids, which the site's audit log must hold. */
  disclosures = [];
  readonly counts = { right: 0, incomplete: 0, unanswered: 0, merges: 0, jobs: 0, jobRows: 0 };
  private readonly expectRight;
  private merged = 0;

  constructor(
    private readonly url: string,
    private readonly people: People,
    private readonly writer: Writer,
    private readonly dice: Dice,
  ) {
    this.expectRight = makeOracle(people.steady);
  }

  /** For when the coordinator's database is emptied on purpose. */
  forgetReceipts() {
    this.receipts = noReceipts();
  }

  /** Gives the body, or undefined if the coordinator is excused and has not answered. */
  async request(method: string, path: string, sent?: object | string) {
    const type = typeof sent === 'string' ? 'application/octet-stream' : 'application/json';
    const wasExcused = this.excusesCoordinator;
    const { status, text } = await fetch(this.url + path, {
      method,
      headers: { authorization: `Bearer ${this.token}`, ...(sent && { 'content-type': type }) },
      body: typeof sent === 'object' ? JSON.stringify(sent) : sent,
    })
      .then(async (response) => ({ status: response.status, text: await response.text() }))
      .catch((error) => ({ status: 503, text: `no response (${error.cause ?? error})` }));
    if (status === 503 && (wasExcused || this.excusesCoordinator)) {
      return undefined;
    }
    expect(status, `${method} ${path}: ${text.slice(0, 500)}`).toBeLessThan(300);
    return path.endsWith('jsonl') ? text.trimEnd().split('\n').map(JSON.parse) : JSON.parse(text || '{}');
  }

  async must(method: string, path: string, sent?: object | string) {
    const body = await this.request(method, path, sent);
    expect(body, `${method} ${path} was not answered`).toBeDefined();
    return body;
  }

  /** The site's result must be right or `incomplete`. Those of other sites that are asked are in `answer`. */
  async enquire(request = {}) {
    const body = {
      values: this.dice.pick(this.people.sought),
      purpose: PURPOSE,
      sites: ['site'],
      ...request,
    };
    const since = this.writer.acknowledged;
    const answer = await this.request('POST', '/v1/enquiries', body);
    const result = answer?.sites.find(({ site }) => site === 'site');
    if (answer !== undefined) {
      this.receipts.enquiries.push(answer);
      expect(answer.complete).toBe(answer.sites.every(({ status }) => status === 'complete'));
      this.judge(body.values, result, since);
    }
    const outcome = { complete: 'right', incomplete: 'incomplete' }[result?.status] ?? 'unanswered';
    this.counts[outcome]++;
    if (outcome === 'right') {
      this.disclosures.push({ reference: result.reference, ids: result.matches.map(({ id }) => id) });
    }
    return { outcome, answer, reason: result?.reason };
  }

  /** Makes enquiries until `work` is done. */
  async enquiringDuring<Result>(work: () => Promise<Result>) {
    let isDone = false;
    const enquiring = async () => {
      while (!isDone) {
        await this.enquire();
        await sleep(100);
      }
    };
    const [result] = await Promise.all([work().finally(() => (isDone = true)), enquiring()]);
    return result;
  }

  /** Finds a steady row that is in no entity yet. Gives the request to merge it with that enquiry. */
  async findUnmerged() {
    const row = this.people.steady[this.merged++];
    const { outcome, answer, reason } = await this.enquire({ values: personOf(row) });
    expect(outcome, reason).toBe('right');
    return { enquiry: answer.id, records: [{ site: 'site', dataset: 'people', id: row.id }] };
  }

  async merge(wanted) {
    const outcome = await this.request('POST', '/v1/entities/merges', wanted);
    if (outcome !== undefined) {
      this.receipts.merges.push(outcome);
      this.counts.merges++;
    }
    return outcome;
  }

  async upload(size: number) {
    const { dice, people } = this;
    const rows = dice.several(size, size, () =>
      dice.chance(0.25) ? dice.pick(people.sought) : personOf(dice.pick(people.steady)),
    );
    const lines = [Object.keys(rows[0]), ...rows.map((row) => Object.values(row))];
    const { id } = await this.must('POST', '/v1/uploads?name=people.csv', lines.join('\n'));
    return { id, people: rows };
  }

  /** Gives a way to wait for the job's end. Each row must then have one result, and the right one. */
  async startJob(upload, purpose = PURPOSE) {
    const since = this.writer.acknowledged;
    const request = { entity: 'person', mapping: MAPPING, numMatches: 100, sites: ['site'] };
    const { id } = await this.must('POST', '/v1/jobs', { upload: upload.id, purpose, ...request });
    return async () => {
      await until(async () => {
        await sleep(200);
        expect(await this.must('GET', `/v1/jobs/${id}`)).toMatchObject({ state: 'finished' });
      });
      const rows = await this.must('GET', `/v1/jobs/${id}/download?format=jsonl`);
      expect(rows.map(({ results }) => results.map(({ status, reason }) => reason ?? status))).toEqual(
        upload.people.map(() => ['complete']),
      );
      rows.forEach(({ results }, index) => this.judge(upload.people[index], results[0], since));
      this.receipts.jobs.push({ id, rows });
      this.counts.jobs++;
      this.counts.jobRows += rows.length;
    };
  }

  private judge(person: Person, { status, reason, matches }, since: number) {
    if (status === 'complete') {
      this.expectRight(person, matches, this.writer.states.slice(since));
    } else {
      expect({ status, reason, matches }).toEqual({
        status: 'incomplete',
        reason: expect.any(String),
        matches: [],
      });
    }
  }
}
