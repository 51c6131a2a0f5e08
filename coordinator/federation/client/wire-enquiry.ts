import { at } from '../../../core/collections/at.js';
import { range } from '../../../core/collections/range.js';
import type { Predicate } from '../../../core/comparators/predicate.js';
import type { Expression } from '../../../core/logic/expression.js';
import { unpackColumn } from '../../../core/protocol/column.js';
import { packGates } from '../../../core/protocol/gates.js';
import { MAX_SCAN_ROWS } from '../../../core/protocol/limits.js';
import { malformed } from '../../../core/protocol/malformed.js';
import { packNumbers, unpackNumbers } from '../../../core/protocol/number-set.js';
import type { Dataset, NumberSet } from '../../../proto/generated/matchtree/v1/agent.js';
import type { Ledger } from '../../enquiry/ledger.js';
import type { Added, Chosen, FetchedColumn, RemoteEnquiry, RevealedRecord } from '../../enquiry/session.js';
import { checkCells } from './check-cells.js';
import { FetchedValues } from './fetched-values.js';
import type { Action, Answer, StepStream } from './step-stream.js';
import { type Terms, termsOf } from './terms.js';

/** One enquiry of a stream. It encodes requests, checks the site's answers, and records what they disclose. */
export class WireEnquiry implements RemoteEnquiry {
  private readonly attributes: readonly string[];
  private readonly terms: Terms;
  private readonly fetched: FetchedValues;
  private latest: Promise<Added> = Promise.resolve({ first: 0, end: 0, scanned: false });

  constructor(
    private readonly stream: StepStream,
    private readonly number: number,
    private readonly dataset: Dataset,
    private readonly ledger: Ledger,
    private readonly predicates: readonly Predicate[],
  ) {
    this.attributes = dataset.attributes.map(({ name }) => name);
    this.terms = termsOf(predicates, this.attributes);
    this.fetched = new FetchedValues(ledger.disclosed);
    const { terms } = this.terms;
    if (terms.length > 0) {
      ledger.disclosed.enquiryValues += new Set(terms.map(({ value }) => value)).size;
      // If this fails, so does every later step, and those are awaited.
      this.ask({ $case: 'define', value: { terms } }).catch(() => undefined);
    }
  }

  async count(predicates: readonly number[]): Promise<readonly number[]> {
    if (predicates.length === 0) {
      return [];
    }
    const answer = await this.ask({ $case: 'count', value: { predicates: this.numbersOf(predicates) } });
    if (answer?.$case !== 'counted' || answer.value.rows.length !== predicates.length) {
      throw malformed('a count was not answered with one number for each predicate');
    }
    const { rows } = await this.stream.snapshot();
    if (answer.value.rows.some((count) => count > rows)) {
      throw malformed('a count is greater than the number of rows');
    }
    return answer.value.rows;
  }

  select(expression: Expression): Promise<Added> {
    const gates = packGates(expression, this.terms.numbers, this.terms.total);
    return this.add({ $case: 'select', value: { gates } });
  }

  find(id: string): Promise<Added> {
    return this.add({ $case: 'find', value: { id } });
  }

  scan(rows: number): Promise<Added> {
    return this.add({ $case: 'scan', value: { rows } });
  }

  async test(predicates: readonly number[], chosen: Chosen): Promise<readonly (readonly number[])[]> {
    const numbers = this.numbersOf(predicates);
    const satisfying = predicates.map((): number[] => []);
    await this.askAbout(
      chosen,
      (candidates) => ({ $case: 'test', value: { predicates: numbers, candidates } }),
      (answer, asked) => {
        if (answer?.$case !== 'tested' || answer.value.answered > asked.length) {
          throw malformed('a test was not answered for the candidates that it named');
        }
        const { answered, satisfied } = answer.value;
        for (const member of satisfied === undefined
          ? []
          : unpackNumbers(satisfied, answered * numbers.length)) {
          at(satisfying, Math.floor(member / answered)).push(at(asked, member % answered));
        }
        this.ledger.disclosed.answers += answered * numbers.length;
        return answered;
      },
      this.predicates[predicates[0] ?? 0]?.attribute,
    );
    return satisfying;
  }

