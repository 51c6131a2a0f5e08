import { at } from '../../core/collections/at.js';
import { type Comparator, implies } from '../../core/comparators/comparator.js';
import { identifyingKeys, probeKeys, wantsFrequencies } from '../../core/comparators/keys/keys.js';
import { Coalescer } from '../../core/runtime/coalescer.js';
import { forEachRow, integerArray } from '../../core/runtime/postgres-bulk.js';
import type { Snapshot } from '../index/live/live-index.js';
import { type KeyFrequencies, keyFrequenciesOf } from './key-frequencies.js';
import { Neighbourhood } from './neighbourhood.js';

/** The most values that keys may propose for one search, since they are all in memory at once. */
const MOST_PROPOSED = 20_000;

const EXACT: Comparator = { kind: 'exact' };
const NO_FREQUENCIES: KeyFrequencies = () => 0;

interface Probe {
  readonly attribute: number;
  readonly keys: readonly number[];
  /** The values wanted have all of the keys, and not just one of them. */
  readonly hasAll: boolean;
}

/** Lines that are by turns a value and its count. Undefined if the values are too many. */
type Proposed = string | undefined;

/** The distinct values of a snapshot, and their counts. Searches made together share one SQL statement. */
export class Dictionary {
  private readonly probes = new Coalescer<Probe, Proposed>((probes) => this.probe(probes));
  private frequencies: Promise<KeyFrequencies> | undefined;

  constructor(private readonly snapshot: Snapshot) {}

  /** Completes those of one value's neighbourhoods that the index can narrow. An exact one it always can. */
  async search(attribute: number, neighbourhoods: readonly Neighbourhood[]): Promise<void> {
    const scheme = at(this.snapshot.layout.schemes, attribute);
    const frequencyOf = wantsFrequencies(scheme)
      ? await (this.frequencies ??= keyFrequenciesOf(this.snapshot))
      : NO_FREQUENCIES;

    const searchFamily = async ([widest, ...narrower]: Family): Promise<void> => {
      const { comparator, value } = widest;
      const hasAll = comparator.kind === 'exact';
      const keys = hasAll
        ? identifyingKeys(scheme, value)
        : probeKeys(scheme, comparator, value, frequencyOf);
      const proposed = keys && (await this.probes.ask({ attribute, keys, hasAll }));
      if (proposed !== undefined) {
        confirm(proposed, widest, narrower);
      } else if (hasAll) {
        await this.readAllValues(attribute, [widest, ...narrower]);
      } else {
        await Promise.all(familiesOf(narrower).map(searchFamily));
      }
    };
    await Promise.all(familiesOf(neighbourhoods).map(searchFamily));
  }

  /** Completes any neighbourhoods, by comparing every distinct value. */
  async readAllValues(attribute: number, neighbourhoods: readonly Neighbourhood[]): Promise<void> {
    const { connection, layout } = this.snapshot;
    await forEachRow<[string, number]>(
      connection,
      { text: `SELECT value, rows FROM ${layout.dictionary} WHERE attribute = $1`, values: [attribute] },
      ([value, rows]) => neighbourhoods.forEach((neighbourhood) => neighbourhood.consider(value, rows)),
    );
    neighbourhoods.forEach((neighbourhood) => (neighbourhood.isComplete = true));
  }

  /** How many rows hold each of these values. */
  async counts(attribute: number, values: readonly string[]): Promise<number[]> {
    const neighbourhoods = values.map((value) => new Neighbourhood(EXACT, value));
    await Promise.all(neighbourhoods.map((neighbourhood) => this.search(attribute, [neighbourhood])));
    return neighbourhoods.map(({ rows }) => rows);
  }

  private async probe(probes: readonly Probe[]): Promise<Proposed[]> {
    const { connection, layout } = this.snapshot;
    const proposed = new Array<Proposed>(probes.length);
    await forEachRow<[number, string | null]>(
      connection,
      {
        name: `probe_${layout.id}`,
        // A probe's finds come as one string, because a row costs more to send and parse than to confirm.
        text: `SELECT s.position::integer - 1, d.list
               FROM unnest($1::smallint[], $2::text[], $3::boolean[])
                 WITH ORDINALITY AS s (attribute, keys, has_all, position)
               CROSS JOIN LATERAL (
                 SELECT count(*) AS found, string_agg(value || E'\\n' || rows, E'\\n') AS list
                 FROM (
                   SELECT value, rows FROM ${layout.dictionary}
                   WHERE s.has_all AND keys @> s.keys::integer[] AND attribute = s.attribute
                   UNION ALL
                   SELECT value, rows FROM ${layout.dictionary}
                   WHERE NOT s.has_all AND keys && s.keys::integer[] AND attribute = s.attribute
                   LIMIT ${MOST_PROPOSED + 1}
                 ) AS proposed
               ) AS d
               WHERE d.found <= ${MOST_PROPOSED}`,
        values: [
          probes.map(({ attribute }) => attribute),
          probes.map(({ keys }) => integerArray(keys)),
          probes.map(({ hasAll }) => hasAll),
        ],
      },
      ([position, list]) => (proposed[position] = list ?? ''),
    );
    return proposed;
  }
}

/** A neighbourhood, and others that lie within it. One probe serves them all. */
type Family = [widest: Neighbourhood, ...narrower: Neighbourhood[]];

function familiesOf(neighbourhoods: readonly Neighbourhood[]): Family[] {
  const liesWithin = (inner: Neighbourhood, outer: Neighbourhood): boolean =>
    implies(inner.comparator, outer.comparator, inner.value);
  let families: Family[] = [];
  for (const neighbourhood of neighbourhoods) {
    const home = families.find(([widest]) => liesWithin(neighbourhood, widest));
    if (home === undefined) {
      const absorbed = families.filter(([widest]) => liesWithin(widest, neighbourhood));
      families = families.filter((family) => !absorbed.includes(family));
      families.push([neighbourhood, ...absorbed.flat()]);
    } else {
      home.push(neighbourhood);
    }
  }
  return families;
}

function confirm(proposed: string, widest: Neighbourhood, narrower: readonly Neighbourhood[]): void {
  const lines = proposed.split('\n');
  for (let index = 1; index < lines.length; index += 2) {
    const value = lines[index - 1] ?? '';
    const rows = Number(lines[index]);
    if (widest.consider(value, rows)) {
      narrower.forEach((neighbourhood) => neighbourhood.consider(value, rows));
    }
  }
  [widest, ...narrower].forEach((neighbourhood) => (neighbourhood.isComplete = true));
}
