import { at } from '../../core/collections/at.js';
import { range } from '../../core/collections/range.js';
import { ColumnPacker } from '../../core/protocol/column.js';
import { unpackGates } from '../../core/protocol/gates.js';
import { FULL_MESSAGE_BYTES, MAX_SCAN_ROWS } from '../../core/protocol/limits.js';
import { malformed } from '../../core/protocol/malformed.js';
import { packNumbers, unpackNumbers } from '../../core/protocol/number-set.js';
import { MatchtreeError } from '../../core/runtime/errors.js';
import type * as wire from '../../proto/generated/matchtree/v1/agent.js';
import type { Activity } from '../audit/activity.js';
import { cellAt, spellingsAt } from '../index/tables/cells.js';
import type { IndexLayout } from '../index/tables/layout.js';
import type { Permit } from '../policy/permit.js';
import type { Measure } from '../policy/policy.js';
import { Rarity } from '../policy/rarity.js';
import type { RevealedNotes } from '../policy/revealed-notes.js';
import { Shuffle } from '../policy/shuffle.js';
import { noUsage } from '../policy/spending.js';
import { Candidates } from '../query/candidates.js';
import type { Dictionary } from '../query/dictionary.js';
import type { CellBudget } from '../query/found-rows.js';
import { Predicates } from '../query/predicates.js';
import type { Records, StoredRecord } from '../query/records.js';
import { selectRows } from '../query/select.js';
import type { KnownRecords, Spend } from './known-records.js';

/** The most candidates that one step answers for. Their cells are all in memory at once. */
export const MOST_READ = MAX_SCAN_ROWS;
export const MOST_REVEALED = 1024;

/** Each step may cost an audit entry. Reading a table takes more, but has a budget of its own. */
export const MOST_STEPS = 1024;

/** The audit log names the rows of a fetch up to this many. Beyond it, it says only how many there were. */
const MOST_NAMED_IN_AUDIT = 1024;

/** What the enquiries of one stream share. */
export interface StreamResources {
  readonly layout: IndexLayout;
  readonly dictionary: Dictionary;
  readonly records: Records;
  readonly permit: Permit;
  readonly notes: RevealedNotes;
  readonly known: KnownRecords;
  readonly budget: CellBudget;
}

/** The agent's side of one enquiry: it takes the protocol's steps, one after another. */
export class Enquiry {
  private readonly predicates: Predicates;
  private readonly candidates: Candidates;
  private readonly used = noUsage();
  private readonly shuffle: Shuffle | undefined;
  private readonly withheld = new Set<string>();
  private steps = 0;
  private lastRowScanned = -1;
  private listing: 'select' | 'scan' | undefined;

  constructor(private readonly resources: StreamResources) {
    this.predicates = new Predicates(resources.layout, resources.dictionary);
    this.candidates = new Candidates(resources.budget);
    this.shuffle = resources.permit.readsRows ? undefined : new Shuffle();
  }

  async take(action: wire.Step['action'], activity: Activity): Promise<wire.Result['answer']> {
    activity.addStep(action?.$case ?? 'unknown');
    if (++this.steps > MOST_STEPS && !this.resources.permit.readsRows) {
      throw new MatchtreeError('limit', `An enquiry has more than ${MOST_STEPS} steps. Start another.`, {
        per: 'enquiry',
      });
    }
    const { known } = this.resources;
    const spend: Spend = (measure, amount) => void this.spend(measure, amount, activity);
    switch (action?.$case) {
      case 'define':
        this.define(action.value, activity);
        return undefined;
      case 'count':
        return { $case: 'counted', value: await this.count(action.value) };
      case 'select':
        return { $case: 'added', value: await this.select(action.value, activity) };
      case 'find':
        return { $case: 'added', value: await this.find(action.value, activity) };
      case 'scan':
        return { $case: 'added', value: await this.scan(action.value, activity) };
      case 'test':
        return { $case: 'tested', value: await this.test(action.value, activity) };
      case 'fetch':
        return { $case: 'fetched', value: await this.fetch(action.value, activity) };
      case 'reveal':
        return { $case: 'revealed', value: await this.reveal(action.value, activity) };
      case 'recall':
        return { $case: 'recalled', value: await known.recall(action.value, activity, spend) };
      case 'follow':
        return { $case: 'followed', value: await known.follow(action.value, activity, spend) };
      case undefined:
        throw malformed('a step has no action that this agent knows');
    }
  }