  async fetch(name: string, chosen: Chosen, withCounts: boolean): Promise<readonly FetchedColumn[]> {
    const attribute = this.attributes.indexOf(name);
    const columns: FetchedColumn[] = [];
    await this.askAbout(
      chosen,
      (candidates) => ({ $case: 'fetch', value: { attribute, candidates, withCounts } }),
      (answer, asked) => {
        const column = answer?.$case === 'fetched' ? unpackColumn(answer.value, withCounts) : undefined;
        if (column === undefined || column.rows > asked.length) {
          throw malformed('a fetch was not answered for the candidates that it named');
        }
        const fetched = { ...column, candidates: asked.slice(0, column.rows) };
        columns.push(fetched);
        this.fetched.add(fetched);
        return column.rows;
      },
      name,
    );
    return columns;
  }

  async reveal(names: readonly string[], chosen: Chosen): Promise<ReadonlyMap<number, RevealedRecord>> {
    const available = names.filter((name) =>
      this.dataset.attributes.some((one) => one.name === name && one.revealed),
    );
    const attributes = available.map((name) => this.attributes.indexOf(name));
    const revealed = new Map<number, RevealedRecord>();
    // Before asking where we can, so that no record leaves the site only to be thrown away.
    this.stream.allowance?.take('records', chosen === 'latest' ? 0 : chosen.length);
    await this.askAbout(
      chosen,
      (candidates) => ({ $case: 'reveal', value: { attributes, candidates } }),
      (answer, asked) => {
        const records = answer?.$case === 'revealed' ? answer.value.records : undefined;
        const isWhole = records?.every(
          (record) => record.attributes.length === (record.withheld ? 0 : attributes.length),
        );
        if (records === undefined || records.length > asked.length || isWhole !== true) {
          throw malformed('a reveal was not answered with the records and attributes that it named');
        }
        this.stream.allowance?.take('records', chosen === 'latest' ? records.length : 0);
        records.forEach(({ id, attributes: cells, withheld }, index) => {
          checkCells(cells);
          const entries = cells.map(({ values }, position) => [at(available, position), values] as const);
          const values = Object.fromEntries(entries.filter(([, own]) => own.length > 0));
          revealed.set(at(asked, index), { id: withheld ? '' : id, values, withheld });
          this.ledger.disclosed.values += entries.reduce((sum, [, own]) => sum + own.length, 0);
          this.fetched.markReported(at(asked, index));
        });
        return records.length;
      },
    );
    return revealed;
  }

  private ask(action: Action, attribute?: string): Promise<Answer> {
    return this.stream.ask(this.number, action, attribute);
  }

  private numbersOf(predicates: readonly number[]): number[] {
    return predicates.map((predicate) => at(this.terms.numbers, predicate));
  }

  private add(action: Action): Promise<Added> {
    this.latest = Promise.all([this.latest, this.ask(action), this.stream.snapshot()]).then(
      ([{ end }, answer, { rows }]) => {
        if (answer?.$case !== 'added' || end + answer.value.candidates > rows) {
          throw malformed('a step was not answered with a possible number of new candidates');
        }
        this.stream.allowance?.take('candidates', action.$case === 'scan' ? 0 : answer.value.candidates);
        if (action.$case === 'scan' && answer.value.candidates > action.value.rows) {
          throw malformed('a scan gave more rows than were asked for');
        }
        return { first: end, end: end + answer.value.candidates, scanned: answer.value.scanned };
      },
    );
    return this.latest;
  }

  /**
   * Sends a step for the chosen candidates, and again for any that the site left out of its answer.
   * `absorb` takes an answer and the candidates that it may cover, and says how many it did.
   */
  private async askAbout(
    chosen: Chosen,
    actionFor: (candidates: NumberSet | undefined) => Action,
    absorb: (answer: Answer, asked: readonly number[]) => number,
    attribute?: string,
  ): Promise<void> {
    let rest: readonly number[];
    if (chosen === 'latest') {
      const [{ first, end }, answer] = await Promise.all([
        this.latest,
        this.ask(actionFor(undefined), attribute),
      ]);
      const asked = range(first, end);
      rest = asked.slice(absorb(answer, asked));
    } else {
      rest = chosen;
    }

    const askUntilAnswered = async (part: readonly number[]): Promise<void> => {
      for (let asked = part; asked.length > 0;) {
        const answered = absorb(await this.ask(actionFor(packNumbers(asked)), attribute), asked);
        if (answered === 0) {
          throw malformed('a step was answered for none of its candidates');
        }
        asked = asked.slice(answered);
      }
    };
    const parts = range(0, Math.ceil(rest.length / MAX_SCAN_ROWS));
    await Promise.all(
      parts.map((part) => askUntilAnswered(rest.slice(part * MAX_SCAN_ROWS, (part + 1) * MAX_SCAN_ROWS))),
    );
  }
}
