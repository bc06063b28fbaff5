import type { SimulatedPath } from '../../world/radio/path.js';
import type { Reports } from '../../world/radio/reports.js';
import type { Correlation } from './correlation.js';
import { WienerFilter } from './filter.js';

const amplitude = new Float64Array(2);

/** Predicts one user's fading in the present slot, on one channel at a time, from the latest reports. */
export class Tracker {
  /** The prediction: the true fading is complex Gaussian around this mean, with this variance. */
  real: number = 0;
  imaginary: number = 0;
  variance: number = 1;
  private readonly filter: WienerFilter;
  /** The reports on `channel` up to `read`, in a ring. */
  private readonly held: Float64Array;
  private channel: number = -1;
  private read: number = -1;

  constructor(
    private readonly path: SimulatedPath,
    private readonly reports: Reports,
    correlation: Correlation,
    error: number,
    taps: number,
  ) {
    this.filter = new WienerFilter(reports, correlation, error, taps, 1);
    this.held = new Float64Array(2 * taps);
  }

  predict(channel: number): void {
    const { filter, held, reports } = this;
    const { mostTaps, weights } = filter;
    reports.catchUp(this.path.track.time);
    this.hold(channel);
    filter.aim(0, this.path.track.time, this.path.track.travelled);
    filter.weigh(1);
    let real = 0;
    let imaginary = 0;
    for (let tap = 0, at = reports.newest % mostTaps; tap < filter.taps; tap++, at = (at || mostTaps) - 1) {
      real += weights[tap] * held[2 * at];
      imaginary += weights[tap] * held[2 * at + 1];
    }
    this.real = real;
    this.imaginary = imaginary;
    this.variance = filter.variances[0];
  }

  /** A user reports on every channel, so one who changes channel has a past on the new one too. */
  private hold(channel: number): void {
    const { newest } = this.reports;
    const { mostTaps } = this.filter;
    const first = Math.max(channel === this.channel ? this.read + 1 : 0, newest - mostTaps + 1);
    for (let report = first; report <= newest; report++) {
      this.reports.one(report, channel, amplitude);
      this.held[2 * (report % mostTaps)] = amplitude[0];
      this.held[2 * (report % mostTaps) + 1] = amplitude[1];
    }
    this.channel = channel;
    this.read = newest;
  }
}
