import { NO_FREQUENCIES } from '../../../core/comparators/measures/word-alignment.js';
import { tokensOf } from '../../../core/comparators/tokens.js';
import { readWordVectors } from '../../../core/comparators/word-vectors.js';
import { badInput } from '../../../core/runtime/errors.js';
import { WORDY_TYPES } from '../../../core/values/entity-type.js';
import type { Examples } from '../supervised/examples.js';
import type { FeatureChoice } from '../supervised/train-options.js';

/** A `word-alignment` feature for each wordy attribute. The model keeps only the vectors of the examples' words. */
export async function alignedFeatures(
  path: string,
  { entity, left, right }: Examples,
): Promise<FeatureChoice[]> {
  const attributes = entity.attributes
    .filter(({ type }) => WORDY_TYPES.includes(type))
    .map(({ name }) => name);
  if (attributes.length === 0) {
    throw badInput(
      `${path}: no attribute is made of words, so vectors are of no use. Leave them out, or use --type.`,
    );
  }
  const words = new Set<string>();
  for (const record of [...left, ...right]) {
    for (const value of attributes.flatMap((name) => record.get(name) ?? [])) {
      tokensOf({ tokens: 'words' }, value).forEach((word) => words.add(word));
    }
  }
  const vectors = await readWordVectors(path, words);
  return attributes.map((attribute) => ({
    attribute,
    comparator: { kind: 'word-alignment', min: 1, frequencies: NO_FREQUENCIES, vectors },
  }));
}
