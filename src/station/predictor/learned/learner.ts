// One user's adaptive linear prediction: when to fit again, on which reports, and how far to trust the fit.
import type { Nanoseconds } from '../../../engine/time.js';
import type { ReportFeed } from '../../../world/radio/csi.js';
import { DEEPEST_FADE } from '../../../world/radio/fading/fading.js';
import { Fit, reachOf } from './fit.js';
import { ReportHistory } from './history.js';
import { ErrorScale } from './error-scale.js';

/** What the learners of all users share. Counts are of reports. */
export interface LearningPlan {
  taps: number;
  window: number;
  /** The longest horizon that is learnt. */
  reach: number;
  period: Nanoseconds;
  /** The variance of a report's error: `csi.error`. */
  error: number;
  /** Room for one complex amplitude a channel. */
  scratch: Float64Array;
}

/** The reports that a history must hold: a window, the taps and horizon around it, and those until the next fit. */
export function historyLength({ taps, window, reach }: LearningPlan): number {
  return window + Math.max(window, taps) + reach + Math.ceil(window / 2) + 3;
}

/** Roughly the examples in a fit for the present slot, those in a fit for the forecast, and the fewest for each tap. */
const [EXAMPLES, FORECAST_EXAMPLES, EXAMPLES_A_TAP] = [900, 1200, 8];
/** A forecast's taps are spaced to keep this correlation, which under Clarke's fading is 0.14 wavelengths apart. */
const CORRELATION = 0.8;
/** Before anything is learnt, the last report is taken to err by this share of the power for each period ahead. */
const FIRST_ERROR = 0.05;
/** Each new report is checked against its prediction on at most this many channels. */
const CHECKED = 24;
/** The share of a window over which a recording's mean gain is taken. */
const LEVEL_MEMORY = 1 / 4;

const [amplitude, products] = [new Float64Array(2), new Float64Array(3)];
const LAST_REPORT = Float64Array.of(1, 0);

/** Picks `wanted` channels, evenly spread. `turn` shifts the choice, so that successive fits use other channels. */
function spread(channels: number, wanted: number, turn: number): number[] {
  const count = Math.min(channels, Math.ceil(wanted));
  return Array.from({ length: count }, (_, k) => (turn + Math.floor((k * channels) / count)) % channels);
}

/** Predicts every channel at one horizon: mean = sqrt(shrink) x (taps . reports), with the error's `variance`. */
export interface HorizonPredictor {
  taps: Float64Array;
  stride: number;
  shrink: number;
  variance: number;
}

const CERTAIN: HorizonPredictor = { taps: LAST_REPORT, stride: 1, shrink: 1, variance: 0 };

export class Learner {
  /** The mean of the squared amplitudes, which is 1 where the feed knows the mean gain. */
  level: number = 1;
  private readonly history: ReportHistory;
  private readonly checked: number[];
  private readonly errorScale: ErrorScale;
  private near?: Fit;
  private far?: Fit;
  /** The longest horizons, in periods, of the `near` fit (for the slot) and the `far` fit (for the forecast). */
  private readonly reaches: { near: number; far: number } = { near: 1, far: 1 };
  private checkedHorizon: number = 1;
  /** Report numbers: the user's present speed began at `since`, and the next fit is `due`. */
  private since: number = 0;
  private due: number = 0;
  private wasSurprised: boolean = false;

  constructor(
    private readonly feed: ReportFeed,
    private readonly plan: LearningPlan,
  ) {
    this.history = new ReportHistory(feed, plan.period, historyLength(plan), plan.scratch, plan.error === 0);
    this.checked = spread(this.history.channels, CHECKED, 0);
    this.errorScale = new ErrorScale(this.checked.length);
  }

