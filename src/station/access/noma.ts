import { z } from 'zod';
import { defineModel } from '../../input/models.js';
import { nomaPower, type Group, type GroupPower } from '../../noma/group.js';
import { ROUNDING } from '../link/link.js';
import type { SignalGroup } from '../signals.js';
import type { Access, AccessContext } from './access.js';

/** Sets each signal's interference under SIC: the stronger users' power + residual x the weaker + distortion x all. */
function interfere({ size, powers, interference }: SignalGroup, residual: number, distortion: number): void {
  let before = 0;
  for (let k = 0; k < size; k++) {
    interference[k] = before;
    before += powers[k];
  }
  let after = 0;
  for (let k = size - 1; k >= 0; k--) {
    interference[k] += residual * after + distortion * before;
    after += powers[k];
  }
}

/** The true SINR of one step of SIC: that of the signal at `position`, at the user who is at `receiver`. */
function stepSinr(
  { powers, trueNoiseOverGains, interference }: SignalGroup,
  receiver: number,
  position: number,
): number {
  return powers[position] / (trueNoiseOverGains[receiver] + interference[position]);
}

/** A user reaches its own signal only if it can cancel each weaker user's, at the rate planned on this channel. */
function setSinrs(group: SignalGroup): void {
  const { size, rates, thresholds, sinrs } = group;
  for (let receiver = 0; receiver < size; receiver++) {
    if (rates[receiver] === 0) continue;
    let step = size - 1;
    while (step > receiver && stepSinr(group, receiver, step) * ROUNDING >= thresholds[step]) step--;
    sinrs[receiver] = step === receiver ? stepSinr(group, receiver, receiver) : 0;
  }
}

/**
 * Water-filling. One more nat for member k costs (gap + SINR_k) (a_k + the stronger users' power) prod(1 + SINR) over
 * the weaker users. With no gap that cost is least for the strongest (Zhu, Wang, Huang, He, You and Yang 2017), so it
 * alone gets more than its QoS rate, and the next member only once the strongest has the link's greatest rate.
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

/** Superposition coding with successive interference cancellation (SIC), from the weakest user's signal upwards. */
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
        isWaterFillingOptimal: link.gap === 1,
      },
      residual,
      distortion,
      setRates(group, slot, choose) {
        const { size, noiseOverGains, powers, interference } = group;
        interfere(group, residual, distortion);
        // A signal must reach its owner and each earlier member who is sent. `worst` is their greatest noise over gain.
        let worst = 0;
        for (let k = 0; k < size; k++) {
          if (powers[k] === 0) continue;
          const limiting = Math.max(worst, noiseOverGains[k]);
          if (choose(group, k, powers[k] / (limiting + interference[k]), 1, slot)) worst = limiting;
          else {
            powers[k] = 0;
            interfere(group, residual, distortion);
          }
        }
      },
      setSinrs,
    };
  },
  { cancels: true },
);
