import { factorize, substitute } from '../../common/cholesky.js';
import type { Nanoseconds } from '../../engine/time.js';
import type { Reports } from '../../world/radio/csi.js';
import type { FadingModel } from '../../world/radio/fading/fading.js';
import { SPEED_OF_LIGHT } from '../../world/radio/path-loss/path-loss.js';

/**
 * The Bessel function J0, good to 1e-13 below 200. The usual polynomial fits stop at 1e-8, which makes the correlation
 * matrix of closely spaced reports indefinite.
 */
export function besselJ0(x: number): number {
  const size = Math.abs(x);
  if (size < 8) {
    // Abramowitz and Stegun (1964), 9.1.12.
    let sum = 1;
    for (let k = 1, term = 1; Math.abs(term) > 1e-17; k++) {
      term *= (-size * size) / (4 * k * k);
      sum += term;
    }
    return sum;
  }
  if (size < 200) {
    // Abramowitz and Stegun, 9.1.18: the mean of cos(x sin(angle)). On a periodic function the midpoint rule is fast.
    const points = Math.ceil(size / 4) + 16;
    let sum = 0;
    for (let k = 0; k < points; k++) sum += Math.cos(size * Math.sin((Math.PI * (k + 0.5)) / (2 * points)));
    return sum / points;
  }
  // Abramowitz and Stegun, 9.2.5: the asymptotic expansion.
  const phase = size - Math.PI / 4;
  return (
    Math.sqrt(2 / (Math.PI * size)) * ((1 - 9 / (128 * size * size)) * Math.cos(phase) + Math.sin(phase) / (8 * size))
  );
}

/** What a predictor assumes of the fading. */
export interface Correlation {
  /** The wavelengths that the predictor assumes for each metre travelled. */
  perMetre: number;
  /** How often the fading is redrawn from one time to another. */
  blocksBetween(from: Nanoseconds, to: Nanoseconds): number;
  /** The correlation of the complex fading at two moments that lie some wavelengths and blocks apart. */
  between(wavelengths: number, blocks: number): number;
}

/**
 * The correlation of the scenario's fading model. Scattered paths correlate as J0(2 pi wavelengths) (Clarke 1968), or
 * within a block if redrawn. A direct path's angle is unknown, and over all angles that path too correlates as J0.
 */
export function correlationOf(
  { redrawnEvery: block, direct }: NonNullable<FadingModel['memory']>,
  carrier: number,
  assumedSpeed: number,
): Correlation {
  const perMetre = (assumedSpeed * carrier) / SPEED_OF_LIGHT;
  const clarke = (wavelengths: number): number => besselJ0(2 * Math.PI * wavelengths);
  if (block === Infinity) return { perMetre, blocksBetween: () => 0, between: clarke };
  return {
    perMetre: direct > 0 ? perMetre : 0,
    blocksBetween: (from, to) => Math.floor(to / block) - Math.floor(from / block),
    between: (wavelengths, blocks) => direct * clarke(wavelengths) + (blocks === 0 ? 1 - direct : 0),
  };
}

/** Diagonal loading. It stands in for the error of exact reports, which are all but dependent if closely spaced. */
const RIDGE = 1e-9;
/** The weights are kept while no tap or target has shifted by more than this many wavelengths. */
const SAME_PLACE = 1e-9;

/**
 * Linear prediction by the Wiener (1949) filter, of minimum mean square error (MMSE). A report is sqrt(1 - e) h +
 * sqrt(e) n, for fading h and noise n. The weights solve R w = p, for the reports' correlations R among themselves and
 * p with a target, and the error's variance is 1 - w . p. They are solved again only when a moment has shifted.
 */
