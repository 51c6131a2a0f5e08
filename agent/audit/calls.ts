import { badInput } from '../../core/runtime/errors.js';
import type { AuditEntry } from './entry.js';
import { readLog } from './read-log.js';

/** Entries of one call are never further apart than a stream may live, so older calls need not be held. */
const LONGEST_CALL_MS = 24 * 60 * 60 * 1000;

/** How a record was seen. `perhaps read` is a read of more rows than an entry lists. */
export type Sighting =
  | 'revealed'
  | 'read'
  | 'perhaps read'
  | 'hit, withheld'
  | 'found by id'
  | 'asked for again'
  | `followed by ${string}`
  | `${'reached' | 'counted, withheld'} in ${string}`;

export interface Seen {
  readonly ids: string[];
  readonly attributes: string[];
}

/** All the entries of one call, added up. */
export interface AuditedCall extends Pick<
  AuditEntry,
  'at' | 'reference' | 'call' | 'partner' | 'key' | 'dataset' | 'purpose' | 'investigator' | 'standing'
> {
  refused: AuditEntry['refused'];
  enquiries: number;
  candidates: number;
  answers: number;
  values: number;
  readonly steps: Record<string, number>;
  readonly compared: string[];
  /** For each way in which records were seen: which, and which of their attributes. */
  readonly seen: Partial<Record<Sighting, Seen>>;
  readonly bytes: { received: number; sent: number };
}

export interface CallFilter {
  readonly partner?: string | undefined;
  readonly dataset?: string | undefined;
  readonly reference?: string | undefined;
  /** An ISO date or time. */
  readonly since?: string | undefined;
  /** Keeps the calls that saw this record, and of what they saw, only it. */
  readonly record?: string | undefined;
}

/** Visits the calls in the order in which they began. */
export async function readCalls(
  databaseUrl: string,
  filter: CallFilter,
  visit: (call: AuditedCall) => void,
): Promise<void> {
  const open = new Map<string, AuditedCall>();
  const finishBefore = (time: number): void => {
    for (const call of open.values()) {
      if (Date.parse(call.at) >= time) {
        return;
      }
      open.delete(call.reference);
      if (filter.record === undefined || Object.keys(call.seen).length > 0) {
        visit(call);
      }
    }
  };
  await readLog(databaseUrl, ({ number, text }) => {
    const entry = parseEntry(number, text);
    const datasets = [entry, ...(entry.followed ?? [])].map(({ dataset }) => dataset);
    const isWanted =
      (['partner', 'reference'] as const).every((key) => (filter[key] ?? entry[key]) === entry[key]) &&
      datasets.includes(filter.dataset ?? entry.dataset);
    if (isWanted && entry.at >= (filter.since ?? '')) {
      const call = open.get(entry.reference) ?? callBeginningWith(entry);
      open.set(entry.reference, call);
      add(call, entry);
      addSightings(call, entry, filter);
      finishBefore(Date.parse(entry.at) - LONGEST_CALL_MS);
    }
  });
  finishBefore(Infinity);
}

/** The agent wrote the text itself, and whether it is still what was written is for `verifyLog` to say. */
function parseEntry(number: number, text: string): AuditEntry {
  try {
    return JSON.parse(text) as AuditEntry;
  } catch (error) {
    throw badInput(
      `Entry ${number} of the audit log is damaged. Run the command again with --verify.`,
      error,
    );
  }
}

function callBeginningWith({
  at,
  reference,
  call,
  partner,
  key,
  dataset,
  purpose,
  investigator,
  standing,
}: AuditEntry): AuditedCall {
  const totals = { enquiries: 0, candidates: 0, answers: 0, values: 0, bytes: { received: 0, sent: 0 } };
  return {
    at,
    reference,
    call,
    partner,
    key,
    dataset,
    purpose,
    investigator,
    standing,
    refused: undefined,
    steps: {},
    compared: [],
    seen: {},
    ...totals,
  };
}

function add(call: AuditedCall, entry: AuditEntry): void {
  call.refused ??= entry.refused;
  for (const measure of ['enquiries', 'candidates', 'answers', 'values'] as const) {
    call[measure] += entry.used?.[measure] ?? 0;
  }
  call.bytes.received += entry.bytes.received;
  call.bytes.sent += entry.bytes.sent;
  Object.entries(entry.steps ?? {}).forEach(
    ([kind, steps]) => (call.steps[kind] = (call.steps[kind] ?? 0) + steps),
  );
  addNew(call.compared, entry.compared ?? []);
}

function addSightings(call: AuditedCall, entry: AuditEntry, { record, dataset }: CallFilter): void {
  const saw = (
    sighting: Sighting,
    ids: readonly string[],
    attributes: readonly string[],
    where = entry.dataset,
  ): void => {
    // Two datasets may use the same id.
    if (record !== undefined && where !== (dataset ?? where)) {
      return;
    }
    const wanted = ids.filter((id) => id === (record ?? id));
    if (wanted.length > 0 || sighting === 'perhaps read') {
      const seen = (call.seen[sighting] ??= { ids: [], attributes: [] });
      addNew(seen.ids, wanted);
      addNew(seen.attributes, attributes);
    }
  };
  entry.revealed?.forEach(({ ids, attributes }) => saw('revealed', ids, attributes));
  entry.read?.forEach(({ ids, attribute }) => saw(ids ? 'read' : 'perhaps read', ids ?? [], [attribute]));
  saw('found by id', entry.foundById ?? [], []);
  saw('hit, withheld', entry.withheld ?? [], []);
  saw('asked for again', entry.recalled ?? [], []);
  for (const { relation, from, dataset: other, ids, attributes, withheld } of entry.followed ?? []) {
    saw(`followed by ${relation}`, [from], []);
    saw(`reached in ${other}`, ids, attributes, other);
    saw(`counted, withheld in ${other}`, withheld, [], other);
  }
}

function addNew(list: string[], items: readonly string[]): void {
  const listed = new Set(items.length > 0 ? list : []);
  new Set(items).forEach((item) => listed.has(item) || list.push(item));
}
