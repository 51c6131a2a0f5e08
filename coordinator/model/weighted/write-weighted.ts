import { writeComparator } from '../../../core/comparators/written-comparator.js';
import { NO_MINIMUM, USUAL_STEPS, type WeightedDefinition } from './definition.js';

export function writeWeighted({ thresholds, terms }: WeightedDefinition): object {
  return {
    thresholds,
    terms: terms.map(({ attribute, comparator, weight, steps, missingAs }) => {
      const { min, ...settings } = writeComparator(comparator);
      return {
        attribute,
        weight,
        ...settings,
        ...(min !== NO_MINIMUM && { min }),
        ...(steps !== USUAL_STEPS && { steps }),
        ...(missingAs !== 0 && { missingAs }),
      };
    }),
  };
}
