import { toNanoseconds } from '../engine/time.js';
import type { RunSettings } from '../simulation/settings.js';
import { buildPopulation } from '../world/population.js';
import { fadingModels } from '../world/radio/fading/models.js';
import { SPEED_OF_LIGHT } from '../world/radio/path-loss/path-loss.js';
import { meanSpeed } from '../world/traces/trace.js';

/** The most of an epoch that the slots may wrongly show with fresh groups. */
const TOLERATED = 0.05;

/** The mean speed of the fastest population, in m/s. */
export function fastestSpeed({ users, traces, cell }: RunSettings): number {
  const speeds = users.map((population) => {
    const trace = traces.get(population.name);
    return trace ? meanSpeed(trace) : buildPopulation(population, cell).meanSpeed;
  });
  return Math.max(0, ...speeds);
}

/**
 * The first slot of an epoch meets the groups at their freshest, and stands for its whole length. This is the share of
 * the time that is so counted as fresh, times how far the fading moves on in an epoch (0 to 1).
 */
function freshBias(settings: RunSettings): number {
  const { time, cell, radio } = settings;
  const { memory } = fadingModels.build(radio.fading, cell);
  if (!memory) return 0;
  const lasts = memory.redrawnEvery;
  if (lasts < Infinity) {
    const [epoch, slot] = [time.epoch, time.slot].map(toNanoseconds);
    return Math.max(0, Math.min(epoch, Math.ceil(lasts / slot) * slot) - lasts) / epoch;
  }
  // Clarke (1968): gains correlate as J0(phase)^2, which starts as exp(-phase^2 / 2).
  const phase = (2 * Math.PI * fastestSpeed(settings) * time.epoch * cell.carrier) / SPEED_OF_LIGHT;
  return (time.slot / time.epoch) * -Math.expm1(-(phase ** 2) / 2);
}

/** A warning if too few slots sample an epoch for how fast the fading changes. */
export function coarseSlotWarning(settings: RunSettings): string | undefined {
  if (freshBias(settings) <= TOLERATED * (1 + 1e-9)) return undefined;
  const { slot, epoch } = settings.time;
  const cause = 'the fading changes within an epoch, but so few slots sample it that fresh groups count for too much';
  return `${cause}, which can reverse a comparison; make time.slot at most a twentieth of the epoch (here ${slot} s of ${epoch} s)`;
}
