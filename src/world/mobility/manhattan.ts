import { z } from 'zod';
import { KeyError, RunError } from '../../common/errors.js';
import { draw, upperEnd, varyingSpeed } from '../../engine/distribution.js';
import { quantity } from '../../input/fields.js';
import { defineModel } from '../../input/models.js';
import { distanceToSite, type Coordinates, type Region } from '../region/region.js';
import { edgeOption, leavesAt, standing, type Mobility } from './mobility.js';

interface Street {
  point: Coordinates;
  axis: number;
  /** The distance to the street in m, plus a penalty if the point is too near a site; Infinity outside the region. */
  cost: number;
}

/** The nearest point on a street in the region, with the street's axis. It keeps `min_distance` if possible. */
function nearestStreet(from: Coordinates, block: number, region: Region): Street {
  const options = [0, 1].flatMap((axis) =>
    [Math.floor, Math.ceil].map((round) => {
      const point: Coordinates = [...from];
      point[1 - axis] = (round(from[1 - axis] / block - 0.5) + 0.5) * block;
      const tooNear = distanceToSite(region, ...point) < region.nearest;
      const penalty = !region.contains(...point) ? Infinity : tooNear ? 2 * block : 0;
      return { point, axis, cost: Math.abs(point[1 - axis] - from[1 - axis]) + penalty };
    }),
  );
  return options.reduce((best, option) => (option.cost < best.cost ? option : best));
}

/**
 * The Manhattan grid model: streets `block` metres apart, with the base station in the middle of a block. A user
 * starts on the street nearest its placement, keeps its speed (m/s), and turns back at the cell's edge. It is valid for
 * blocks up to the cell's radius.
 */
export const manhattan = defineModel(
  'motion along a grid of streets {block} apart at {speed}, with a chance of {turn} of turning at a crossing, {edge|leave: leaving|*: turning back} if they meet an edge',
  z
    .strictObject({
      model: z.literal('manhattan'),
      speed: varyingSpeed.describe('Drawn once for each user.'),
      block: quantity('length', { min: 1 }).prefault('100 m').describe('Distance between streets.'),
      turn: z.number().min(0).max(1).default(0.5).describe('Chance of turning at a crossing, left or right alike.'),
      edge: edgeOption,
    })
    .describe('Along a grid of streets.'),
  (options, region: Region): Mobility => {
    const { block, turn, edge } = options;
    if (block > region.radius && !region.shortest && (region.isConvex || block > region.span / 2))
      throw new KeyError(['block'], `${block} m is more than the ${region.isConvex ? 'cell' : 'network'}'s radius`);
    return {
      leaves: leavesAt(edge, region),
      topSpeed: upperEnd(options.speed),
      *legs(random, place) {
        let street = nearestStreet(place(), block, region);
        // A corner of a network may have no street.
        for (let tries = 0; street.cost === Infinity; tries++) {
          if (tries === 1000)
            throw new RunError(`no street passes where users are placed; make the block shorter than ${block} m`);
          street = nearestStreet(place(), block, region);
        }
        const { point } = street;
        let { axis } = street;
        let direction = random() < 0.5 ? -1 : 1;
        const speed = draw(options.speed, random);
        if (speed === 0) yield standing(...point);
        for (let start = 0; ;) {
          // Measured along the direction of travel; the grid looks the same from both sides.
          const along = direction * point[axis];
          const crossing = (Math.floor(along / block - 0.5 + 1e-9) + 1.5) * block;
          const [least, greatest] = region.streetEnds(point, axis);
          const rim = direction > 0 ? greatest : -least;
          const end = start + Math.max(0, Math.min(crossing, rim) - along) / speed;
          yield {
            start,
            end,
            x: point[0],
            y: point[1],
            vx: (1 - axis) * direction * speed,
            vy: axis * direction * speed,
          };
          if (greatest - least < 2e-6) yield standing(...point, end);
          point[axis] = direction * Math.min(crossing, rim);
          start = end;
          if (rim <= crossing) {
            if (edge === 'leave') return;
            direction = -direction;
          } else if (random() < turn) {
            axis = 1 - axis;
            direction = random() < 0.5 ? -1 : 1;
          }
        }
      },
    };
  },
);
