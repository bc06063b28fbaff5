// What the models of 3GPP TR 38.901 share. Their formulas (tables 7.4.1-1 and 7.4.2-1) are those that ns-3 and Sionna
// implement. In them d is the ground distance and D the direct one, in m, and f the carrier in GHz. Users are outdoors,
// except in `inh`.
import { z } from 'zod';
import { quantity } from '../../../input/fields.js';
import type { CellSettings } from '../../cell.js';
import { outOfRange, SPEED_OF_LIGHT, type PathLoss, type ShadowingRule } from './path-loss.js';

export const lg: (value: number) => number = Math.log10;

export interface Heights {
  station_height: number;
  user_height: number;
}

type Height = z.ZodPrefault<z.ZodType<number, number | string>>;

export const losOption = z
  .union([z.boolean(), z.literal('random')])
  .default('random')
  .describe("Line of sight: forced, or drawn from the standard's probability and persistent over distance moved.");

/** The two height options. They must exceed `lowest`, where a model's breakpoint would turn negative. */
export function heightOptions(station: string, lowest: number): Record<keyof Heights, Height> {
  const height = quantity('length', { above: lowest, max: 1000 });
  return {
    station_height: height.prefault(station).describe("Of the base station's antenna."),
    user_height: height.prefault('1.5 m').describe("Of the users' antennas."),
  };
}

export function directDistance(distance: number, { station_height, user_height }: Heights): number {
  return Math.sqrt(distance ** 2 + (station_height - user_height) ** 2);
}

/** The breakpoint of the two urban models, in m, given the effective height of the surroundings. */
export function urbanBreakpoint(
  { station_height, user_height }: Heights,
  surroundings: number,
  carrier: number,
): number {
  return (4 * (station_height - surroundings) * (user_height - surroundings) * carrier) / SPEED_OF_LIGHT;
}

/** The chance of line of sight in a town: certain up to 18 m, then falling over `reach` m. */
export function urbanSight(distance: number, reach: number): number {
  return distance <= 18 ? 1 : 18 / distance + (1 - 18 / distance) * Math.exp(-distance / reach);
}

export function sightOf(
  los: boolean | 'random',
  distance: number,
  probability: (distance: number) => number,
): PathLoss['sight'] {
  return los === 'random' ? { probability, distance } : los;
}

export function shadowingRule(sigma: number, distance: number): ShadowingRule {
  return { sigma: () => sigma, distance };
}

export function outdoorRangeWarnings(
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
