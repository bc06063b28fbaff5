import type { Nanoseconds } from '../../engine/time.js';
import type { Track } from '../mobility/mobility.js';
import { EstimationError, knownTimeAt, lags, lastReportAt, Reports, type ReportFeed } from './csi.js';
import { gainOf, cachedOnAllChannels, type Fading, type Moment } from './fading/fading.js';
import { cellKey, fadingOf, TrackedLinks, type Propagation, type SimulatedUser } from './propagation.js';
import type { Radio } from './radio.js';

/** Writes a user's known gains from `offset` on. `scratch` has room for one complex amplitude a channel. */
export type GainReader = (gains: Float64Array, offset: number, scratch: Float64Array) => void;

/** The radio channel between one user and one cell: the true gains, and the gains that the station knows (CSI). */
export interface Path {
  readonly cell: number;
  /** The ground distance from the site, in m; NaN with recorded gains. */
  readonly distance: number;
  /** Where the user is, in m east and north of the site; NaN with recorded gains. */
  readonly place: { readonly x: number; readonly y: number };
  readonly knownMeanGain: number;
  trueGain(channel: number): number;
  knownGain(channel: number): number;
  /** A reader of the gains as they are known now. It gives the same gains however much later it is called. */
  knownGains(): GainReader;
  /** Writes each channel's harmonic mean true gain over these `slots`. `scratch` holds 2 numbers per channel. */
  futureGains(slots: readonly Nanoseconds[], out: Float64Array, scratch: Float64Array): void;
  /** CSI reports at this period, of which the last `kept` can be read. Recorded gains must be complex to give them. */
  feed(period: Nanoseconds, kept: number): ReportFeed;
}

/** One user's place and its path to the cell that serves it, followed forwards in time. */
export interface Handset {
  /** The user's place in m and speed in m/s; NaN with recorded gains. */
  readonly track: Readonly<Pick<Track, 'x' | 'y' | 'speed'>>;
  readonly path: Path;
  moveTo(time: Nanoseconds): void;
}

const amplitude = new Float64Array(2);

/** A path from the radio models. Its gains are worked out only when they are asked for. */
export class SimulatedPath implements Path {
  readonly track: Track;
  /** Where the user was when the known gains were true. */
  readonly knownTrack: Track;
  readonly actual: Propagation;
  readonly known: Propagation;
  private readonly fading: Fading;
  private readonly knownFading: Fading;
  private readonly error?: EstimationError;
  /** `futureGains` runs `ahead` and keeps what it `passed`: a track cannot go back, but an extra epoch asks again. */
  private ahead?: TrackedLinks;
  private passed: (Moment & { meanGain: number })[] = [];

  constructor(
    private readonly radio: Radio,
    private readonly traveller: SimulatedUser,
    readonly cell: number,
    now: TrackedLinks,
    delayed: TrackedLinks,
  ) {
    this.track = now.track;
    this.knownTrack = delayed.track;
    this.actual = now.towards(cell);
    this.known = delayed.towards(cell);
    const own = (): Fading => {
      const fading = fadingOf(radio, traveller, cell);
      return radio.batchedChannels ? cachedOnAllChannels(fading, radio.batchedChannels) : fading;
    };
    this.fading = own();
    this.knownFading = delayed === now ? this.fading : own();
    if (radio.error > 0)
      this.error = new EstimationError(radio.error, cellKey(radio, traveller, cell).child('estimate'));
  }

  get place(): Path['place'] {
    if (this.radio.region.isDisc) return this.track;
    const [x, y] = this.actual.offsetOf(this.track);
    return { x, y };
  }

  get distance(): number {
    return this.actual.distance;
  }

  get knownMeanGain(): number {
    return this.known.meanGain;
  }

  private get reportedAt(): Nanoseconds {
    return lastReportAt(this.radio, this.track.time, this.track.arrival);
  }

  trueGain(channel: number): number {
    this.fading.one(this.track, channel, amplitude);
    return gainOf(this.actual.meanGain, amplitude, 0);
  }

