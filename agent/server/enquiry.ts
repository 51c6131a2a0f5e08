import { range } from '../../core/collections/range.js';
import { ColumnPacker } from '../../core/protocol/column.js';
import { unpackGates } from '../../core/protocol/gates.js';
import { FULL_MESSAGE_BYTES, MAX_SCAN_ROWS } from '../../core/protocol/limits.js';
import { malformed } from '../../core/protocol/malformed.js';
import { packNumbers, unpackNumbers } from '../../core/protocol/number-set.js';
import type * as wire from '../../proto/generated/matchtree/v1/agent.js';
import { cellAt, spellingsAt } from '../index/cells.js';
import type { IndexLayout } from '../index/layout.js';
import { Candidates } from '../query/candidates.js';
import type { Dictionary } from '../query/dictionary.js';
import type { CellBudget } from '../query/found-rows.js';
import { Predicates } from '../query/predicates.js';
import type { Records } from '../query/records.js';
import { selectRows } from '../query/select.js';

/** The most candidates that one step answers for. Their cells are all in memory at once. */
const MOST_READ = MAX_SCAN_ROWS;
const MOST_REVEALED = 1024;

/** What the enquiries of one stream share. */
export interface StreamResources {
  readonly layout: IndexLayout;
  readonly dictionary: Dictionary;
  readonly records: Records;
  readonly budget: CellBudget;
}

/** The agent's side of one enquiry: it takes the protocol's steps, one after another. */
export class Enquiry {
  private readonly predicates: Predicates;
  private readonly candidates: Candidates;
  private lastRowScanned = -1;
  private listing: 'select' | 'scan' | undefined;

  constructor(private readonly resources: StreamResources) {
    this.predicates = new Predicates(resources.layout, resources.dictionary);
    this.candidates = new Candidates(resources.budget);
  }

  async take(action: wire.Step['action']): Promise<wire.Result['answer']> {
    switch (action?.$case) {
      case 'define':
        this.predicates.define(action.value.terms);
        return undefined;
      case 'count':
        return { $case: 'counted', value: await this.count(action.value) };
      case 'select':
        return { $case: 'added', value: await this.select(action.value) };
      case 'scan':
        return { $case: 'added', value: await this.scan(action.value) };
      case 'test':
        return { $case: 'tested', value: await this.test(action.value) };
      case 'fetch':
        return { $case: 'fetched', value: await this.fetch(action.value) };
      case 'reveal':
        return { $case: 'revealed', value: await this.reveal(action.value) };
      case undefined:
        throw malformed('a step has no action that this agent knows');
    }
  }

  close(): void {
    this.candidates.close();
  }

  private async count({ predicates }: wire.Count): Promise<wire.Counted> {
    await this.predicates.search(predicates);
    const most = this.resources.records.rows;
    return { rows: predicates.map((predicate) => Math.min(most, this.predicates.rowsOf(predicate) ?? most)) };
  }

  private async select({ gates }: wire.Select): Promise<wire.Added> {
    this.listBy('select');
    const circuit = unpackGates(gates, this.predicates.size);
    const found = this.candidates.collect();
    const { scanned } = await selectRows(circuit, this.predicates, this.resources.records, (row, cells) =>
      found.add(row, cells),
    );
    return { candidates: this.candidates.add(found), scanned };
  }

  private async scan({ rows }: wire.Scan): Promise<wire.Added> {
    this.listBy('scan');
    if (rows < 1 || rows > MAX_SCAN_ROWS) {
      throw malformed(`a scan asks for ${rows} rows, but must ask for from 1 to ${MAX_SCAN_ROWS}`);
    }
    this.candidates.forgetCells();
    const found = this.candidates.collect();
    await this.resources.records.readAfter(this.lastRowScanned, rows, (row, cells) => {
      found.add(row, cells);
      this.lastRowScanned = row;
    });
    return { candidates: this.candidates.add(found), scanned: true };
  }

  private async test({ predicates, candidates }: wire.Test): Promise<wire.Tested> {
    const [attribute, ...others] = new Set(
      predicates.map((predicate) => this.predicates.attributeOf(predicate)),
    );
    if (attribute === undefined || others.length > 0 || new Set(predicates).size < predicates.length) {
      throw malformed('a test must name some predicates of a single attribute, each once');
    }
    const most = Math.min(MOST_READ, Math.floor(FULL_MESSAGE_BYTES / predicates.length));
    const rows = await this.cellsOf(this.chosen(candidates, most));
    const cells = rows.map((packed) => cellAt(packed, attribute));

    const satisfied: number[] = [];
    predicates.forEach((predicate, position) => {
      cells.forEach((values, offset) => {
        if (this.predicates.holdsForValues(predicate, values)) {
          satisfied.push(position * cells.length + offset);
        }
      });
    });
    return { answered: cells.length, satisfied: satisfied.length > 0 ? packNumbers(satisfied) : undefined };
  }

  private async fetch({ attribute, candidates, withCounts }: wire.Fetch): Promise<wire.Fetched> {
    this.predicates.checkAttribute(attribute);
    const column = new ColumnPacker();
    for (const packed of await this.cellsOf(this.chosen(candidates, MOST_READ))) {
      column.add(cellAt(packed, attribute));
      if (column.size > FULL_MESSAGE_BYTES / 2) {
        break;
      }
    }
    return column.finish(withCounts ? await this.resources.dictionary.counts(attribute, column.values) : []);
  }

  private async reveal({ attributes, candidates }: wire.Reveal): Promise<wire.Revealed> {
    attributes.forEach((attribute) => this.predicates.checkAttribute(attribute));
    if (new Set(attributes).size < attributes.length) {
      throw malformed('a reveal names an attribute twice');
    }
    const rows = this.candidates.rowsOf(this.chosen(candidates, MOST_REVEALED));
    const records: wire.Record[] = [];
    let characters = 0;
    for (const { id, cells, spellings } of await this.resources.records.wholeOf(rows)) {
      const values = attributes.map((attribute) => ({ values: spellingsAt(spellings, cells, attribute) }));
      records.push({ id, attributes: values });
      characters += id.length + cells.length + spellings.length;
      if (characters > FULL_MESSAGE_BYTES / 2) {
        break;
      }
    }
    return { records };
  }

  private listBy(listing: 'select' | 'scan'): void {
    this.listing ??= listing;
    if (this.listing !== listing) {
      throw malformed('an enquiry uses both Select and Scan');
    }
  }

  /** The first `most` of the candidates that a step names. */
  private chosen(set: wire.NumberSet | undefined, most: number): number[] {
    const { firstOfLatest, size } = this.candidates;
    return set === undefined
      ? range(firstOfLatest, Math.min(size, firstOfLatest + most))
      : unpackNumbers(set, size, most);
  }

  private async cellsOf(candidates: readonly number[]): Promise<readonly string[]> {
    return (
      this.candidates.keptCellsOf(candidates) ??
      this.resources.records.cellsOf(this.candidates.rowsOf(candidates))
    );
  }
}
