// Simulated annealing for ideal NOMA, whose closed forms let the kernel weigh a move in a few operations.
import { median } from 'simple-statistics';
import { loadKernel } from '../../common/package-info.js';
import { plannedSinr, type Instant } from '../../noma/grouping.js';
import { evenShare, indexes } from '../placing.js';
import { cooled, feeOf, type AnnealSettings } from './schedule.js';

/** The first temperature of a fresh and of a warm start, as shares of the median group's power. */
const FRESH_START = 0.22;
const WARM_START = 0.1;
/** The share of the sweeps, at the end, that take only improvements. */
const QUENCH = 0.03;
/** The number of sweeps at effort 1. Each sweep tries as many moves as there are users. */
const SWEEPS = 1280;
/** Fewer sweeps after the first epoch: the last grouping is a start, and gains drift by more than polishing saves. */
const LATER_SWEEPS = 880;
/** The users' turns to try a move are shared out anew after this many sweeps. In the quench everyone has one. */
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
    const fee = feeOf(settings, freshPower / users);
    if (fee > 0) kernel.charge(fee);
    const initial = settings.warm && kernel.startAtHome() ? WARM_START : FRESH_START;
    const sweeps = Math.ceil((settings.warm ? LATER_SWEEPS : SWEEPS) * settings.effort);
    for (let done = 1; done <= sweeps; done++) {
      const progress = done / sweeps / (1 - QUENCH);
      if (progress >= 1) kernel.giveEveryoneATurn();
      else if (done % SWEEPS_A_PLAN === 0) kernel.favourTheCostly();
      kernel.sweep(progress < 1 ? scale * initial * cooled(initial, progress) : 0);
    }
  }
  return new Int32Array(kernel.memory.buffer, kernel.best.value >>> 0, users).slice();
}
