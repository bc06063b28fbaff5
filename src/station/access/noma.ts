import { z } from 'zod';
import { defineModel } from '../../input/models.js';
import { nomaPower, type Group, type GroupPower } from '../../noma/group.js';
import { ROUNDING } from '../link.js';
import type { Slot } from '../slot.js';
import { isAsPlanned, type Access, type AccessContext } from './access.js';

/** Under SIC a signal meets the signals before it in full, the residual share of those after it, and the distortion of all. */
function interfere(
  { size, members, powers }: Group,
  { interference }: Slot,
  residual: number,
  distortion: number,
): void {
  let before = 0;
  for (let k = 0; k < size; k++) {
    interference[members[k]] = before;
    before += powers[k];
  }
  let after = 0;
  for (let k = size - 1; k >= 0; k--) {
    interference[members[k]] += residual * after + distortion * before;
    after += powers[k];
  }
}

/**
 * A nat for the member at k costs (gap + its SINR) (a + the stronger users' power), times 1 + SINR of each weaker one.
 * With no gap that is least for the strongest (Zhu, Wang, Huang, He, You and Yang 2017), so it alone gets more than its
 * QoS rate, and the next only once it has the link's greatest.
 */
function waterFill(group: Group, level: number, gap: number, greatestSinr: number): number {
  const { size, noiseOverGains, targets, powers } = group;
  let stronger = 0;
  let isNext = true;
  for (let k = 0; k < size; k++) {
    let sinr = targets[k];
    if (isNext) {
      let cost = noiseOverGains[k] + stronger;
      for (let weaker = k + 1; weaker < size; weaker++) cost *= 1 + targets[weaker];
      sinr = Math.max(sinr, Math.min(level / cost - gap, greatestSinr));
      isNext = sinr >= greatestSinr;
    }
    powers[k] = sinr === 0 ? 0 : sinr * (noiseOverGains[k] + stronger);
    stronger += powers[k];
  }
  return stronger;
}

/** A group's signals are sent on top of each other. Each user decodes and cancels them, from the last up to its own. */
export const noma = defineModel(
  'NOMA with successive interference cancellation',
  z.strictObject({ model: z.literal('noma') }),
  (_, { link, residual, distortion = 0 }: AccessContext): Access => {
    const greatestSinr = link.sinrFor(link.maxRate);
    const leastPower = (): GroupPower => nomaPower(residual, distortion);
    return {
      leastPower,
      leastPowerInEqualTurns: leastPower,
      shareTime() {},
      sharing: {
        splitter: (weigh) => weigh,
        waterFill: (group, level) => waterFill(group, level, link.gap, greatestSinr),
        fillsBest: link.gap === 1,
      },
      residual,
      distortion,
      setRates(group, slot, choose) {
        const { size, members, noiseOverGains, powers } = group;
        interfere(group, slot, residual, distortion);
        // A signal must reach its owner, and all before it who have a signal of their own. This is the worst of them.
        let worst = 0;
        for (let k = 0; k < size; k++) {
          if (powers[k] === 0) continue;
          const limiting = Math.max(worst, noiseOverGains[k]);
          if (choose(slot, members[k], powers[k] / (limiting + slot.interference[members[k]]), 1)) worst = limiting;
          else {
            powers[k] = 0;
            interfere(group, slot, residual, distortion);
          }
        }
      },
      decodes({ size, members, powers }, position, { trueNoiseOverGains, interference, thresholds }) {
        const noiseOverGain = trueNoiseOverGains[members[position]];
        for (let k = size - 1; k >= position; k--) {
          const sinr = powers[k] / (noiseOverGain + interference[members[k]]);
          if (sinr * ROUNDING < thresholds[members[k]]) return false;
        }
        return true;
      },
      decodesLeastPowers: isAsPlanned,
    };
  },
  { cancels: true },
);