  close(): void {
    this.candidates.close();
  }

  private define({ terms }: wire.Define, activity: Activity): void {
    for (const { attribute, comparators } of terms) {
      this.compare(attribute, activity);
      this.spend('predicates', comparators.length, activity);
    }
    this.predicates.define(terms);
  }

  private async count({ predicates }: wire.Count): Promise<wire.Counted> {
    await this.predicates.search(predicates);
    const most = this.resources.records.rows;
    return { rows: predicates.map((predicate) => Math.min(most, this.predicates.rowsOf(predicate) ?? most)) };
  }

  private async select({ gates }: wire.Select, activity: Activity): Promise<wire.Added> {
    this.listBy('select');
    const circuit = unpackGates(gates, this.predicates.size);
    const nodes = new Set(circuit.gates.flatMap(({ operands }) => operands.map((operand) => operand >>> 1)));
    nodes.forEach(
      (node) => node < circuit.predicates && this.compare(this.predicates.attributeOf(node), activity),
    );
    const found = this.candidates.collect();
    const { scanned } = await selectRows(circuit, this.predicates, this.resources.records, (row, cells) =>
      found.add(row, cells),
    );
    const candidates = this.spend('candidates', this.candidates.add(found), activity);
    this.shuffle?.extend(candidates);
    return { candidates, scanned };
  }

  private async find({ id }: wire.Find, activity: Activity): Promise<wire.Added> {
    if (!this.resources.permit.grant.byId) {
      throw new MatchtreeError('denied', 'This partner may not ask about a record by its id. Use Select.');
    }
    this.listBy('select');
    // Asking is what counts, since it tells the caller as much that an id is not in use.
    this.spend('candidates', 1, activity);
    const found = this.candidates.collect();
    await this.resources.records.readById(id, (row, cells) => {
      found.add(row, cells);
      activity.foundById.push(id);
    });
    const candidates = this.candidates.add(found);
    this.shuffle?.extend(candidates);
    return { candidates, scanned: false };
  }

  private async scan({ rows }: wire.Scan, activity: Activity): Promise<wire.Added> {
    if (!this.resources.permit.readsRows) {
      throw new MatchtreeError(
        'denied',
        'This partner may not scan, since it may read no attribute. Use Select.',
      );
    }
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
    return { candidates: this.spend('candidates', this.candidates.add(found), activity), scanned: true };
  }

  private async test({ predicates, candidates }: wire.Test, activity: Activity): Promise<wire.Tested> {
    const [attribute, ...others] = new Set(
      predicates.map((predicate) => this.predicates.attributeOf(predicate)),
    );
    if (attribute === undefined || others.length > 0 || new Set(predicates).size < predicates.length) {
      throw malformed('a test must name some predicates of a single attribute, each once');
    }
    this.compare(attribute, activity);
    const most = Math.min(MOST_READ, Math.floor(FULL_MESSAGE_BYTES / predicates.length));
    const rows = await this.cellsOf(this.chosen(candidates, most));
    const cells = rows.map((packed) => cellAt(packed, attribute));

    // Row by row, since comparators remember their work on the last pair of values.
    const byPredicate = predicates.map((): number[] => []);
    cells.forEach((values, offset) => {
      predicates.forEach((predicate, position) => {
        if (this.predicates.holdsForValues(predicate, values)) {
          byPredicate[position]?.push(position * cells.length + offset);
        }
      });
    });
    const satisfied = byPredicate.flat();
    this.spend('answers', cells.length * predicates.length, activity);
    return { answered: cells.length, satisfied: satisfied.length > 0 ? packNumbers(satisfied) : undefined };
  }

