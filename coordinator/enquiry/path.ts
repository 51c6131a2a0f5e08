import type { Predicate } from '../../core/comparators/predicate.js';
import type { Expression } from '../../core/logic/expression.js';

/** One step of the way that an enquiry took through its tree. */
export type PathStep =
  | {
      readonly kind: 'select';
      readonly expression: Expression;
      readonly predicates: readonly Predicate[];
      /** The site had to read every row. */
      readonly scanned: boolean;
      readonly added: number;
    }
  | {
      readonly kind: 'test' | 'fetch';
      /** An attribute, or one predicate on it. */
      readonly subject: string;
      /** How many candidates were in the running before the answer was used, and how many after. */
      readonly before: number;
      readonly after: number;
    };
