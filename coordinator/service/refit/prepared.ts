import type { Values } from '../../api/schemas/shapes.js';
import type { Judgement } from '../../api/schemas/trainings.js';
import type { Blocker } from '../../model/blocking/blocker.js';
import type { Examples, LabelledPair } from '../../training/supervised/examples.js';

/** A pair whose label a person gave. */
export interface GivenPair extends LabelledPair {
  readonly review: string | null;
  readonly written: { readonly left: Values; readonly right: Values };
  /** What the old model said at the site, if it was the one that found the pair. */
  readonly old: Judgement | undefined;
}

/** Labels from any source, ready to train on. */
export interface Prepared {
  readonly examples: Examples;
  readonly blocker: Blocker;
  /** The other pairs of `examples` were added. */
  readonly given: readonly GivenPair[];
  readonly warnings: readonly string[];
}