  knownGain(channel: number): number {
    this.knownFading.one(this.knownTrack, channel, amplitude);
    this.error?.blur(this.reportedAt, channel, amplitude);
    return gainOf(this.known.meanGain, amplitude, 0);
  }

  knownGains(): GainReader {
    const { meanGain } = this.known;
    const { time, travelled } = this.knownTrack;
    const { reportedAt } = this;
    return (gains, offset, scratch) =>
      this.writeGains({ time, travelled }, meanGain, reportedAt, gains, offset, scratch);
  }

  /** Writes the gains as they are known now. It spares the reader that `knownGains` makes. */
  writeKnownGains(gains: Float64Array, offset: number, scratch: Float64Array): void {
    this.writeGains(this.knownTrack, this.known.meanGain, this.reportedAt, gains, offset, scratch);
  }

  private writeGains(
    moment: Moment,
    meanGain: number,
    reportedAt: Nanoseconds,
    gains: Float64Array,
    offset: number,
    scratch: Float64Array,
  ): void {
    const fading = this.knownFading;
    if (fading.gains && !this.error) return fading.gains(moment, meanGain, scratch.length / 2, gains, offset);
    fading.all(moment, scratch);
    this.error?.blur(reportedAt, 0, scratch);
    for (let at = 0; at < scratch.length; at += 2) gains[offset + (at >> 1)] = gainOf(meanGain, scratch, at);
  }

  /** The reports that come at this period, for a predictor that looks back over at most `kept` of them. */
  reports(period: Nanoseconds, kept: number): Reports {
    const { radio, traveller } = this;
    const fading = fadingOf(radio, traveller, this.cell);
    return new Reports(traveller, { period, delay: radio.delay, kept }, fading, this.error);
  }

  feed(period: Nanoseconds, kept: number): ReportFeed {
    const reports = this.reports(period, kept);
    return {
      now: () => this.track.time,
      newest: () => (reports.catchUp(this.track.time), reports.newest),
      timeOf: (report) => reports.timeOf(report),
      read: (report, out) => reports.all(report, out),
      meanGain: () => this.knownMeanGain,
    };
  }

  futureGains(slots: readonly Nanoseconds[], out: Float64Array, scratch: Float64Array): void {
    const ahead = (this.ahead ??= new TrackedLinks(this.radio, this.traveller));
    const propagation = ahead.towards(this.cell);
    const passed = (this.passed = this.passed.filter(({ time }) => time >= slots[0]));
    for (const time of slots.slice(passed.length)) {
      ahead.track.moveTo(time);
      propagation.follow(ahead.track);
      passed.push({ time, travelled: ahead.track.travelled, meanGain: propagation.meanGain });
    }
    out.fill(0);
    for (const moment of passed) {
      this.fading.all(moment, scratch);
      for (let channel = 0; channel < out.length; channel++)
        out[channel] += 1 / gainOf(moment.meanGain, scratch, 2 * channel);
    }
    for (let channel = 0; channel < out.length; channel++) out[channel] = passed.length / out[channel];
  }
}

/** Follows a user's route once for the true gains and once for lagging CSI, however many sites there are. */
export class SimulatedHandset implements Handset {
  readonly track: Track;
  path!: SimulatedPath;
  protected readonly knownTrack: Track;
  private readonly now: TrackedLinks;
  private readonly delayed: TrackedLinks;

  constructor(
    protected readonly radio: Radio,
    protected readonly traveller: SimulatedUser,
  ) {
    this.now = new TrackedLinks(radio, traveller);
    this.delayed = lags(radio) ? new TrackedLinks(radio, traveller) : this.now;
    this.track = this.now.track;
    this.knownTrack = this.delayed.track;
    this.takePathTo(0);
  }

  moveTo(time: Nanoseconds): void {
    const { track, knownTrack, path } = this;
    if (time === track.time) return;
    if (knownTrack !== track) {
      knownTrack.moveTo(knownTimeAt(this.radio, time, track.arrival));
      path.known.followBehind(knownTrack, path.actual);
    }
    track.moveTo(time);
    path.actual.follow(track);
  }

  protected takePathTo(cell: number): void {
    this.path = new SimulatedPath(this.radio, this.traveller, cell, this.now, this.delayed);
  }
}
