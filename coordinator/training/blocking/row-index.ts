import { at } from '../../../core/collections/at.js';
import { range } from '../../../core/collections/range.js';
import { comparatorKey } from '../../../core/comparators/comparator.js';
import type { NormalisedRecord } from '../../../core/values/entity-type.js';
import type { Blocker } from '../../model/blocking/blocker.js';
import { pickingFrom } from '../../model/blocking/pick-values.js';
import { type Compare, comparesWithin, type Condition } from '../../model/comparison.js';
import { conditionHolds } from './condition-holds.js';
import { hasKeys, searchAmong, type ValueSearch } from './value-search.js';

/** Trying this many rows one by one takes less time than another lookup. */
const FEW_ROWS = 8;

type Rows = readonly number[];
type RowsByValue = ReadonlyMap<string, Rows>;

/** The rows that pass for an enquiry, as lists that may overlap. */
export type FindRows = (enquiry: NormalisedRecord) => readonly Rows[];

/** Does for rows in memory what a site does for its own. Each index is built when first needed. */
export class RowIndex {
  private readonly everyRow: Rows;
  private readonly splits = new Map<string, Map<Rows, RowsByValue>>();
  private readonly searches = new Map<string, ValueSearch>();

  constructor(private readonly records: readonly NormalisedRecord[]) {
    this.everyRow = range(0, records.length);
  }

  distinct(attribute: string): string[] {
    return [...this.split(this.everyRow, attribute).keys()];
  }

  holding(attribute: string, values: readonly string[], among = this.everyRow): Rows[] {
    const byValue = this.split(among, attribute);
    return values.map((value) => byValue.get(value) ?? []);
  }

  finder(blocker: Blocker): FindRows {
    switch (blocker.kind) {
      case 'union':
        return anyOf(blocker.blockers.map((part) => this.finder(part)));
      case 'rule':
        return this.satisfying(blocker.condition);
      case 'top-k':
      case 'sorted-neighbourhood':
      case 'function': {
        const pick = pickingFrom(blocker, this.distinct(blocker.attribute));
        return (enquiry) => this.holding(blocker.attribute, pick(enquiry));
      }
    }
  }

  private satisfying(condition: Condition): FindRows {
    switch (condition.kind) {
      case 'compare':
        return this.agreeing(condition);
      case 'any':
        return anyOf(condition.conditions.map((part) => this.satisfying(part)));
      case 'all':
        return this.confirmed(condition, this.narrowest(condition.conditions));
      case 'swapped':
        return this.confirmed(condition, anyOf(comparesWithin(condition).map((one) => this.agreeing(one))));
      case 'one-value': {
        const { attributes } = condition;
        return this.confirmed(condition, (enquiry) => {
          const values = attributes.flatMap((name) => enquiry.get(name) ?? []);
          return attributes.flatMap((name) => this.holding(name, values));
        });
      }
    }
  }

  private agreeing({ attribute, against, comparator }: Compare): FindRows {
    if (comparator.kind === 'exact') {
      return (enquiry) => this.holding(against, enquiry.get(attribute) ?? []);
    }
    const key = `${against}\n${comparatorKey(comparator)}`;
    const search = this.searches.get(key) ?? remembering(searchAmong(this.distinct(against), comparator));
    this.searches.set(key, search);
    return (enquiry) => (enquiry.get(attribute) ?? []).flatMap((own) => this.holding(against, search(own)));
  }

  /** A superset of the rows that satisfy all the parts. */
  private narrowest(parts: readonly Condition[]): FindRows {
    const equalities = parts.filter(isEquality);
    const others = parts.filter((part): boolean => !isEquality(part));
    const indexed = others.filter((part) =>
      comparesWithin(part).every(({ comparator }) => hasKeys(comparator)),
    );
    const lookups = equalities.length + indexed.length > 0 ? indexed : others.slice(0, 1);
    const finders = lookups.map((part) => this.satisfying(part));
    return (enquiry) => {
      let least: readonly Rows[] = [this.everyRow];
      for (const { attribute, against } of equalities) {
        const values = enquiry.get(attribute) ?? [];
        least = least.flatMap((rows) =>
          rows.length > FEW_ROWS ? this.holding(against, values, rows) : [rows],
        );
      }
      for (const find of finders) {
        const found = sizeOf(least) > FEW_ROWS ? find(enquiry) : least;
        least = sizeOf(found) < sizeOf(least) ? found : least;
      }
      return least;
    };
  }

  private confirmed(condition: Condition, superset: FindRows): FindRows {
    return (enquiry) =>
      superset(enquiry).map((rows) =>
        rows.filter((row) => conditionHolds(condition, enquiry, at(this.records, row))),
      );
  }

  private split(rows: Rows, attribute: string): RowsByValue {
    const known = this.splits.get(attribute)?.get(rows);
    if (known !== undefined) {
      return known;
    }
    const byValue = new Map<string, number[]>();
    for (const row of rows) {
      for (const value of at(this.records, row).get(attribute) ?? []) {
        if (byValue.get(value)?.push(row) === undefined) {
          byValue.set(value, [row]);
        }
      }
    }
    this.splits.set(
      attribute,
      (this.splits.get(attribute) ?? new Map<Rows, RowsByValue>()).set(rows, byValue),
    );
    return byValue;
  }
}

export function sizeOf(lists: readonly Rows[]): number {
  return lists.reduce((size, rows) => size + rows.length, 0);
}

function isEquality(condition: Condition): condition is Compare {
  return condition.kind === 'compare' && condition.comparator.kind === 'exact';
}

function anyOf(finders: readonly FindRows[]): FindRows {
  return (enquiry) => finders.flatMap((find) => find(enquiry));
}

function remembering(search: ValueSearch): ValueSearch {
  const known = new Map<string, readonly string[]>();
  return (sought) => {
    const found = known.get(sought) ?? search(sought);
    known.set(sought, found);
    return found;
  };
}
