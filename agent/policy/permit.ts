import { at } from '../../core/collections/at.js';
import { MatchtreeError } from '../../core/runtime/errors.js';
import type { DatasetDefinition } from '../mapping/dataset.js';
import { type Access, accessTo, type Grant, type Measure, type Partner } from './policy.js';

/** A grant as one stream uses it. Attributes go by their numbers, which have been checked to exist. */
export class Permit {
  constructor(
    readonly partner: Partner,
    readonly grant: Grant,
    readonly dataset: DatasetDefinition,
    /** That which the stream was opened with. */
    readonly revision: number,
  ) {}

  /** Whether it may read some attribute of every row, and so tell the rows apart anyway. */
  get readsRows(): boolean {
    return Object.values(this.grant.access).includes('read');
  }

  nameOf(attribute: number): string {
    return at(this.dataset.attributes, attribute).name;
  }

  accessTo(attribute: number): Access {
    return accessTo(this.grant, this.nameOf(attribute));
  }

  require(use: 'compare' | 'read' | 'reveal', attribute: number): void {
    const name = this.nameOf(attribute);
    const access = this.accessTo(attribute);
    const isAllowed =
      use === 'reveal' ? this.grant.reveal.includes(name) : access === 'read' || access === use;
    if (!isAllowed) {
      throw new MatchtreeError(
        'denied',
        `This partner may not ${use} "${name}". Describe says what it may do.`,
      );
    }
  }

  /** Checks what one enquiry has used in all. */
  requireWithinBudget(measure: Measure, used: number): void {
    const most = this.partner.budgets.perEnquiry[measure];
    if (most !== undefined && used > most) {
      throw new MatchtreeError(
        'limit',
        `The site's budget for one enquiry is ${most} ${measure}. Give the enquiry more to go on, or ask the site for a larger budget.`,
        { per: 'enquiry' },
      );
    }
  }
}
