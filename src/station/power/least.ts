import { z } from 'zod';
import { fromDb } from '../../common/decibels.js';
import { quantity, share } from '../../input/fields.js';
import { defineModel } from '../../input/models.js';
import type { PowerContext, PowerControl } from './control.js';
import { meetQos } from './shedding.js';

/** Guo, Lu, Zhu and Wu (2018), Theorem 1, extended to residual SIC and OMA. */
export const least = defineModel(
  z
    .strictObject({
      model: z.literal('least'),
      outage: share({ min: 1e-9, max: 0.5 })
        .optional()
        .describe(
          "Each user's chance of not decoding. It needs a predictor, and gives each the margin that its own uncertainty takes.",
        ),
      margin: quantity('decibel', { min: 0, max: 100 })
        .optional()
        .describe('Default: `cell.margin`, or 0 dB with `outage`.'),
    })
    .describe('The least powers that meet every QoS rate. Users are dropped to keep within the budget.'),
  ({ outage, margin }, { access }: PowerContext): PowerControl => ({
    allocate: meetQos(access, (scheme, rateOf) => scheme.leastPower(rateOf)),
    // An outage target brings each user a margin of its own, and needs no other.
    margin: (margin ?? outage) === undefined ? undefined : fromDb(margin ?? 0),
    outage,
  }),
  { isLeast: true, meetsQos: true },
);