  private async fetch(
    { attribute, candidates, withCounts }: wire.Fetch,
    activity: Activity,
  ): Promise<wire.Fetched> {
    this.predicates.checkAttribute(attribute);
    const { permit, records } = this.resources;
    permit.require('read', attribute);
    const chosen = this.chosen(candidates, MOST_READ);
    const column = new ColumnPacker();
    let [rows, values] = [0, 0];
    for (const packed of await this.cellsOf(chosen)) {
      const cell = cellAt(packed, attribute);
      column.add(cell);
      rows++;
      // That a row has no value is something read too.
      values += Math.max(1, cell.length);
      if (column.size > FULL_MESSAGE_BYTES / 2) {
        break;
      }
    }
    this.spend('values', values, activity);
    const named =
      rows > MOST_NAMED_IN_AUDIT
        ? undefined
        : await records.wholeOf(this.candidates.rowsOf(chosen.slice(0, rows)));
    activity.read.push({
      attribute: permit.nameOf(attribute),
      rows,
      ...(named && { ids: named.map(({ id }) => id) }),
    });
    return column.finish(withCounts ? await this.resources.dictionary.counts(attribute, column.values) : []);
  }

  private async reveal({ attributes, candidates }: wire.Reveal, activity: Activity): Promise<wire.Revealed> {
    attributes.forEach((attribute) => this.predicates.checkAttribute(attribute));
    if (new Set(attributes).size < attributes.length) {
      throw malformed('a reveal names an attribute twice');
    }
    const { permit } = this.resources;
    attributes.forEach((attribute) => permit.require('reveal', attribute));
    const names = attributes.map((attribute) => permit.nameOf(attribute));
    const stored = await this.resources.records.wholeOf(
      this.candidates.rowsOf(this.chosen(candidates, MOST_REVEALED)),
    );
    const revealable = await this.revealable(stored);

    const records: wire.Record[] = [];
    let characters = 0;
    for (const { id, cells, spellings } of stored) {
      if (!at(revealable, records.length)) {
        activity.withheld.push(...(this.withheld.has(id) ? [] : [id]));
        this.withheld.add(id);
        records.push({ id: '', attributes: [], withheld: true });
        continue;
      }
      this.spend('reveals', 1, activity);
      activity.addRevealed(id, names);
      this.resources.notes.add(permit.dataset, id, activity);
      const values = attributes.map((attribute) => ({ values: spellingsAt(spellings, cells, attribute) }));
      records.push({ id, attributes: values, withheld: false });
      characters += id.length + cells.length + spellings.length;
      if (characters > FULL_MESSAGE_BYTES / 2) {
        break;
      }
    }
    return { records };
  }

  /** For each record: whether the policy lets it leave. */
  private async revealable(records: readonly StoredRecord[]): Promise<boolean[]> {
    const { hitOnly, mostAlike } = this.resources.permit.grant;
    if (hitOnly || mostAlike === undefined || records.length === 0) {
      return records.map(() => !hitOnly);
    }
    return new Rarity(this.predicates, this.resources.records, mostAlike).singlesOut(
      records.map(({ cells }) => cells),
    );
  }

  private compare(attribute: number, activity: Activity): void {
    this.predicates.checkAttribute(attribute);
    this.resources.permit.require('compare', attribute);
    activity.compared.add(this.resources.permit.nameOf(attribute));
  }

  private spend(measure: Measure, amount: number, activity: Activity): number {
    activity.used[measure] += amount;
    this.resources.permit.requireWithinBudget(measure, (this.used[measure] += amount));
    return amount;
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
    const numbers =
      set === undefined
        ? range(firstOfLatest, Math.min(size, firstOfLatest + most))
        : unpackNumbers(set, size, most);
    return this.shuffle?.undo(numbers) ?? numbers;
  }

  private async cellsOf(candidates: readonly number[]): Promise<readonly string[]> {
    return (
      this.candidates.keptCellsOf(candidates) ??
      this.resources.records.cellsOf(this.candidates.rowsOf(candidates))
    );
  }
}
