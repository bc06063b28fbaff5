import { z } from 'zod';
import { InputError } from '../../common/errors.js';
import type { StreamKey } from '../../engine/random.js';
import { quantity } from '../../input/fields.js';
import { CorrelatedProcess } from './correlated-process.js';
import type { PathLoss } from './path-loss/path-loss.js';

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

/** Builds one link's shadowing from the link's random key. `userKey` draws the part that all sites share. */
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
    // Each LOS state has a process, made at first use. An indoor user has one rule, and so one process for both.
    const processes: CorrelatedProcess[] = [];
    return (travelled, distance, clear) => {
      const state = rules[0] === rules[1] ? 0 : +clear;
      processes[state] ??= new CorrelatedProcess(rules[state].distance, key.child('shadowing').child(state).open());
      return rules[state].sigma(distance) * processes[state].at(travelled);
    };
  };
}
