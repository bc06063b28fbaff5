// How long a slot is where the scenario does not say. A slot is one sample of the channel, so it must follow how fast that changes.
import { toDb } from '../../common/decibels.js';
import { toNanoseconds, toSeconds, type Nanoseconds } from '../../engine/time.js';
import { Histogram } from '../../metrics/histogram.js';
import { USUAL_SLOT, type RunSettings } from '../../simulation/settings.js';
import { visitRoute, type Trace } from '../../world/mobility/trace.js';
import { buildPopulation } from '../../world/population.js';
import { fadingModels } from '../../world/radio/fading/models.js';
import { SPEED_OF_LIGHT } from '../../world/radio/path-loss/path-loss.js';

/** The first slot of an epoch meets the groups at their freshest, and may stand for no more than this part of it. */
const SLOTS_IN_AN_EPOCH = 20;
/** Clarke's fading keeps a correlation of 0.9 over this many periods of the greatest Doppler shift. */
const DOPPLER_PERIODS = 0.1;

const traceSpeeds = new WeakMap<Trace, number>();

/** The speed that a trace's movers keep to for 99% of their time in motion, so that a jump of one GPS fix does not count. */
function topSpeedOf(trace: Trace): number {
  if (!traceSpeeds.has(trace)) {
    const speeds = new Histogram((speed) => 100 * toDb(speed));
    for (const visit of trace.visits) {
      for (const { start, end, vx, vy } of visitRoute(trace, visit)())
        if (vx || vy) speeds.add(Math.hypot(vx, vy), end - start);
    }
    traceSpeeds.set(trace, speeds.quantiles([0.99])[0] ?? 0);
  }
  return traceSpeeds.get(trace)!;
}

/** Each population's, in m/s. That of a mobility plug-in is not known before a run, and is Infinity. */
export function topSpeeds(settings: RunSettings): number[] {
  return settings.users.map((population) => {
    const trace = settings.traces.get(population.name);
    return trace ? topSpeedOf(trace) : buildPopulation(population, settings).topSpeed;
  });
}

/** The longest slot that samples the simulated fading well. Infinity where that stays as it is within an epoch. */
function slotForFading(settings: RunSettings, epoch: Nanoseconds): Nanoseconds {
  const { cell, radio, users } = settings;
  const { memory } = fadingModels.build(radio.fading, cell);
  if (!memory || users.every(({ gains }) => gains)) return Infinity;
  let slot = Math.min(toNanoseconds(USUAL_SLOT), epoch / SLOTS_IN_AN_EPOCH);
  if (memory.redrawnEvery < Infinity) return memory.redrawnEvery % epoch === 0 ? Infinity : slot;
  const speeds = topSpeeds(settings);
  if (speeds.every((speed) => speed === 0)) return Infinity;
  const doppler = (Math.max(0, ...speeds.filter(Number.isFinite)) * cell.carrier) / SPEED_OF_LIGHT;
  // Halved, as from one of NR's numerologies to the next, so that it still divides the epoch.
  while (toSeconds(slot) * doppler > DOPPLER_PERIODS) slot /= 2;
  return slot;
}

/** The same for recorded gains. A slot is a whole number of their samples. */
function slotsForRecordings({ recordings }: RunSettings, epoch: Nanoseconds): Nanoseconds[] {
  return [...recordings.values()]
    .flatMap(({ files }) => files)
    .map(({ step }) => step * Math.max(1, Math.floor(epoch / SLOTS_IN_AN_EPOCH / step)));
}

/** In s, for an entry with this epoch. A scheduler's slot is its transmission time interval, which no user's speed changes. */
export function defaultSlot(settings: RunSettings, epoch: number, schedules: boolean): number {
  const longest = Math.min(USUAL_SLOT, epoch);
  if (schedules) return longest;
  const span = toNanoseconds(epoch);
  const needed = Math.min(slotForFading(settings, span), ...slotsForRecordings(settings, span));
  return Math.min(longest, toSeconds(Math.max(1, Math.floor(needed))));
}
