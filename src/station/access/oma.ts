import { z } from 'zod';
import { defineModel } from '../../input/models.js';
import type { Group } from '../../noma/group.js';
import { optimalTurns } from '../../noma/oma.js';
import { ROUNDING, shannonLink, type LinkModel } from '../link.js';
import { isAsPlanned, loneSinr, type Access, type AccessContext, type RateOf } from './access.js';

function shareTime({ size, turns }: Group): void {
  turns.fill(1 / size, 0, size);
}

/** In its turn a member must go at its rate over its share of the time. Returns the total of the mean powers. */
function powerForTurns(
  { size, members, noiseOverGains, turns, powers }: Group,
  snrFor: (rate: number) => number,
  rateOf: RateOf,
): number {
  let total = 0;
  for (let k = 0; k < size; k++) {
    const rate = rateOf(members[k]);
    powers[k] = rate === 0 ? 0 : turns[k] * noiseOverGains[k] * snrFor(rate / turns[k]);
    total += powers[k];
  }
  return total;
}

function takingTurns(link: LinkModel, distortion: number): Access {
  const snrFor = (rate: number): number => {
    const sinr = link.sinrFor(rate);
    return distortion === 0 ? sinr : sinr / Math.max(0, 1 - distortion * sinr);
  };
  const greatestSinr = link.sinrFor(link.maxRate);
  return {
    // The turns are those that are best on the Shannon curve.
    leastPower: (rateOf) => (group) =>
      optimalTurns(group, rateOf, link.maxRate, distortion * link.gap)
        ? powerForTurns(group, snrFor, rateOf)
        : Infinity,
    leastPowerInEqualTurns: (rateOf) => (group) => {
      shareTime(group);
      return powerForTurns(group, snrFor, rateOf);
    },
    shareTime,
    sharing: {
      // Each turn has the channel's whole power.
      splitter: () => (group) => {
        shareTime(group);
        group.powers.fill(1, 0, group.size);
      },
      // Each turn is a channel of its own, so this is plain water-filling above the QoS rates.
      waterFill({ size, members, noiseOverGains, turns, powers }, level, { grants: { needs } }) {
        let total = 0;
        for (let k = 0; k < size; k++) {
          const needed = link.sinrFor(needs[members[k]] / turns[k]);
          const sinr = Math.max(needed, Math.min(level / noiseOverGains[k] - link.gap, greatestSinr));
          total += powers[k] = turns[k] * noiseOverGains[k] * sinr;
        }
        return total;
      },
      fillsBest: true,
    },
    residual: 0,
    distortion,
    setRates({ size, members, noiseOverGains, turns, powers }, slot, choose) {
      for (let k = 0; k < size; k++) {
        if (!(powers[k] > 0)) continue;
        if (turns[k] === 0) throw new Error('the power control gave a signal power but no turn; see sendPowers');
        const sinr = loneSinr(powers[k] / turns[k] / noiseOverGains[k], distortion);
        if (!choose(slot, members[k], sinr, turns[k])) powers[k] = 0;
      }
    },
    decodes({ members, turns, powers }, k, { trueNoiseOverGains, thresholds }) {
      const sinr = loneSinr(powers[k] / turns[k] / trueNoiseOverGains[members[k]], distortion);
      return sinr * ROUNDING >= thresholds[members[k]];
    },
    decodesLeastPowers: isAsPlanned,
  };
}

/** A group's users take turns, so each has only its own signal to decode. Its power is a mean over the slot. */
export const oma = defineModel(
  z.strictObject({ model: z.literal('oma') }),
  // The steps of a table can make turns dearer for fewer users, but never cheaper than its curve.
  (_, { link, distortion = 0 }: AccessContext): Access => ({
    ...takingTurns(link, distortion),
    floor: takingTurns(shannonLink(link.gap, link.maxRate), distortion),
  }),
  { takesTurns: true },
);
