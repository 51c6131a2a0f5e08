import { at } from '../../../../core/collections/at.js';
import { sigmoid, softplus } from './log-odds.js';

const MOST_STEPS = 60;
const MOST_HALVINGS = 30;
/** Of the loss, in nats. */
const LEAST_GAIN = 1e-7;
/** Keeps the equations solvable when a column is constant, or every label the same. */
const LEAST_PENALTY = 1e-6;

/**
 * Logistic regression on a few columns, by Newton's method; `inputs` has a list for each pair. A label may
 * be a probability. The loss has half `penalty` times each squared weight in nats. The result is in bits.
 */
export function fitLogistic(
  inputs: readonly (readonly number[])[],
  labels: ArrayLike<number>,
  penalty: number,
): { bias: number; weights: number[] } {
  const size = (inputs[0]?.length ?? 0) + 1;
  const rows = new Float64Array(inputs.length * size).fill(1);
  inputs.forEach((own, row) => rows.set(own, row * size + 1));
  const penalties = Array.from({ length: size }, (_, column) => LEAST_PENALTY + (column > 0 ? penalty : 0));
  const problem = { rows, labels: Float64Array.from(labels), penalties };

  let point = pointAt(problem, new Float64Array(size));
  for (let step = 0; step < MOST_STEPS; step++) {
    const next = improve(problem, point);
    const gain = point.loss - next.loss;
    point = next;
    if (gain < LEAST_GAIN) {
      break;
    }
  }
  const [bias = 0, ...weights] = Array.from(point.weights, (weight) => weight / Math.LN2);
  return { bias, weights };
}

interface Problem {
  /** Each starts with a 1, for the bias. */
  readonly rows: Float64Array;
  readonly labels: Float64Array;
  readonly penalties: readonly number[];
}

interface Point {
  readonly weights: Float64Array;
  readonly sums: Float64Array;
  readonly loss: number;
}

function pointAt({ rows, labels, penalties }: Problem, weights: Float64Array): Point {
  const sums = new Float64Array(labels.length);
  let loss = weights.reduce((total, weight, column) => total + (at(penalties, column) * weight ** 2) / 2, 0);
  for (let row = 0; row < labels.length; row++) {
    let sum = 0;
    for (let column = 0; column < weights.length; column++) {
      sum += (weights[column] ?? 0) * (rows[row * weights.length + column] ?? 0);
    }
    sums[row] = sum;
    loss += softplus(sum) - (labels[row] ?? 0) * sum;
  }
  return { weights, sums, loss };
}

function improve(problem: Problem, point: Point): Point {
  const direction = solve(newtonEquations(problem, point));
  for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
    const weights = point.weights.map((weight, column) => weight + at(direction, column) / 2 ** halvings);
    const next = pointAt(problem, weights);
    if (next.loss <= point.loss) {
      return next;
    }
  }
  return point;
}

/** Each is a row of the second derivatives, from the diagonal on, and then the negated first derivative. */
function newtonEquations({ rows, labels, penalties }: Problem, { weights, sums }: Point): Float64Array[] {
  const size = weights.length;
  const probabilities = sums.map(sigmoid);
  return penalties.map((penalty, column) => {
    const equation = new Float64Array(size + 1);
    let descent = -penalty * at(weights, column);
    equation[column] = penalty;
    for (let row = 0; row < labels.length; row++) {
      const probability = probabilities[row] ?? 0;
      const input = rows[row * size + column] ?? 0;
      const curvature = input * probability * (1 - probability);
      descent += input * ((labels[row] ?? 0) - probability);
      for (let other = column; other < size; other++) {
        equation[other] = (equation[other] ?? 0) + curvature * (rows[row * size + other] ?? 0);
      }
    }
    equation[size] = descent;
    return equation;
  });
}

/** Gaussian elimination. The matrix is symmetric and positive definite, so half of it will do, unpivoted. */
function solve(equations: readonly Float64Array[]): Float64Array {
  const size = equations.length;
  equations.forEach((pivot, index) => {
    for (let below = index + 1; below < size; below++) {
      const equation = at(equations, below);
      const factor = at(pivot, below) / at(pivot, index);
      for (let column = below; column <= size; column++) {
        equation[column] = at(equation, column) - factor * at(pivot, column);
      }
    }
  });
  const solution = new Float64Array(size);
  for (let index = size - 1; index >= 0; index--) {
    const equation = at(equations, index);
    const known = solution.reduce((sum, value, column) => sum + value * at(equation, column), 0);
    solution[index] = (at(equation, size) - known) / at(equation, index);
  }
  return solution;
}
