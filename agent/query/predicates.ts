import { agree, type Comparator, editsAllowed } from '../../core/comparators/comparator.js';
import { exactKey } from '../../core/comparators/edit-keys.js';
import { unpackComparator } from '../../core/protocol/comparator.js';
import { MAX_PREDICATES_PER_ENQUIRY } from '../../core/protocol/limits.js';
import { malformed } from '../../core/protocol/malformed.js';
import { MatchtreeError } from '../../core/runtime/errors.js';
import { MAX_VALUE_LENGTH } from '../../core/values/normalise.js';
import type { Term } from '../../proto/generated/matchtree/v1/agent.js';
import { cellAt } from '../index/cells.js';
import type { IndexLayout } from '../index/layout.js';
import type { Dictionary, Neighbourhood } from './dictionary.js';

/** A value of the enquiry. Its predicates share one search of the dictionary, as wide as the widest needs. */
interface Sought {
  readonly attribute: number;
  readonly value: string;
  searchedEdits: number;
  found: Neighbourhood | undefined;
}

interface Defined {
  readonly sought: Sought;
  readonly comparator: Comparator;
}

/** One enquiry's predicates, by their numbers in the protocol. */
export class Predicates {
  private readonly defined: Defined[] = [];
  private readonly attributes: number;

  constructor(
    layout: IndexLayout,
    private readonly dictionary: Dictionary,
  ) {
    this.attributes = layout.schemes.length;
  }

  get size(): number {
    return this.attributes + this.defined.length;
  }

  define(terms: readonly Term[]): void {
    for (const { attribute, value, comparators } of terms) {
      this.checkAttribute(attribute);
      if (value === '' || value.length > MAX_VALUE_LENGTH) {
        throw malformed(
          `a value has ${value.length} characters, but must have from 1 to ${MAX_VALUE_LENGTH}`,
        );
      }
      if (this.size + comparators.length > MAX_PREDICATES_PER_ENQUIRY) {
        throw new MatchtreeError(
          'limit',
          `An enquiry has more than ${MAX_PREDICATES_PER_ENQUIRY} predicates. Give it fewer values.`,
        );
      }
      const sought = { attribute, value, searchedEdits: -1, found: undefined };
      this.defined.push(
        ...comparators.map((comparator) => ({ sought, comparator: unpackComparator(comparator) })),
      );
    }
  }

  checkAttribute(attribute: number): void {
    if (attribute >= this.attributes) {
      throw malformed(`there is no attribute ${attribute}; the dataset has ${this.attributes}`);
    }
  }

  attributeOf(predicate: number): number {
    return predicate < this.attributes ? predicate : this.definedAs(predicate).sought.attribute;
  }

  holdsForCells(predicate: number, cells: string): boolean {
    return this.holdsForValues(predicate, cellAt(cells, this.attributeOf(predicate)));
  }

  holdsForValues(predicate: number, values: readonly string[]): boolean {
    if (predicate < this.attributes) {
      return values.length === 0;
    }
    const { sought, comparator } = this.definedAs(predicate);
    for (const value of values) {
      if (agree(comparator, sought.value, value)) {
        return true;
      }
    }
    return false;
  }

  isDefined(predicate: number): boolean {
    return predicate >= this.attributes && predicate < this.size;
  }

  /** Finds the stored values that satisfy these defined predicates. Their counts and keys can then be read. */
  async resolve(predicates: readonly number[]): Promise<void> {
    const widths = new Map<Sought, number>();
    for (const predicate of predicates) {
      const { sought, comparator } = this.definedAs(predicate);
      if (editsAllowed(comparator) > (widths.get(sought) ?? sought.searchedEdits)) {
        widths.set(sought, editsAllowed(comparator));
      }
    }
    await Promise.all(
      Array.from(widths, async ([sought, edits]) => {
        sought.found = await this.dictionary.around(sought.attribute, sought.value, edits);
        sought.searchedEdits = edits;
      }),
    );
  }

  /** A row with several values that satisfy the predicate is counted once for each. */
  rowsOf(predicate: number): number {
    const { sought, comparator } = this.definedAs(predicate);
    const rowsAt = this.foundFor(sought).rowsAt.slice(0, editsAllowed(comparator) + 1);
    return rowsAt.reduce((total, rows) => total + rows, 0);
  }

  /** Whether `keysOf` can list the keys of the rows that satisfy it. */
  isListable(predicate: number): boolean {
    return (
      this.isDefined(predicate) &&
      editsAllowed(this.definedAs(predicate).comparator) <= this.listedEdits(predicate)
    );
  }

  keysOf(predicate: number): number[] {
    const { sought, comparator } = this.definedAs(predicate);
    return this.foundFor(sought)
      .valuesAt.slice(0, editsAllowed(comparator) + 1)
      .flatMap((values) => values.map((value) => exactKey(sought.attribute, value)));
  }

  private listedEdits(predicate: number): number {
    return this.foundFor(this.definedAs(predicate).sought).valuesAt.length - 1;
  }

  private foundFor(sought: Sought): Neighbourhood {
    if (sought.found === undefined) {
      throw new Error('A predicate was used before it was resolved.');
    }
    return sought.found;
  }

  private definedAs(predicate: number): Defined {
    const defined = this.defined[predicate - this.attributes];
    if (defined === undefined) {
      throw malformed(`predicate ${predicate} is not one that this enquiry has defined`);
    }
    return defined;
  }
}
