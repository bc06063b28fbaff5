// The default length of a slot. A slot is one sample of the channel, so it must follow how fast the channel changes.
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
import { linkGoesBySlot } from './link.js';

type Slotted = Pick<EntrySettings, 'station' | 'role'>;

/** The fewest slots in an epoch. The first slot meets the groups at their freshest, so must not weigh too much. */
const SLOTS_IN_AN_EPOCH = 20;
/** Clarke's fading keeps a correlation of 0.9 over a time of DOPPLER_PERIODS / f_D, for a Doppler shift of f_D. */
const DOPPLER_PERIODS = 0.1;

const traceSpeeds = new WeakMap<Trace, number>();

/** The 99th percentile of a trace's speed over its time in motion, in m/s, so that one wild GPS fix does not count. */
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

/** Each population's top speed, in m/s. That of a mobility plug-in is not known before a run, and is Infinity. */
export function topSpeeds(settings: RunSettings): number[] {
  return settings.users.map((population) => {
    const trace = settings.traces.get(population.name);
    return trace ? topSpeedOf(trace) : buildPopulation(population, settings).topSpeed;
  });
}

/** The longest slot that samples the simulated fading well. Infinity if the fading is constant within an epoch. */
function slotForFading(settings: RunSettings, epoch: Nanoseconds): Nanoseconds {
  const { cell, radio, users } = settings;
  const { memory } = fadingModels.build(radio.fading, cell);
  if (!memory || users.every(({ gains }) => gains)) return Infinity;
  let slot = Math.min(toNanoseconds(USUAL_SLOT), epoch / SLOTS_IN_AN_EPOCH);
  if (memory.redrawnEvery < Infinity) return memory.redrawnEvery % epoch === 0 ? Infinity : slot;
  const speeds = topSpeeds(settings);
  if (speeds.every((speed) => speed === 0)) return Infinity;
  const doppler = (Math.max(0, ...speeds.filter(Number.isFinite)) * cell.carrier) / SPEED_OF_LIGHT;
  // The slot is halved, as from one NR numerology to the next, so that it still divides the epoch.
  while (toSeconds(slot) * doppler > DOPPLER_PERIODS) slot /= 2;
  return slot;
}

/**
 * The share of time wrongly counted as having fresh groups, since an epoch's first slot is sampled at its start. For
 * Doppler fading it is (slot / epoch) (1 - rho), where rho approximates the gains' correlation over one epoch.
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

/** For each recording, the longest slot of whole samples that is at most `longest`, or else one sample. */
function slotsForRecordings({ recordings }: RunSettings, longest: Nanoseconds): Nanoseconds[] {
  return [...recordings.values()]
    .flatMap(({ files }) => files)
    .map(({ step }) => step * Math.max(1, Math.floor(longest / step)));
}

/** Why an entry's slot is part of the system, if it is, so that a shorter one gives other figures, not finer ones. */
function whatGoesBySlot(settings: RunSettings, { station, role }: Slotted): string | undefined {
  if (!role.holdsGroups) return 'a scheduler chooses once a slot';
  if (someTraffic(settings.users, 'hasPackets')) return "a packet's delay runs to the end of a slot";
  if (cellCount(settings) > 1 && !station.settle) return 'a cell knows the interference of the last slot';
  if ('failures' in rateModelOf(station.rates)) return 'margins take a step in each slot';
  if (linkGoesBySlot(settings)) return "the link's rates depend on the slot";
  const predicts = !predictorModels.traitsOf(station.predictor.model).usesLastReport;
  return predicts && settings.radio.csi.period === undefined ? 'a predictor gets a report in each slot' : undefined;
}

/** An entry's default slot, in s. If results depend on it, it stays the usual one unless too coarse, for fairness. */
export function defaultSlot(settings: RunSettings, entry: Slotted): number {
  const { epoch = settings.time.epoch } = entry.station;
  const usual = Math.min(USUAL_SLOT, epoch);
  if (!entry.role.holdsGroups) return usual;
  const [span, longest] = [epoch, usual].map(toNanoseconds);
  const staysUsual =
    whatGoesBySlot(settings, entry) && !isTooCoarse({ ...settings, time: { ...settings.time, epoch, slot: usual } });
  const needed = staysUsual
    ? slotsForRecordings(settings, longest)
    : [slotForFading(settings, span), ...slotsForRecordings(settings, Math.min(longest, span / SLOTS_IN_AN_EPOCH))];
  return toSeconds(Math.max(1, Math.floor(Math.min(longest, ...needed))));
}

/** Throws a KeyError if entries whose results depend on the slot got different default slots, and so cannot compare. */
export function checkDefaultSlots(points: Pick<Point, 'settings' | 'entries' | 'has'>[]): void {
  const causes = new Map<number, string>();
  for (const { settings, entries, has } of points) {
    for (const entry of has.slot ? [] : entries) {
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
