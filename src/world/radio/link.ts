import type { Nanoseconds } from '../../engine/time.js';
import type { Track } from '../mobility/track.js';
import { EstimationError } from './estimate.js';
import { Future } from './future.js';
import type { Radio } from './radio.js';
import { Reports } from './reports.js';
import { fadingOf, gainOf, View, type Traveller } from './view.js';

const amplitude = new Float64Array(2);

/** Writes a user's known gains from `offset` on. `scratch` has room for one complex amplitude a channel. */
export type GainReader = (gains: Float64Array, offset: number, scratch: Float64Array) => void;

/** One user's channel: as it is, and as the base station knows it. It is followed forwards in time. */
export interface GainSource {
  /** Where the user is and how fast it goes, and its ground distance from the station; NaN where the source does not say. */
  readonly track: Readonly<Pick<Track, 'x' | 'y' | 'speed' | 'travelled'>>;
  readonly distance: number;
  readonly knownMeanGain: number;
  moveTo(time: Nanoseconds): void;
  trueGain(channel: number): number;
  knownGain(channel: number): number;
  /** A reader of the gains as they are known now, which gives the same however much later it is used. */
  knownGains(): GainReader;
  /** Writes each channel's harmonic mean true gain over these coming slots. `scratch` is as for a GainReader. */
  futureGains(slots: readonly Nanoseconds[], out: Float64Array, scratch: Float64Array): void;
}

/** A simulated channel. Gains are computed only when they are asked for. */
export class Link implements GainSource {
  private readonly actual: View;
  /** The same user, `csi.delay` behind. */
  private readonly delayed: View;
  private readonly error?: EstimationError;
  private ahead?: Future;

  constructor(
    private readonly radio: Radio,
    private readonly traveller: Traveller,
  ) {
    this.actual = new View(radio, traveller);
    this.delayed = radio.delay > 0 ? new View(radio, traveller) : this.actual;
    if (radio.error > 0) this.error = new EstimationError(radio.error, traveller.key.child('estimate'));
  }

  get track(): GainSource['track'] {
    return this.actual.track;
  }

  /** The time that it was last moved to. */
  get now(): Nanoseconds {
    return this.actual.time;
  }

  get distance(): number {
    return this.actual.distance;
  }

  get knownMeanGain(): number {
    return this.delayed.meanGain;
  }

  /** How far the user had gone when the known gains were true, in m. */
  get knownTravelled(): number {
    return this.delayed.travelled;
  }

  moveTo(time: Nanoseconds): void {
    this.actual.moveTo(time);
    if (this.delayed !== this.actual) this.delayed.moveTo(Math.max(this.traveller.arrival, time - this.radio.delay));
  }

  trueGain(channel: number): number {
    this.actual.fading.one(this.actual, channel, amplitude);
    return gainOf(this.actual.meanGain, amplitude, 0);
  }

  knownGain(channel: number): number {
    this.delayed.fading.one(this.delayed, channel, amplitude);
    this.error?.blur(this.actual.time, channel, amplitude);
    return gainOf(this.delayed.meanGain, amplitude, 0);
  }

  /** The reports that come at this period, for a predictor that looks back over at most `kept` of them. */
  reports(period: Nanoseconds, kept: number): Reports {
    const { radio, traveller } = this;
    return new Reports(traveller, { period, delay: radio.delay, kept }, fadingOf(radio, traveller), this.error);
  }

  futureGains(slots: readonly Nanoseconds[], out: Float64Array, scratch: Float64Array): void {
    (this.ahead ??= new Future(new View(this.radio, this.traveller))).harmonicMeans(slots, out, scratch);
  }

  knownGains(): GainReader {
    const { time, travelled, meanGain, fading } = this.delayed;
    const now = this.actual.time;
    return (gains, offset, scratch) => {
      if (fading.gains && !this.error)
        return fading.gains({ time, travelled }, meanGain, scratch.length / 2, gains, offset);
      fading.all({ time, travelled }, scratch);
      this.error?.blur(now, 0, scratch);
      for (let at = 0; at < scratch.length; at += 2) gains[offset + (at >> 1)] = gainOf(meanGain, scratch, at);
    };
  }
}
