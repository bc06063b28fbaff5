import { z } from 'zod';
import { LIMITS } from '../../common/limits.js';
import { draw, NORMAL_P99, upperEnd, varying, varyingSpeed } from '../../engine/distribution.js';
import { normal } from '../../engine/random.js';
import { quantity } from '../../input/fields.js';
import { defineModel } from '../../input/models.js';
import type { Region } from '../region/region.js';
import { edgeOption, leavesAt, Walker, type Mobility } from './mobility.js';

/** Constant speed (m/s) and heading (rad). It holds for any speed, 0 included. */
export const straight = defineModel(
  'motion in straight lines at {speed} on a heading of {heading}, {edge|leave: leaving|*: turning back} if they meet an edge',
  z
    .strictObject({
      model: z.literal('straight'),
      speed: varyingSpeed.describe('Drawn once for each user.'),
      heading: varying(quantity('angle'))
        .prefault({ uniform: ['0 deg', '360 deg'] })
        .describe('Anticlockwise from east.'),
      edge: edgeOption,
    })
    .describe('A straight line at constant speed. Users stay evenly spread, so use it for a sweep over speed.'),
  (options, region: Region): Mobility => ({
    leaves: leavesAt(options.edge, region),
    topSpeed: upperEnd(options.speed),
    *legs(random, place) {
      const walker = new Walker(...place(), region);
      walker.heading = draw(options.heading, random);
      const speed = draw(options.speed, random);
      for (;;) {
        yield walker.advance(speed, Infinity);
        if (options.edge === 'leave') return;
        walker.reflect();
      }
    },
  }),
);

/**
 * Liang and Haas's Gauss-Markov model. On a fixed grid of time, speed (m/s) and heading (rad) each stray from the
 * user's mean as x' = alpha x + sqrt(1 - alpha²) sigma n, in the steady state from the start. A speed below 0 counts
 * as 0, so the mean speed holds while `speed_sigma` is under about half of it.
 */
export const gaussMarkov = defineModel(
  'Gauss-Markov motion at a mean speed of {speed} (deviations of {speed_sigma} and {heading_sigma}, a correlation of {alpha} over steps of {step}), {edge|leave: leaving|*: turning back} if they meet an edge',
  z
    .strictObject({
      model: z.literal('gauss-markov'),
      speed: varyingSpeed.describe("Each user's mean speed."),
      speed_sigma: quantity('speed', { min: 0, max: LIMITS.speed })
        .prefault('0 m/s')
        .describe('Standard deviation of the speed.'),
      heading_sigma: quantity('angle', { min: 0 }).prefault('30 deg').describe('Standard deviation of the heading.'),
      alpha: z
        .number()
        .min(0)
        .max(1)
        .default(0.8)
        .describe('Correlation of speed and of heading from one step to the next.'),
      step: quantity('time', { min: 1e-3 }).prefault('1 s').describe('Time between changes.'),
      edge: edgeOption,
    })
    .describe("Speed and heading wander around each user's own means."),
  ({ speed, speed_sigma, heading_sigma, alpha, step, edge }, region: Region): Mobility => ({
    leaves: leavesAt(edge, region),
    topSpeed: upperEnd(speed) + NORMAL_P99 * speed_sigma,
    *legs(random, place) {
      const walker = new Walker(...place(), region);
      const meanSpeed = draw(speed, random);
      const wander = (offset: number): number => alpha * offset + Math.sqrt(1 - alpha ** 2) * normal(random);
      let meanHeading = 2 * Math.PI * random();
      let [speedDeviation, headingDeviation] = [normal(random), normal(random)];
      for (let steps = 1; ; steps++) {
        walker.heading = meanHeading + heading_sigma * headingDeviation;
        for (;;) {
          yield walker.advance(Math.max(0, meanSpeed + speed_sigma * speedDeviation), steps * step);
          if (walker.time === steps * step) break;
          if (edge === 'leave') return;
          // The whole process is mirrored, mean included, or the user would press against the edge for ever.
          walker.reflect();
          headingDeviation = -headingDeviation;
          meanHeading = walker.heading - heading_sigma * headingDeviation;
        }
        [speedDeviation, headingDeviation] = [wander(speedDeviation), wander(headingDeviation)];
      }
    },
  }),
);
