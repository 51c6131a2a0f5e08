import { wordsIn } from '../../../core/filters/text-tests.js';
import type { RecordReference } from '../../api/schemas/entities.js';

/** Someone or something to erase. */
export interface Subject {
  readonly records: readonly RecordReference[];
  /** Those of its records and of its descriptions (entities/keys.ts). */
  readonly keys: readonly string[];
  /** Its names, numbers or addresses. */
  readonly words: readonly string[];
}

/** Whether these texts have, between them, all the words of one of the subject's names. */
export function mentionsSubject(
  { words }: Pick<Subject, 'words'>,
  texts: string | readonly string[],
): boolean {
  if (words.length === 0) {
    return false;
  }
  const present = new Set([texts].flat().flatMap(wordsIn));
  return words.map(wordsIn).some((own) => own.length > 0 && own.every((word) => present.has(word)));
}
