import { z } from 'zod';
import {
  draw,
  drawBiased,
  drawRemainder,
  moment,
  upperEnd,
  varyingPause,
  varyingSpeed,
} from '../../engine/distribution.js';
import type { Random } from '../../engine/random.js';
import { defineModel } from '../../input/models.js';
import { drawPoint, offsetFrom, type Coordinates, type Region } from '../region/region.js';
import { standing, type Leg, type Mobility } from './mobility.js';

const schema = z
  .strictObject({
    model: z.literal('random-waypoint'),
    speed: varyingSpeed.describe('Drawn anew for each leg. Its least value must be above 0.'),
    pause: varyingPause.prefault('0 s').describe('At each waypoint.'),
  })
  .refine(({ speed }) => moment(speed, -1) < Infinity, {
    path: ['speed'],
    error:
      'random waypoint with a least speed of 0 has no steady state, since slow legs last ever longer; use a least speed above 0',
  })
  .describe(
    'From one random waypoint to the next, in the steady state from the start. It crowds the centre, and takes no `placement`.',
  );

function towards([x, y]: Coordinates, to: Coordinates, speed: number, start: number): Leg {
  const duration = Math.hypot(to[0] - x, to[1] - y) / speed;
  return { start, end: start + duration, x, y, vx: (to[0] - x) / duration || 0, vy: (to[1] - y) / duration || 0 };
}

/**
 * Johnson and Maltz's (1996) random waypoint model, with waypoints uniform over the cell beyond `min_distance`. Speeds are in
 * m/s and pauses in s. It is valid where the mean of 1 / speed is finite.
 *
 * The start is the steady state: a random instant falls in a leg in proportion to its length over its speed, and in a
 * pause in proportion to its duration. Rejection against the longest possible leg draws exactly that.
 */
function build({ speed, pause }: z.output<typeof schema>, region: Region): Mobility {
  const longest = region.span;
  /** Draws the next waypoint. Under wrap-around the user heads for its nearest copy, so no centre gets crowded. */
  const waypointAfter = (from: Coordinates, random: Random): Coordinates => {
    const to = drawPoint(region, random);
    if (!region.shortest) return to;
    const [east, north] = offsetFrom(region, from, ...to);
    return [from[0] + east, from[1] + north];
  };
  const pauseChance = moment(pause) / (moment(pause) + longest * moment(speed, -1));

  function firstLeg(random: Random): [leg: Leg, end: Coordinates, paused: boolean] {
    for (;;) {
      const from = drawPoint(region, random);
      const to = waypointAfter(from, random);
      if (random() < pauseChance) return [standing(...to, 0, drawRemainder(pause, random)), to, true];
      if (random() * longest >= Math.hypot(to[0] - from[0], to[1] - from[1])) continue;
      const done = random();
      const here: Coordinates = [from[0] + done * (to[0] - from[0]), from[1] + done * (to[1] - from[1])];
      return [towards(here, to, drawBiased(speed, -1, random), 0), to, false];
    }
  }

  return {
    leaves: false,
    topSpeed: upperEnd(speed),
    *legs(random) {
      let [leg, here, paused] = firstLeg(random);
      for (; ; paused = !paused) {
        yield leg;
        const from = here;
        if (paused) leg = towards(from, (here = waypointAfter(from, random)), draw(speed, random), leg.end);
        else leg = standing(...here, leg.end, leg.end + draw(pause, random));
      }
    },
  };
}

export const randomWaypoint = defineModel(
  'stationary random-waypoint motion at {speed}[, with pauses of {pause}]',
  schema,
  build,
  { placesItself: true },
);
