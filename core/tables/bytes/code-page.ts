import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import { REPLACEMENT_CHARACTER } from './decoding.js';

const WESTERN = 'windows-1252';

/** Detection is trained on prose and is shaky on names, so the commonest code page yields only to a clear lead. */
const CLEAR_LEAD = 1.5;
const LEAST_CONFIDENCE = 20;

/** The likeliest legacy encoding of some text that is not UTF-8. */
export function guessCodePage(sample: Buffer): string {
  const candidates = analyse(sample)
    // Files labelled Latin-1 are nearly always its Windows superset.
    .map(({ name, confidence }) => ({ name: name === 'ISO-8859-1' ? WESTERN : name, confidence }))
    .filter(({ name }) => !name.startsWith('UTF') && decodesCleanly(sample, name));

  const best = candidates[0];
  const western = candidates.find(({ name }) => name === WESTERN)?.confidence ?? 0;
  if (best === undefined || best.confidence < Math.max(LEAST_CONFIDENCE, western * CLEAR_LEAD)) {
    return WESTERN;
  }
  return best.name;
}

function decodesCleanly(sample: Buffer, encoding: string): boolean {
  return iconv.encodingExists(encoding) && !iconv.decode(sample, encoding).includes(REPLACEMENT_CHARACTER);
}
