import { z } from 'zod';
import { defineModel } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import type { PathLoss } from './path-loss.js';
import {
  directDistance,
  heightOptions,
  lg,
  losOption,
  outdoorRangeWarnings,
  shadowingRule,
  sightOf,
  urbanBreakpoint,
  urbanSight,
} from './tr38901.js';

/** TR 38.901 urban macro, in dB. Valid for d of 10 m to 5 km, a station at 25 m, users at 1.5 to 22.5 m and 0.5 to 100 GHz. */
export const uma = defineModel(
  z
    .strictObject({ model: z.literal('uma'), los: losOption, ...heightOptions('25 m', 1) })
    .describe('TR 38.901 urban macro.'),
  (options, cell: CellSettings): PathLoss => {
    const { station_height, user_height } = options;
    const carrierLoss = 20 * lg(cell.carrier / 1e9);
    /** The standard's C: how far a user above 13 m sees over the roofs. */
    const elevation = (d: number): number =>
      user_height > 13 && d > 18 ? ((user_height - 13) / 10) ** 1.5 * 1.25 * (d / 100) ** 3 * Math.exp(-d / 150) : 0;
    return {
      forUser(random) {
        // The surroundings are 1 m high with probability 1 / (1 + C), else one of 12, 15, ... up to the user's height less 1.5 m.
        const uniform = random();
        const roofs = 12 + 3 * Math.floor(random() * Math.max(1, Math.floor((user_height - 10.5) / 3)));
        return (d, clear) => {
          const direct = lg(directDistance(d, options));
          const breakpoint = urbanBreakpoint(options, uniform * (1 + elevation(d)) < 1 ? 1 : roofs, cell.carrier);
          const spread =
            d <= breakpoint ? 22 * direct : 40 * direct - 9 * lg(breakpoint ** 2 + (station_height - user_height) ** 2);
          return (
            carrierLoss + Math.max(28 + spread, clear ? -Infinity : 13.54 + 39.08 * direct - 0.6 * (user_height - 1.5))
          );
        };
      },
      sight: sightOf(options.los, 50, (d) => urbanSight(d, 63) * (1 + elevation(d))),
      shadowing: { clear: shadowingRule(4, 37), blocked: shadowingRule(6, 50) },
      rangeWarnings: outdoorRangeWarnings(cell, options, {
        distance: [10, 5000],
        station: [25, 25],
        user: [1.5, 22.5],
        gigahertz: [0.5, 100],
      }),
    };
  },
);

/** TR 38.901 urban micro, in dB. Valid for d of 10 m to 5 km, a station at 10 m, users at 1.5 to 22.5 m and 0.5 to 100 GHz. */
export const umi = defineModel(
  z
    .strictObject({ model: z.literal('umi'), los: losOption, ...heightOptions('10 m', 1) })
    .describe('TR 38.901 urban micro, street canyon.'),
  (options, cell: CellSettings): PathLoss => {
    const { station_height, user_height } = options;
    const frequency = lg(cell.carrier / 1e9);
    const breakpoint = urbanBreakpoint(options, 1, cell.carrier);
    const beyond = 9.5 * lg(breakpoint ** 2 + (station_height - user_height) ** 2);
    return {
      forUser: () => (d, clear) => {
        const direct = lg(directDistance(d, options));
        const inSight = 32.4 + 20 * frequency + (d <= breakpoint ? 21 * direct : 40 * direct - beyond);
        return clear ? inSight : Math.max(inSight, 22.4 + 35.3 * direct + 21.3 * frequency - 0.3 * (user_height - 1.5));
      },
      sight: sightOf(options.los, 50, (d) => urbanSight(d, 36)),
      shadowing: { clear: shadowingRule(4, 10), blocked: shadowingRule(7.82, 13) },
      rangeWarnings: outdoorRangeWarnings(cell, options, {
        distance: [10, 5000],
        station: [10, 10],
        user: [1.5, 22.5],
        gigahertz: [0.5, 100],
      }),
    };
  },
);
