import { createContext, Script } from 'node:vm';
import { expect } from 'vitest';
import { MatchtreeError } from '../../core/runtime/errors.js';
import { Dice } from '../support/dice.js';

/** `make fuzz` sets both. */
const SEED = process.env.MATCHTREE_FUZZ_SEED ?? '1';
export const SCALE = Number(process.env.MATCHTREE_FUZZ_SCALE ?? 1);

/** It tells a hang from an answer, on however busy a machine. */
const MOST_MS = 60_000;

/** Characters that parsers trip on, whatever their grammar. */
export const AWKWARD = [...'\0\t\r\n \\"\'.,-09aZéßİ\u0301\u00a0\u200b\u2028\ufeff٣１😀', '\ud800'];

/** Each case has dice of its own. `check` says what came of it, and each of `kinds` must come now and then. */
export async function fuzz(cases: number, kinds: string[], check: (dice: Dice) => string | Promise<string>) {
  const name = expect.getState().currentTestName;
  const counts = Object.fromEntries(kinds.map((kind) => [kind, 0]));
  for (let index = 0; index < cases * SCALE; index++) {
    try {
      counts[await withoutHanging(() => check(new Dice(`${SEED} ${name} ${index}`)))]++;
    } catch (error) {
      error.message = `Case ${index} of "make fuzz SEED=${SEED}": ${error.message}`;
      throw error;
    }
  }
  expect(Object.keys(counts)).toEqual(kinds);
  expect(kinds.filter((kind) => counts[kind] === 0)).toEqual([]);
  if (SCALE > 1) {
    console.log(JSON.stringify(counts));
  }
}

const context = createContext({});
const call = new Script('run()');

/** A test's own timeout cannot end a loop that never yields. A script's can. */
function withoutHanging(run) {
  context.run = run;
  return call.runInContext(context, { timeout: MOST_MS });
}

/** Any error but a MatchtreeError fails the test. */
export function attempt<Value>(parse: () => Value): { value?: Value; refusal?: string } {
  try {
    return { value: parse() };
  } catch (error) {
    if (error instanceof MatchtreeError) {
      return { refusal: error.message };
    }
    throw error;
  }
}

/** Slips of single characters, and whole stretches that are repeated or lost. */
export function mutated(dice: Dice, text: string, alphabet: readonly string[]) {
  const [start, end] = dice.several(2, 2, () => dice.between(0, text.length)).sort((a, b) => a - b);
  return dice.chance(0.25)
    ? text.slice(0, start) + text.slice(start, end).repeat(dice.pick([0, 2, 40])) + text.slice(end)
    : dice.misspelt(text, dice.between(1, 3), dice.chance(0.3) ? AWKWARD : alphabet);
}

export function mutatedBytes(dice: Dice, bytes: Uint8Array) {
  const changed = [...bytes];
  for (let edits = dice.between(1, 3); edits > 0; edits--) {
    const inserted = dice.several(0, 2, () => dice.pick([0, 1, 0x7f, 0x80, 0xff, dice.between(0, 255)]));
    const removed = dice.chance(0.6) ? inserted.length : dice.between(0, 4);
    changed.splice(dice.between(0, changed.length), removed, ...inserted);
  }
  return Buffer.from(dice.chance(0.1) ? changed.slice(0, dice.between(0, changed.length)) : changed);
}
