import { groupBy } from '../../core/collections/group-by.js';
import { range } from '../../core/collections/range.js';
import { unpackComparator } from '../../core/protocol/comparator.js';
import { MAX_PREDICATES_PER_ENQUIRY } from '../../core/protocol/limits.js';
import { malformed } from '../../core/protocol/malformed.js';
import { MatchtreeError } from '../../core/runtime/errors.js';
import { MAX_VALUE_LENGTH } from '../../core/values/normalise.js';
import type { Term } from '../../proto/generated/matchtree/v1/agent.js';
import { cellAt } from '../index/tables/cells.js';
import type { IndexLayout } from '../index/tables/layout.js';
import type { Dictionary } from './dictionary.js';
import { Neighbourhood } from './neighbourhood.js';

interface Defined {
  /** The predicates of one term are searched for together. */
  readonly term: Term;
  readonly neighbourhood: Neighbourhood;
  /** The index has been asked, whether or not it could answer. */
  isSearched: boolean;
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
    for (const term of terms) {
      const { attribute, value, comparators } = term;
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
          { per: 'enquiry' },
        );
      }
      for (const comparator of comparators) {
        const neighbourhood = new Neighbourhood(unpackComparator(comparator), value);
        this.defined.push({ term, neighbourhood, isSearched: false });
      }
    }
  }

  checkAttribute(attribute: number): void {
    if (attribute >= this.attributes) {
      throw malformed(`there is no attribute ${attribute}; the dataset has ${this.attributes}`);
    }
  }

  attributeOf(predicate: number): number {
    return predicate < this.attributes ? predicate : this.definedAs(predicate).term.attribute;
  }

  holdsForCells(predicate: number, cells: string): boolean {
    return this.holdsForValues(predicate, cellAt(cells, this.attributeOf(predicate)));
  }

  holdsForValues(predicate: number, values: readonly string[]): boolean {
    if (predicate < this.attributes) {
      return values.length === 0;
    }
    return values.some(this.definedAs(predicate).neighbourhood.agrees);
  }

  allDefined(): number[] {
    return range(this.attributes, this.size);
  }

  /** Whether two defined predicates are about different values of the enquiry. */
  areAlternatives(one: number, other: number): boolean {
    return this.definedAs(one).term.value !== this.definedAs(other).term.value;
  }

  isDefined(predicate: number): boolean {
    return predicate >= this.attributes && predicate < this.size;
  }

  /** Finds, as far as the index can, the stored values that satisfy these defined predicates. */
  async search(predicates: readonly number[]): Promise<void> {
    const unsearched = this.allDefinedAs(predicates).filter(({ isSearched }) => !isSearched);
    unsearched.forEach((defined) => (defined.isSearched = true));
    await Promise.all(
      Array.from(
        groupBy(unsearched, ({ term }) => term),
        ([{ attribute }, own]) => this.dictionary.search(attribute, neighbourhoodsOf(own)),
      ),
    );
  }

  /** Finds those that `search` could not, by reading every distinct value of their attributes. */
  async searchWithoutIndex(predicates: readonly number[]): Promise<void> {
    const unfound = this.allDefinedAs(predicates).filter(({ neighbourhood }) => !neighbourhood.isComplete);
    for (const [attribute, own] of groupBy(unfound, ({ term }) => term.attribute)) {
      await this.dictionary.readAllValues(attribute, neighbourhoodsOf(own));
    }
  }

  /** Undefined if its values were not found. A row with several of them is counted once for each. */
  rowsOf(predicate: number): number | undefined {
    const { isComplete, rows } = this.definedAs(predicate).neighbourhood;
    return isComplete ? rows : undefined;
  }

  /** The stored values that satisfy it, with their counts. Undefined if they were not found, or are too many. */
  valuesOf(predicate: number): ReadonlyMap<string, number> | undefined {
    const neighbourhood = this.isDefined(predicate) ? this.definedAs(predicate).neighbourhood : undefined;
    return neighbourhood?.isComplete === true ? neighbourhood.values : undefined;
  }

  private allDefinedAs(predicates: readonly number[]): Defined[] {
    return Array.from(new Set(predicates), (predicate) => this.definedAs(predicate));
  }

  private definedAs(predicate: number): Defined {
    const defined = this.defined[predicate - this.attributes];
    if (defined === undefined) {
      throw malformed(`predicate ${predicate} is not one that this enquiry has defined`);
    }
    return defined;
  }
}

function neighbourhoodsOf(defined: readonly Defined[]): Neighbourhood[] {
  return defined.map(({ neighbourhood }) => neighbourhood);
}
