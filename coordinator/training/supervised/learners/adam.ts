/** How much of the running means is kept at each step: of the gradient, and of its square. */
const MEAN_KEPT = 0.9;
const SQUARE_KEPT = 0.99;
const LEAST_SPREAD = 1e-8;

/** Weights that are fitted by the Adam method. Whoever uses them adds to `slopes`, and then calls `step`. */
export class AdamWeights {
  readonly slopes: Float64Array;
  private readonly means: Float64Array;
  private readonly squares: Float64Array;
  private steps = 0;

  /** The loss has half `penalty` times each squared weight. */
  constructor(
    readonly values: Float64Array,
    private readonly penalty: number,
  ) {
    this.slopes = new Float64Array(values.length);
    this.means = new Float64Array(values.length);
    this.squares = new Float64Array(values.length);
  }

  step(rate: number): void {
    const { values, slopes, means, squares, penalty } = this;
    this.steps++;
    const unbiased = (rate * Math.sqrt(1 - SQUARE_KEPT ** this.steps)) / (1 - MEAN_KEPT ** this.steps);
    for (let index = 0; index < values.length; index++) {
      const value = values[index] ?? 0;
      const slope = (slopes[index] ?? 0) + penalty * value;
      const mean = MEAN_KEPT * (means[index] ?? 0) + (1 - MEAN_KEPT) * slope;
      const square = SQUARE_KEPT * (squares[index] ?? 0) + (1 - SQUARE_KEPT) * slope * slope;
      means[index] = mean;
      squares[index] = square;
      values[index] = value - (unbiased * mean) / (Math.sqrt(square) + LEAST_SPREAD);
    }
    slopes.fill(0);
  }
}
