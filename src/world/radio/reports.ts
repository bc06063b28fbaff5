import type { Nanoseconds } from '../../engine/time.js';
import { Track, type Route } from '../mobility/track.js';
import type { EstimationError } from './estimate.js';
import type { Fading, Moment } from './fading/fading.js';

/** When reports come: at every multiple of `period`, each of the fading `delay` before. The last `kept` can be read. */
export interface ReportTiming {
  period: Nanoseconds;
  delay: Nanoseconds;
  kept: number;
}

/**
 * The reports of one user's complex fading that the base station has had so far, numbered from 0 at the user's arrival.
 * Each is the known fading of the time when it came, error included. Only where the user was is stored, and a report is
 * worked out when it is read.
 */
export class Reports {
  /** The number of the last that has come. */
  newest: number = -1;
  private readonly track: Track;
  private readonly travelled: Float64Array;
  private readonly arrival: Nanoseconds;
  private readonly periodsBefore: number;
  private readonly scratch: Moment = { time: 0, travelled: 0 };

  constructor(
    { route, arrival }: { route: Route; arrival: Nanoseconds },
    private readonly timing: ReportTiming,
    private readonly fading: Fading,
    private readonly error: EstimationError | undefined,
  ) {
    this.track = new Track(route, arrival);
    this.travelled = new Float64Array(timing.kept);
    this.arrival = arrival;
    this.periodsBefore = Math.floor(arrival / timing.period);
  }

  /** Takes in the reports that have come by now. */
  catchUp(now: Nanoseconds): void {
    const { period, kept } = this.timing;
    const newest = Math.floor(now / period) - this.periodsBefore;
    for (let report = Math.max(this.newest + 1, newest - kept + 1); report <= newest; report++) {
      this.track.moveTo(this.timeOf(report));
      this.travelled[report % kept] = this.track.travelled;
    }
    this.newest = newest;
  }

  /** When the fading that a report holds was true, and how far the user had gone by then, in m. */
  timeOf(report: number): Nanoseconds {
    return Math.max(this.arrival, this.receiptOf(report) - this.timing.delay);
  }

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

  private receiptOf(report: number): Nanoseconds {
    return Math.max(this.arrival, (this.periodsBefore + report) * this.timing.period);
  }

  private momentOf(report: number): Moment {
    if (report > this.newest) throw new RangeError('a report cannot be read before it has come');
    this.scratch.time = this.timeOf(report);
    this.scratch.travelled = this.travelledAt(report);
    return this.scratch;
  }
}
