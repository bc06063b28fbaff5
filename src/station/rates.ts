import { z } from 'zod';
import { quantity, share } from '../input/fields.js';
import { defineModel, modelChoice } from '../input/models.js';
import type { LinkModel } from './link/link.js';
import type { SignalGroup } from './signals.js';
import type { Slot } from './slot.js';

/**
 * Sets the `rates` and `thresholds` of the signal at a position, given its SINR on the planned gains and its share of
 * the slot. Returns whether it carries anything.
 */
export type RateChoice = (group: SignalGroup, position: number, sinr: number, turn: number, slot: Slot) => boolean;

function carry({ rates, thresholds }: SignalGroup, position: number, rate: number, threshold: number): boolean {
  if (!(rate > 0)) return false;
  rates[position] = rate;
  thresholds[position] = threshold;
  return true;
}

/** Each user is sent its QoS rate, unless its turn is too short for the link to carry that. */
const target = defineModel(
  "each user's QoS rate",
  z.strictObject({ model: z.literal('target') }).describe('Each user is sent its QoS rate.'),
  (_, link: LinkModel): RateChoice =>
    (group, position, _sinr, turn, { grants }) => {
      const grant = group.members[position];
      const rate = grants.needs[grant];
      const threshold = turn === 1 ? grants.targets[grant] : link.sinrFor(rate / turn);
      return threshold < Infinity && carry(group, position, rate, threshold);
    },
);

/** Adaptive modulation and coding (AMC). `failures` is the target block error rate (BLER) of the outer loop. */
const adaptive = defineModel(
  'the greatest rate that the planned SINR carries[, under a margin for each user that aims at failures of {failures}][ in steps of {step}]',
  z
    .strictObject({
      model: z.literal('adaptive'),
      failures: share({ min: 1e-6, max: 0.9 })
        .optional()
        .describe(
          "The share of blocks that may fail. Each user's margin then follows its own failures. Default: none.",
        ),
      step: quantity('decibel', { above: 0, max: 10 })
        .optional()
        .describe('With `failures`: how far a margin rises at a failure. Default: 1 dB.'),
    })
    .refine(({ failures, step }) => step === undefined || failures !== undefined, {
      path: ['step'],
      error: 'goes with "failures"',
    })
    .describe('Each signal goes at the greatest rate that its planned SINR carries.'),
  (_, link: LinkModel): RateChoice => {
    // One user's signals often have the same rate.
    const last = { rate: NaN, threshold: NaN };
    return (group, position, sinr, turn) => {
      const rate = link.rateAt(sinr);
      if (rate !== last.rate) last.threshold = link.sinrFor((last.rate = rate));
      return carry(group, position, turn * rate, last.threshold);
    };
  },
  { adapts: true },
);

export const rateModels = modelChoice<LinkModel, RateChoice, { adapts: boolean }>()([target, adaptive]);

/** A bare model name stays a string in the resolved scenario, and in a sweep's column. */
export const ratesSchema = z.union([z.enum(rateModels.names), rateModels.schema]);

export type RateSettings = z.output<typeof ratesSchema>;

export function rateModelOf(rates: RateSettings): Exclude<RateSettings, string> {
  return typeof rates === 'string' ? { model: rates } : rates;
}

/** Whether a user may be sent more or less than its QoS rate. */
export function adapts(rates: RateSettings): boolean {
  return rateModels.traitsOf(rateModelOf(rates).model).adapts ?? false;
}
