import { writeComparator } from '../../../core/comparators/written-comparator.js';
import type { LearnedDefinition } from './definition.js';

/** A setting that is longer than this as JSON, such as a table of frequencies, goes at the end of the file. */
const LONGEST_IN_PLACE = 200;

export function writeLearned({ thresholds, features, rank, classifier }: LearnedDefinition): object {
  const tables = new Map<string, string>();
  const written = features.map(({ attribute, comparator, cuts, missingAs }) => {
    const settings = Object.entries(writeComparator(comparator));
    const large = settings.filter(([, setting]) => JSON.stringify(setting).length > LONGEST_IN_PLACE);
    const text = JSON.stringify(Object.fromEntries(large));
    if (large.length > 0 && !tables.has(text)) {
      tables.set(text, `${attribute} ${tables.size + 1}`);
    }
    return {
      attribute,
      ...Object.fromEntries(settings.filter((setting) => !large.includes(setting))),
      table: tables.get(text),
      cuts: cuts.length > 0 ? cuts : undefined,
      missingAs,
    };
  });
  return {
    thresholds,
    features: written,
    rank,
    classifier: JSON.stringify(classifier),
    tables:
      tables.size > 0 ? Object.fromEntries(Array.from(tables, ([text, name]) => [name, text])) : undefined,
  };
}
