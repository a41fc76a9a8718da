const MOMENTUM = 0.9;
const MEMORY = 0.999;
const EPSILON = 1e-8;

/** The Adam optimiser, over one flat array. */
export class Adam {
  private readonly mean: Float64Array;
  private readonly square: Float64Array;
  private steps = 0;

  constructor(size: number) {
    [this.mean, this.square] = [new Float64Array(size), new Float64Array(size)];
  }

  step(values: Float64Array, gradient: Float64Array, rate: number): void {
    const { mean, square } = this;
    this.steps++;
    const size = (rate * Math.sqrt(1 - MEMORY ** this.steps)) / (1 - MOMENTUM ** this.steps);
    for (let at = 0; at < values.length; at++) {
      const slope = gradient[at];
      // The 1e-100 keeps an idle mean from decaying into the subnormal numbers, which are slow.
      mean[at] = MOMENTUM * mean[at] + (1 - MOMENTUM) * slope + 1e-100;
      square[at] = MEMORY * square[at] + (1 - MEMORY) * slope * slope;
      values[at] -= (size * mean[at]) / (Math.sqrt(square[at]) + EPSILON);
    }
  }
}
