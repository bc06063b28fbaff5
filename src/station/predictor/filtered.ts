// Filtered reports. With x = ln(1 + SINR / gap) as reported on a channel, interference included, and m its recent mean over
// all channels, the station plans on m + c (x - m). The correlation c is measured between reports that lie one delay apart.
import { z } from 'zod';
import { toNanoseconds, type Nanoseconds } from '../../engine/time.js';
import { quantity } from '../../input/fields.js';
import { defineModel } from '../../input/models.js';
import { loneSinr } from '../access/access.js';
import type { Predictor } from './predictor.js';

const schema = z
  .strictObject({
    model: z.literal('filtered'),
    window: quantity('time', { min: 1e-9 })
      .prefault('50 ms')
      .describe("The time constant of each user's mean. The correlation is measured over ten times as long."),
    correlation: z
      .union([z.number().min(0).max(1), z.literal('measured')])
      .default('measured')
      .describe('A number fixes it: 0 plans on the mean alone, and 1 on the last report.'),
  })
  .describe(
    'Trusts a reported SINR, interference included, only as far as reports have proved to last, and otherwise its mean over channels and time.',
  );

export type FilterSettings = z.output<typeof schema>;

/** It foresees no fading, and so builds no predictor: the network gives each user a ReportFilter. */
export const filtered = defineModel(
  'filtered reports (each SINR is drawn towards its mean over the channels and {window}, by {correlation|measured: the measured correlation between reports|*: a correlation of *}, also where grouping sees it)',
  schema,
  (): Predictor => undefined,
  { filters: true },
);

/** The correlation is measured over this many windows, since noise in it costs a fast user more than lag does. */
const WINDOWS_FOR_CORRELATION = 10;
/**
 * A correlation up to this counts as none, and one of twice this in full. Chasing so faint a peak would put a user's block on
 * a few channels, and lose more in diversity than it wins.
 */
const LEAST_CORRELATION = 0.25;
/** The most channels that are learnt from. They are spread evenly over the band. */
const MOST_CHANNELS = 32;

/** A newcomer starts at the mean correlation over about this many of the latest reports, whoever sent them. */
const MEMORY = 200;

/** The correlation that users have had of late. It is 0 until one has been measured. */
export class UsualCorrelation {
  value: number = 0;
  private count: number = 0;

  add(correlation: number): void {
    this.value += (correlation - this.value) / Math.min(++this.count, MEMORY);
  }
}

/** What the filters of all users share. */
export interface FilterPlan extends Omit<FilterSettings, 'model'> {
  channels: number;
  /** The time between the reports that are learnt from: about the age of a report when it is used. */
  lag: Nanoseconds;
  /** The link's SNR gap, linear, and the square of the EVM. */
  gap: number;
  distortion: number;
  /** `csi.error`: the share of noise in a report's fading. */
  error: number;
  usual: UsualCorrelation;
}

/** One user's filter. It is told neither the user's speed nor the fading's model. */
export class ReportFilter {
  private mean: number = 0;
  /** The gain at which x is the mean. */
  private meanGain: number = NaN;
  private reports: number = 0;
  /** x - m on each channel that is learnt from, as of the last report that was. */
  private readonly deviations: Float64Array;
  /** Fading sums over pairs of reports: of the two deviations' product, and of the earlier one's square. */
  private product: number = 0;
  private square: number = 0;
  /** The least-squares weight of a report, one lag later. Undefined until the user's reports have differed. */
  private measured?: number;
  /** The share of the mean and of those sums that outlasts one lag. */
  private readonly meanKept: number;
  private readonly sumsKept: number;

  /** `snrPerGain` is the user's nominal power over the noise, which makes a gain an SNR. */
  constructor(
    private readonly plan: FilterPlan,
    private readonly snrPerGain: number,
  ) {
    this.deviations = new Float64Array(Math.min(plan.channels, MOST_CHANNELS));
    this.meanKept = Math.exp(-plan.lag / toNanoseconds(plan.window));
    this.sumsKept = this.meanKept ** (1 / WINDOWS_FOR_CORRELATION);
  }

  private levelOf(gain: number): number {
    return Math.log1p(loneSinr(gain * this.snrPerGain, this.plan.distortion) / this.plan.gap);
  }

  /** Takes in a report of the gain on every channel. Call it once in each lag. */
  learn(gains: Float64Array): void {
    const { deviations, mean } = this;
    const count = deviations.length;
    let [sum, product, square] = [0, 0, 0];
    for (let k = 0; k < count; k++) {
      const level = this.levelOf(gains[Math.floor((k * gains.length) / count)]);
      product += deviations[k] * (level - mean);
      square += deviations[k] ** 2;
      sum += deviations[k] = level;
    }
    // The second report replaces the first, whose fading may be of the same instant, and which may have met no interference.
    if (++this.reports > 2) {
      this.product = this.sumsKept * this.product + product;
      this.square = this.sumsKept * this.square + square;
    }
    if (this.square > 1e-18 * mean ** 2)
      this.plan.usual.add((this.measured = Math.max(0, Math.min(1, this.product / this.square))));
    this.mean += Math.max(1 / Math.max(1, this.reports - 1), 1 - this.meanKept) * (sum / count - mean);
    this.meanGain = this.gainAt(this.mean);
    for (let k = 0; k < count; k++) deviations[k] -= this.mean;
  }

  /**
   * The weight c of a report of this age. A report's error lowers its correlation with the truth by 1 - error, and that with
   * another report twice over. The rest is ageing, whose logarithm goes at first as the square of the age.
   */
  trustAt(age: Nanoseconds): number {
    const { correlation, lag, usual, error } = this.plan;
    if (correlation !== 'measured') return correlation;
    const { measured = usual.value } = this;
    const lasting = Math.min(1, measured / (1 - error) ** 2 || 0);
    const c = (1 - error) * (age === lag ? lasting : lasting ** ((age / lag) ** 2));
    return Math.max(0, Math.min(c, 2 * (c - LEAST_CORRELATION)));
  }

  /** The gain to plan on where `gain` is reported, and has the weight `trust`. */
  filter(gain: number, trust: number): number {
    if (trust === 1) return gain;
    return trust === 0 ? this.meanGain : this.gainAt(this.mean + trust * (this.levelOf(gain) - this.mean));
  }

  private gainAt(level: number): number {
    const sinr = this.plan.gap * Math.expm1(level);
    return sinr / Math.max(Number.EPSILON, 1 - this.plan.distortion * sinr) / this.snrPerGain;
  }
}
