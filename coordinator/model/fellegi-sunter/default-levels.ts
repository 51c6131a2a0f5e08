import type { Comparator, TokenKind } from '../../../core/comparators/comparator.js';
import type { AttributeType } from '../../../core/values/entity-type.js';

/** A level of a default model. A site can index every one of them. */
export interface DefaultLevel {
  readonly comparator: Comparator;
  /** It compares with the row's attribute of this type, if there is one, rather than with the same attribute. */
  readonly againstType?: AttributeType;
  /** Its chance when both records mean the same value, and differ only in how it was written. */
  readonly same: number;
  /** Its chance when they mean different values. */
  readonly u: number;
  /**
   * A `close` level counts as agreeing, for the attributes that travel with this one. A `trial` level is costly
   * to look up and seldom of use, so it is kept only if training finds that it is.
   */
  readonly role: 'close' | 'loose' | 'trial';
}

const level =
  (role: DefaultLevel['role']) =>
  (comparator: Comparator, same: number, u: number): DefaultLevel => ({ comparator, same, u, role });
const close = level('close');
const loose = level('loose');
const trial = level('trial');

const EXACT: Comparator = { kind: 'exact' };
const ONE_EDIT: Comparator = { kind: 'edit-distance', max: 1 };
const TWO_EDITS: Comparator = { kind: 'edit-distance', max: 2 };
const FEW_EDITS: Comparator = { kind: 'edit-distance', max: 'by-length' };

const jaccard = (min: number, tokens: TokenKind = 'words'): Comparator => ({ kind: 'jaccard', min, tokens });
const shared = (tokens: TokenKind = 'words'): Comparator => ({ kind: 'shared', min: 1, tokens });

/** From the strictest level to the loosest. What the `same` chances leave over is that of "anything else". */
export const DEFAULT_LEVELS: Readonly<Record<AttributeType, readonly DefaultLevel[]>> = {
  'given-name': [
    close(EXACT, 0.87, 0.004),
    close(ONE_EDIT, 0.06, 0.002),
    close({ kind: 'nickname' }, 0.025, 0.001),
    loose(shared(), 0.018, 0.001),
    loose({ kind: 'initial' }, 0.01, 0.001),
    { ...loose(EXACT, 0.007, 0.0002), againstType: 'surname' },
    loose(FEW_EDITS, 0.008, 0.002),
    trial({ kind: 'metaphone' }, 0.0005, 0.002),
  ],
  surname: [
    close(EXACT, 0.89, 0.0006),
    close(ONE_EDIT, 0.06, 0.0004),
    close(FEW_EDITS, 0.015, 0.0004),
    loose(shared(), 0.018, 0.0003),
    { ...loose(EXACT, 0.007, 0.0002), againstType: 'given-name' },
    loose({ kind: 'metaphone' }, 0.005, 0.001),
  ],
  'full-name': [
    close(EXACT, 0.8, 0.0001),
    close(FEW_EDITS, 0.08, 0.0001),
    close({ kind: 'person-name' }, 0.08, 0.0002),
    loose(shared(), 0.03, 0.02),
  ],
  organisation: [
    close(EXACT, 0.6, 0.0001),
    close(jaccard(1, 'organisation-words'), 0.15, 0.00005),
    close(FEW_EDITS, 0.08, 0.0001),
    loose({ kind: 'organisation' }, 0.06, 0.0003),
    loose({ kind: 'containment', min: 1, tokens: 'organisation-words' }, 0.05, 0.0005),
    loose(jaccard(0.5, 'trigrams'), 0.02, 0.0005),
    trial(shared('organisation-words'), 0.03, 0.02),
  ],
  address: [
    close(EXACT, 0.75, 0.00002),
    close(ONE_EDIT, 0.07, 0.00001),
    close({ kind: 'address' }, 0.12, 0.00001),
    trial(FEW_EDITS, 0.02, 0.0005),
    trial(jaccard(0.5, 'address-words'), 0.02, 0.002),
  ],
  text: [
    close(EXACT, 0.85, 0.002),
    close(ONE_EDIT, 0.05, 0.0003),
    loose(FEW_EDITS, 0.02, 0.0003),
    loose(jaccard(0.5), 0.03, 0.001),
    trial(jaccard(0.4, 'trigrams'), 0.01, 0.002),
    trial(shared(), 0.01, 0.02),
  ],
  'long-text': [
    close(EXACT, 0.5, 0.0001),
    close(jaccard(0.8), 0.15, 0.0001),
    trial(shared('model-numbers'), 0.05, 0.0002),
    loose(jaccard(0.6), 0.12, 0.0002),
    loose(jaccard(0.45), 0.08, 0.0005),
    trial(jaccard(0.3), 0.04, 0.003),
    trial(jaccard(0.2), 0.02, 0.02),
  ],
  category: [
    close(EXACT, 0.97, 0.3),
    trial(ONE_EDIT, 0.005, 0.01),
    trial({ kind: 'initial' }, 0.005, 0.01),
    trial(shared(), 0.005, 0.02),
  ],
  postcode: [close(EXACT, 0.94, 0.0003), loose(ONE_EDIT, 0.04, 0.004), trial(TWO_EDITS, 0.005, 0.04)],
  phone: [close(EXACT, 0.95, 0.00001), close(ONE_EDIT, 0.04, 0.00001)],
  // Addresses that are one edit apart belong to namesakes, not to a household.
  email: [close(EXACT, 0.93, 0.00001), loose(ONE_EDIT, 0.04, 0.000005), trial(FEW_EDITS, 0.01, 0.0001)],
  code: [
    close(EXACT, 0.93, 0.00001),
    close(ONE_EDIT, 0.04, 0.00005),
    trial(FEW_EDITS, 0.005, 0.001),
    trial(shared('model-numbers'), 0.005, 0.0001),
  ],
  date: [
    close(EXACT, 0.93, 0.00004),
    loose({ kind: 'date-swapped' }, 0.01, 0.00002),
    loose({ kind: 'date-digit' }, 0.04, 0.001),
    loose({ kind: 'date-partial' }, 0.017, 0.001),
    trial({ kind: 'days', within: 31 }, 0.0005, 0.002),
    trial({ kind: 'years', within: 1 }, 0.0005, 0.03),
  ],
  number: [
    close(EXACT, 0.8, 0.01),
    trial({ kind: 'number', within: 1 }, 0.03, 0.02),
    loose({ kind: 'percent', within: 2 }, 0.05, 0.01),
    loose({ kind: 'percent', within: 10 }, 0.05, 0.04),
    trial({ kind: 'percent', within: 40 }, 0.03, 0.15),
  ],
  volume: [close({ kind: 'percent', within: 2 }, 0.97, 0.15)],
  coordinates: [
    close({ kind: 'distance', metres: 25 }, 0.6, 0.00005),
    close({ kind: 'distance', metres: 150 }, 0.25, 0.0003),
    loose({ kind: 'distance', metres: 1000 }, 0.1, 0.003),
    trial({ kind: 'distance', metres: 10_000 }, 0.03, 0.03),
  ],
};
