import type { Comparison } from '../comparison.js';
import type { CommonDefinition } from '../common-definition.js';

/** A Fellegi-Sunter model as plain data: what its file says, and what training fills in. */
export interface FellegiSunterDefinition extends CommonDefinition {
  readonly kind?: 'fellegi-sunter';
  /** The chance that a given row matches a given enquiry. `site` makes its odds one to the site's rows. */
  readonly prior: number | 'site';
  /** Whether each u is scaled by how often the site's own rows hold the same value. */
  readonly scalesToSite: boolean;
  readonly comparisons: readonly WeighedComparison[];
}

export interface WeighedComparison extends Comparison {
  /** One for each level, the last included. */
  readonly chances: readonly LevelChances[];
  /** Groups of other comparisons, by position. When all of some group agree, the `together` chances are used. */
  readonly travelsWith: readonly (readonly number[])[];
  /** How many of the first levels count as agreeing, for the comparisons that travel with this one. */
  readonly agreeing: number;
}

export interface Chances {
  /** The chance of this level when two records describe the same thing. */
  readonly m: number;
  /** Its chance when they do not. */
  readonly u: number;
}

export interface LevelChances extends Chances {
  readonly together?: Chances | undefined;
}

/** Which numbers of a definition are only a start, to be learned. The others are pinned. */
export interface Unknowns {
  readonly prior: boolean;
  /** For each level of each comparison. */
  readonly levels: readonly (readonly { readonly m: boolean; readonly u: boolean }[])[];
}
