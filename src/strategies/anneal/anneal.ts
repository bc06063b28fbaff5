import { median } from 'simple-statistics';
import { z } from 'zod';
import { loadKernel } from '../../common/package-info.js';
import { checkBounds, scalar } from '../../input/fields.js';
import { parseNumber } from '../../input/numbers.js';
import { parseQuantity } from '../../input/units.js';
import { plannedSinr, type Instant } from '../../noma/grouping.js';
import { defineBuiltIn } from '../contract.js';
import { evenShare, indexes, presentChannels } from '../placing.js';

/** Temperatures, as shares of the median group's power. */
const FRESH_START = 0.22;
const WARM_START = 0.1;
const FINAL = 0.02;
/** The share of the sweeps, at the end, that take only improvements. */
const QUENCH = 0.03;
/** At effort 1. Each sweep tries as many moves as there are users. */
const SWEEPS = 1280;
/** After a run's first epoch. The last grouping is then a start to beat, and the gains move on by more than the last polish saves. */
const LATER_SWEEPS = 880;
/** The turns are shared out anew this often. In the quench everyone has one. */
const SWEEPS_A_PLAN = 8;

/** The exports of kernel/index.ts. An array is a global that holds its address. */
interface AnnealKernel extends Record<'noiseOverGains' | 'targets' | 'homes' | 'best', { value: number }> {
  memory: WebAssembly.Memory;
  open(users: number, channels: number, capacity: number): void;
  startFresh(noise: number, seed: number): number;
  charge(fee: number): void;
  startAtHome(): number;
  groupPower(channel: number): number;
  sweep(temperature: number): void;
  favourTheCostly(): void;
  giveEveryoneATurn(): void;
}

let loaded: AnnealKernel | undefined;

interface AnnealSettings {
  effort: number;
  /** Each user's channel at the last epoch, or -1. */
  previous?: ArrayLike<number>;
  /** Whether to start from `previous` where that beats a fresh start. */
  warm?: boolean;
  /** What leaving its previous channel costs a user, in W, given the mean power a user of a fresh start. */
  fee?: (meanPower: number) => number;
}

/** Each user's channel in the cheapest grouping, by power plus fees, that simulated annealing meets. */
export function annealed(instant: Instant, settings: AnnealSettings, random: () => number): Int32Array {
  const { channels } = instant;
  const users = instant.users.length;
  if (users === 0) return new Int32Array();
  const kernel = (loaded ??= loadKernel<AnnealKernel>('anneal'));
  // Power grows exponentially with a group's size, so seats for far more than an even share would only cost memory.
  kernel.open(users, channels, Math.min(instant.maxGroupSize, users, Math.max(256, 4 * evenShare(instant))));
  const { buffer } = kernel.memory;
  new Float64Array(buffer, kernel.noiseOverGains.value >>> 0, users * channels).set(instant.gains);
  new Float64Array(buffer, kernel.targets.value >>> 0, users).set(instant.users.map(plannedSinr));
  new Int32Array(buffer, kernel.homes.value >>> 0, users).fill(-1).set(settings.previous ?? []);

  const freshPower = kernel.startFresh(instant.noise, random() * 2 ** 32);
  if (freshPower > 0 && freshPower < Infinity) {
    const powers = indexes(channels).map((channel) => kernel.groupPower(channel));
    const scale = median(powers.filter((power) => power > 0));
    const fee = Math.min(1e290, settings.fee?.(freshPower / users) ?? 0);
    if (fee > 0) kernel.charge(fee);
    const initial = settings.warm && kernel.startAtHome() ? WARM_START : FRESH_START;
    const sweeps = Math.ceil((settings.warm ? LATER_SWEEPS : SWEEPS) * settings.effort);
    for (let done = 1; done <= sweeps; done++) {
      const progress = done / sweeps / (1 - QUENCH);
      if (progress >= 1) kernel.giveEveryoneATurn();
      else if (done % SWEEPS_A_PLAN === 0) kernel.favourTheCostly();
      kernel.sweep(progress < 1 ? scale * initial * (FINAL / initial) ** progress : 0);
    }
  }
  return new Int32Array(kernel.memory.buffer, kernel.best.value >>> 0, users).slice();
}

/** A fixed power, plus a share of the mean power a user. One of the two is 0. */
export class MoveCost {
  constructor(
    readonly watts: number,
    readonly share: number,
  ) {}
}

const moveCost = scalar(['power'], (input): MoveCost => {
  const share = parseNumber(String(input));
  const watts = share === undefined ? parseQuantity(input, 'power').value : 0;
  checkBounds(input, share ?? watts, { min: 0 });
  return new MoveCost(watts, share ?? 0);
});

const options = z.object({
  effort: z
    .number()
    .positive()
    .max(1e6)
    .default(1)
    .describe('Scales the number of moves tried, and so the time taken.'),
  move_cost: moveCost
    .prefault(0)
    .describe('What a change of channel must save: a power, or a bare number for that share of the mean power a user.'),
  start: z
    .enum(['previous', 'fresh'])
    .default('previous')
    .describe('Start from the last grouping where that beats a fresh start, or always afresh.'),
});

export const anneal = defineBuiltIn({
  name: 'anneal',
  words:
    "simulated annealing for the least power, at an effort of {effort}[, with a cost of {move_cost} for each change of channel (without a unit, a share of the mean power of a user)], {start|previous: starting from the last grouping|fresh: starting afresh|*: starting from each user's best channel}",
  description: 'Recommended. Simulated annealing over chains of moves: close to the optimum, and fast.',
  groupsForNoma: true,
  options,
  create:
    ({ options: { effort, move_cost, start }, random }) =>
    (cell) => {
      const previous = presentChannels(cell);
      const warm = start === 'previous' && previous.some((channel) => channel >= 0);
      const fee = (meanPower: number): number => move_cost.watts + move_cost.share * meanPower;
      return annealed(cell, { effort, previous, warm, fee }, random);
    },
});
