import { z } from 'zod';
import { toDb } from '../../common/decibels.js';
import { toNanoseconds } from '../../engine/time.js';
import { quantity } from '../../input/fields.js';
import { defineModel, modelChoice } from '../../input/models.js';
import { handoverTiming } from '../../plugins/kinds.js';
import type { HandoverRule } from './rule.js';

/** In ns: the period for which TS 38.331 states the filter's weight. */
const FILTER_PERIOD = 200e6;

/** Event A3 and the layer 3 filter of 3GPP TS 38.331 (5.5.4.4 and 5.5.3.2), on the mean gains in dB. */
const a3 = defineModel(
  'handovers by the A3 rule (an offset of {offset}, a time to trigger of {time_to_trigger}, measurements every {period}[, a filter coefficient of {filter}][, an interruption of {interruption}])',
  z
    .strictObject({
      model: z.literal('a3'),
      offset: quantity('decibel', { min: -100, max: 100 })
        .prefault('3 dB')
        .describe('By how much another cell must be better.'),
      time_to_trigger: quantity('time', { min: 0 }).prefault('160 ms').describe('For how long, at every measurement.'),
      period: handoverTiming.shape.period,
      filter: z
        .number()
        .min(0)
        .max(19)
        .default(0)
        .describe('The coefficient K: in 200 ms, new measurements get the weight 2^(-K/4). 0 is no filter.'),
      interruption: handoverTiming.shape.interruption,
    })
    .describe('To the best cell that has been better than the serving one by an offset, for a time.'),
  ({ offset, time_to_trigger, period, filter, interruption }): HandoverRule => ({
    period,
    interruption,
    forUser(first, arrival) {
      const levels = first.map(toDb);
      /** For each cell, since when it has been better. */
      const since = new Float64Array(levels.length).fill(Infinity);
      const wait = toNanoseconds(time_to_trigger);
      let measured = arrival;
      return ({ cell, meanGains }, now) => {
        const kept = filter === 0 ? 0 : (1 - 2 ** (-filter / 4)) ** ((now - measured) / FILTER_PERIOD);
        measured = now;
        // In this form a steady gain keeps its level to the last digit, so a still user cannot be tipped over a tie.
        for (let k = 0; k < levels.length; k++) {
          const level = toDb(meanGains[k]);
          levels[k] = level + kept * (levels[k] - level);
        }
        let best = cell;
        for (let k = 0; k < levels.length; k++) {
          since[k] = k !== cell && levels[k] > levels[cell] + offset ? Math.min(since[k], now) : Infinity;
          if (now - since[k] >= wait && (best === cell || levels[k] > levels[best])) best = k;
        }
        if (best !== cell) since.fill(Infinity);
        return best;
      };
    },
  }),
);

const none = defineModel(
  'no handovers',
  z
    .strictObject({ model: z.literal('none') })
    .describe('A user stays with the cell that was strongest when it arrived.'),
  () => undefined,
);

export const handoverModels = modelChoice<void, HandoverRule | undefined>()([a3, none]);
