import { z } from 'zod';
import { defineModel, modelChoice } from '../input/models.js';
import type { LinkModel } from './link.js';
import type { Slot } from './slot.js';

/**
 * Sets one signal's `rates` and `thresholds`, given its SINR on the planned gains and its share of the slot. Returns
 * whether it carries anything.
 */
export type RateChoice = (slot: Slot, signal: number, sinr: number, turn: number) => boolean;

function carry({ rates, thresholds }: Slot, signal: number, rate: number, threshold: number): boolean {
  if (!(rate > 0)) return false;
  rates[signal] = rate;
  thresholds[signal] = threshold;
  return true;
}

/** Each user is sent its QoS rate, unless its turn is too short for the link to carry that. */
const target = defineModel(
  z.strictObject({ model: z.literal('target') }),
  (_, link: LinkModel): RateChoice =>
    (slot, signal, _sinr, turn) => {
      const rate = slot.grants.needs[signal];
      const threshold = turn === 1 ? slot.grants.targets[signal] : link.sinrFor(rate / turn);
      return threshold < Infinity && carry(slot, signal, rate, threshold);
    },
);

/** Each signal goes at the greatest rate that its SINR carries. */
const adaptive = defineModel(
  z.strictObject({ model: z.literal('adaptive') }),
  (_, link: LinkModel): RateChoice =>
    (slot, signal, sinr, turn) => {
      const rate = link.rateAt(sinr);
      return carry(slot, signal, turn * rate, link.sinrFor(rate));
    },
  { adapts: true },
);

export const rateModels = modelChoice<LinkModel, RateChoice, { adapts: boolean }>()([target, adaptive]);

/** Whether a user may be sent more or less than its QoS rate, under the `rates` of this name. */
export function adapts(rates: string): boolean {
  return rateModels.traitsOf(rates).adapts ?? false;
}
