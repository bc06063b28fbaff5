import type { Nanoseconds } from '../../engine/time.js';
import type { Reports } from '../../world/radio/reports.js';
import type { Correlation } from './correlation.js';

/** Stands in for a report's error where there is none, since closely spaced reports are then all but dependent. */
const RIDGE = 1e-9;
/** In wavelengths. Weights are kept while no moment has shifted by more than this. */
const SAME_PLACE = 1e-9;

/**
 * The Wiener (1949) filter: the weights on some reports that estimate the fading at some targets with least mean square
 * error. A report is sqrt(1 - e) h + sqrt(e) w. The weights solve R w = p, for the reports' correlations R among
 * themselves and p with the target, and the error's variance is 1 - w . p. They are solved only when a moment has shifted.
 */
export class WienerFilter {
  /** How many reports are weighed. */
  taps: number = 0;
  /** At `target * mostTaps + tap`. */
  readonly weights: Float64Array;
  /** For each target. */
  readonly variances: Float64Array;
  /** The targets' moments and then the taps', counted from the newest report, so that a steady speed leaves them as they are. */
  private readonly wavelengths: Float64Array;
  private readonly blocks: Float64Array;
  /** Cholesky's factor of R, at `row * taps + column`. */
  private readonly lower: Float64Array;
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
    this.lower = new Float64Array(mostTaps * mostTaps);
    this.blocks = new Float64Array(targets + mostTaps);
  }

  /** Puts a target at a time, by which the user has travelled so many metres. */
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

  /** Returns whether the moment has shifted. */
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
    for (let row = 0; row < taps; row++) {
      for (let column = 0; column <= row; column++) {
        let rest = row === column ? 1 + RIDGE : (1 - error) * this.between(targets + row, targets + column);
        for (let k = 0; k < column; k++) rest -= lower[row * taps + k] * lower[column * taps + k];
        lower[row * taps + column] =
          row === column ? Math.sqrt(Math.max(rest, RIDGE)) : rest / lower[column * taps + column];
      }
    }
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
    let explained = 0;
    for (let row = 0; row < taps; row++) {
      let rest = Math.sqrt(1 - error) * this.between(target, targets + row);
      for (let k = 0; k < row; k++) rest -= lower[row * taps + k] * weights[k];
      weights[row] = rest / lower[row * taps + row];
      explained += weights[row] ** 2;
    }
    for (let row = taps - 1; row >= 0; row--) {
      for (let k = row + 1; k < taps; k++) weights[row] -= lower[k * taps + row] * weights[k];
      weights[row] /= lower[row * taps + row];
    }
    this.variances[target] = Math.max(1 - explained, RIDGE / taps);
  }
}
