import type { z } from 'zod';
import { toNanoseconds, toSeconds } from '../../engine/time.js';
import { ofKind } from '../../plugins/kinds.js';
import { createdBy, pluginFailure, refusePromise, shown, type PluginModel } from '../../plugins/models.js';
import type { ReportFeed } from '../../world/radio/csi.js';
import { DEEPEST_FADE, scratchOf } from '../../world/radio/fading/fading.js';
import { Drift } from './drift.js';
import { INSTANTS, timeOfInstant } from './forecaster.js';
import type { Predictor, PredictorContext, UserPredictor } from './predictor.js';
import { fadeWeight, gainQuantile, meanInverseGain } from './rice.js';

/** One report of a user's fading, of mean power 1. `re` and `im` have the complex amplitude of each channel. */
export interface FadingReport {
  /** When this fading was true, in s. */
  readonly time: number;
  readonly re: readonly number[];
  readonly im: readonly number[];
}

/** The fading is taken to be complex Gaussian, with the mean `re` + j `im` and this `variance`. */
export interface Prediction {
  re: number;
  im: number;
  variance: number;
}

/** From a user's latest reports, newest first, to its fading on a channel at a `time` in s. */
export type FadingPolicy = (reports: readonly FadingReport[], channel: number, time: number) => Prediction;

export interface PredictorPlugin<Schema extends z.ZodType = z.ZodType> {
  name: string;
  /** One line for the report's methods text. */
  description?: string;
  /** A `z.object` of the options that a scenario may give. */
  options?: Schema;
  /** How many of a user's latest reports it is shown. Default: 16. */
  history?: number;
  /** Called once for each user at each cell. `period` is the time between reports in s, and `error` is `csi.error`. */
  create(context: { options: z.output<Schema>; channels: number; period: number; error: number }): FadingPolicy;
}

/** Declares a predictor. A plug-in exports the result as its default. */
export function definePredictor<Schema extends z.ZodType = z.ZodObject<Record<string, never>>>(
  predictor: PredictorPlugin<Schema>,
): PredictorPlugin<Schema> {
  return ofKind('predictor', predictor);
}

export function historyOf({ history = 16 }: Pick<PluginModel, 'history'>): number {
  return history;
}

/** A user's latest reports, as plain frozen values that lead nowhere else. Amplitudes are multiplied by `scale`. */
function latestOf(feed: ReportFeed, channels: number, history: number, scale: number): () => readonly FadingReport[] {
  let [reports, read]: [readonly FadingReport[], number] = [[], -1];
  const reportOf = (report: number): FadingReport => {
    const [row, re, im] = [scratchOf(channels), [] as number[], [] as number[]];
    feed.read(report, row);
    for (let at = 0; at < row.length; at += 2) {
      re.push(scale * row[at]);
      im.push(scale * row[at + 1]);
    }
    return Object.freeze({ time: toSeconds(feed.timeOf(report)), re, im });
  };
  return () => {
    const newest = feed.newest();
    if (newest === read) return reports;
    const count = Math.min(history, newest - read);
    const fresh = Array.from({ length: count }, (_, k) => reportOf(newest - count + 1 + k));
    read = newest;
    return (reports = Object.freeze([...fresh.reverse(), ...reports.slice(0, history - count)]));
  };
}

function checked(given: unknown): Prediction {
  const { re, im, variance } = (refusePromise(given, 'it') ?? {}) as Prediction;
  if (Number.isFinite(re) && Number.isFinite(im) && Number.isFinite(variance) && variance >= 0)
    return { re, im, variance };
  const parts = `re: ${shown(re)}, im: ${shown(im)}, variance: ${shown(variance)}`;
  throw new Error(`it gave { ${parts} }; give three finite numbers, of which the variance is at least 0`);
}

/** One user's predictor. `meanGain` is the known gain without fading, by which a recording's amplitudes are scaled. */
export function predictingFrom(
  model: PluginModel,
  feed: ReportFeed,
  meanGain: () => number,
  { cell: { channels }, radio: { csi }, time, outage }: PredictorContext,
): UserPredictor {
  const latest = latestOf(feed, channels, historyOf(model), feed.meanGain ? 1 : meanGain() ** -0.5);
  const [quantile, drift] = [outage === undefined ? undefined : gainQuantile(outage), new Drift()];
  const context = { channels, period: csi.period ?? time.slot, error: csi.error };
  let policy: FadingPolicy | undefined;
  /** The squared mean and the variance on a channel, at a time in ns. */
  const predict = (channel: number, at: number): [number, number] => {
    const reports = latest();
    try {
      policy ??= createdBy<FadingPolicy>(model, context, 'reports, the channel and the time');
      const { re, im, variance } = checked(policy(reports, channel, toSeconds(at)));
      return [re * re + im * im + DEEPEST_FADE, variance];
    } catch (cause) {
      throw pluginFailure(model, `${policy ? '' : 'in create, '}at t = ${toSeconds(feed.now())} s`, cause);
    }
  };
  return {
    plannedGain(channel) {
      const [squaredMean, variance] = predict(channel, feed.now());
      if (!quantile) return meanGain() * (squaredMean + variance);
      const drifted = drift.variance(feed.now(), feed.timeOf(feed.newest()), meanGain());
      return meanGain() * quantile(squaredMean, variance + squaredMean * drifted);
    },
    forecast(first, last, out) {
      out.fill(0);
      for (let instant = 0; instant < INSTANTS; instant++) {
        const at = timeOfInstant(instant, first, last, toNanoseconds(time.slot));
        for (let channel = 0; channel < channels; channel++) {
          const [squaredMean, variance] = predict(channel, at);
          out[channel] += meanInverseGain(squaredMean, variance, fadeWeight(variance));
        }
      }
      for (let channel = 0; channel < channels; channel++) out[channel] = (meanGain() * INSTANTS) / out[channel];
    },
  };
}

/** A plug-in as a predictor. It is handed each user's reports, and nothing of its motion, the fading's model or the future. */
export function pluginPredictor(model: PluginModel, context: PredictorContext): Predictor {
  const period = toNanoseconds(context.radio.csi.period ?? context.time.slot);
  return (path) => predictingFrom(model, path.feed(period, historyOf(model)), () => path.knownMeanGain, context);
}
