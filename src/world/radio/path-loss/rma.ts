import { z } from 'zod';
import { quantity } from '../../../input/fields.js';
import { defineModel } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { outOfRange, SPEED_OF_LIGHT, type PathLoss } from './path-loss.js';
import {
  directDistance,
  heightOptions,
  lg,
  losOption,
  outdoorRangeWarnings,
  shadowingRule,
  sightOf,
} from './tr38901.js';

/**
 * TR 38.901 rural macro, in dB. Valid for d of 10 m to 5 km (10 km in line of sight), a station at 10 to 150 m, users
 * at 1 to 10 m, buildings and streets of 5 to 50 m and 0.5 to 30 GHz.
 */
export const rma = defineModel(
  z
    .strictObject({
      model: z.literal('rma'),
      los: losOption,
      ...heightOptions('35 m', 0),
      building_height: quantity('length', { above: 0, max: 1000 }).prefault('5 m').describe('On average.'),
      street_width: quantity('length', { above: 0, max: 1000 }).prefault('20 m').describe('On average.'),
    })
    .describe('TR 38.901 rural macro.'),
  (options, cell: CellSettings): PathLoss => {
    const { station_height: station, user_height: user, building_height: building, street_width: street } = options;
    const gigahertz = cell.carrier / 1e9;
    const breakpoint = (2 * Math.PI * station * user * cell.carrier) / SPEED_OF_LIGHT;
    const [clutterSlope, clutterGain] = [
      Math.min(0.03 * building ** 1.72, 10),
      Math.min(0.044 * building ** 1.72, 14.77),
    ];
    const near = (x: number): number =>
      20 * lg((40 * Math.PI * x * gigahertz) / 3) + clutterSlope * lg(x) - clutterGain + 0.002 * x * lg(building);
    const terrain =
      161.04 - 7.1 * lg(street) + 7.5 * lg(building) - (24.37 - 3.7 * (building / station) ** 2) * lg(station);
    const blockedAtOneKm = terrain + 20 * lg(gigahertz) - (3.2 * lg(11.75 * user) ** 2 - 4.97);
    const farthest = options.los === true ? 10_000 : 5000;
    return {
      forUser: () => (d, clear) => {
        const direct = directDistance(d, options);
        const inSight = d <= breakpoint ? near(direct) : near(breakpoint) + 40 * lg(direct / breakpoint);
        return clear ? inSight : Math.max(inSight, blockedAtOneKm + (43.42 - 3.1 * lg(station)) * (lg(direct) - 3));
      },
      sight: sightOf(options.los, 60, (d) => Math.min(1, Math.exp(-(d - 10) / 1000))),
      shadowing: { clear: { sigma: (d) => (d <= breakpoint ? 4 : 6), distance: 37 }, blocked: shadowingRule(8, 120) },
      rangeWarnings: [
        ...outdoorRangeWarnings(cell, options, {
          distance: [10, farthest],
          station: [10, 150],
          user: [1, 10],
          gigahertz: [0.5, 30],
        }),
        ...outOfRange('a building height', [building], [5, 50], 'm'),
        ...outOfRange('a street width', [street], [5, 50], 'm'),
      ],
    };
  },
);
