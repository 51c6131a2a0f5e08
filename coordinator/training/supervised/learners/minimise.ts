/** Gives the loss at a point, and fills in its gradient there. */
export type Objective = (point: Float64Array, gradient: Float64Array) => number;

const REMEMBERED_STEPS = 12;
const MOST_HALVINGS = 40;
/** The share of the gain promised by the gradient that a step must deliver. */
const SUFFICIENT_GAIN = 1e-4;
/** A step that gains less than this share of the loss is the last. */
const LEAST_GAIN = 2e-5;

interface Step {
  readonly move: Float64Array;
  /** Of the gradient. */
  readonly change: Float64Array;
  readonly curvature: number;
}

/** Limited-memory BFGS from the origin, for a smooth convex loss. */
export function minimise(objective: Objective, size: number, mostSteps: number): Float64Array {
  let point: Float64Array = new Float64Array(size);
  let gradient = new Float64Array(size);
  let loss = objective(point, gradient);
  let steps: Step[] = [];

  for (let count = 0; count < mostSteps; count++) {
    const direction = descentFrom(gradient, steps);
    const promised = dot(direction, gradient);
    const nextGradient = new Float64Array(size);
    let next = point;
    let nextLoss = Infinity;
    for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      next = add(point.slice(), direction, 2 ** -halvings);
      nextLoss = objective(next, nextGradient);
      if (nextLoss <= loss + SUFFICIENT_GAIN * promised * 2 ** -halvings) {
        break;
      }
    }
    if (!(loss - nextLoss > LEAST_GAIN * loss)) {
      return nextLoss < loss ? next : point;
    }
    const move = add(next.slice(), point, -1);
    const change = add(nextGradient.slice(), gradient, -1);
    const curvature = dot(move, change);
    if (curvature > 0) {
      steps = [{ move, change, curvature }, ...steps].slice(0, REMEMBERED_STEPS);
    }
    [point, gradient, loss] = [next, nextGradient, nextLoss];
  }
  return point;
}

/** `steps` has the latest first. */
function descentFrom(gradient: Float64Array, steps: readonly Step[]): Float64Array {
  const direction = gradient.map((slope) => -slope);
  const taken = steps.map((step) => {
    const share = dot(step.move, direction) / step.curvature;
    add(direction, step.change, -share);
    return { ...step, share };
  });
  const [latest] = steps;
  const scale = latest
    ? latest.curvature / dot(latest.change, latest.change)
    : 1 / Math.max(1, Math.sqrt(dot(gradient, gradient)));
  const scaled = direction.map((part) => part * scale);
  for (const { move, change, curvature, share } of taken.reverse()) {
    add(scaled, move, share - dot(change, scaled) / curvature);
  }
  return scaled;
}

function dot(one: Float64Array, other: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < one.length; index++) {
    sum += (one[index] ?? 0) * (other[index] ?? 0);
  }
  return sum;
}

/** Changes `target`, and returns it. */
function add(target: Float64Array, other: Float64Array, times: number): Float64Array {
  for (let index = 0; index < target.length; index++) {
    target[index] = (target[index] ?? 0) + times * (other[index] ?? 0);
  }
  return target;
}