export class WienerFilter {
  /** How many reports are weighed. */
  taps: number = 0;
  /** The real weights on the reports, at `target * mostTaps + tap`. */
  readonly weights: Float64Array;
  /** The variance of the prediction error at each target, for fading of unit power. */
  readonly variances: Float64Array;
  /** The targets' moments, then the taps', counted from the newest report so that a steady speed keeps them fixed. */
  private readonly wavelengths: Float64Array;
  private readonly blocks: Float64Array;
  /** `lower` is R's Cholesky factor, and `complex` one target's weights while solved. Imaginary parts stay 0. */
  private readonly lower: Float64Array;
  private readonly complex: Float64Array;
  private targetsShifted: boolean = true;

  constructor(
    private readonly reports: Reports,
    private readonly correlation: Correlation,
    private readonly error: number,
    readonly mostTaps: number,
    readonly targets: number,
  ) {
    this.weights = new Float64Array(targets * mostTaps);
    this.variances = new Float64Array(targets);
    this.wavelengths = new Float64Array(targets + mostTaps);
    this.lower = new Float64Array(2 * mostTaps * mostTaps);
    this.complex = new Float64Array(2 * mostTaps);
    this.blocks = new Float64Array(targets + mostTaps);
  }

  /** Sets a target to predict: its `time`, and the distance in m that the user will have `travelled` by then. */
  aim(target: number, time: Nanoseconds, travelled: number): void {
    if (this.place(target, time, travelled)) this.targetsShifted = true;
  }

  /** Brings the weights up to date, for taps on every `stride`th report back from the newest. */
  weigh(stride: number): void {
    const { reports } = this;
    const taps = Math.min(this.mostTaps, Math.floor(reports.newest / stride) + 1);
    let tapsShifted = taps !== this.taps;
    for (let tap = 1; tap < taps; tap++) {
      const report = reports.newest - tap * stride;
      if (this.place(this.targets + tap, reports.timeOf(report), reports.travelledAt(report))) tapsShifted = true;
    }
    this.taps = taps;
    if (tapsShifted) this.factor();
    if (tapsShifted || this.targetsShifted) for (let target = 0; target < this.targets; target++) this.solve(target);
    this.targetsShifted = false;
  }

  /** Stores the moment of a tap or target, and returns whether it has shifted. */
  private place(index: number, time: Nanoseconds, travelled: number): boolean {
    const { reports, correlation } = this;
    const wavelengths = (travelled - reports.travelledAt(reports.newest)) * correlation.perMetre;
    const blocks = correlation.blocksBetween(reports.timeOf(reports.newest), time);
    if (Math.abs(wavelengths - this.wavelengths[index]) <= SAME_PLACE && blocks === this.blocks[index]) return false;
    this.wavelengths[index] = wavelengths;
    this.blocks[index] = blocks;
    return true;
  }

  private between(first: number, second: number): number {
    const { wavelengths, blocks } = this;
    return this.correlation.between(wavelengths[first] - wavelengths[second], blocks[first] - blocks[second]);
  }

  private factor(): void {
    const { taps, targets, error, lower } = this;
    for (let row = 0; row < taps; row++)
      for (let column = 0; column <= row; column++)
        lower[2 * (row * taps + column)] =
          row === column ? 1 + RIDGE : (1 - error) * this.between(targets + row, targets + column);
    factorize(lower, taps, 0, RIDGE);
  }

  private solve(target: number): void {
    const { taps, targets, error, lower } = this;
    const weights = this.weights.subarray(target * this.mostTaps, target * this.mostTaps + taps);
    if (error === 0 && this.between(target, targets) >= 1) {
      // The newest report is the truth, which the ridge would blur.
      weights.fill(0).fill(1, 0, 1);
      this.variances[target] = 0;
      return;
    }
    const { complex } = this;
    for (let tap = 0; tap < taps; tap++) complex[2 * tap] = Math.sqrt(1 - error) * this.between(target, targets + tap);
    const explained = substitute(lower, taps, complex);
    for (let tap = 0; tap < taps; tap++) weights[tap] = complex[2 * tap];
    this.variances[target] = Math.max(1 - explained, RIDGE / taps);
  }
}
