import type { Nanoseconds } from '../../../engine/time.js';
import type { ReportFeed } from '../../../world/radio/csi.js';

/** One user's latest channel state information (CSI) reports, on every channel. */
export class ReportHistory {
  /** The number of the last report. */
  newest: number = -1;
  /** The number of the first report from which reports are evenly spaced in time; Infinity until two are. */
  private firstEven: number = Infinity;
  /** The complex amplitudes, at `rowOf(report) + 2 * channel`, as pairs of a real and an imaginary part. */
  readonly values: Float32Array | Float64Array;
  /** How many of the latest reports were each the same as the one before. Counted only where they are `exact`. */
  unchanged: number = 0;

  /** `scratch` holds one complex amplitude a channel. Reports that are `exact`, with no error, keep all digits. */
  constructor(
    private readonly feed: ReportFeed,
    private readonly period: Nanoseconds,
    private readonly kept: number,
    private readonly scratch: Float64Array,
    private readonly exact: boolean = false,
  ) {
    this.values = new (exact ? Float64Array : Float32Array)(kept * scratch.length);
  }

  get channels(): number {
    return this.scratch.length / 2;
  }

  /** How many evenly spaced reports are held. A newcomer's first few reports all date from its arrival. */
  get length(): number {
    return Math.max(0, Math.min(this.kept, this.newest + 1 - this.firstEven));
  }

  rowOf(report: number): number {
    return (report % this.kept) * this.scratch.length;
  }

  /** Takes in the reports that have come since the last call, and returns their number. */
  catchUp(): number {
    const { feed, scratch, values, newest: before } = this;
    const newest = (this.newest = feed.newest());
    for (let report = Math.max(before + 1, newest - this.kept + 1); report <= newest; report++) {
      feed.read(report, scratch);
      values.set(scratch, this.rowOf(report));
      if (this.exact && report > 0) {
        const previous = this.rowOf(report - 1);
        this.unchanged = scratch.every((value, k) => value === values[previous + k]) ? this.unchanged + 1 : 0;
      }
      if (this.firstEven === Infinity && feed.timeOf(report + 1) - feed.timeOf(report) === this.period)
        this.firstEven = report;
    }
    return newest - before;
  }

  /** The newest report's squared amplitude, as a mean over the channels. */
  powerOfNewest(): number {
    const row = this.rowOf(this.newest);
    let sum = 0;
    for (let at = row; at < row + this.scratch.length; at++) sum += this.values[at] ** 2;
    return sum / this.channels;
  }

  /** Writes `count` amplitudes of one channel to `out`, `stride` reports apart, from report `last` backwards. */
  series(channel: number, last: number, stride: number, count: number, out: Float64Array): void {
    const { values } = this;
    const step = (stride % this.kept) * this.scratch.length;
    for (
      let k = 0, at = this.rowOf(last) + 2 * channel;
      k < count;
      k++, at = at < step ? at - step + values.length : at - step
    ) {
      out[2 * k] = values[at];
      out[2 * k + 1] = values[at + 1];
    }
  }

  /** Writes the sum of one channel's reports times the complex `weights`, `stride` apart from `last` backwards. */
  weigh(channel: number, last: number, stride: number, weights: Float64Array, out: Float64Array): void {
    const { values } = this;
    const step = (stride % this.kept) * this.scratch.length;
    let real = 0;
    let imaginary = 0;
    for (
      let k = 0, at = this.rowOf(last) + 2 * channel;
      k < weights.length;
      k += 2, at = at < step ? at - step + values.length : at - step
    ) {
      real += weights[k] * values[at] - weights[k + 1] * values[at + 1];
      imaginary += weights[k] * values[at + 1] + weights[k + 1] * values[at];
    }
    out[0] = real;
    out[1] = imaginary;
  }
}
