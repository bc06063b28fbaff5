// NOMA in the uplink. Each signal comes over a link of its own, so what counts is its SNR at the station: its power over its
// noise over gain.
import { z } from 'zod';
import { defineModel } from '../../input/models.js';
import { Group, nomaPower, type GroupPower } from '../../noma/group.js';
import { ROUNDING } from '../link.js';
import type { Access, AccessContext } from './access.js';

/**
 * A signal meets the weaker users' SNRs as one in the downlink meets the stronger users' powers. So the least SNRs are the
 * downlink's least powers, for the group in reverse and with every a at 1. Under ideal SIC that is p = y a times the product of 1 + y
 * over the weaker users, whose sum is the downlink's (the duality of Jindal, Vishwanath and Goldsmith 2004).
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

/** The station decodes a group from its strongest user to its weakest, and cancels each signal that it has decoded. */
export const uplinkNoma = defineModel(
  'NOMA, where the base station decodes them in turn and a signal that fails spoils those after it',
  z.strictObject({ model: z.literal('noma') }),
  (_, { residual, distortion = 0, groupMargin = 1 }: AccessContext): Access => {
    const leastPower = (): GroupPower => uplinkPower(residual, distortion, groupMargin);
    /** Of the signal at a position, given the sums of the SNRs before and after it, which count `doubt` times. */
    const sinrOf = (snr: number, before: number, after: number, doubt: number): number =>
      snr / (1 + doubt * (after + residual * before) + distortion * (before + snr + after));
    return {
      leastPower,
      leastPowerInEqualTurns: leastPower,
      shareTime() {},
      residual,
      distortion,
      hasOneReceiver: true,
      // From the weakest, so that the stronger gain from one that is left out. A user's own margin lowers only its own signal:
      // if it lowered what the others meet too, equal margins would cancel.
      setRates({ size, members, noiseOverGains, powers }, slot, choose) {
        const { interference, ownMargins } = slot;
        const snrAt = (k: number): number => powers[k] / noiseOverGains[k];
        for (let k = 0, before = 0; k < size; k++) {
          interference[members[k]] = before;
          before += snrAt(k) * ownMargins[members[k]];
        }
        for (let k = size - 1, after = 0; k >= 0; k--) {
          if (powers[k] === 0) continue;
          if (choose(slot, members[k], sinrOf(snrAt(k), interference[members[k]], after, groupMargin), 1))
            after += snrAt(k) * ownMargins[members[k]];
          else powers[k] = 0;
        }
      },
      decodes({ size, members, powers }, position, { trueNoiseOverGains, thresholds }) {
        let [before, after] = [0, 0];
        for (let k = 0; k < size; k++) {
          const snr = powers[k] === 0 ? 0 : powers[k] / trueNoiseOverGains[members[k]];
          if (k < position) before += snr;
          else if (k > position) after += snr;
        }
        const snr = powers[position] / trueNoiseOverGains[members[position]];
        return sinrOf(snr, before, after, 1) * ROUNDING >= thresholds[members[position]];
      },
    };
  },
  { cancels: true },
);
