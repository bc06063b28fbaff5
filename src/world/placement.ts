import { z } from 'zod';
import { InputError } from '../common/errors.js';
import type { Random } from '../engine/random.js';
import { quantity } from '../input/fields.js';
import { pointInRing, type Coordinates, type Region } from './region.js';

export const coordinatesSchema = z.tuple([quantity('length'), quantity('length')]);
const distance = quantity('length', { min: 0 });

export const placementSchema = z.union([
  z.literal('uniform'),
  z.strictObject({ at: coordinatesSchema.describe('Everyone at this point, east and north of the base station.') }),
  z.strictObject({ ring: z.tuple([distance, distance]).describe('Uniform between these distances.') }),
  z.strictObject({
    around: coordinatesSchema.describe("A hotspot's centre."),
    radius: quantity('length', { above: 0 }).describe(
      'Uniform over the part of the hotspot where users may be placed.',
    ),
  }),
]);

type Placement = z.output<typeof placementSchema>;

/** Forgives the rounding in a point that is meant to lie on a circle. */
const SLACK = 1 + 1e-12;

/** How to draw a starting point. Throws where the placement lies outside the region or nearer than `min_distance`. */
export function placer(placement: Placement, region: Region): (random: Random) => Coordinates {
  const { nearest, reach: radius } = region;
  const outside = (): InputError =>
    new InputError(
      `users can be placed only from ${nearest} m (cell.min_distance) to ${radius} m (cell.radius) from the base station`,
    );
  if (placement === 'uniform') return (random) => region.drawPoint(random);
  if ('at' in placement) {
    if (region.distanceToSite(...placement.at) * SLACK < nearest || !region.contains(...placement.at, SLACK))
      throw outside();
    return () => placement.at;
  }
  if ('ring' in placement) {
    const [inner, outer] = placement.ring;
    if (inner > outer) throw new InputError('the inner distance of a ring must come first');
    if (outer < nearest || outer > radius) throw outside();
    return (random) => pointInRing(Math.max(inner, nearest), outer, random);
  }
  const [x, y] = placement.around;
  const away = Math.hypot(x, y);
  const [inner, outer] = [Math.max(nearest, away - placement.radius), Math.min(radius, away + placement.radius)];
  if (!(inner < outer)) throw outside();
  // Draws from the sector of the ring that the hotspot spans, so that a good share falls inside it.
  const spread = away > placement.radius ? Math.asin(placement.radius / away) : Math.PI;
  return (random) => {
    for (;;) {
      const distance = Math.hypot(...pointInRing(inner, outer, random));
      const angle = Math.atan2(y, x) + spread * (2 * random() - 1);
      const point: Coordinates = [distance * Math.cos(angle), distance * Math.sin(angle)];
      if (Math.hypot(point[0] - x, point[1] - y) <= placement.radius * SLACK) return point;
    }
  };
}
