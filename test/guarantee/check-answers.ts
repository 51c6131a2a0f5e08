// Node's assertions rather than `expect`, which would take most of the time of so many checks.
import assert from 'node:assert/strict';
import type { Match } from '../../coordinator/enquiry/findings.js';
import type { Expected, Table } from './brute-force.js';
import { toNumber } from './fractions.js';
import { revealedOf } from './memory-session.js';

export const EVERY_STRATEGY = ['full', 'attributes', 'identifiers', 'concurrent', 'auto'] as const;

/** Each weight is rounded to the nearest millionth of a bit. */
const ROUNDING = 0.51e-6;

/** Holds each strategy's matches, a list for each enquiry, to brute force and to each other. */
export function checkAnswers(
  answers: Record<string, (readonly Match[])[]>,
  expected: Expected[][],
  table: Table,
) {
  const rows = new Map(table.rows.map((row) => [row.id, row]));
  for (const strategy of EVERY_STRATEGY) {
    assert.equal(answers[strategy].length, expected.length);
    answers[strategy].forEach((matches, enquiry) => {
      const place = `${strategy}, enquiry ${enquiry}`;
      const decisions = (list) => list.map(({ id, decision }) => `${place}: ${id} ${decision}`).sort();
      assert.deepEqual(decisions(matches), decisions(expected[enquiry]));
      if (strategy !== 'full') {
        assert.deepEqual({ [place]: matches }, { [place]: answers.full[enquiry] });
        return;
      }
      const truths = new Map(expected[enquiry].map((truth) => [truth.id, truth]));
      matches.forEach((match, index) => {
        checkScore(match, truths.get(match.id), `${place}, row ${match.id}`);
        assert.deepEqual({ ...match.record }, revealedOf(table, rows.get(match.id)));
        assert(
          index === 0 || comesBefore(matches[index - 1], match),
          `${place}: ${match.id} is out of order`,
        );
      });
    });
  }
}

function comesBefore(left: Match, right: Match) {
  return left.weight > right.weight || (left.weight === right.weight && left.id < right.id);
}

function checkScore(match: Match, truth: Expected, place: string) {
  const checkNear = (what, actual, wanted, allowed) =>
    assert(Math.abs(actual - wanted) <= allowed, `${place}: ${what} is ${actual}, not ${wanted}`);
  const levels = ({ reasons }) =>
    reasons.map(
      ({ comparison, level, rowsWithValue, countedWith }) =>
        `${place}: ${comparison}, ${level}, ${rowsWithValue}, ${countedWith}`,
    );

  assert.deepEqual(levels(match), levels(truth));
  truth.reasons.forEach(({ comparison, ratio }, index) =>
    checkNear(comparison, match.reasons[index].weight, Math.log2(toNumber(ratio)), ROUNDING),
  );
  const allowed = ROUNDING * truth.reasons.length;
  checkNear('the weight', match.weight, truth.weight, allowed);
  checkNear('the probability', match.probability, toNumber(truth.probability), allowed);
}

/** Names the seed in any failure, since the seed alone makes the case again. */
export async function withSeed(seed: string, run: () => Promise<void>) {
  try {
    await run();
  } catch (error) {
    error.message = `With seed "${seed}": ${error.message}`;
    throw error;
  }
}
