// The models of 3GPP TR 38.901 V16.1.0. Their formulas (tables 7.4.1-1 and 7.4.2-1) are those that ns-3 and Sionna
// implement. In them d is the ground distance and D the direct one, in m, and f the carrier in GHz. Users are outdoors,
// except in `inh` and those that indoors.ts takes inside.
import { z } from 'zod';
import { quantity } from '../../../input/fields.js';
import { defineModel } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { highLossOption, withIndoors } from './indoors.js';
import { outOfRange, SPEED_OF_LIGHT, type PathLoss, type ShadowingRule } from './path-loss.js';

const lg: (value: number) => number = Math.log10;

interface Heights {
  station_height: number;
  user_height: number;
}

type Height = z.ZodPrefault<z.ZodType<number, number | string>>;

const losOption = z
  .union([z.boolean(), z.literal('random')])
  .default('random')
  .describe("Line of sight: forced, or drawn from the standard's probability and persistent over distance moved.");

/** The two height options. They must exceed `lowest`, where a model's breakpoint would turn negative. */
function heightOptions(station: string, lowest: number): Record<keyof Heights, Height> {
  const height = quantity('length', { above: lowest, max: 1000 });
  return {
    station_height: height.prefault(station).describe("Of the base station's antenna."),
    user_height: height.prefault('1.5 m').describe("Of the users' antennas."),
  };
}

function directDistance(distance: number, { station_height, user_height }: Heights): number {
  return Math.sqrt(distance ** 2 + (station_height - user_height) ** 2);
}

/** The breakpoint of the two urban models, in m, given the effective height of the surroundings. */
function urbanBreakpoint({ station_height, user_height }: Heights, surroundings: number, carrier: number): number {
  return (4 * (station_height - surroundings) * (user_height - surroundings) * carrier) / SPEED_OF_LIGHT;
}

/** The urban line-of-sight (LOS) probability: 1 up to d = 18 m, then 18 / d + (1 - 18 / d) exp(-d / reach). */
function urbanSight(distance: number, reach: number): number {
  return distance <= 18 ? 1 : 18 / distance + (1 - 18 / distance) * Math.exp(-distance / reach);
}

function sightOf(
  los: boolean | 'random',
  distance: number,
  probability: (distance: number) => number,
): PathLoss['sight'] {
  return los === 'random' ? { probability, distance } : los;
}

function shadowingRule(sigma: number, distance: number): ShadowingRule {
  return { sigma: () => sigma, distance };
}

function outdoorRangeWarnings(
  cell: CellSettings,
  heights: Heights,
  valid: Record<'distance' | 'station' | 'user' | 'gigahertz', number[]>,
): string[] {
  return [
    ...outOfRange('distances', [cell.min_distance, cell.radius], valid.distance, 'm'),
    ...outOfRange('a station height', [heights.station_height], valid.station, 'm'),
    ...outOfRange('a user height', [heights.user_height], valid.user, 'm'),
    ...outOfRange('a carrier', [cell.carrier / 1e9], valid.gigahertz, 'GHz'),
  ];
}

type Urban = Heights & { los: z.output<typeof losOption>; high_loss?: number };

/** Urban macro (UMa). Valid for d of 10 m to 5 km, a station at 25 m, users at 1.5 to 22.5 m and 0.5 to 100 GHz. */
function urbanMacro(options: Urban, cell: CellSettings): PathLoss {
  const { station_height, user_height } = options;
  const carrierLoss = 20 * lg(cell.carrier / 1e9);
  /** The standard's C(d, user height), which raises the LOS probability of a user above 13 m. */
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
    rise: options.station_height - options.user_height,
    sight: sightOf(options.los, 50, (d) => urbanSight(d, 63) * (1 + elevation(d))),
    shadowing: { clear: shadowingRule(4, 37), blocked: shadowingRule(6, 50) },
    rangeWarnings: outdoorRangeWarnings(cell, options, {
      distance: [10, 5000],
      station: [25, 25],
      user: [1.5, 22.5],
      gigahertz: [0.5, 100],
    }),
  };
}

