import type { EventQueue } from '../engine/event-queue.js';
import { toNanoseconds, toSeconds } from '../engine/time.js';
import { orInfinity } from '../input/fields.js';
import type { LinkModel } from '../station/link/link.js';
import type { Predictor } from '../station/predictor/predictor.js';
import { SimulatedPath } from '../world/radio/path.js';
import type { User, WorldListener } from '../world/world.js';
import { Member } from './member.js';
import type { RunListener } from './records.js';
import type { RunSettings, Timing } from './settings.js';
import { HIDDEN_USERS } from './view.js';

export type Change = Timing['regroup_on'][number];

/** Who hears of what the roster sees. */
interface RosterListener extends Pick<RunListener, 'event' | 'user'> {
  changed(change: Change): void;
  warn(message: string): void;
}

/** The world as the base station follows it: who is present, what they need, and the budget. */
export class Roster implements WorldListener {
  /** In order of arrival. */
  readonly members: Member[] = [];
  /** In W. */
  budget: number;
  private readonly warned: Set<string> = new Set();

  constructor(
    private readonly settings: RunSettings,
    private readonly link: LinkModel,
    private readonly predictor: Predictor,
    private readonly queue: EventQueue,
    private readonly listener: RosterListener,
  ) {
    this.budget = orInfinity(settings.cell.power_budget);
  }

  now(): { time: number; warmup: boolean } {
    const { now } = this.queue;
    return { time: toSeconds(now), warmup: now < toNanoseconds(this.settings.time.warmup) };
  }

  arrived(user: User, initial: boolean): void {
    const [path] = user.handset.paths;
    // A scenario with both a predictor and recorded gains is refused.
    const predictor = path instanceof SimulatedPath ? this.predictor?.(path) : undefined;
    const member = new Member(user, toSeconds(this.queue.now), this.settings.cell, predictor);
    this.members.push(member);
    this.takeRate(member);
    this.listener.event({ type: 'arrival', ...this.about(user), initial });
    this.listener.changed('arrival');
  }

  departed(user: User): void {
    const [member] = this.members.splice(this.indexOf(user), 1);
    this.listener.event({ type: 'departure', ...this.about(user) });
    this.endStay(member, toSeconds(this.queue.now));
    this.listener.changed('departure');
  }

  rateChanged(user: User): void {
    this.takeRate(this.members[this.indexOf(user)]);
    this.listener.event({ type: 'qos', ...this.about(user) });
    this.listener.changed('qos');
  }

  budgetChanged(budget: number | 'none'): void {
    this.budget = orInfinity(budget);
    this.listener.event({ type: 'budget', ...this.now(), powerBudget: this.budget });
  }

  /** Reports the users who are still present, at the end of a run or of a drop. */
  cleared(): void {
    for (const member of this.members.splice(0)) this.endStay(member, null);
  }

  private endStay(member: Member, departure: number | null): void {
    const record = member.record(departure);
    if (member.hidden && record.slots > 0) this.warnOnce(HIDDEN_USERS);
    this.listener.user(record);
  }

  private warnOnce(message: string): void {
    if (!this.warned.has(message)) this.listener.warn(message);
    this.warned.add(message);
  }

  private takeRate(member: Member): void {
    member.takeRate(this.link);
    if (member.targetSinr < Infinity) return;
    this.warnOnce(
      `some users need more than the ${this.link.maxRate} bit/s/Hz that radio.link can carry, and are in budget outage; lower their qos.rate`,
    );
  }

  private indexOf(user: User): number {
    return this.members.findIndex((member) => member.user === user);
  }

  private about({ id, population, rate }: User): {
    time: number;
    warmup: boolean;
    user: string;
    population: string;
    rate: number;
  } {
    const { time, warmup } = this.now();
    return { time, warmup, user: id, population, rate };
  }
}
