import { at } from '../../core/collections/at.js';
import { formatCount, plural } from '../../core/format/numbers.js';
import type { FellegiSunterDefinition, WeighedComparison } from '../model/fellegi-sunter/definition.js';
import type { SettledModel } from './settle-model.js';

/** Where a model came from, in a sentence. */
export function describeOrigin({ training }: SettledModel): string {
  if (training === undefined) {
    return 'The model was given, not learned.';
  }
  const { enquiries, matches, converged, iterations } = training;
  const ending = converged ? 'converged after' : 'stopped unconverged at its limit of';
  return (
    `Learned without labels from ${formatCount(enquiries)} of the enquiries, which seem to have ` +
    `${plural(matches, 'match', 'matches')}. EM ${ending} ${plural(iterations, 'iteration')}.`
  );
}

/** Each group that a comparison travels with, such as "street and postcode". */
export function describeCompanions(
  { comparisons }: FellegiSunterDefinition,
  { travelsWith }: WeighedComparison,
): string[] {
  return travelsWith.map((group) => group.map((other) => at(comparisons, other).name).join(' and '));
}
