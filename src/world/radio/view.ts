import type { StreamKey } from '../../engine/random.js';
import { toSeconds, type Nanoseconds } from '../../engine/time.js';
import { Track, type Route } from '../mobility/track.js';
import type { Fading, Moment } from './fading/fading.js';
import type { Loss } from './path-loss/path-loss.js';
import type { Radio } from './radio.js';
import type { Shadowing } from './shadowing.js';
import { sightModel, type Sight } from './sight.js';

/** Keeps noise over gain finite in a perfect null. */
export const DEEPEST_FADE = 1e-30;

/** Who a link is for. */
export interface Traveller {
  route: Route;
  still: boolean;
  arrival: Nanoseconds;
  key: StreamKey;
}

export function fadingOf(radio: Radio, { key, still }: Traveller): Fading {
  return radio.fading(key.child('fading'), still);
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

  constructor(
    private readonly radio: Radio,
    private readonly traveller: Traveller,
  ) {
    const { key, route } = traveller;
    this.track = new Track(route);
    this.loss = radio.pathLoss.forUser(key.child('path loss').open());
    this.sight = sightModel(radio.pathLoss, key.child('sight'));
    this.shadowing = radio.shadowing(key.child('shadowing'));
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
    const clear = this.sight(track.travelled, distance);
    const loss = this.loss(distance, clear, track.x, track.y) + this.shadowing(track.travelled, distance, clear);
    this.meanGain = Math.exp((-Math.LN10 / 10) * loss);
  }
}

/** The gain that the amplitude at `at` gives. */
export function gainOf(meanGain: number, amplitudes: Float64Array, at: number): number {
  return meanGain * (amplitudes[at] * amplitudes[at] + amplitudes[at + 1] * amplitudes[at + 1] + DEEPEST_FADE);
}