  /** Takes in new reports. The weights are fitted again whenever the reports double, and later twice in a window. */
  catchUp(): void {
    const { history, plan } = this;
    const fresh = history.catchUp();
    if (fresh === 0) return;
    const { newest } = history;
    if (!this.feed.meanGain) this.followLevel(fresh);
    // After a long gap the past that the old fit would read is gone.
    if (newest > this.due) this.near = undefined;
    const before = this.near && this.expected(this.near);
    if (before && this.errorScale.check(this.errorOfNewest(this.near!) / before)) {
      this.since = this.due = newest;
      this.wasSurprised = true;
    }
    if (newest < this.due) return;
    const age = newest - this.since;
    this.due = newest + Math.max(1, Math.min(age, Math.floor(plan.window / 2)));
    this.near = this.fit(1, this.reaches.near, EXAMPLES);
    this.far = undefined;
    // Once the fits are alike, the errors seen are a better guide than the next fit's own.
    if (before && this.near && age >= plan.window / 2) this.errorScale.factor *= before / this.expected(this.near);
    else if (this.wasSurprised) this.errorScale.doubt();
  }

  private followLevel(fresh: number): void {
    const { history, plan } = this;
    const weight = Math.min(1, fresh / Math.min(history.newest + 1, LEVEL_MEMORY * plan.window));
    this.level = (1 - weight) * this.level + weight * (history.powerOfNewest() + DEEPEST_FADE);
  }

  /** The mean squared error that a fit expects against the reports themselves. */
  private expected(fit: Fit): number {
    return fit.weightsFor(Math.min(this.checkedHorizon, fit.training.reach)).variance + this.plan.error;
  }

  private errorOfNewest(fit: Fit): number {
    const { history, checked } = this;
    const { values, newest } = history;
    const horizon = Math.min(this.checkedHorizon, fit.training.reach);
    const [{ taps }, row] = [fit.weightsFor(horizon), history.rowOf(newest)];
    let sum = 0;
    for (const channel of checked) {
      history.weigh(channel, newest - horizon, 1, taps, amplitude);
      sum += (values[row + 2 * channel] - amplitude[0]) ** 2 + (values[row + 2 * channel + 1] - amplitude[1]) ** 2;
    }
    return sum / checked.length;
  }

  /** Fits the weights, with fewer taps and a shorter reach if reports are few. Undefined if they are too few. */
  private fit(stride: number, wantedReach: number, examples: number): Fit | undefined {
    const { history, plan } = this;
    const reach = Math.min(wantedReach, Math.floor(history.length / 2));
    // With a reach above 1, one more report is kept back for the cubic interpolation.
    const points = Math.floor((history.length - reach - (reach > 1 ? 2 : 1)) / stride) + 1;
    const half = Math.ceil(points / 2);
    const most = Math.floor((Math.min(half, plan.window / stride) * history.channels) / EXAMPLES_A_TAP);
    const taps = Math.min(plan.taps, half, most);
    if (reach < 1 || taps < 1) return undefined;
    const times = Math.min(points - taps + 1, Math.ceil(plan.window / stride));
    const channels = spread(history.channels, Math.max(examples, EXAMPLES_A_TAP * taps) / times, history.newest);
    return new Fit(history, { taps, stride, reach, times, channels }, plan.error);
  }

  /** The longest stride at which reports stay well correlated, and the taps fit in the window and half the past. */
  private forecastStride(): number {
    const { history, plan } = this;
    const { values, newest, length } = history;
    const longest = Math.min(plan.window, length / 2) / plan.taps;
    let stride = 1;
    for (; stride + 1 <= longest; stride++) {
      products.fill(0);
      const times = Math.min(plan.window, length - stride - 1);
      // Examples that lie close together say little more than one.
      for (let k = 0; k < 200; k++) {
        const [report, at] = [newest - Math.floor((k * times) / 200), 2 * (k % history.channels)];
        const [i, j] = [history.rowOf(report) + at, history.rowOf(report - stride - 1) + at];
        products[0] += values[i] * values[j] + values[i + 1] * values[j + 1];
        products[1] += values[i] * values[j + 1] - values[i + 1] * values[j];
        products[2] += (values[i] ** 2 + values[i + 1] ** 2 + values[j] ** 2 + values[j + 1] ** 2) / 2 - plan.error;
      }
      if (!(Math.hypot(products[0], products[1]) >= CORRELATION * products[2])) break;
    }
    return stride;
  }

