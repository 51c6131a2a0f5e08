import type { Field } from './field.js';
import type { Role } from '../../../../core/headers/roles.js';

/** In fewer rows, real values may happen to be all alike, or to run in sequence. */
const ENOUGH_ROWS = 10;

/** A counter may have lost some of its rows, and still be one. */
const LEAST_DENSITY = 0.5;

const KEY_HEADER =
  /^(?:(?:rec|record|row|unique|source|internal)(?:id|key|no|nr|number|num)|pk|primarykey|index)$/;

/** Why a column, taken alone, can say nothing about which rows match. */
export function whyNoEvidence(field: Field): string | undefined {
  const { traits, sample, role, header } = field;
  if (traits.count === 0 && sample.rowCount > 0) {
    return 'empty';
  }
  if (traits.distinct === 1 && traits.count >= ENOUGH_ROWS) {
    return 'the same in every row';
  }
  const isTrusted = sample.rowCount < ENOUGH_ROWS && role !== undefined && role !== 'code';
  if (!isTrusted && isCounter(field)) {
    return 'a row counter';
  }
  return KEY_HEADER.test(header.key) && isUnique(field) ? RECORD_KEY : undefined;
}

export const RECORD_KEY = "this file's own record key";

/** The column is a key if the other file has none of its values, too. */
export function looksLikeKey(field: Field): boolean {
  const { traits, role, sample, header } = field;
  const keyRoles: readonly (Role | undefined)[] = [undefined, 'code'];
  const isDecimal = traits.mostly('number') && !traits.mostly('integer');
  return (
    keyRoles.includes(role) &&
    (sample.rowCount >= ENOUGH_ROWS || header.role === 'code') &&
    isUnique(field) &&
    traits.share('oneWord') === 1 &&
    traits.mostly('withDigits') &&
    !isDecimal
  );
}

export function isUnique({ rows, values }: Field): boolean {
  return rows.every((row) => row.length === 1) && new Set(values).size === values.length;
}

/** Distinct integers that nearly fill their range, behind any constant prefix and suffix. */
function isCounter(field: Field): boolean {
  const { values, sample } = field;
  if (values.length < 2 || !isUnique(field)) {
    return false;
  }
  // Splitting at a captured group puts the runs of digits at the odd positions.
  const pieces = values.map((value) => value.split(/(\d+)/));
  const [first = []] = pieces;
  const varying = first.flatMap((piece, index) =>
    pieces.every((own) => own[index] === piece) ? [] : [index],
  );
  const [position = 0] = varying;
  if (varying.length !== 1 || position % 2 === 0 || pieces.some((own) => own.length !== first.length)) {
    return false;
  }

  const numbers = pieces.map((own) => BigInt(own[position] ?? 0)).sort((one, other) => Number(one - other));
  const span = Number((numbers.at(-1) ?? 0n) - (numbers[0] ?? 0n)) + 1;
  // A sample just misses the ends of the range. A much shorter range means that the file repeats values.
  return span >= sample.rowCount * 0.98 && span * LEAST_DENSITY <= sample.rowCount;
}
