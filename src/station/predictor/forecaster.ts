import { toSeconds, type Nanoseconds } from '../../engine/time.js';
import type { Reports } from '../../world/radio/csi.js';
import { DEEPEST_FADE } from '../../world/radio/fading/fading.js';
import type { SimulatedPath } from '../../world/radio/path.js';
import { WienerFilter, type Correlation } from './filter.js';
import { fadeWeight, meanInverseGain } from './rice.js';

/** The best tap spacing in wavelengths. Closer taps span too little past, and wider ones average too little noise. */
const SPACING = 0.14;
/** The most reports from one tap to the next. */
export const LONGEST_STRIDE = 32;
/** The epoch is sampled at this many instants. */
export const INSTANTS = 6;

/** The time of one of the INSTANTS samples of an epoch, whose slots run from `first` to `last`. */
export function timeOfInstant(instant: number, first: Nanoseconds, last: Nanoseconds, slot: Nanoseconds): Nanoseconds {
  return first + slot * Math.floor(((instant + 0.5) * ((last - first) / slot + 1)) / INSTANTS);
}

/** What the forecasters of all users share. */
export interface ForecastPlan {
  correlation: Correlation;
  error: number;
  taps: number;
  period: Nanoseconds;
  slot: Nanoseconds;
  /** The strides to choose from, least first. */
  strides: number[];
  /** Room for one complex amplitude a channel. */
  scratch: Float64Array;
}

/** Strides that divide the epoch, or are multiples of it, meet reports that an earlier epoch has already worked out. */
export function stridesFor(epoch: Nanoseconds, period: Nanoseconds): number[] {
  const all = Array.from({ length: LONGEST_STRIDE }, (_, k) => k + 1);
  const fitting = all.filter((stride) => epoch % (stride * period) === 0 || (stride * period) % epoch === 0);
  const leavesNoGap =
    fitting[0] === 1 && fitting.every((stride, k) => (fitting[k + 1] ?? LONGEST_STRIDE) <= 2.5 * stride);
  return leavesNoGap ? fitting : all;
}

/** Predicts one user's fading on every channel, over the coming epoch. */
export class Forecaster {
  private readonly filter: WienerFilter;
  /** The reports that the last forecasts weighed, with every channel's amplitude. */
  private readonly held: { report: number; row: Float32Array }[] = [];

  constructor(
    private readonly path: SimulatedPath,
    private readonly reports: Reports,
    private readonly plan: ForecastPlan,
  ) {
    this.filter = new WienerFilter(reports, plan.correlation, plan.error, plan.taps, INSTANTS);
  }

  forecast(first: Nanoseconds, last: Nanoseconds, out: Float64Array): void {
    const { path, reports, filter } = this;
    const { correlation, slot } = this.plan;
    reports.catchUp(path.track.time);
    // The user is taken to keep its present speed.
    const { speed, travelled } = path.track;
    const stride = this.strideAt(speed * correlation.perMetre);
    for (let instant = 0; instant < INSTANTS; instant++) {
      const time = timeOfInstant(instant, first, last, slot);
      filter.aim(instant, time, travelled + speed * toSeconds(time - path.track.time));
    }
    filter.weigh(stride);
    const rows = this.hold(stride);
    const { weights, mostTaps } = filter;
    out.fill(0);
    for (let instant = 0; instant < INSTANTS; instant++) {
      const variance = filter.variances[instant];
      const fades = fadeWeight(variance);
      for (let channel = 0; channel < out.length; channel++) {
        let real = 0;
        let imaginary = 0;
        for (let tap = 0; tap < rows.length; tap++) {
          const weight = weights[instant * mostTaps + tap];
          real += weight * rows[tap][2 * channel];
          imaginary += weight * rows[tap][2 * channel + 1];
        }
        const squaredMean = real * real + imaginary * imaginary + DEEPEST_FADE;
        out[channel] += meanInverseGain(squaredMean, variance, fades);
      }
    }
    for (let channel = 0; channel < out.length; channel++)
      out[channel] = (path.knownMeanGain * INSTANTS) / out[channel];
  }

  /** The stride nearest to the best spacing. A newcomer's is shorter, so that it has as many taps as can be. */
  private strideAt(wavelengthsPerSecond: number): number {
    const { strides, period, taps } = this.plan;
    const spaced = wavelengthsPerSecond > 0 ? SPACING / (wavelengthsPerSecond * toSeconds(period)) : 1;
    const wanted = Math.max(1, Math.min(spaced, (this.reports.newest + 1) / taps));
    const misfit = (stride: number): number => Math.max(stride / wanted, wanted / stride);
    return strides.reduce((best, stride) => (misfit(stride) < misfit(best) ? stride : best));
  }

  /** The taps' reports, newest first. Each is cached in a ring, where it stays as long as the stride is unchanged. */
  private hold(stride: number): Float32Array[] {
    const { scratch, taps } = this.plan;
    const rows: Float32Array[] = [];
    for (let tap = 0; tap < this.filter.taps; tap++) {
      const report = this.reports.newest - tap * stride;
      const held = (this.held[Math.floor(report / stride) % taps] ??= {
        report: -1,
        row: new Float32Array(scratch.length),
      });
      if (held.report !== report) {
        this.reports.all(report, scratch);
        held.row.set(scratch);
        held.report = report;
      }
      rows.push(held.row);
    }
    return rows;
  }
}
