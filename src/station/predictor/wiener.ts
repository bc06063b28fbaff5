import { z } from 'zod';
import { InputError } from '../../common/errors.js';
import { toNanoseconds } from '../../engine/time.js';
import { defineModel } from '../../input/models.js';
import { DEEPEST_FADE } from '../../world/radio/fading/fading.js';
import { fadingModels } from '../../world/radio/fading/models.js';
import { correlationOf } from './filter.js';
import { Forecaster, LONGEST_STRIDE, stridesFor, type ForecastPlan } from './forecaster.js';
import type { Predictor, PredictorContext } from './predictor.js';
import { gainQuantile } from './rice.js';
import { Drift, Tracker } from './tracker.js';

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

export const wiener = defineModel(schema, ({ taps, assumed_speed }, context: PredictorContext): Predictor => {
  const { cell, radio, time, outage } = context;
  const { memory, unpredictable } = fadingModels.build(radio.fading, cell);
  if (!memory) return unfaded;
  if (unpredictable) throw new InputError(unpredictable);
  const { error } = radio.csi;
  const [period, slot, epoch] = [radio.csi.period ?? time.slot, time.slot, time.epoch].map(toNanoseconds);
  const correlation = correlationOf(memory, cell.carrier, assumed_speed);
  const scratch = new Float64Array(2 * cell.channels);
  const plan: ForecastPlan = { correlation, error, taps, period, slot, strides: stridesFor(epoch, period), scratch };
  const quantile = outage === undefined ? undefined : gainQuantile(outage);
  return (path) => {
    const reports = path.reports(period, taps * LONGEST_STRIDE);
    const tracker = new Tracker(path, reports, correlation, error, taps);
    const drift = new Drift(path);
    let forecaster: Forecaster | undefined;
    return {
      plannedGain(channel) {
        tracker.predict(channel);
        const { real, imaginary, variance } = tracker;
        const squaredMean = real * real + imaginary * imaginary + DEEPEST_FADE;
        if (!quantile) return path.knownMeanGain * (squaredMean + variance);
        return path.knownMeanGain * quantile(squaredMean, variance + squaredMean * drift.variance());
      },
      forecast: (first, last, out) => (forecaster ??= new Forecaster(path, reports, plan)).forecast(first, last, out),
    };
  };
});
