import { toNanoseconds, type Nanoseconds } from '../engine/time.js';
import type { AttachedUser } from '../network/attached-user.js';
import { FailureTally } from '../network/failure-tally.js';
import type { InterferedUser } from '../network/interference.js';
import type { Network } from '../network/network.js';
import type { Broadcast, Frame, SlotRecord } from '../network/records.js';
import { ROUNDING } from '../station/link.js';
import type { EntrySettings } from '../station/settings.js';
import type { Slot } from '../station/slot.js';
import type { Stages } from '../station/stages.js';
import { OUTAGE_CAUSES, type Terminal } from '../station/users.js';
import { regionOf } from '../world/network.js';
import { onMap, type Region } from '../world/region/region.js';
import type { World } from '../world/world.js';
import type { RunSettings } from './settings.js';

/** The most frames that a run gives. */
const FRAMES = 150;
/** The share of a run's signals that may sit at the link's top rate without a warning. */
const TOLERATED_AT_THE_TOP = 0.1;
/** The same for the share of a scheduler's grants that go to users who cannot be sent. */
const TOLERATED_WASTE = 0.002;

/** It comes of how one entry sends, so a campaign says which. */
export const MISSED_TARGET: string =
  'over twice as many signals failed as the outage target allows, in all or in one population; in a few short runs that can be chance, and otherwise the predictor trusted itself too much, so the power is not that of the target; see the limits under "Prediction" in docs/model.md';

/** Frames that all fell on epochs would show the groups only at their freshest, so the step shares no factor with them. */
function slotsPerFrame({ time }: RunSettings): number {
  const [duration, warmup, epoch, slot] = [time.duration, time.warmup, time.epoch, time.slot].map(toNanoseconds);
  const common = (a: number, b: number): number => (b === 0 ? a : common(b, a % b));
  let step = Math.ceil((duration - warmup) / slot / FRAMES);
  while (common(step, Math.ceil(epoch / slot)) > 1) step++;
  return step;
}

/** Looks closer at the slots once they are sent: for frames, tracks and warnings. It changes no figure. */
export class Samples {
  private readonly slotsPerFrame: number;
  private readonly region: Region;
  /** Whether two signals on one channel can both have the link's top rate. */
  private readonly mayDoubleTheCap: boolean;
  /** Whether a scheduler could have known of every pause that its grants meet. */
  private readonly watchesWaste: boolean;
  private slotsAfterWarmup: number = 0;
  private tracksDue: Nanoseconds = 0;
  /** After the warm-up: all signals, and those that the top rate held back on a shared channel. */
  private signals: number = 0;
  private capped: number = 0;
  /** The same of a scheduler's grants in a network: all, and those of paused users. */
  private grants: number = 0;
  private wasted: number = 0;
  /** The same under an outage target. */
  private readonly tally?: FailureTally;

  constructor(
    private readonly settings: RunSettings,
    private readonly stages: Stages,
    private readonly network: Network,
    private readonly world: Pick<World, 'redrawn'>,
    private readonly out: Broadcast,
    entry: EntrySettings,
  ) {
    this.slotsPerFrame = slotsPerFrame(settings);
    this.region = regionOf(settings);
    this.watchesWaste =
      !!entry.schedules && !!network.coupling && entry.station.switch_time + entry.station.decision_delay === 0;
    const { adapts, superposes, link, access, control } = stages;
    if (control.outage !== undefined) this.tally = new FailureTally(control.outage);
    this.mayDoubleTheCap = adapts && superposes && Math.log2(1 + 1 / access.distortion) > 2 * link.maxRate;
  }

  note(now: Nanoseconds, slot: Required<SlotRecord>): void {
    const { out, settings } = this;
    if (now >= this.tracksDue && settings.record.users !== undefined && out.tracks$.observed) {
      const period = toNanoseconds(settings.record.users);
      this.tracksDue = (Math.floor(now / period) + 1) * period;
      this.track(slot.time);
    }
    if (slot.warmup) return;
    // Drops have no order, so the first stands for all.
    if (this.slotsAfterWarmup++ % this.slotsPerFrame === 0 && !this.world.redrawn && out.frames$.observed)
      this.frame(slot);
    if (this.mayDoubleTheCap) this.countCapped(slot);
    if (this.watchesWaste) this.countWasted();
    if (this.tally) this.countFailed(this.tally);
  }