  /** How far a time lies after the newest report, in report periods. */
  private horizonOf(time: Nanoseconds): number {
    return (time - this.feed.timeOf(this.history.newest)) / this.plan.period;
  }

  /** The predictor for the present slot. */
  present(): HorizonPredictor {
    const exact = this.horizonOf(this.feed.now());
    // Where the exact gain is known, use it: a signal with no margin needs every digit, which no fit gets right.
    const { unchanged, length } = this.history;
    const isStill = length > 1 && unchanged >= Math.min(length - 1, this.plan.window);
    if (this.plan.error === 0 && (exact === 0 || isStill)) return CERTAIN;
    // Each horizon costs a solution, so there are at most 64 in a period.
    const horizon = Math.round(64 * exact) / 64;
    const reach = Math.min(reachOf(horizon), this.plan.reach);
    if (reach > this.reaches.near) {
      this.reaches.near = reach;
      this.checkedHorizon = Math.max(1, Math.min(Math.round(horizon), reach));
      this.near = this.fit(1, reach, EXAMPLES);
    }
    return this.predictor(this.near, horizon);
  }

  /** A predictor for each of some future times, which must be in rising order. */
  ahead(times: Nanoseconds[]): HorizonPredictor[] {
    const horizons = times.map((time) => Math.round(this.horizonOf(time)));
    const reach = Math.min(horizons.at(-1)!, this.plan.reach);
    if (reach > this.reaches.far) [this.reaches.far, this.far] = [reach, undefined];
    this.far ??= this.fit(this.forecastStride(), this.reaches.far, FORECAST_EXAMPLES);
    return horizons.map((horizon) => this.predictor(this.far, horizon));
  }

  /** If the variance is raised above the fit's own, the mean shrinks, so that E|mean|^2 + variance stays `level`. */
  private predictor(fit: Fit | undefined, horizon: number): HorizonPredictor {
    const { error } = this.plan;
    const { level } = this;
    if (!fit) {
      const doubt = Math.min(1, FIRST_ERROR * horizon);
      const shrink = (1 - error) * (1 - doubt);
      return { taps: LAST_REPORT, stride: 1, shrink, variance: level * (1 - shrink) };
    }
    const { reach, stride } = fit.training;
    const learnt = reachOf(horizon) <= reach ? horizon : Math.min(reach, Math.ceil(horizon));
    const { taps, variance: usual, least } = fit.weightsFor(learnt);
    // A report holds the share 1 - e of the fading's power.
    const share = 1 - error;
    let variance = Math.max(this.errorScale.factor * (usual + error) - error, least) / share;
    // Beyond what has been learnt, the error is taken to grow as the square of the horizon.
    if (horizon > learnt) variance *= (horizon / learnt) ** 2;
    // No report shows the interpolation's error. By trials on Clarke's fading it is about (one period's variance)^2.
    if (!Number.isInteger(horizon)) variance += (fit.weightsFor(1).variance / share) ** 2 / level;
    variance = Math.min(level, variance);
    const own = usual / share;
    return { taps, stride, shrink: (variance > own ? (level - variance) / (level - own) : 1) / share, variance };
  }

  /** |mean|^2 of the fading that a predictor gives on a channel. */
  squaredMean({ taps, stride, shrink }: HorizonPredictor, channel: number): number {
    this.history.weigh(channel, this.history.newest, stride, taps, amplitude);
    return shrink * (amplitude[0] * amplitude[0] + amplitude[1] * amplitude[1]) + DEEPEST_FADE;
  }
}
