import { z } from 'zod';
import { toNanoseconds } from '../../engine/time.js';
import { defineModel } from '../../input/models.js';
import type { Reports } from '../../world/radio/csi.js';
import { DEEPEST_FADE } from '../../world/radio/fading/fading.js';
import { fadingModels } from '../../world/radio/fading/models.js';
import type { SimulatedPath } from '../../world/radio/path.js';
import { Drift } from './drift.js';
import { correlationOf, WienerFilter, type Correlation } from './filter.js';
import { Forecaster, LONGEST_STRIDE, stridesFor, type ForecastPlan } from './forecaster.js';
import type { Predictor, PredictorContext } from './predictor.js';
import { gainQuantile } from './rice.js';

const amplitude = new Float64Array(2);

/** Predicts one user's fading in the present slot, on one channel at a time, from the latest reports. */
export class Tracker {
  /** The prediction: the true fading is complex Gaussian around `real` + j `imaginary`, with this `variance`. */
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

  /** Reads the reports into `held`. A user reports on every channel, so after a change the new one has a past too. */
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

const schema = z
  .strictObject({
    model: z.literal('wiener'),
    taps: z.int().min(1).max(128).default(16).describe('How many past reports are weighed.'),
    assumed_speed: z
      .number()
      .positive()
      .max(100)
      .default(1)
      .describe(
        "The speed that it assumes, as a multiple of each user's true one. Too low is far worse than too high.",
      ),
  })
  .describe("Predicts the fading from past reports, by the correlation of the scenario's own fading model.");

/** With no fading, the model itself says that the gain is the mean gain. */
const unfaded: Predictor = (path) => ({
  plannedGain: () => path.knownMeanGain,
  forecast: (_first, _last, out) => void out.fill(path.knownMeanGain),
});

export const wiener = defineModel(
  "a Wiener prediction from {taps} reports, which knows the fading's model and assumes {assumed_speed|1: the true speed|*: * times the true speed}",
  schema,
  ({ taps, assumed_speed }, context: PredictorContext): Predictor => {
    const { cell, radio, time, outage } = context;
    const { memory } = fadingModels.build(radio.fading, cell);
    if (!memory) return unfaded;
    const { error } = radio.csi;
    const [period, slot, epoch] = [radio.csi.period ?? time.slot, time.slot, time.epoch].map(toNanoseconds);
    const correlation = correlationOf(memory, cell.carrier, assumed_speed);
    const scratch = new Float64Array(2 * cell.channels);
    const plan: ForecastPlan = { correlation, error, taps, period, slot, strides: stridesFor(epoch, period), scratch };
    const quantile = outage === undefined ? undefined : gainQuantile(outage);
    return (given) => {
      // The cast is safe, since a scenario with recorded gains is refused.
      const path = given as SimulatedPath;
      const reports = path.reports(period, taps * LONGEST_STRIDE);
      const tracker = new Tracker(path, reports, correlation, error, taps);
      const drift = new Drift();
      let forecaster: Forecaster | undefined;
      return {
        plannedGain(channel) {
          tracker.predict(channel);
          const { real, imaginary, variance } = tracker;
          const squaredMean = real * real + imaginary * imaginary + DEEPEST_FADE;
          if (!quantile) return path.knownMeanGain * (squaredMean + variance);
          const drifted = drift.variance(path.track.travelled, path.knownTrack.travelled, path.knownMeanGain);
          return path.knownMeanGain * quantile(squaredMean, variance + squaredMean * drifted);
        },
        forecast: (first, last, out) => (forecaster ??= new Forecaster(path, reports, plan)).forecast(first, last, out),
      };
    };
  },
  { needsModel: true },
);
