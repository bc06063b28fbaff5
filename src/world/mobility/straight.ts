import { z } from 'zod';
import { draw, moment } from '../../engine/distribution.js';
import { quantity } from '../../input/fields.js';
import { defineModel } from '../../input/models.js';
import type { Region } from '../region.js';
import { varying, varyingSpeed } from '../varying.js';
import { edgeOption, Walker, type Mobility } from './mobility.js';

/** Constant speed (m/s) and heading (rad). It holds for any speed, 0 included. */
export const straight = defineModel(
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
    leaves: options.edge === 'leave',
    meanSpeed: moment(options.speed),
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
