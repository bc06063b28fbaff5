// How long a slot is where the scenario does not say. A slot is one sample of the channel, so it must follow how fast that changes.
import { toDb } from '../../common/decibels.js';
import { KeyError } from '../../common/errors.js';
import { toNanoseconds, toSeconds, type Nanoseconds } from '../../engine/time.js';
import { Histogram } from '../../metrics/histogram.js';
import { USUAL_SLOT, type RunSettings } from '../../simulation/settings.js';
import { predictorModels } from '../../station/predictor/models.js';
import { rateModelOf } from '../../station/rates.js';
import type { EntrySettings } from '../../station/settings.js';
import { visitRoute, type Trace } from '../../world/mobility/trace.js';
import { cellCount } from '../../world/network.js';
import { buildPopulation } from '../../world/population.js';
import { fadingModels } from '../../world/radio/fading/models.js';
import { SPEED_OF_LIGHT } from '../../world/radio/path-loss/path-loss.js';
import { someTraffic } from '../../world/traffic.js';
import type { Point } from '../scenario.js';

type Slotted = Pick<EntrySettings, 'station' | 'schedules'>;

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
  const phase = (2 * Math.PI * Math.max(...topSpeeds(settings)) * time.epoch * cell.carrier) / SPEED_OF_LIGHT;
  return (time.slot / time.epoch) * -Math.expm1(-(phase ** 2) / 2);
}

/** Whether fresh groups would count for so much that they could reverse a comparison. */
export function isTooCoarse(settings: RunSettings): boolean {
  return freshBias(settings) > (1 + 1e-9) / SLOTS_IN_AN_EPOCH;
}

/** The longest whole number of each recording's samples within `longest`, or else one sample. */
function slotsForRecordings({ recordings }: RunSettings, longest: Nanoseconds): Nanoseconds[] {
  return [...recordings.values()]
    .flatMap(({ files }) => files)
    .map(({ step }) => step * Math.max(1, Math.floor(longest / step)));
}

/** What makes an entry's slot a property of the system, so that another slot gives other figures, and not just finer ones. */
function whatGoesBySlot(settings: RunSettings, { station, schedules }: Slotted): string | undefined {
  if (schedules) return 'a scheduler chooses once a slot';
  if (someTraffic(settings.users, 'hasPackets')) return "a packet's delay runs to the end of a slot";
  if (cellCount(settings) > 1 && !station.settle) return 'a cell knows the interference of the last slot';
  if ('failures' in rateModelOf(station.rates)) return 'margins take a step in each slot';
  const predicts = !predictorModels.traitsOf(station.predictor.model).usesLastReport;
  return predicts && settings.radio.csi.period === undefined ? 'a predictor gets a report in each slot' : undefined;
}

/** In s. Where the system goes by the slot, it stays the usual one unless that is too coarse, so that speeds and epochs compare fairly. */
export function defaultSlot(settings: RunSettings, entry: Slotted): number {
  const { epoch = settings.time.epoch } = entry.station;
  const usual = Math.min(USUAL_SLOT, epoch);
  if (entry.schedules) return usual;
  const [span, longest] = [epoch, usual].map(toNanoseconds);
  const staysUsual =
    whatGoesBySlot(settings, entry) && !isTooCoarse({ ...settings, time: { ...settings.time, epoch, slot: usual } });
  const needed = staysUsual
    ? slotsForRecordings(settings, longest)
    : [slotForFading(settings, span), ...slotsForRecordings(settings, Math.min(longest, span / SLOTS_IN_AN_EPOCH))];
  return toSeconds(Math.max(1, Math.floor(Math.min(longest, ...needed))));
}

/** Throws a KeyError where entries that go by the slot got different ones by default, so that a comparison would be one of slots. */
export function checkDefaultSlots(points: Pick<Point, 'settings' | 'entries' | 'has'>[]): void {
  const causes = new Map<number, string>();
  for (const { settings, entries, has } of points) {
    for (const entry of settings.timed && !has.slot ? entries : []) {
      const cause = whatGoesBySlot(settings, entry);
      if (cause) causes.set(entry.station.slot ?? settings.time.slot, cause);
    }
  }
  if (causes.size < 2) return;
  const [shortest, longest] = [Math.min(...causes.keys()), Math.max(...causes.keys())];
  throw new KeyError(
    ['time'],
    `the epochs or speeds that are compared call for slots from ${shortest} to ${longest} s, and ${causes.get(shortest)}, so all need the same; write "slot: ${shortest} s" here`,
    true,
  );
}
