import type { Scheduler } from '../engine/scheduler.js';
import { toNanoseconds, toSeconds, type Nanoseconds } from '../engine/time.js';
import { orInfinity } from '../input/fields.js';
import { targetSinr } from '../noma/group.js';
import type { StrategySession } from '../strategies/session.js';
import { RANK } from '../world/ranks.js';
import type { User, WorldListener } from '../world/world.js';
import { Member } from './member.js';
import type { RunListener } from './records.js';
import type { RunSettings, Timing, Use } from './settings.js';
import { Transmitter } from './transmitter.js';
import { admitted, cellOf, snapshotOf } from './view.js';

/** The most frames that a run gives. */
const FRAMES = 150;

/** The base station: it follows the world, regroups at each epoch and transmits in each slot. */
export class Station implements WorldListener {
  /** An epoch whose strategy has yet to answer. No further event may run until it has. */
  pending: Promise<void> | undefined;
  /** In order of arrival. */
  private readonly members: Member[] = [];
  private readonly transmitter: Transmitter;
  private readonly epoch: Nanoseconds;
  private readonly slot: Nanoseconds;
  private readonly warmup: Nanoseconds;
  private readonly framePeriod: Nanoseconds;
  private snapshotsDue: Nanoseconds[];
  private budget: number;
  private lastExtraEpoch: Nanoseconds = -1;

  constructor(
    private readonly settings: RunSettings,
    private readonly use: Use,
    private readonly session: StrategySession,
    private readonly scheduler: Scheduler,
    private readonly listener: RunListener,
  ) {
    const { time, cell, record } = settings;
    this.transmitter = new Transmitter(this.members, settings, use.access);
    [this.epoch, this.slot, this.warmup] = [time.epoch, time.slot, time.warmup].map(toNanoseconds);
    this.framePeriod = this.slot * this.slotsPerFrame();
    this.snapshotsDue = record.snapshots.map(toNanoseconds);
    this.budget = orInfinity(cell.power_budget);
  }

  start(): void {
    this.scheduler.repeat(this.epoch, RANK.epoch, () => this.beginEpoch());
    this.scheduler.repeat(this.slot, RANK.slot, () => this.transmit());
  }

  /** Reports the users who are still present at the end. */
  finish(): void {
    for (const member of this.members) this.listener.user(member.record(null, this.settings.cell.channel_bandwidth));
  }

  arrived(user: User, initial: boolean): void {
    this.members.push(new Member(user, toSeconds(this.scheduler.now)));
    this.listener.event({ type: 'arrival', ...this.about(user), initial });
    this.regroupOn('arrival');
  }

  departed(user: User): void {
    const [member] = this.members.splice(this.indexOf(user), 1);
    this.listener.event({ type: 'departure', ...this.about(user) });
    this.listener.user(member.record(toSeconds(this.scheduler.now), this.settings.cell.channel_bandwidth));
    this.regroupOn('departure');
  }

  rateChanged(user: User): void {
    this.members[this.indexOf(user)].target = targetSinr(user.rate);
    this.listener.event({ type: 'qos', ...this.about(user) });
    this.regroupOn('qos');
  }

  budgetChanged(budget: number | 'none'): void {
    this.budget = orInfinity(budget);
    this.listener.event({ type: 'budget', ...this.now(), powerBudget: this.budget });
  }

  private indexOf(user: User): number {
    return this.members.findIndex((member) => member.user === user);
  }

  private now(): { time: number; warmup: boolean } {
    return { time: toSeconds(this.scheduler.now), warmup: this.scheduler.now < this.warmup };
  }

  private about({ id, population, rate }: User): {
    time: number;
    warmup: boolean;
    user: string;
    population: string;
    rate: number;
  } {
    return { ...this.now(), user: id, population, rate };
  }

  /** Frames that all fell on epochs would show the groups only at their freshest, so the step shares no factor with them. */
  private slotsPerFrame(): number {
    const common = (a: number, b: number): number => (b === 0 ? a : common(b, a % b));
    let step = Math.ceil((this.scheduler.end - this.warmup) / this.slot / FRAMES);
    while (common(step, Math.ceil(this.epoch / this.slot)) > 1) step++;
    return step;
  }

  /** One instant has one epoch, however many events ask for it. */
  private regroupOn(cause: Timing['regroup_on'][number]): void {
    const { now } = this.scheduler;
    if (!this.settings.time.regroup_on.includes(cause) || now % this.epoch === 0 || now === this.lastExtraEpoch) return;
    this.lastExtraEpoch = now;
    this.scheduler.schedule(now, RANK.epoch, () => this.beginEpoch());
  }

  private beginEpoch(): void {
    this.pending = this.regroup();
  }

  private async regroup(): Promise<void> {
    const { members, settings, listener } = this;
    const { time, warmup } = this.now();
    const { now } = this.scheduler;
    for (const { user } of members) user.link.moveTo(now);
    const shown = admitted(members, settings.cell);
    if (this.snapshotsDue.some((due) => due <= now)) {
      this.snapshotsDue = this.snapshotsDue.filter((due) => due > now);
      listener.snapshot?.(time, snapshotOf(cellOf(shown, settings.cell, time, this.budget, 'instant')));
    }
    const answer = await this.session.decide(cellOf(shown, settings.cell, time, this.budget, this.use.sees));
    let [next, assigned, moves] = [0, 0, 0];
    for (const member of members) {
      const channel = member === shown[next] ? answer.channels[next++] : -1;
      const moved = channel >= 0 && member.channel >= 0 && channel !== member.channel;
      assigned += +(channel >= 0);
      moves += +moved;
      member.moves += +(moved && !warmup);
      member.channel = channel;
    }
    const [ids, channels] = [members.map(({ user }) => user.id), members.map(({ channel }) => channel)];
    const idealPower = this.transmitter.idealPower(now);
    listener.epoch({
      time,
      warmup,
      users: members.length,
      assigned,
      ids,
      channels,
      moves,
      idealPower,
      diagnostics: answer.diagnostics,
    });
  }

  private transmit(): void {
    const { members, listener, budget } = this;
    const { now, end } = this.scheduler;
    const { radius, channel_bandwidth } = this.settings.cell;
    const { time, warmup } = this.now();
    const duration = toSeconds(Math.min(this.slot, end - now));
    const weight = Math.min(1, (end - now) / this.slot);
    const power = this.transmitter.transmit(now, budget);
    const outages = { unassigned: 0, budget: 0, channel: 0 };
    let rates = 0;
    for (let k = 0; k < members.length; k++) {
      const member = members[k];
      if (member.outage === undefined) rates += member.user.rate;
      else outages[member.outage]++;
      if (!warmup) member.count(duration, weight, radius);
    }
    const throughput = rates * channel_bandwidth;
    listener.slot({ time, warmup, duration, users: members.length, power, powerBudget: budget, outages, throughput });
    if (listener.frame && !warmup && (now - this.firstRecordedSlot) % this.framePeriod === 0) {
      listener.frame({ time, warmup, power, users: this.transmitter.picture() });
    }
  }

  private get firstRecordedSlot(): Nanoseconds {
    return Math.ceil(this.warmup / this.slot) * this.slot;
  }
}
