import type { StreamKey } from '../../engine/random.js';
import { toSeconds, type Nanoseconds } from '../../engine/time.js';
import { Track, type Route } from '../mobility/track.js';
import { DEEPEST_FADE, type Fading, type Moment } from './fading/fading.js';
import type { Loss } from './path-loss/path-loss.js';
import type { PowerLawGain } from './path-loss/power-law-gain.js';
import type { Radio } from './radio.js';
import { UNSHADOWED, type Shadowing } from './shadowing.js';
import { sightModel, type Sight } from './sight.js';

/** Who a link is for. */
export interface Traveller {
  route: Route;
  still: boolean;
  arrival: Nanoseconds;
  key: StreamKey;
}

export function fadingOf(radio: Radio, { key, still }: Traveller): Fading {
  return radio.fading.forUser(key.child('fading'), still);
}

/** A user's place and channel, followed forwards in time. */
export class View implements Moment {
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
  /** The whole of the mean gain, where a power law is all there is to it. */
  private readonly powerLaw?: PowerLawGain;

  constructor(
    private readonly radio: Radio,
    private readonly traveller: Traveller,
  ) {
    const { key, route } = traveller;
    this.track = new Track(route);
    this.loss = radio.pathLoss.forUser(key.child('path loss').open());
    this.sight = sightModel(radio.pathLoss, key.child('sight'));
    this.shadowing = radio.shadowing(key.child('shadowing'));
    if (!traveller.still && this.shadowing === UNSHADOWED) this.powerLaw = radio.pathLoss.gainForUser?.();
    this.fading = fadingOf(radio, traveller);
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
    this.meanGain = this.powerLaw ? this.powerLaw.at(distance) : this.gainAfterLosses(distance);
  }

  private gainAfterLosses(distance: number): number {
    const { track } = this;
    const clear = this.sight(track.travelled, distance);
    const loss = this.loss(distance, clear, track.x, track.y) + this.shadowing(track.travelled, distance, clear);
    return Math.exp((-Math.LN10 / 10) * loss);
  }
}

/** The gain that the amplitude at `at` gives. */
export function gainOf(meanGain: number, amplitudes: Float64Array, at: number): number {
  return meanGain * (amplitudes[at] * amplitudes[at] + amplitudes[at + 1] * amplitudes[at + 1] + DEEPEST_FADE);
}
