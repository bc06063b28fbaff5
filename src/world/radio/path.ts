import type { StreamKey } from '../../engine/random.js';
import type { Nanoseconds } from '../../engine/time.js';
import { Track, type Route } from '../mobility/mobility.js';
import type { Coordinates } from '../region.js';
import { EstimationError, Reports } from './csi.js';
import { gainOf, type Fading, type Moment } from './fading/fading.js';
import type { Loss, PowerLawGain } from './path-loss/path-loss.js';
import type { Radio } from './radio.js';
import { sightModel, UNSHADOWED, type Shadowing, type Sight } from './shadowing.js';

/** Writes a user's known gains from `offset` on. `scratch` has room for one complex amplitude a channel. */
export type GainReader = (gains: Float64Array, offset: number, scratch: Float64Array) => void;

/** The radio between one user and one site: as it is, and as the site's station knows it. */
export interface Path {
  /** Along the ground, in m; NaN where the source does not say. */
  readonly distance: number;
  readonly knownMeanGain: number;
  trueGain(channel: number): number;
  knownGain(channel: number): number;
  /** A reader of the gains as they are known now, which gives the same however much later it is used. */
  knownGains(): GainReader;
  /** Writes each channel's harmonic mean true gain over these coming slots. `scratch` is as for a GainReader. */
  futureGains(slots: readonly Nanoseconds[], out: Float64Array, scratch: Float64Array): void;
}

/** One user's place and its path to each site, followed forwards in time. */
export interface Handset {
  /** NaN where the source does not say. */
  readonly track: Readonly<Pick<Track, 'x' | 'y' | 'speed'>>;
  readonly paths: readonly Path[];
  moveTo(time: Nanoseconds): void;
}

/** Who a simulated handset is for. */
export interface Traveller {
  route: Route;
  still: boolean;
  arrival: Nanoseconds;
  key: StreamKey;
}

/** The mean gain and the fading between a site and a user's track, wherever that has got to. */
class Propagation {
  distance: number = NaN;
  meanGain: number = NaN;
  readonly fading: Fading;
  private travelled: number = NaN;
  private readonly loss: Loss;
  private readonly sight: Sight;
  private readonly shadowing: Shadowing;
  /** The whole of the mean gain, where a power law is all there is to it. */
  private readonly powerLaw?: PowerLawGain;

  constructor(
    private readonly radio: Radio,
    { key, still }: Traveller,
    private readonly site: Coordinates,
    readonly track: Track,
  ) {
    this.loss = radio.pathLoss.forUser(key.child('path loss').open());
    this.sight = sightModel(radio.pathLoss, key.child('sight'));
    this.shadowing = radio.shadowing(key.child('shadowing'));
    if (!still && this.shadowing === UNSHADOWED) this.powerLaw = radio.pathLoss.gainForUser?.();
    this.fading = radio.fading.forUser(key.child('fading'), still);
  }

  follow(): void {
    const { track, site } = this;
    if (track.travelled === this.travelled) return;
    const travelled = (this.travelled = track.travelled);
    const x = track.x - site[0];
    const y = track.y - site[1];
    this.distance = Math.sqrt(x * x + y * y);
    const distance = Math.max(this.radio.nearest, this.distance);
    if (this.powerLaw) this.meanGain = this.powerLaw.at(distance);
    else {
      const clear = this.sight(travelled, distance);
      const loss = this.loss(distance, clear, x, y) + this.shadowing(travelled, distance, clear);
      this.meanGain = Math.exp((-Math.LN10 / 10) * loss);
    }
  }
}

const amplitude = new Float64Array(2);

/** Gains are worked out only when they are asked for. */
export class SimulatedPath implements Path {
  readonly actual: Propagation;
  readonly known: Propagation;
  private readonly error?: EstimationError;
  /** For `futureGains`. A track goes forwards only, and an extra epoch asks again for slots that it has passed. */
  private ahead?: Propagation;
  private passed: (Moment & { meanGain: number })[] = [];

