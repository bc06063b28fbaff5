import { z } from 'zod';
import type { StreamKey } from '../../engine/random.js';
import { InputError } from '../../common/errors.js';
import { quantity } from '../../input/fields.js';
import { CorrelatedProcess } from './correlated.js';
import type { PathLoss } from './path-loss/path-loss.js';

export const shadowingSchema = z.union([
  z.enum(['none', 'standard']),
  z.strictObject({
    sigma: quantity('decibel', { min: 0, max: 30 }).describe('Standard deviation.'),
    distance: quantity('length', { min: 0.1 })
      .prefault('50 m')
      .describe('The distance moved over which the correlation falls to 1/e.'),
  }),
]);

/** One user's extra loss in dB, given the distance it has travelled, its distance from the station and its line of sight. */
export type Shadowing = (travelled: number, distance: number, clear: boolean) => number;

export const UNSHADOWED: Shadowing = () => 0;

/** Log-normal shadowing, correlated along each user's own path and independent between users. */
export function shadowingModel(
  settings: z.output<typeof shadowingSchema>,
  pathLoss: PathLoss,
): (key: StreamKey) => Shadowing {
  if (settings === 'none') return () => UNSHADOWED;
  if (settings !== 'standard') {
    return (key) => {
      const process = new CorrelatedProcess(settings.distance, key.open());
      return (travelled) => settings.sigma * process.at(travelled);
    };
  }
  if (!pathLoss.shadowing)
    throw new InputError('"standard" needs a TR 38.901 path loss model; give sigma and distance instead');
  const rules = [pathLoss.shadowing.blocked, pathLoss.shadowing.clear];
  return (key) => {
    const processes = rules.map((rule, state) => new CorrelatedProcess(rule.distance, key.child(state).open()));
    return (travelled, distance, clear) => rules[+clear].sigma(distance) * processes[+clear].at(travelled);
  };
}
