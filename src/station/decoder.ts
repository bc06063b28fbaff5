// Decoders, which judge each of a slot's signals alone, on the true gains; blocks.ts judges a user's together. The access scheme gives the SINRs.
import type { Access } from './access/access.js';
import { ROUNDING } from './link/link.js';
import type { SignalGroup } from './signals.js';
import type { Slot } from './slot.js';

/** Sets `decoded` for each of a slot's signals. */
export type Decoder = (slot: Slot) => void;

export function reachesThreshold({ sinrs, thresholds }: SignalGroup, position: number): boolean {
  return sinrs[position] * ROUNDING >= thresholds[position];
}

/** Each signal is a transport block of its own, and is decoded if its true SINR reaches the threshold of its rate. */
export function decodeBySinr(access: Access, isOrderFixed: boolean): Decoder {
  return ({ groups }) => {
    for (const group of groups) {
      const { size, rates, decoded } = group;
      for (let k = 0; k < size; k++) decoded[k] = 0;
      if (size > 0) access.setSinrs(group, reachesThreshold, isOrderFixed);
      for (let k = 0; k < size; k++) decoded[k] = +(rates[k] > 0 && reachesThreshold(group, k));
    }
  };
}

/**
 * A shortcut for QoS rates at least powers, where each user is its own receiver. Each signal has just the SINR that it
 * needs at its owner's planned noise over gain, and weaker users' signals were planned for a worse one. So a user
 * decodes exactly if its true noise over gain is at most its planned one.
 */
export const decodeAsPlanned: Decoder = ({ groups }) => {
  for (const { size, rates, noiseOverGains, trueNoiseOverGains, decoded } of groups)
    for (let k = 0; k < size; k++)
      decoded[k] = +(rates[k] > 0 && trueNoiseOverGains[k] <= noiseOverGains[k] * ROUNDING);
};