  constructor(
    private readonly radio: Radio,
    private readonly traveller: Traveller,
    private readonly site: Coordinates,
    readonly track: Track,
    /** Where the user was when the known gains were true. */
    readonly knownTrack: Track,
  ) {
    this.actual = new Propagation(radio, traveller, site, track);
    this.known = knownTrack === track ? this.actual : new Propagation(radio, traveller, site, knownTrack);
    if (radio.error > 0) this.error = new EstimationError(radio.error, traveller.key.child('estimate'));
  }

  get distance(): number {
    return this.actual.distance;
  }

  get knownMeanGain(): number {
    return this.known.meanGain;
  }

  trueGain(channel: number): number {
    this.actual.fading.one(this.track, channel, amplitude);
    return gainOf(this.actual.meanGain, amplitude, 0);
  }

  knownGain(channel: number): number {
    this.known.fading.one(this.knownTrack, channel, amplitude);
    this.error?.blur(this.track.time, channel, amplitude);
    return gainOf(this.known.meanGain, amplitude, 0);
  }

  knownGains(): GainReader {
    const { meanGain, fading } = this.known;
    const { time, travelled } = this.knownTrack;
    const now = this.track.time;
    return (gains, offset, scratch) => {
      if (fading.gains && !this.error)
        return fading.gains({ time, travelled }, meanGain, scratch.length / 2, gains, offset);
      fading.all({ time, travelled }, scratch);
      this.error?.blur(now, 0, scratch);
      for (let at = 0; at < scratch.length; at += 2) gains[offset + (at >> 1)] = gainOf(meanGain, scratch, at);
    };
  }

  /** The reports that come at this period, for a predictor that looks back over at most `kept` of them. */
  reports(period: Nanoseconds, kept: number): Reports {
    const { radio, traveller } = this;
    const fading = radio.fading.forUser(traveller.key.child('fading'), traveller.still);
    return new Reports(traveller, { period, delay: radio.delay, kept }, fading, this.error);
  }

  futureGains(slots: readonly Nanoseconds[], out: Float64Array, scratch: Float64Array): void {
    const { radio, traveller, site } = this;
    const ahead = (this.ahead ??= new Propagation(
      radio,
      traveller,
      site,
      new Track(traveller.route, traveller.arrival),
    ));
    const passed = (this.passed = this.passed.filter(({ time }) => time >= slots[0]));
    for (const time of slots.slice(passed.length)) {
      ahead.track.moveTo(time);
      ahead.follow();
      passed.push({ time, travelled: ahead.track.travelled, meanGain: ahead.meanGain });
    }
    out.fill(0);
    for (const moment of passed) {
      ahead.fading.all(moment, scratch);
      for (let channel = 0; channel < out.length; channel++)
        out[channel] += 1 / gainOf(moment.meanGain, scratch, 2 * channel);
    }
    for (let channel = 0; channel < out.length; channel++) out[channel] = passed.length / out[channel];
  }
}

/** However many sites there are, the user's route is followed once; and once more, `csi.delay` behind. */
export class SimulatedHandset implements Handset {
  readonly track: Track;
  readonly paths: SimulatedPath[];
  private readonly knownTrack: Track;
  private readonly delay: Nanoseconds;
  private readonly following: Propagation[];

  constructor(radio: Radio, traveller: Traveller) {
    const { route, arrival, key } = traveller;
    this.delay = radio.delay;
    this.track = new Track(route, arrival);
    this.knownTrack = radio.delay > 0 ? new Track(route, arrival) : this.track;
    this.paths = radio.sites.map((site, k) => {
      const own = k === 0 ? traveller : { ...traveller, key: key.child('site', k) };
      return new SimulatedPath(radio, own, site, this.track, this.knownTrack);
    });
    this.following = this.paths.flatMap(({ actual, known }) => (actual === known ? [actual] : [actual, known]));
  }

  moveTo(time: Nanoseconds): void {
    const { track, knownTrack, following } = this;
    if (time === track.time) return;
    track.moveTo(time);
    if (knownTrack !== track) knownTrack.moveTo(Math.max(track.arrival, time - this.delay));
    for (let k = 0; k < following.length; k++) following[k].follow();
  }
}