  /** Once the run is over. */
  warn(): void {
    if (this.tally?.isMissedTwiceOver) this.out.warnings$.next(MISSED_TARGET);
    if (this.wasted > TOLERATED_WASTE * this.grants)
      this.out.warnings$.next(
        'in some runs a scheduler gave channels to users whom a handover had paused, and they went unused; leave out a user whose "pause" is above 0',
      );
    if (this.capped <= TOLERATED_AT_THE_TOP * this.signals) return;
    this.out.warnings$.next(
      "in some runs over a tenth of the signals share a channel at the link's top rate. That caps each signal and not their sum, " +
        'so NOMA can lead OMA from the cap alone; cap the sum with "radio: { evm: 3.5 % }", lower the power, or check with "radio: { link: shannon }"',
    );
  }

  private track(time: number): void {
    const sent = this.network.coupling?.sent;
    const row = new Float64Array(this.settings.cell.channels);
    for (const terminal of this.network.stations.flatMap(({ terminals }) => terminals)) {
      const { channel, path } = terminal;
      const gain = channel < 0 ? null : path.trueGain(channel);
      if (sent && channel >= 0) (terminal as InterferedUser).handset.neighbours.reader(true)(sent.powers, row);
      const interference = this.settings.network && channel >= 0 ? row[channel] : undefined;
      const { id, cell, x, y, channels, power, rate, outage } = this.resultOf(terminal);
      const decodedRate = terminal.station.table.rates[terminal.seat];
      this.out.tracks$.next({
        time,
        id,
        cell,
        x,
        y,
        channel,
        channels,
        gain,
        interference,
        power,
        rate,
        decodedRate,
        outage,
      });
    }
  }

  private frame({ time, warmup, power }: SlotRecord): void {
    const users = this.network.stations.flatMap(({ terminals, slot }) => {
      const pces = this.stages.control.isLeast ? pcesIn(slot) : undefined;
      return terminals.map((terminal) => this.resultOf(terminal, pces?.get(terminal)));
    });
    // A user with recorded gains has no place to be drawn at.
    this.out.frames$.next({ time, warmup, power, users: users.filter(({ x }) => !Number.isNaN(x)) });
  }

  private resultOf(
    { id, seat, channel, channels, handset, path, station }: AttachedUser,
    pce: number = 0,
  ): Frame['users'][number] {
    const { powers, needs, causes } = station.table;
    const [x, y] = onMap(this.region, handset.track.x, handset.track.y);
    const [cell, outage] = [this.settings.network && path.cell, OUTAGE_CAUSES[causes[seat]]];
    return { id, cell, x, y, channel, channels, power: powers[seat], rate: needs[seat], pce, outage };
  }

  private countFailed(tally: FailureTally): void {
    for (const { terminals, table } of this.network.stations) {
      for (const { population, seat } of terminals) tally.add(population, table.signals[seat], table.failures[seat]);
    }
  }

  private countWasted(): void {
    for (const { slot, table } of this.network.stations) {
      this.grants += slot.grants.seats.length;
      for (const seat of slot.grants.seats) this.wasted += table.paused[seat];
    }
  }

  private countCapped({ duration }: Required<SlotRecord>): void {
    const weight = toNanoseconds(duration) / toNanoseconds(this.settings.time.slot);
    for (const { slot } of this.network.stations) {
      const { groups, rates } = slot;
      for (const { size, members } of groups) {
        let [sent, fast] = [0, 0];
        for (let k = 0; k < size; k++) {
          if (rates[members[k]] > 0) sent++;
          if (rates[members[k]] * ROUNDING >= this.stages.link.maxRate) fast++;
        }
        this.signals += weight * sent;
        if (sent > 1) this.capped += weight * fast;
      }
    }
  }
}

/** What each user that was sent a signal added to its groups' power. Only least powers give that a meaning. */
function pcesIn({ groups, grants }: Slot): Map<Terminal, number> {
  const pces = new Map<Terminal, number>();
  for (const group of groups) {
    for (let k = 0; k < group.size; k++) {
      const terminal = grants.terminals[group.members[k]];
      if (group.powers[k] > 0) pces.set(terminal, (pces.get(terminal) ?? 0) + group.pceAt(k));
    }
  }
  return pces;
}
