import { z } from 'zod';
import { RandomTable, type StreamKey } from '../../engine/random.js';
import { toNanoseconds, type Nanoseconds } from '../../engine/time.js';
import { quantity } from '../../input/fields.js';
import { Track, type Route } from '../mobility/mobility.js';
import { complexGaussian, type Fading, type Moment } from './fading/fading.js';

export const csiSchema = z.strictObject({
  delay: quantity('time', { min: 0 })
    .prefault('0 s')
    .describe('The age of a report of the gains when it reaches the base station.'),
  error: z.number().min(0).max(1).default(0).describe("The share of noise in the variance of the fading's estimate."),
  period: quantity('time', { min: 1e-9 })
    .optional()
    .describe(
      'Between reports. The station knows nothing newer than the last, with or without a predictor. Default: the slot.',
    ),
});

/** Channel state information (CSI) comes at arrival and every `period` (if none, always), and is `delay` old. */
export interface CsiTiming {
  readonly delay: Nanoseconds;
  readonly period?: Nanoseconds;
}

/** The time of the latest CSI report of a user who has been present since `arrival`. */
export function lastReportAt({ period }: CsiTiming, now: Nanoseconds, arrival: Nanoseconds = 0): Nanoseconds {
  return period === undefined ? now : Math.max(arrival, now - (now % period));
}

/** The time at which the gains in the user's latest CSI report were true. */
export function knownTimeAt(timing: CsiTiming, now: Nanoseconds, arrival: Nanoseconds): Nanoseconds {
  return Math.max(arrival, lastReportAt(timing, now, arrival) - timing.delay);
}

/** Whether the known gains are ever older than the true ones. */
export function lags({ delay, period }: CsiTiming): boolean {
  return delay > 0 || period !== undefined;
}

export function csiTimingOf({ delay, period }: z.output<typeof csiSchema>): CsiTiming {
  return { delay: toNanoseconds(delay), period: period && toNanoseconds(period) };
}

const noise = new Float64Array(2);

/**
 * The usual Gaussian model of estimation error: the known fading is sqrt(1 - e) h + sqrt(e) w, for e from 0 to 1, with
 * w a unit complex Gaussian that is new for each user, channel and report.
 */
export class EstimationError {
  private readonly table: RandomTable;
  private readonly signal: number;
  private readonly noise: number;

  constructor(error: number, key: StreamKey) {
    this.table = new RandomTable(key.open());
    this.signal = Math.sqrt(1 - error);
    this.noise = Math.sqrt(error);
  }

  /** Adds the error of the report that came at `time` to the amplitudes in `out`, which start at `firstChannel`. */
  blur(time: Nanoseconds, firstChannel: number, out: Float64Array): void {
    const row = this.table.hashOf(time);
    for (let k = 0; k < out.length; k += 2) {
      complexGaussian(this.table, row, firstChannel + (k >> 1), noise);
      out[k] = this.signal * out[k] + this.noise * noise[0];
      out[k + 1] = this.signal * out[k + 1] + this.noise * noise[1];
    }
  }
}

/** Reports come at every multiple of `period`, with the fading of `delay` earlier. The last `kept` can be read. */
interface ReportTiming {
  period: Nanoseconds;
  delay: Nanoseconds;
  kept: number;
}

/** When one user's reports come. They are numbered from 0 at its arrival. */
export class ReportTimes {
  private readonly periodsBefore: number;

  constructor(
    private readonly arrival: Nanoseconds,
    protected readonly timing: ReportTiming,
  ) {
    this.periodsBefore = Math.floor(arrival / timing.period);
  }

  /** The number of the newest report that has come by `now`. */
  newestAt(now: Nanoseconds): number {
    return Math.floor(now / this.timing.period) - this.periodsBefore;
  }

  /** When the fading that a report holds was true. */
  timeOf(report: number): Nanoseconds {
    return Math.max(this.arrival, this.receiptOf(report) - this.timing.delay);
  }

  protected receiptOf(report: number): Nanoseconds {
    return Math.max(this.arrival, (this.periodsBefore + report) * this.timing.period);
  }
}

/** All that a real station learns of a user's channels: nothing of its motion, the fading model or the future. */
export interface ReportFeed {
  now(): Nanoseconds;
  /** The number of the last report that has come. */
  newest(): number;
  timeOf(report: number): Nanoseconds;
  /** Writes each channel's complex amplitude. Reports are read in order, and only those that are still kept. */
  read(report: number, out: Float64Array): void;
  /** The known mean gain that multiplies |amplitude|². Recorded gains have none: there |amplitude|² is the gain. */
  meanGain?(): number;
}

/**
 * The CSI reports of one user's complex fading that the base station has had so far. Each holds the fading as it was
 * known when the report came, with the estimation error. Only the distance travelled is stored, and the amplitudes are
 * worked out when a report is read.
 */
export class Reports extends ReportTimes {
  /** The number of the newest report that has come. */
  newest: number = -1;
  private readonly track: Track;
  private readonly travelled: Float64Array;
  private readonly scratch: Moment = { time: 0, travelled: 0 };

  constructor(
    { route, arrival }: { route: Route; arrival: Nanoseconds },
    timing: ReportTiming,
    private readonly fading: Fading,
    private readonly error: EstimationError | undefined,
  ) {
    super(arrival, timing);
    this.track = new Track(route, arrival);
    this.travelled = new Float64Array(timing.kept);
  }

  /** Takes in the reports that have come by now. */
  catchUp(now: Nanoseconds): void {
    const { kept } = this.timing;
    const newest = this.newestAt(now);
    for (let report = Math.max(this.newest + 1, newest - kept + 1); report <= newest; report++) {
      this.track.moveTo(this.timeOf(report));
      this.travelled[report % kept] = this.track.travelled;
    }
    this.newest = newest;
  }

  /** How far the user had gone when a report's fading was true, in m. */
  travelledAt(report: number): number {
    return this.travelled[report % this.timing.kept];
  }

  /** Writes one channel's amplitude. Quickest for successive reports of one channel. */
  one(report: number, channel: number, out: Float64Array): void {
    this.fading.one(this.momentOf(report), channel, out);
    this.error?.blur(this.receiptOf(report), channel, out);
  }

  all(report: number, out: Float64Array): void {
    this.fading.all(this.momentOf(report), out);
    this.error?.blur(this.receiptOf(report), 0, out);
  }

  private momentOf(report: number): Moment {
    if (report > this.newest) throw new RangeError('a report cannot be read before it has come');
    this.scratch.time = this.timeOf(report);
    this.scratch.travelled = this.travelledAt(report);
    return this.scratch;
  }
}
