import { errorFunction } from 'simple-statistics';
import { z } from 'zod';
import { InputError } from '../../common/errors.js';
import { normal, type Random, type StreamKey } from '../../engine/random.js';
import { quantity } from '../../input/fields.js';
import type { PathLoss } from './path-loss/path-loss.js';

/** Grid points in one correlation distance. Interpolating between them keeps the correlation within 0.01 of exact. */
const STEPS = 50;
const NEIGHBOURS = Math.exp(-1 / STEPS);

/**
 * A standard normal process over distance travelled (m), with Gudmundson's (1991) correlation exp(-moved / distance). It lives
 * on a fixed grid, so its values do not depend on where it is looked at. Read it forwards only.
 */
class CorrelatedProcess {
  private index: number = 0;
  private here: number;
  private next: number;

  constructor(
    private readonly distance: number,
    private readonly random: Random,
  ) {
    this.here = normal(random);
    this.next = this.after(this.here);
  }

  at(travelled: number): number {
    const position = (travelled / this.distance) * STEPS;
    for (; this.index + 1 <= position; this.index++) {
      this.here = this.next;
      this.next = this.after(this.here);
    }
    const share = position - this.index;
    // A blend of two values varies less than either, so it is scaled back up.
    return (this.here + share * (this.next - this.here)) / Math.sqrt(1 - 2 * share * (1 - share) * (1 - NEIGHBOURS));
  }

  private after(value: number): number {
    return NEIGHBOURS * value + Math.sqrt(1 - NEIGHBOURS ** 2) * normal(this.random);
  }
}

/** Whether one user has line of sight, given the distance it has travelled and its distance from the station, in m. */
export type Sight = (travelled: number, distance: number) => boolean;

/** The user's line-of-sight draw changes this many times in one correlation distance; more often would only make it flicker. */
const DRAWS = 5;
const FIXED: Sight[] = [() => false, () => true];

/**
 * A user has line of sight while a draw, uniform on 0 to 1 and correlated over the distance it travels, is under the
 * model's probability for where it is. So the share of users in sight is right at every distance.
 */
export function sightModel({ sight }: PathLoss, key: StreamKey): Sight {
  if (typeof sight === 'boolean') return FIXED[+sight];
  const process = new CorrelatedProcess(sight.distance, key.child('sight').open());
  const spacing = sight.distance / DRAWS;
  let drawnAt = -1;
  let uniform = 0;
  return (travelled, distance) => {
    const point = Math.floor(travelled / spacing);
    if (point !== drawnAt) uniform = (1 + errorFunction(process.at(point * spacing) / Math.SQRT2)) / 2;
    drawnAt = point;
    return uniform <= sight.probability(distance);
  };
}

export const shadowingSchema = z.union([
  z.enum(['none', 'standard']),
  z.strictObject({
    sigma: quantity('decibel', { min: 0, max: 30 }).describe('Standard deviation.'),
    distance: quantity('length', { min: 0.1 })
      .prefault('50 m')
      .describe('The distance moved over which the correlation falls to 1/e.'),
    site_correlation: z
      .number()
      .min(0)
      .max(1)
      .default(0)
      .describe("Between one user's shadowing towards any two sites of a network."),
  }),
]);

/** One user's extra loss in dB, given the distance it has travelled, its distance from the station and its line of sight. */
export type Shadowing = (travelled: number, distance: number, clear: boolean) => number;

export const UNSHADOWED: Shadowing = () => 0;

/** Takes the key of one user towards one site, and the user's own for the part that all its sites share. */
export type ShadowingModel = (key: StreamKey, userKey: StreamKey) => Shadowing;

/** Log-normal shadowing, correlated along each user's own path and independent between users. */
export function shadowingModel(settings: z.output<typeof shadowingSchema>, pathLoss: PathLoss): ShadowingModel {
  if (settings === 'none') return () => UNSHADOWED;
  if (settings !== 'standard') {
    const { sigma, distance, site_correlation: shared } = settings;
    return (key, userKey) => {
      const own = new CorrelatedProcess(distance, key.child('shadowing').open());
      if (shared === 0) return (travelled) => sigma * own.at(travelled);
      const common = new CorrelatedProcess(distance, userKey.child('common shadowing').open());
      const [ofCommon, ofOwn] = [shared, 1 - shared].map((share) => sigma * Math.sqrt(share));
      return (travelled) => ofCommon * common.at(travelled) + ofOwn * own.at(travelled);
    };
  }
  if (!pathLoss.shadowing)
    throw new InputError('"standard" needs a TR 38.901 path loss model; give sigma and distance instead');
  const rules = [pathLoss.shadowing.blocked, pathLoss.shadowing.clear];
  return (key) => {
    // Most users never need both. An indoor user has one rule, and so one process, whatever its line of sight.
    const processes: CorrelatedProcess[] = [];
    return (travelled, distance, clear) => {
      const state = rules[0] === rules[1] ? 0 : +clear;
      processes[state] ??= new CorrelatedProcess(rules[state].distance, key.child('shadowing').child(state).open());
      return rules[state].sigma(distance) * processes[state].at(travelled);
    };
  };
}
