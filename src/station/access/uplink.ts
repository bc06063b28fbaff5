// Uplink NOMA, with successive interference cancellation (SIC) at the station. Each signal comes over a link of its
// own, so what counts is its SNR at the station: power x gain / noise.
import { z } from 'zod';
import { defineModel } from '../../input/models.js';
import { Group, nomaPower, type GroupPower } from '../../noma/group.js';
import type { SignalGroup } from '../signals.js';
import type { Access, AccessContext, Judge } from './access.js';

/**
 * A signal meets the weaker users' SNRs as a downlink signal meets the stronger users' powers. So the least SNRs are
 * the downlink's least powers for the reversed group, with every noise over gain a = 1. Under ideal SIC, with target
 * SINRs y, that gives p = y a prod(1 + y) over the weaker users. The total is the downlink's, by the uplink-downlink
 * duality of Jindal, Vishwanath and Goldsmith (2004).
 */
function uplinkPower(residual: number, distortion: number, groupMargin: number): GroupPower {
  // The mirror holds each SNR times the margin, which is what the others are planned to meet.
  const [mirror, mirrorPower] = [new Group(), nomaPower(residual, distortion / groupMargin)];
  return ({ size, noiseOverGains, targets, powers }) => {
    mirror.size = 0;
    for (let k = 0; k < size; k++) mirror.add(k, 1, groupMargin * targets[size - 1 - k]);
    if (!(mirrorPower(mirror) < Infinity)) return Infinity;
    let total = 0;
    for (let k = 0; k < size; k++) {
      powers[k] = targets[k] === 0 ? 0 : (mirror.powers[size - 1 - k] * noiseOverGains[k]) / groupMargin;
      total += powers[k];
    }
    return total;
  };
}

/**
 * Sets each signal's SINR at its last try, and cancels any that are `decoded` already.
 * Cancelling a signal only helps the others, so retrying the rest until no more are
 * decoded gives all that any order could. In a fixed order, decoding stops at the first failure.
 */
function decodeAndCancel(
  group: SignalGroup,
  isDecodable: Judge,
  isOrderFixed: boolean,
  residual: number,
  distortion: number,
): void {
  const { size, powers, trueNoiseOverGains, sinrs, decoded, interference } = group;
  let cancelled = 0;
  for (let k = 0; k < size; k++) {
    if (decoded[k]) cancelled += powers[k] / trueNoiseOverGains[k];
    else sinrs[k] = 0;
  }
  for (let tryAgain = true; tryAgain;) {
    tryAgain = false;
    // The SNRs that are left are summed afresh: taking a strong signal from a total would leave only rounding error.
    let left = 0;
    for (let k = size - 1; k >= 0; k--) {
      interference[k] = left;
      if (powers[k] > 0 && !decoded[k]) left += powers[k] / trueNoiseOverGains[k];
    }
    const floor = 1 + distortion * (left + cancelled);
    for (let k = 0, passedOver = 0; k < size; k++) {
      if (powers[k] === 0 || decoded[k]) continue;
      const snr = powers[k] / trueNoiseOverGains[k];
      sinrs[k] = snr / (floor + passedOver + interference[k] + residual * cancelled);
      if (isDecodable(group, k)) {
        decoded[k] = 1;
        cancelled += snr;
        tryAgain ||= passedOver > 0;
      } else if (isOrderFixed) return;
      else passedOver += snr;
    }
  }
}

/** Powers and rates are planned for SIC in the group's order. With the slot's pilots, the station may use another. */
export const uplinkNoma = defineModel(
  'NOMA, where the base station decodes any signal that it can, cancels it and tries again, unless the order is fixed',
  z.strictObject({ model: z.literal('noma') }),
  (_, { residual, distortion = 0, groupMargin = 1 }: AccessContext): Access => {
    const leastPower = (): GroupPower => uplinkPower(residual, distortion, groupMargin);
    /** The planned SINR of a signal, given the sums of the SNRs before and after it. */
    const sinrOf = (snr: number, before: number, after: number): number =>
      snr / (1 + groupMargin * (after + residual * before) + distortion * (before + snr + after));
    return {
      leastPower,
      leastPowerInEqualTurns: leastPower,
      shareTime() {},
      residual,
      distortion,
      hasOneReceiver: true,
      // Rates are set from the weakest, so that stronger users gain from a signal that is left out. A user's own margin
      // lowers only its own signal: if it lowered the interference to the others too, equal margins would cancel.
      setRates(group, slot, choose) {
        const { size, members, noiseOverGains, powers, interference } = group;
        const { ownMargins } = slot;
        const snrAt = (k: number): number => powers[k] / noiseOverGains[k];
        for (let k = 0, before = 0; k < size; k++) {
          interference[k] = before;
          before += snrAt(k) * ownMargins[members[k]];
        }
        for (let k = size - 1, after = 0; k >= 0; k--) {
          if (powers[k] === 0) continue;
          if (choose(group, k, sinrOf(snrAt(k), interference[k], after), 1, slot))
            after += snrAt(k) * ownMargins[members[k]];
          else powers[k] = 0;
        }
      },
      setSinrs: (group, isDecodable, isOrderFixed) =>
        decodeAndCancel(group, isDecodable, isOrderFixed, residual, distortion),
    };
  },
  { cancels: true },
);
