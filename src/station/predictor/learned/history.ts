import type { Nanoseconds } from '../../../engine/time.js';
import type { ReportFeed } from '../../../world/radio/csi.js';

/** One user's latest reports, on every channel. */
export class ReportHistory {
  /** The numbers of the last report, and of the first from which they are evenly spaced in time; Infinity until two are. */
  newest: number = -1;
  private firstEven: number = Infinity;
  /** At `rowOf(report) + 2 * channel`, as pairs of a real and an imaginary part. */
  readonly values: Float32Array | Float64Array;
  /** How many of the latest reports were each the same as the one before. Counted only where they are `exact`. */
  unchanged: number = 0;

  /** `scratch` has room for one complex amplitude a channel. Reports that are `exact`, with no error, keep all their digits. */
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

  /** How many evenly spaced reports it holds. A newcomer's first few are all of the time of its arrival. */
  get length(): number {
    return Math.max(0, Math.min(this.kept, this.newest + 1 - this.firstEven));
  }

  rowOf(report: number): number {
    return (report % this.kept) * this.scratch.length;
  }

  /** Takes in the reports that have come since the last call, and returns how many that were. */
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

  /** The mean over the channels of its squared amplitudes. */
  powerOfNewest(): number {
    const row = this.rowOf(this.newest);
    let sum = 0;
    for (let at = row; at < row + this.scratch.length; at++) sum += this.values[at] ** 2;
    return sum / this.channels;
  }

  /** Writes so many amplitudes of one channel, `stride` reports apart, from `last` backwards. */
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

  /** Writes the weighted sum of one channel's reports, `stride` apart from `last` backwards. The weights are complex. */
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
