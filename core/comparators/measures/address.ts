import { addressWords } from '../../values/noise-words.js';
import { sameTerms } from '../keys/terms.js';
import { rememberRecent } from '../memo.js';
import { withoutLeadingZeros } from '../tokens.js';
import { measureBy } from './measure.js';
import { countShared } from './overlap.js';

const BOX =
  /(?:^box|(?:^| )(?:g?p ?o ?box|post (?:office )?box|postbox|pob|postbus|postfach)) ?(?:no |nr )?(\d+)/;
const UNIT = /(?:^| )(?:apartment|apt|flat|suite|ste|unit) (?:no )?([a-z]?\d+[a-z]?|[a-z])(?= |$)/;

/** 12 or 12b, but not the 5th of 5th Avenue. */
const HOUSE_NUMBER = /^\d+[a-z]?$/;

interface Address {
  /** Empty if there is none. */
  readonly number: string;
  readonly unit: string | undefined;
  readonly street: ReadonlySet<string>;
}

const addressOf = rememberRecent((value): Address | undefined => {
  const line = withoutLeadingZeros(value);
  const box = BOX.exec(line)?.[1];
  if (box !== undefined) {
    return { number: `box ${box}`, unit: undefined, street: new Set(['']) };
  }
  const unit = UNIT.exec(line);
  const rest = unit === null ? line : line.replace(UNIT, '').trim() || line;
  const number = rest.split(' ').find((word) => HOUSE_NUMBER.test(word)) ?? '';
  // The number goes first, so that a street that is all noise words, such as The Avenue, keeps them.
  const street = addressWords(` ${rest} `.replace(` ${number} `, ' ').trim());
  if (number === '' && street.length === 0) {
    return undefined;
  }
  return { number, unit: unit?.[1], street: new Set(street.length === 0 ? [''] : street) };
});

export const ADDRESS = measureBy(
  addressOf,
  (left, right) =>
    left.number === right.number &&
    (left.unit === undefined || right.unit === undefined || left.unit === right.unit) &&
    5 * countShared(left.street, right.street) >= 3 * Math.min(left.street.size, right.street.size),
);

export const ADDRESS_TERMS = sameTerms((value) => {
  const address = addressOf(value);
  return address === undefined ? [] : Array.from(address.street, (word) => `${address.number} ${word}`);
});
