import type { EventQueue } from '../engine/event-queue.js';
import { toNanoseconds, toSeconds, type Nanoseconds } from '../engine/time.js';
import { counts } from '../station/slot.js';
import type { Transmitter } from '../station/transmitter.js';
import type { Outcome } from '../strategies/contract.js';
import type { Member } from './member.js';
import { OutcomeTally } from './outcome.js';
import type { Broadcast, Frame, SlotRecord } from './records.js';
import type { RunSettings } from './settings.js';
import { Tracks } from './tracks.js';

/** The most frames that a run gives. */
const FRAMES = 150;
/** The share of a run's signals that may sit at the link's top rate without a warning. */
const TOLERATED_AT_THE_TOP = 0.1;

/** Sends the slots, and keeps their accounts. */
export class Slots {
  private readonly slot: Nanoseconds;
  private readonly warmup: Nanoseconds;
  private readonly framePeriod: Nanoseconds;
  private readonly epoch: OutcomeTally = new OutcomeTally();
  private readonly tracks?: Tracks;
  /** After the warm-up: all signals, and those that the top rate held back on a shared channel. */
  private signals: number = 0;
  private capped: number = 0;
  private latest?: Required<SlotRecord>;

  constructor(
    private readonly settings: RunSettings,
    private readonly transmitter: Transmitter,
    private readonly queue: EventQueue,
    private readonly out: Broadcast,
  ) {
    this.slot = toNanoseconds(settings.time.slot);
    this.warmup = toNanoseconds(settings.time.warmup);
    if (settings.record.users !== undefined && out.tracks$.observed)
      this.tracks = new Tracks(settings.record.users, out);
    this.framePeriod = this.slot * this.slotsPerFrame();
  }

  send(members: readonly Member[], powerBudget: number): void {
    const { out } = this;
    const { now, end } = this.queue;
    const [time, warmup] = [toSeconds(now), now < this.warmup];
    const duration = toSeconds(Math.min(this.slot, end - now));
    const weight = warmup ? 0 : Math.min(1, (end - now) / this.slot);
    const users = members.length;
    for (let k = 0; k < users; k++) members[k].user.handset.moveTo(now);
    const power = this.transmitter.plan(members, time, powerBudget);
    this.transmitter.receive();
    const outages = { unassigned: 0, budget: 0, channel: 0 };
    let [rates, counted, scheduled] = [0, 0, 0];
    for (let k = 0; k < users; k++) {
      const member = members[k];
      rates += member.decodedRate;
      if (member.power > 0) scheduled++;
      if (counts(member)) counted++;
      if (member.outage !== undefined) outages[member.outage]++;
      member.count(duration, weight);
    }
    this.signals += weight * scheduled;
    this.capped += weight * this.transmitter.capped;
    const throughput = rates * this.settings.cell.channel_bandwidth;
    this.epoch.add(duration, power, throughput, counted, outages.unassigned + outages.budget + outages.channel);
    this.latest = { time, warmup, duration, users, counted, scheduled, power, powerBudget, outages, throughput };
    out.slots$.next(this.latest);
    this.tracks?.note(now, members);
    if (out.frames$.observed && !warmup && (now - this.firstRecordedSlot) % this.framePeriod === 0)
      out.frames$.next({ time, warmup, power, users: this.picture(members) });
  }

  /** How the slots since the last call went; null before the first. */
  endEpoch(): Outcome | null {
    const outcome = this.epoch.close();
    if (outcome || !this.latest) return outcome;
    const { power, throughput, counted, outages } = this.latest;
    const outage = counted > 0 ? (outages.unassigned + outages.budget + outages.channel) / counted : 0;
    return { power, outage, throughput, duration: 0 };
  }

  /** How the slots so far may mislead. */
  warnings(): string[] {
    if (this.capped <= TOLERATED_AT_THE_TOP * this.signals) return [];
    return [
      "in some runs over a tenth of the signals share a channel at the link's top rate. That caps each signal and not their sum, " +
        'so NOMA can lead OMA from the cap alone; lower the power, or check with "radio: { link: shannon }"',
    ];
  }

  private picture(members: readonly Member[]): Frame['users'] {
    const users = members.map(({ id, rate, user, channel, power, outage }, index) => {
      const { x, y } = user.handset.track;
      return { id, x, y, rate, channel, power, pce: this.transmitter.pce(index), outage };
    });
    // A user with recorded gains has no place to be drawn at.
    return users.filter(({ x }) => !Number.isNaN(x));
  }

  /** Frames that all fell on epochs would show the groups only at their freshest, so the step shares no factor with them. */
  private slotsPerFrame(): number {
    // Drops have no order, so the first stands for all.
    if (this.settings.drops !== undefined) return this.settings.drops;
    const common = (a: number, b: number): number => (b === 0 ? a : common(b, a % b));
    let step = Math.ceil((this.queue.end - this.warmup) / this.slot / FRAMES);
    while (common(step, Math.ceil(toNanoseconds(this.settings.time.epoch) / this.slot)) > 1) step++;
    return step;
  }

  private get firstRecordedSlot(): Nanoseconds {
    return Math.ceil(this.warmup / this.slot) * this.slot;
  }
}
