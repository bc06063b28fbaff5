import { z } from 'zod';
import { InputError, KeyError } from '../../../common/errors.js';
import { toNanoseconds, toSeconds, type Nanoseconds } from '../../../engine/time.js';
import { quantity } from '../../../input/fields.js';
import { defineModel } from '../../../input/models.js';
import type { ReportFeed } from '../../../world/radio/csi.js';
import { fadingModels } from '../../../world/radio/fading/models.js';
import { Drift } from '../drift.js';
import { INSTANTS, timeOfInstant } from '../forecaster.js';
import type { Predictor, PredictorContext, UserPredictor } from '../predictor.js';
import { fadeWeight, gainQuantile, meanInverseGain } from '../rice.js';
import { historyLength, Learner, type LearningPlan, type HorizonPredictor } from './learner.js';

const schema = z
  .strictObject({
    model: z.literal('learned'),
    taps: z.int().min(1).max(128).default(16).describe('How many past reports are weighed.'),
    window: quantity('time', { min: 1e-9 }).prefault('200 ms').describe('How much of its past each user learns from.'),
  })
  .describe(
    "Predicts the fading by least squares on each user's own past reports. It is told neither the speed nor the fading's model.",
  );

/** The limits on the reports in a window. Fewer leave nothing to learn from, and more take too much memory. */
const [FEWEST_REPORTS, MOST_REPORTS] = [8, 20_000];
/** Beyond this `csi.error`, what a fit takes for fading is mostly its own error. */
const GREATEST_ERROR = 0.7;

/** Builds one user's learned predictor, which sees the user's reports and nothing else of the world. */
export function learningFrom(feed: ReportFeed, plan: LearningPlan, slot: Nanoseconds, outage?: number): UserPredictor {
  const [learner, drift] = [new Learner(feed, plan), new Drift()];
  const quantile = outage === undefined ? undefined : gainQuantile(outage);
  const unitGain = (): number => feed.meanGain?.() ?? 1;
  let present: HorizonPredictor;
  let [time, drifted] = [NaN, 0];
  return {
    plannedGain(channel) {
      if (feed.now() !== time) {
        time = feed.now();
        learner.catchUp();
        present = learner.present();
        if (quantile) drifted = drift.variance(time, feed.timeOf(feed.newest()), unitGain());
      }
      const [squaredMean, { variance }] = [learner.squaredMean(present, channel), present];
      return unitGain() * (quantile ? quantile(squaredMean, variance + squaredMean * drifted) : squaredMean + variance);
    },
    forecast(first, last, out) {
      learner.catchUp();
      const { level } = learner;
      out.fill(0);
      for (const predictor of learner.ahead(
        Array.from({ length: INSTANTS }, (_, k) => timeOfInstant(k, first, last, slot)),
      )) {
        const variance = predictor.variance / level;
        const fades = fadeWeight(variance);
        for (let channel = 0; channel < out.length; channel++)
          out[channel] += meanInverseGain(learner.squaredMean(predictor, channel) / level, variance, fades);
      }
      for (let channel = 0; channel < out.length; channel++)
        out[channel] = (unitGain() * level * INSTANTS) / out[channel];
    },
  };
}

export const learned = defineModel(
  'a prediction from {taps} reports, learned by least squares over {window}',
  schema,
  ({ taps, window }, { cell, radio: { csi, fading }, time, outage }: PredictorContext): Predictor => {
    const [period, slot] = [csi.period ?? time.slot, time.slot].map(toNanoseconds);
    const reports = Math.round(toNanoseconds(window) / period);
    if (reports < FEWEST_REPORTS || reports > MOST_REPORTS) {
      const [bound, most] = reports < FEWEST_REPORTS ? [FEWEST_REPORTS, 'least'] : [MOST_REPORTS, 'most'];
      throw new KeyError(
        ['window'],
        `holds ${reports} reports, and must hold at ${most} ${bound}; write "window: ${toSeconds(bound * period)} s"`,
      );
    }
    if (csi.error > GREATEST_ERROR)
      throw new InputError(
        `nothing can be learnt from reports with a csi.error above ${GREATEST_ERROR}; write "predictor: wiener"`,
      );
    // With block fading the error is 0 between redraws and total at a redraw, which no Gaussian margin covers.
    const redrawnEvery = fadingModels.build(fading, cell).memory?.redrawnEvery ?? Infinity;
    if (outage !== undefined && redrawnEvery < Infinity && redrawnEvery > Math.min(period, slot))
      throw new InputError(
        'a learned predictor cannot tell when the fading will be redrawn, so it would miss its outage target several times over; write "predictor: wiener", or remove radio.fading.coherence',
      );
    const scratch = new Float64Array(2 * cell.channels);
    const plan = { taps, window: reports, reach: Math.ceil(reports / 2), period, error: csi.error, scratch };
    return (path) => learningFrom(path.feed(period, historyLength(plan)), plan, slot, outage);
  },
  { learns: true },
);
