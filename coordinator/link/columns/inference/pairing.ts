import { at } from '../../../../core/collections/at.js';
import type { AttributeType } from '../../../../core/values/entity-type.js';
import { bestAssignment, type Edge } from '../../assignment.js';
import type { Side } from '../../../model/column-source.js';
import { type Field, type Match, typeOfField } from './field.js';
import { contentLikeness } from './likeness.js';
import type { Role } from '../../../../core/headers/roles.js';
import type { Samples } from './sample.js';

/** Headers settle a close call, and yield to values that plainly belong elsewhere. */
const HEADER_WEIGHT = 0.4;

/** Headers at least this alike pair two columns that have no value in common. */
const SAME_HEADER = 0.8;

/** The likeness of content that pairs two columns without such headers. */
const ENOUGH = {
  usually: 0.25,
  /** The headers say that they are different things. */
  againstHeaders: 0.55,
  /** Small whole numbers are much the same in any column. */
  forSmallNumbers: 0.8,
};

/** Fewer may look like anything by chance. */
const VALUES_TO_JUDGE_BY = 20;

/** Values of these types cannot be mistaken, so they pair only with their like. */
const EXCLUSIVE: readonly (AttributeType | undefined)[] = ['date', 'email', 'coordinates'];

/** Roles that do not rule out another. */
const VAGUE: readonly (Role | undefined)[] = [undefined, 'name', 'code', 'title', 'date'];

/** The pairs with the greatest likeness in all. A field that is like no other stays out. */
export function pairFields(fields: Readonly<Record<Side, readonly Field[]>>, samples: Samples): Match[] {
  const edges = fields.left.flatMap((one, left) =>
    fields.right.flatMap((other, right): Edge[] => {
      const gain = Math.round(1000 * likeness(one, other, samples) ** 2);
      return gain > 0 ? [{ left, right, gain }] : [];
    }),
  );
  return bestAssignment(edges).map(({ left, right }) => ({
    left: at(fields.left, left),
    right: at(fields.right, right),
    isForced: false,
  }));
}

/** 0 for fields that must not pair. It is squared above, so that two poor pairs do not displace a good one. */
function likeness(left: Field, right: Field, samples: Samples): number {
  const headers = headerLikeness(left, right);
  if (left.values.length === 0 || right.values.length === 0) {
    return headers >= SAME_HEADER ? headers : 0;
  }
  if (!mayPair(left, right) || !mayPair(right, left)) {
    return 0;
  }
  const content = contentLikeness(left, right, samples);
  const kinship = left.role !== undefined && left.role === right.role ? 0.15 : 0;
  const isEnough = headers >= SAME_HEADER || content + kinship + 0.3 * headers >= contentNeeded(left, right);
  return isEnough ? content + kinship + HEADER_WEIGHT * headers : 0;
}

function mayPair(one: Field, other: Field): boolean {
  const type = typeOfField(one);
  if (one.chosenType !== undefined || other.chosenType !== undefined) {
    return (
      one.chosenType === undefined || other.chosenType === undefined || one.chosenType === other.chosenType
    );
  }
  if (EXCLUSIVE.includes(type) && type !== typeOfField(other)) {
    return type === 'date' && other.role === 'year';
  }
  // A full name meets a given name or a surname by its parts.
  if (one.role === 'full-name' && other.traits.meanWords < 1.5) {
    return false;
  }
  const isWordsAgainstNumbers = one.traits.share('withDigits') < 0.1 && other.traits.share('lettered') < 0.1;
  return !isWordsAgainstNumbers || one.role === other.role;
}

function contentNeeded(left: Field, right: Field): number {
  const both = [left, right];
  const counts = both.map(({ traits }) => traits.count);
  const isNamed = both.every(({ header }) => !header.isAnonymous);
  if (Math.min(...counts) < 2 && Math.max(...counts) < VALUES_TO_JUDGE_BY) {
    return Infinity;
  }
  if (both.every(({ traits }) => traits.share('yesOrNo') >= 0.9)) {
    return isNamed ? Infinity : ENOUGH.forSmallNumbers;
  }
  if (both.every(({ traits }) => traits.mostly('houseNumber') && (traits.usualLength() ?? 0) < 4)) {
    return ENOUGH.forSmallNumbers;
  }
  const isSure = ({ role, header, traits }: Field): boolean =>
    !VAGUE.includes(role) && (header.role === role || traits.count >= VALUES_TO_JUDGE_BY);
  const rolesDiffer = left.role !== right.role && both.every(isSure);
  // In `vat_no` and `vat_reg`, the word that qualifies one code is itself the other's term.
  const isSameCode = (one: Field, other: Field): boolean =>
    one.role === 'code' && other.header.words.includes(one.header.qualifier);
  const ownersDiffer =
    left.header.qualifier !== right.header.qualifier &&
    both.every(({ header }) => header.role !== undefined) &&
    !isSameCode(left, right) &&
    !isSameCode(right, left);
  return rolesDiffer || ownersDiffer ? ENOUGH.againstHeaders : ENOUGH.usually;
}

function headerLikeness(left: Field, right: Field): number {
  const [one, other] = [left.header, right.header];
  if (one.isAnonymous || other.isAnonymous) {
    return 0;
  }
  if (one.key === other.key) {
    return 1;
  }
  const isBorneOut = [left, right].every(({ header }) => header.role !== undefined);
  // Two codes or two quantities have a role in common, and may be anything.
  const isSynonym =
    isBorneOut &&
    left.role !== undefined &&
    left.role === right.role &&
    !['code', 'quantity'].includes(left.role);
  if (isSynonym && one.qualifier === other.qualifier) {
    const numberOf = (key: string): string => /\d+$/.exec(key)?.[0] ?? '1';
    return numberOf(one.key) === numberOf(other.key) ? 0.9 : 0.6;
  }
  const shared = one.words.filter((word) => other.words.includes(word)).length;
  const isEnding = one.key.endsWith(other.key) || other.key.endsWith(one.key);
  return Math.max(
    isSynonym || isEnding ? 0.6 : 0,
    (0.7 * shared) / Math.max(one.words.length, other.words.length),
  );
}
