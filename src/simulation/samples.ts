import { toNanoseconds, type Nanoseconds } from '../engine/time.js';
import type { AttachedUser } from '../network/network.js';
import type { Broadcast, SlotRecord, TrackPoint } from '../network/records.js';
import { ROUNDING } from '../station/link.js';
import type { Stages } from '../station/stages.js';
import { OUTAGE_CAUSES, type Slot, type Station, type Terminal } from '../station/station.js';
import type { World } from '../world/world.js';
import type { RunSettings } from './settings.js';

/** The most frames that a run gives. */
const FRAMES = 150;
/** The share of a run's signals that may sit at the link's top rate without a warning. */
const TOLERATED_AT_THE_TOP = 0.1;

/** Frames that all fell on epochs would show the groups only at their freshest, so the step shares no factor with them. */
function slotsPerFrame({ time }: RunSettings): number {
  const [duration, warmup, epoch, slot] = [time.duration, time.warmup, time.epoch, time.slot].map(toNanoseconds);
  const common = (a: number, b: number): number => (b === 0 ? a : common(b, a % b));
  let step = Math.ceil((duration - warmup) / slot / FRAMES);
  while (common(step, Math.ceil(epoch / slot)) > 1) step++;
  return step;
}

/** Looks closer at a station's slots once they are sent: for frames, tracks and a warning. It changes no figure. */
export class Samples {
  private readonly slotsPerFrame: number;
  private slotsAfterWarmup: number = 0;
  private tracksDue: Nanoseconds = 0;
  /** After the warm-up: all signals, and those that the top rate held back on a shared channel. */
  private signals: number = 0;
  private capped: number = 0;

  constructor(
    private readonly settings: RunSettings,
    private readonly stages: Stages,
    private readonly station: Station<AttachedUser>,
    private readonly world: Pick<World, 'redrawn'>,
    private readonly out: Broadcast,
  ) {
    this.slotsPerFrame = slotsPerFrame(settings);
  }

  note(now: Nanoseconds, slot: Required<SlotRecord>): void {
    const { out, stages, settings } = this;
    if (now >= this.tracksDue && settings.record.users !== undefined && out.tracks$.observed) {
      const period = toNanoseconds(settings.record.users);
      this.tracksDue = (Math.floor(now / period) + 1) * period;
      this.track(slot.time);
    }
    if (slot.warmup) return;
    // Drops have no order, so the first stands for all.
    if (this.slotsAfterWarmup++ % this.slotsPerFrame === 0 && !this.world.redrawn && out.frames$.observed)
      this.frame(slot);
    if (stages.adapts && stages.superposes) this.countCapped(slot);
  }

  /** Once the run is over. */
  warn(): void {
    if (this.capped <= TOLERATED_AT_THE_TOP * this.signals) return;
    this.out.warnings$.next(
      "in some runs over a tenth of the signals share a channel at the link's top rate. That caps each signal and not their sum, " +
        'so NOMA can lead OMA from the cap alone; lower the power, or check with "radio: { link: shannon }"',
    );
  }

  private track(time: number): void {
    for (const terminal of this.station.terminals) {
      const { id, channel, handset, path } = terminal;
      const { power, rate, decodedRate, outage } = this.resultOf(terminal);
      const { x, y } = handset.track;
      const gain = channel < 0 ? null : path.trueGain(channel);
      this.out.tracks$.next({ time, id, x, y, channel, gain, power, rate, decodedRate, outage });
    }
  }

  private frame({ time, warmup, power: total }: SlotRecord): void {
    const { terminals, slot } = this.station;
    const pces = this.stages.control.isLeast ? pcesIn(slot) : undefined;
    const users = terminals.map((terminal) => {
      const { id, channel, handset } = terminal;
      const { power, rate, outage } = this.resultOf(terminal);
      const { x, y } = handset.track;
      return { id, x, y, rate, channel, power, pce: pces?.get(terminal) ?? 0, outage };
    });
    // A user with recorded gains has no place to be drawn at.
    this.out.frames$.next({ time, warmup, power: total, users: users.filter(({ x }) => !Number.isNaN(x)) });
  }

  private resultOf({ seat }: Terminal): Pick<TrackPoint, 'power' | 'rate' | 'decodedRate' | 'outage'> {
    const { powers, needs, rates, causes } = this.station.table;
    return { power: powers[seat], rate: needs[seat], decodedRate: rates[seat], outage: OUTAGE_CAUSES[causes[seat]] };
  }

  private countCapped({ duration, scheduled }: Required<SlotRecord>): void {
    const { groups, rates } = this.station.slot;
    const weight = toNanoseconds(duration) / toNanoseconds(this.settings.time.slot);
    this.signals += weight * scheduled;
    for (const { size, members } of groups) {
      let [sent, fast] = [0, 0];
      for (let k = 0; k < size; k++) {
        if (rates[members[k]] > 0) sent++;
        if (rates[members[k]] * ROUNDING >= this.stages.link.maxRate) fast++;
      }
      if (sent > 1) this.capped += weight * fast;
    }
  }
}

/** What each user that was sent a signal added to its group's power. Only least powers give that a meaning. */
function pcesIn({ groups, grants }: Slot): Map<Terminal, number> {
  const pces = new Map<Terminal, number>();
  for (const group of groups) {
    for (let k = 0; k < group.size; k++)
      if (group.powers[k] > 0) pces.set(grants.terminals[group.members[k]], group.pceAt(k));
  }
  return pces;
}
