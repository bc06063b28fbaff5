import { z } from 'zod';
import { bisect } from '../../common/bisect.js';
import { defineModel } from '../../input/models.js';
import type { Group } from '../../noma/group.js';
import { optimalTurns } from '../../noma/oma.js';
import { ROUNDING, shannonLink, type LinkModel } from '../link/link.js';
import { loneSinr, type Access, type AccessContext, type RateOf } from './access.js';

function shareTime({ size, turns }: Group): void {
  turns.fill(1 / size, 0, size);
}

/** Sets each mean power to turn x noise over gain x snrFor(rate / turn), in W, and returns the total. */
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

/** The shortest turn, up to `longest`, for which `powerIn` is within `limit`. NaN if not even `longest` is. */
function shortestTurn(powerIn: (turn: number) => number, limit: number, longest: number): number {
  if (!(powerIn(longest) <= limit)) return NaN;
  return bisect(
    0,
    longest,
    (turn) => !(powerIn(turn) <= limit),
    (low, high) => high - low <= 1e-12,
  )[1];
}

function takingTurns(link: LinkModel, distortion: number): Access {
  const snrFor = (rate: number): number => {
    const sinr = link.sinrFor(rate);
    return distortion === 0 ? sinr : sinr / Math.max(0, 1 - distortion * sinr);
  };
  const greatestSinr = link.sinrFor(link.maxRate);
  // The turns are those that are best on the Shannon curve.
  const findTurns = (group: Group, rateOf: RateOf): boolean =>
    optimalTurns(group, rateOf, link.maxRate, distortion * link.gap);
  const leastPower = (group: Group, rateOf: RateOf): number =>
    findTurns(group, rateOf) ? powerForTurns(group, snrFor, rateOf) : Infinity;
  /** Gives a member over its limit the shortest turn that fits, and others the rest. Undefined if time runs out. */
  const withinLimits = (group: Group, rateOf: RateOf, limitOf: RateOf): number | undefined => {
    const { size, members, noiseOverGains, turns, powers } = group;
    const held = new Map<number, number>();
    for (let [left, total] = [1, leastPower(group, rateOf)]; total < Infinity;) {
      const over = powers.findIndex((power, k) => k < size && power > limitOf(members[k]) * ROUNDING);
      if (over < 0) return total;
      const member = members[over];
      const turn = shortestTurn((t) => t * noiseOverGains[over] * snrFor(rateOf(member) / t), limitOf(member), left);
      if (!(turn < left)) return undefined;
      held.set(member, turn);
      left -= turn;
      if (!findTurns(group, (other) => (held.has(other) ? 0 : rateOf(other) / left))) return undefined;
      for (let k = 0; k < size; k++) turns[k] = held.get(members[k]) ?? left * turns[k];
      total = powerForTurns(group, snrFor, rateOf);
    }
    return undefined;
  };
  return {
    leastPower: (rateOf, limitOf) => (group) =>
      (limitOf && withinLimits(group, rateOf, limitOf)) ?? leastPower(group, rateOf),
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
      isWaterFillingOptimal: true,
    },
    residual: 0,
    distortion,
    setRates(group, slot, choose) {
      const { size, noiseOverGains, turns, powers } = group;
      for (let k = 0; k < size; k++) {
        if (!(powers[k] > 0)) continue;
        if (turns[k] === 0) throw new Error('the power control gave a signal power but no turn; see sendPowers');
        const sinr = loneSinr(powers[k] / turns[k] / noiseOverGains[k], distortion);
        if (!choose(group, k, sinr, turns[k], slot)) powers[k] = 0;
      }
    },
    setSinrs({ size, turns, powers, rates, trueNoiseOverGains, sinrs }) {
      for (let k = 0; k < size; k++)
        if (rates[k] > 0) sinrs[k] = loneSinr(powers[k] / turns[k] / trueNoiseOverGains[k], distortion);
    },
  };
}

/** Orthogonal multiple access by time division (TDMA): users take turns. A user's power is a mean over the slot. */
export const oma = defineModel(
  'OMA, taking turns',
  z.strictObject({ model: z.literal('oma') }),
  // A rate table's steps can make a smaller group dearer, but never cheaper than on the Shannon curve, the floor.
  (_, { link, distortion = 0 }: AccessContext): Access => ({
    ...takingTurns(link, distortion),
    floor: takingTurns(shannonLink(link.gap, link.maxRate), distortion),
  }),
  { takesTurns: true },
);
