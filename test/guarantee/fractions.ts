/** Exact and positive, so that a probability on a threshold is judged without rounding. */
export type Fraction = readonly [numerator: bigint, denominator: bigint];

export const ONE: Fraction = [1n, 1n];

const known = new Map<number, Fraction>();

/** The small fraction that a number in a model stands for: 0.3 is 3/10, and 0.6666666666666666 is 2/3. */
export function fractionOf(number: number): Fraction {
  const fraction = known.get(number) ?? firstEqualConvergent(number);
  known.set(number, fraction);
  return fraction;
}

function firstEqualConvergent(number: number): Fraction {
  let [before, latest] = [
    [0, 1],
    [1, 0],
  ];
  let rest = number;
  while (latest[1] < 1e8) {
    const whole = Math.floor(rest);
    [before, latest] = [latest, [whole * latest[0] + before[0], whole * latest[1] + before[1]]];
    if (latest[0] / latest[1] === number) {
      return [BigInt(latest[0]), BigInt(latest[1])];
    }
    rest = 1 / (rest - whole);
  }
  throw new Error(`${number} is not a small fraction.`);
}

export const times = ([a, b]: Fraction, [c, d]: Fraction): Fraction => [a * c, b * d];
export const over = ([a, b]: Fraction, [c, d]: Fraction): Fraction => [a * d, b * c];
export const compare = ([a, b]: Fraction, [c, d]: Fraction) => Math.sign(Number(a * d - c * b));
export const oddsOf = ([a, b]: Fraction): Fraction => [a, b - a];
export const probabilityOf = ([a, b]: Fraction): Fraction => [a, a + b];
export const toNumber = ([a, b]: Fraction) => Number(a) / Number(b);

export function inLowestTerms([a, b]: Fraction): Fraction {
  let [divisor, rest] = [a, b];
  while (rest > 0n) {
    [divisor, rest] = [rest, divisor % rest];
  }
  return [a / divisor, b / divisor];
}
