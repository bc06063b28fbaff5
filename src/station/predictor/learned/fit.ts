// Linear prediction by least squares, in the covariance form (Makhoul 1975): the weights w that make the sum of
// |y - w . x|^2 least over a user's own past, where x are its taps and y the report that came some time after them.
// All vectors are complex, as pairs of a real and an imaginary part.
import { factorize, substitute } from '../../../common/cholesky.js';
import type { ReportHistory } from './history.js';

/** Which of a user's reports a fit learns from. Counts are of reports. */
export interface TrainingSet {
  taps: number;
  stride: number;
  /** The longest horizon that the fit can be asked to predict. */
  reach: number;
  /** The examples are taken at `times` moments, a stride apart, on each of the `channels`. */
  times: number;
  channels: number[];
}

/** The weights for one horizon. `variance` is that of the error against the true fading, in the units of a report. */
export interface Weights {
  taps: Float64Array;
  variance: number;
  /** The variance that would remain if only the errors of the taps' own reports came through. */
  least: number;
}

/** Diagonal loading, as a share of the reports' power. It stands in for the error of exact reports. */
const RIDGE = 1e-10;

let [inputs, wanted, part] = [0, 0, 0].map(() => new Float64Array(0));

/** Adds the sum over n < `count` of conj(x[tap + n]) y[n] to `out[tap]`. As the hot loop, it takes two taps a pass. */
function addProducts(x: Float64Array, y: Float64Array, count: number, out: Float64Array): void {
  for (let at = 0; at < out.length; at += 4) {
    let real = 0;
    let imaginary = 0;
    let nextReal = 0;
    let nextImaginary = 0;
    let a = x[at];
    let b = x[at + 1];
    for (let n = 0, k = at + 2; n < 2 * count; n += 2, k += 2) {
      const u = y[n];
      const v = y[n + 1];
      real += a * u + b * v;
      imaginary += a * v - b * u;
      a = x[k];
      b = x[k + 1];
      nextReal += a * u + b * v;
      nextImaginary += a * v - b * u;
    }
    out[at] += real;
    out[at + 1] += imaginary;
    if (at + 2 === out.length) return;
    out[at + 2] += nextReal;
    out[at + 3] += nextImaginary;
  }
}

type Stencil = [offset: number, weight: number][];

/** Interpolates the fading between two reports from the four reports around it, by Lagrange's cubic. */
function stencil(horizon: number): Stencil {
  const [whole, f] = [Math.floor(horizon), horizon % 1];
  if (f === 0) return [[whole, 1]];
  const weights = [
    (-f * (f - 1) * (f - 2)) / 6,
    ((f + 1) * (f - 1) * (f - 2)) / 2,
    (-(f + 1) * f * (f - 2)) / 2,
    ((f + 1) * f * (f - 1)) / 6,
  ];
  return weights.map((weight, k) => [whole + k - 1, weight]);
}

/** The furthest report that learning a horizon takes. */
export function reachOf(horizon: number): number {
  return Number.isInteger(horizon) ? horizon : Math.floor(horizon) + 2;
}

/** A least-squares fit to a stretch of a user's past, for any horizon in reach. Each new horizon rereads that past. */
export class Fit {
  /** The number of the report that is the newest tap of the latest example. */
  private readonly last: number;
  /** Cholesky's factor of the taps' covariance, at `row * taps + column`. */
  private readonly lower: Float64Array;
  private readonly solved: Map<number, Weights> = new Map();

  /** `error` is the variance of a report's own error. */
  constructor(
    private readonly history: ReportHistory,
    readonly training: TrainingSet,
    private readonly error: number,
  ) {
    this.last = history.newest - training.reach;
    const room = 2 * (training.times + training.taps + 1);
    if (inputs.length < room) [inputs, wanted, part] = [0, 0, 0].map(() => new Float64Array(room));
    this.lower = this.covariance();
    const ridge = RIDGE * this.lower[0] + Number.MIN_VALUE;
    factorize(this.lower, training.taps, ridge, ridge);
  }

  /** Examples are shifts of each other by a tap, so R[i][j] = R[i-1][j-1] but for one product at each end. */
  private covariance(): Float64Array {
    const { taps, stride, times, channels } = this.training;
    const [sums, first] = [new Float64Array(2 * taps * taps), new Float64Array(2 * taps)];
    const [x, end] = [inputs, 2 * times];
    for (const channel of channels) {
      this.history.series(channel, this.last, stride, times + taps - 1, x);
      addProducts(x, x, times, first);
      for (let row = 1; row < taps; row++) {
        for (let j = 0, i = 2 * (row - 1), at = 2 * (row * taps + 1); j <= i; j += 2, at += 2) {
          sums[at] += x[end + i] * x[end + j] + x[end + i + 1] * x[end + j + 1] - x[i] * x[j] - x[i + 1] * x[j + 1];
          sums[at + 1] += x[end + i] * x[end + j + 1] - x[end + i + 1] * x[end + j] - x[i] * x[j + 1] + x[i + 1] * x[j];
        }
      }
    }
    for (let row = 0; row < taps; row++) sums.set(first.subarray(2 * row, 2 * row + 2), 2 * row * taps);
    for (let row = 1; row < taps; row++)
      for (let at = 2 * (row * taps + 1); at < 2 * (row * taps + row + 1); at++) sums[at] += sums[at - 2 * (taps + 1)];
    return sums;
  }

  /** The weights that predict the fading `horizon` report periods after the newest tap. */
  weightsFor(horizon: number): Weights {
    let weights = this.solved.get(horizon);
    if (!weights) this.solved.set(horizon, (weights = this.solve(horizon)));
    return weights;
  }

  private solve(horizon: number): Weights {
    const { history, error } = this;
    const { taps, stride, times, channels } = this.training;
    const [points, examples] = [stencil(horizon), times * channels.length];
    const [weights, power] = [new Float64Array(2 * taps), new Float64Array(2)];
    for (const channel of channels) {
      history.series(channel, this.last, stride, times + taps - 1, inputs);
      this.gather(channel, points, wanted, part);
      addProducts(inputs, wanted, times, weights);
      addProducts(wanted, wanted, times, power);
    }
    // Take the reports' own errors out, as they are not fading. That includes where a tap is also a training target.
    let noise = 0;
    for (const [offset, weight] of points) {
      noise += error * weight ** 2;
      if (offset <= 0 && offset % stride === 0 && -offset < taps * stride)
        weights[(-2 * offset) / stride] -= examples * error * weight;
    }
    const left = (power[0] - substitute(this.lower, taps, weights)) / examples;
    // Akaike's (1970) final prediction error, as weights do worse on new examples. The taps' errors are its floor.
    const variance = (left * (examples + taps)) / (examples - taps) - noise;
    const least = error * weights.reduce((sum, value) => sum + value * value, 0) + (RIDGE * power[0]) / examples;
    return { taps: weights, variance: Math.max(variance, least), least };
  }

  /** Writes what the examples of one channel are to predict. */
  private gather(channel: number, points: Stencil, out: Float64Array, scratch: Float64Array): void {
    const { history, last } = this;
    const { stride, times } = this.training;
    if (points.length === 1) return history.series(channel, last + points[0][0], stride, times, out);
    out.fill(0, 0, 2 * times);
    for (const [offset, weight] of points) {
      history.series(channel, last + offset, stride, times, scratch);
      for (let k = 0; k < 2 * times; k++) out[k] += weight * scratch[k];
    }
  }
}
