import type { NumberSet } from '../../proto/generated/matchtree/v1/agent.js';
import { malformed } from './malformed.js';

const NO_BYTES = Buffer.alloc(0);

/** Packs ascending numbers in whichever form is shortest. */
export function packNumbers(ascending: readonly number[]): NumberSet {
  const gaps: number[] = [];
  const runs: number[] = [];
  let next = 0;
  for (const member of ascending) {
    gaps.push(member - next);
    if (member === next && runs.length > 0) {
      runs[runs.length - 1] = (runs[runs.length - 1] ?? 0) + 1;
    } else {
      runs.push(member - next, 1);
    }
    next = member + 1;
  }

  const first = ascending[0] ?? 0;
  // A base costs two bytes or more, which only pays if it saves as many.
  const base = first < 24 ? 0 : first;
  const bitmapLength = Math.ceil((next - base) / 8);
  const bitmapBytes = bitmapLength + (base === 0 ? 0 : 1 + varintBytes([base]));
  const gapBytes = varintBytes(gaps);
  const runBytes = varintBytes(runs);

  if (bitmapBytes < Math.min(gapBytes, runBytes)) {
    const bitmap = Buffer.alloc(bitmapLength);
    for (const member of ascending) {
      const bit = member - base;
      bitmap[bit >>> 3] = (bitmap[bit >>> 3] ?? 0) | (1 << (bit & 7));
    }
    return { gaps: [], runs: [], bitmap, base };
  }
  return runBytes < gapBytes
    ? { gaps: [], runs, bitmap: NO_BYTES, base: 0 }
    : { gaps, runs: [], bitmap: NO_BYTES, base: 0 };
}

function varintBytes(numbers: readonly number[]): number {
  let bytes = 0;
  for (const number of numbers) {
    bytes += number < 0x80 ? 1 : Math.ceil((32 - Math.clz32(number)) / 7);
  }
  return bytes;
}

/** The lowest members, `most` of them at most, ascending. Each must be below `end`. */
export function unpackNumbers(set: NumberSet, end: number, most: number = end): number[] {
  if ([set.gaps, set.runs, set.bitmap].filter((form) => form.length > 0).length > 1) {
    throw malformed('a set of numbers uses more than one form');
  }
  if (set.runs.length % 2 !== 0) {
    throw malformed('a set of numbers has half a run');
  }
  const members: number[] = [];
  const checkBelowEnd = (member: number): void => {
    if (member >= end) {
      throw malformed(`a set holds the number ${member}, but there are only ${end} to choose from`);
    }
  };
  const add = (member: number): void => {
    checkBelowEnd(member);
    if (members.length < most) {
      members.push(member);
    }
  };

  let next = set.base;
  for (const gap of set.gaps) {
    add(next + gap);
    next += gap + 1;
  }
  for (let index = 0; index < set.runs.length; index += 2) {
    const start = next + (set.runs[index] ?? 0);
    next = start + (set.runs[index + 1] ?? 0);
    checkBelowEnd(next - 1);
    for (let member = start; member < next && members.length < most; member++) {
      members.push(member);
    }
  }
  for (let index = 0; index < set.bitmap.length; index++) {
    for (let bits = set.bitmap[index] ?? 0; bits !== 0; bits &= bits - 1) {
      add(set.base + 8 * index + 31 - Math.clz32(bits & -bits));
    }
  }
  return members;
}
