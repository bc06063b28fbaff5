import type { EventQueue } from '../engine/event-queue.js';
import { toNanoseconds, toSeconds, type Nanoseconds } from '../engine/time.js';
import { orInfinity } from '../input/fields.js';
import type { Predictor } from '../station/predictor/predictor.js';
import type { Stages } from '../station/stages.js';
import { counts, Station } from '../station/station.js';
import type { Outcome } from '../strategies/contract.js';
import type { CellSettings } from '../world/cell.js';
import { SimulatedPath } from '../world/radio/path.js';
import { regionOf } from '../world/region.js';
import type { User, WorldListener } from '../world/world.js';
import { Member } from './member.js';
import { OutcomeTally } from './outcome.js';
import type { Broadcast, SlotRecord, UserEvent } from './records.js';

/** What a network needs to know of its run. Times are in s. */
interface NetworkSettings {
  cell: CellSettings;
  time: { slot: number; warmup: number };
}

/** The stations, and the users that the world brings them. It sends each slot, and tells of it on the run's streams. */
export class Network implements WorldListener {
  /** One at each site. */
  readonly stations: Station<Member>[];
  /** The users present, in order of arrival. */
  private readonly present: Map<User, Member> = new Map();
  private readonly slot: Nanoseconds;
  private readonly warmup: Nanoseconds;
  private readonly epoch: OutcomeTally = new OutcomeTally();
  private latest?: Required<SlotRecord>;

  constructor(
    private readonly settings: NetworkSettings,
    private readonly stages: Stages,
    private readonly predictor: Predictor,
    private readonly queue: EventQueue,
    private readonly out: Broadcast,
  ) {
    this.slot = toNanoseconds(settings.time.slot);
    this.warmup = toNanoseconds(settings.time.warmup);
    this.stations = regionOf(settings.cell).sites.map(() => new Station(stages));
    for (const station of this.stations) station.budget = orInfinity(settings.cell.power_budget);
  }

  /** One slot, from moving the users to the accounts. */
  sendSlot(): Required<SlotRecord> {
    const { stations } = this;
    const { now, end } = this.queue;
    const { time, warmup } = this.now();
    // The run's end may cut the last slot short.
    const length = Math.min(this.slot, end - now);
    const duration = toSeconds(length);

    this.moveUsers(now);
    for (const station of stations) station.plan(time);
    for (const station of stations) station.receive();

    const outages = { unassigned: 0, budget: 0, channel: 0 };
    let [users, counted, scheduled, power, powerBudget, rates] = [0, 0, 0, 0, 0, 0];
    for (const station of stations) {
      users += station.terminals.length;
      power += station.power;
      powerBudget += station.budget;
      for (const member of station.terminals) {
        rates += member.decodedRate;
        if (member.power > 0) scheduled++;
        if (counts(member)) counted++;
        if (member.outage !== undefined) outages[member.outage]++;
        member.count(duration, warmup ? 0 : length / this.slot);
      }
    }
    const throughput = rates * this.settings.cell.channel_bandwidth;
    this.epoch.add(duration, power, throughput, counted, outages.unassigned + outages.budget + outages.channel);
    this.latest = { time, warmup, duration, users, counted, scheduled, power, powerBudget, outages, throughput };
    this.out.slots$.next(this.latest);
    return this.latest;
  }

  moveUsers(time: Nanoseconds): void {
    for (const { terminals } of this.stations) for (const { user } of terminals) user.handset.moveTo(time);
  }

  /** How the slots since the last call went; null before the first. */
  endEpoch(): Outcome | null {
    for (const member of this.present.values()) member.endEpoch();
    const outcome = this.epoch.close();
    if (outcome || !this.latest) return outcome;
    const { power, throughput, counted, outages } = this.latest;
    const outage = counted > 0 ? (outages.unassigned + outages.budget + outages.channel) / counted : 0;
    return { power, outage, throughput, duration: 0 };
  }

  now(): { time: number; warmup: boolean } {
    const { now } = this.queue;
    return { time: toSeconds(now), warmup: now < this.warmup };
  }

  arrived(user: User, initial: boolean): void {
    const [[station], [path]] = [this.stations, user.handset.paths];
    // A scenario with both a predictor and recorded gains is refused.
    const predictor = path instanceof SimulatedPath ? this.predictor?.(path) : undefined;
    const terminal = new Member(user, this.now().time, this.settings.cell, predictor);
    this.present.set(user, terminal);
    station.terminals.push(terminal);
    this.takeRate(user);
    this.out.events$.next({ type: 'arrival', ...this.about(user), initial });
  }

  departed(user: User): void {
    const terminal = this.present.get(user)!;
    this.present.delete(user);
    for (const station of this.stations) station.release(terminal);
    this.out.events$.next({ type: 'departure', ...this.about(user) });
    this.out.users$.next(terminal.record(this.now().time));
  }

  rateChanged(user: User): void {
    this.takeRate(user);
    this.out.events$.next({ type: 'qos', ...this.about(user) });
  }

  budgetChanged(budget: number | 'none'): void {
    const powerBudget = orInfinity(budget);
    for (const station of this.stations) station.budget = powerBudget;
    this.out.events$.next({ type: 'budget', ...this.now(), powerBudget });
  }

  cleared(): void {
    this.reportStays();
    this.present.clear();
    for (const station of this.stations) station.terminals = [];
  }

  /** Of the users who are still present, at the end of a run or of a drop. */
  reportStays(): void {
    for (const terminal of this.present.values()) this.out.users$.next(terminal.record(null));
  }

  private takeRate(user: User): void {
    const { link } = this.stages;
    const terminal = this.present.get(user)!;
    terminal.takeRate(link);
    if (terminal.targetSinr < Infinity) return;
    this.out.warnings$.next(
      `some users need more than the ${link.maxRate} bit/s/Hz that radio.link can carry, and are in budget outage; lower their qos.rate`,
    );
  }

  private about({ id, population, rate }: User): UserEvent {
    const { time, warmup } = this.now();
    return { time, warmup, user: id, population, rate };
  }
}
