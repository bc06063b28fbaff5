import { z } from 'zod';
import { toDb } from '../../common/decibels.js';
import { toNanoseconds, type Nanoseconds } from '../../engine/time.js';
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
      time_to_trigger: quantity('time', { min: 0 })
        .prefault('160 ms')
        .describe('A timer that starts at the first measurement with that lead, and stops at one without.'),
      period: handoverTiming.shape.period,
      filter: z
        .number()
        .min(0)
        .max(19)
        .default(0)
        .describe('The coefficient K: in 200 ms, new measurements get the weight 2^(-K/4). 0 is no filter.'),
      interruption: handoverTiming.shape.interruption,
      failure: handoverTiming.shape.failure,
    })
    .describe('To the best cell that has been better than the serving one by an offset, for a time.'),
  ({ offset, time_to_trigger, period, filter, interruption, failure }): HandoverRule => ({
    period,
    interruption,
    failure,
    forUser(first, start) {
      const levels = first.map(toDb);
      /** For each cell, since when it has led the serving one by the offset. Its time to trigger (TTT) began then. */
      const since = new Float64Array(levels.length).fill(Infinity);
      const wait = toNanoseconds(time_to_trigger);
      let [measured, earliest] = [start, Infinity];
      const trigger = (cell: number, now: Nanoseconds): number => {
        if (now - earliest < wait) return cell;
        let best = cell;
        for (let k = 0; k < levels.length; k++)
          if (now - since[k] >= wait && (best === cell || levels[k] > levels[best])) best = k;
        since.fill((earliest = Infinity));
        return best;
      };
      return {
        measure({ cell, meanGains }, now) {
          const kept = filter === 0 ? 0 : (1 - 2 ** (-filter / 4)) ** ((now - measured) / FILTER_PERIOD);
          measured = now;
          // In this form a steady gain keeps its level to the last digit, so a still user cannot be tipped over a tie.
          for (let k = 0; k < levels.length; k++) {
            const level = toDb(meanGains[k]);
            levels[k] = level + kept * (levels[k] - level);
          }
          earliest = Infinity;
          for (let k = 0; k < levels.length; k++) {
            since[k] = k !== cell && levels[k] > levels[cell] + offset ? Math.min(since[k], now) : Infinity;
            earliest = Math.min(earliest, since[k]);
          }
          return trigger(cell, now);
        },
        timer: { expiry: () => earliest + wait, expire: trigger },
      };
    },
  }),
);

const none = defineModel(
  'no handovers',
  z
    .strictObject({ model: z.literal('none') })
    .describe('A user stays with the cell that was strongest when it arrived, and never loses its link.'),
  () => undefined,
);

export const handoverModels = modelChoice<void, HandoverRule | undefined>()([a3, none]);
