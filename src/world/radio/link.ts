import type { StreamKey } from '../../engine/random.js';
import { toSeconds, type Nanoseconds } from '../../engine/time.js';
import { Track, type Route } from '../mobility/track.js';
import { EstimationError } from './estimate.js';
import type { Fading, Moment } from './fading/fading.js';
import type { Loss } from './path-loss/path-loss.js';
import type { Radio } from './radio.js';
import type { Shadowing } from './shadowing.js';
import { sightModel, type Sight } from './sight.js';

/** Keeps noise over gain finite in a perfect null. */
const DEEPEST_FADE = 1e-30;
const amplitude = new Float64Array(2);

/** Who a link is for. */
interface Traveller {
  route: Route;
  still: boolean;
  arrival: Nanoseconds;
  key: StreamKey;
}

/** A user's place and channel, followed forwards in time. */
class View implements Moment {
  time: Nanoseconds = NaN;
  travelled: number = NaN;
  /** Ground distance from the station, in m. */
  distance: number = NaN;
  meanGain: number = NaN;
  readonly track: Track;
  readonly fading: Fading;
  private readonly loss: Loss;
  private readonly sight: Sight;
  private readonly shadowing: Shadowing;

  constructor(
    private readonly radio: Radio,
    private readonly traveller: Traveller,
  ) {
    const { key, route, still } = traveller;
    this.track = new Track(route);
    this.loss = radio.pathLoss.forUser(key.child('path loss').open());
    this.sight = sightModel(radio.pathLoss, key.child('sight'));
    this.shadowing = radio.shadowing(key.child('shadowing'));
    this.fading = radio.fading(key.child('fading'), still);
  }

  moveTo(time: Nanoseconds): void {
    if (time === this.time) return;
    const { track } = this;
    this.time = time;
    track.moveTo(toSeconds(time - this.traveller.arrival));
    if (track.travelled === this.travelled) return;
    this.travelled = track.travelled;
    this.distance = Math.sqrt(track.x * track.x + track.y * track.y);
    const distance = Math.max(this.radio.nearest, this.distance);
    const clear = this.sight(track.travelled, distance);
    const loss = this.loss(distance, clear) + this.shadowing(track.travelled, distance, clear);
    this.meanGain = Math.exp((-Math.LN10 / 10) * loss);
  }

  /** The gain that the amplitude at `at` gives. */
  static gain(meanGain: number, amplitudes: Float64Array, at: number): number {
    return meanGain * (amplitudes[at] * amplitudes[at] + amplitudes[at + 1] * amplitudes[at + 1] + DEEPEST_FADE);
  }
}

/** Writes a user's known gains from `offset` on. `scratch` has room for one complex amplitude a channel. */
type GainReader = (gains: Float64Array, offset: number, scratch: Float64Array) => void;

/** One user's channel: as it is, and as the base station knows it. Gains are computed only when they are asked for. */
export class Link {
  private readonly actual: View;
  /** The same user, `csi.delay` behind. */
  private readonly delayed: View;
  private readonly error?: EstimationError;

  constructor(
    private readonly radio: Radio,
    private readonly traveller: Traveller,
  ) {
    this.actual = new View(radio, traveller);
    this.delayed = radio.delay > 0 ? new View(radio, traveller) : this.actual;
    if (radio.error > 0) this.error = new EstimationError(radio.error, traveller.key.child('estimate'));
  }

  /** Where the user is, and how fast it goes. */
  get track(): Readonly<Pick<Track, 'x' | 'y' | 'speed'>> {
    return this.actual.track;
  }

  get distance(): number {
    return this.actual.distance;
  }

  get knownMeanGain(): number {
    return this.delayed.meanGain;
  }

  moveTo(time: Nanoseconds): void {
    this.actual.moveTo(time);
    if (this.delayed !== this.actual) this.delayed.moveTo(Math.max(this.traveller.arrival, time - this.radio.delay));
  }

  trueGain(channel: number): number {
    this.actual.fading.one(this.actual, channel, amplitude);
    return View.gain(this.actual.meanGain, amplitude, 0);
  }

  knownGain(channel: number): number {
    this.delayed.fading.one(this.delayed, channel, amplitude);
    this.error?.blur(this.actual.time, channel, amplitude);
    return View.gain(this.delayed.meanGain, amplitude, 0);
  }

  /** A reader of the gains as they are known now, which gives the same however much later it is used. */
  knownGains(): GainReader {
    const { time, travelled, meanGain, fading } = this.delayed;
    const now = this.actual.time;
    return (gains, offset, scratch) => {
      fading.all({ time, travelled }, scratch);
      this.error?.blur(now, 0, scratch);
      for (let at = 0; at < scratch.length; at += 2) gains[offset + (at >> 1)] = View.gain(meanGain, scratch, at);
    };
  }
}