export const uma = defineModel(
  '3GPP TR 38.901 (V16.1.0) urban macro path loss ({los|true: always in line of sight|false: never in line of sight|*: line of sight drawn at random}, antennas at {station_height} and {user_height}[, a share of {high_loss|*: *} of buildings with high loss])',
  z
    .strictObject({ model: z.literal('uma'), los: losOption, ...heightOptions('25 m', 1), high_loss: highLossOption })
    .describe('TR 38.901 urban macro.'),
  withIndoors(urbanMacro),
);

/** Urban micro (UMi). Valid for d of 10 m to 5 km, a station at 10 m, users at 1.5 to 22.5 m and 0.5 to 100 GHz. */
function urbanMicro(options: Urban, cell: CellSettings): PathLoss {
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
    rise: options.station_height - options.user_height,
    sight: sightOf(options.los, 50, (d) => urbanSight(d, 36)),
    shadowing: { clear: shadowingRule(4, 10), blocked: shadowingRule(7.82, 13) },
    rangeWarnings: outdoorRangeWarnings(cell, options, {
      distance: [10, 5000],
      station: [10, 10],
      user: [1.5, 22.5],
      gigahertz: [0.5, 100],
    }),
  };
}

export const umi = defineModel(
  '3GPP TR 38.901 (V16.1.0) urban micro path loss ({los|true: always in line of sight|false: never in line of sight|*: line of sight drawn at random}, antennas at {station_height} and {user_height}[, a share of {high_loss|*: *} of buildings with high loss])',
  z
    .strictObject({ model: z.literal('umi'), los: losOption, ...heightOptions('10 m', 1), high_loss: highLossOption })
    .describe('TR 38.901 urban micro, street canyon.'),
  withIndoors(urbanMicro),
);

/**
 * TR 38.901 rural macro (RMa), in dB. Valid for d of 10 m to 5 km (10 km in line of sight), a station at 10 to 150 m,
 * users at 1 to 10 m, buildings and streets of 5 to 50 m and 0.5 to 30 GHz.
 */
export const rma = defineModel(
  '3GPP TR 38.901 (V16.1.0) rural macro path loss ({los|true: always in line of sight|false: never in line of sight|*: line of sight drawn at random}, antennas at {station_height} and {user_height}, buildings {building_height} high, streets {street_width} wide)',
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
      rise: options.station_height - options.user_height,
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

const SIGHT = {
  mixed: (d: number): number =>
    d < 6.5 ? Math.min(1, Math.exp(-(d - 1.2) / 4.7)) : 0.32 * Math.exp(-(d - 6.5) / 32.6),
  open: (d: number): number => (d <= 49 ? Math.min(1, Math.exp(-(d - 5) / 70.8)) : 0.54 * Math.exp(-(d - 49) / 211.7)),
};

/** Indoor office (InH). Valid for D of 1 to 150 m and 0.5 to 100 GHz; the LOS probability assumes a station at 3 m. */
export const inh = defineModel(
  '3GPP TR 38.901 (V16.1.0) indoor path loss ({office} office, {los|true: always in line of sight|false: never in line of sight|*: line of sight drawn at random}, antennas at {station_height} and {user_height})',
  z
    .strictObject({
      model: z.literal('inh'),
      los: losOption,
      ...heightOptions('3 m', 0),
      office: z.enum(['mixed', 'open']).default('mixed').describe('Sets the probability of line of sight.'),
    })
    .describe('TR 38.901 indoor office.'),
  (options, cell: CellSettings): PathLoss => {
    const frequency = lg(cell.carrier / 1e9);
    return {
      forUser: () => (d, clear) => {
        const direct = lg(directDistance(d, options));
        return Math.max(
          32.4 + 17.3 * direct + 20 * frequency,
          clear ? -Infinity : 17.3 + 38.3 * direct + 24.9 * frequency,
        );
      },
      rise: options.station_height - options.user_height,
      sight: sightOf(options.los, 10, SIGHT[options.office]),
      shadowing: { clear: shadowingRule(3, 10), blocked: shadowingRule(8.03, 6) },
      rangeWarnings: [
        ...outOfRange(
          'direct distances',
          [cell.min_distance, cell.radius].map((d) => directDistance(d, options)),
          [1, 150],
          'm',
        ),
        ...outOfRange('a carrier', [cell.carrier / 1e9], [0.5, 100], 'GHz'),
        ...(options.los === 'random' ? outOfRange('a station height', [options.station_height], [3, 3], 'm') : []),
      ],
    };
  },
);
