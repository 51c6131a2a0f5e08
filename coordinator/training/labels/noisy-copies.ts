import { at } from '../../../core/collections/at.js';
import { dateTypo, textTypo, wordSlip } from '../../../core/synthetic/noise.js';
import type { Random } from '../../../core/synthetic/random.js';
import { type AttributeType, type EntityType, WORDY_TYPES } from '../../../core/values/entity-type.js';
import { readEnquiry } from '../../enquiry/read-enquiry.js';
import type { Held, WrittenRecord } from '../../link/file-records.js';
import type { LabelledPair } from '../supervised/examples.js';
import { drawn } from './split.js';

/** More teach little more, since all come from the same few kinds of slip. */
export const MOST_COPIES = 2000;

/** The chance that a value is touched. It is drawn anew for each copy, so that some are clean and some are poor. */
const LEAST_SEVERITY = 0.05;
const MOST_SEVERITY = 0.6;

/** Of the values that are touched. */
const LOST_SHARE = 0.2;

/** A longer text gets one more slip for every so many words. */
const WORDS_A_SLIP = 4;
const MOST_SLIPS = 12;

const VOCABULARY_ROWS = 500;

/** Enquiries made by damaging some of the rows, each paired with the row that it came from. */
export function noisyCopies(
  entity: EntityType,
  rows: Held,
  count: number,
  random: Random,
): { readonly copies: Held; readonly matches: LabelledPair[] } {
  const donors = drawn(rows.written, VOCABULARY_ROWS, random);
  const attributes = entity.attributes.map(({ name, type }) => ({
    name,
    type,
    vocabulary: donors.flatMap(({ values }) => values[name] ?? []).flatMap((value) => value.split(/\s+/)),
  }));
  const copyOf = ({ id, values }: WrittenRecord): WrittenRecord => {
    const severity = LEAST_SEVERITY + random.fraction() * (MOST_SEVERITY - LEAST_SEVERITY);
    const copied = attributes.map(({ name, type, vocabulary }): [string, string[]] => [
      name,
      (values[name] ?? []).flatMap((value) =>
        random.chance(severity) ? damaged(value, type, vocabulary, random) : [value],
      ),
    ]);
    return { id: `copy of ${id}`, values: Object.fromEntries(copied) };
  };

  const usable = [...rows.records.keys()].filter((row) => at(rows.records, row).size > 0);
  const originals = drawn(usable, count, random);
  const written = originals.map((row) => copyOf(at(rows.written, row)));
  // A value that a slip has made unreadable is missing, as it would be in a file.
  const records = written.map(({ values }) => readEnquiry(entity, values, { onUnreadable: () => undefined }));
  return {
    copies: { written, records },
    matches: originals.map((right, left) => ({ left, right, isMatch: true })),
  };
}

function damaged(
  value: string,
  type: AttributeType,
  vocabulary: readonly string[],
  random: Random,
): string[] {
  if (value === '' || random.chance(LOST_SHARE)) {
    return [];
  }
  if (!WORDY_TYPES.includes(type)) {
    return [(type === 'date' ? dateTypo : textTypo)(value, random)];
  }
  const most = Math.min(MOST_SLIPS, Math.ceil(value.split(/\s+/).length / WORDS_A_SLIP));
  let text = value;
  for (let slips = random.between(1, most); slips > 0; slips--) {
    text = random.chance(0.5) ? textTypo(text, random) : wordSlip(text, random, vocabulary);
  }
  return [text];
}
