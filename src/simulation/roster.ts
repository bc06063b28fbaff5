import type { EventQueue } from '../engine/event-queue.js';
import { toNanoseconds, toSeconds } from '../engine/time.js';
import { orInfinity } from '../input/fields.js';
import type { LinkModel } from '../station/link/link.js';
import type { Predictor } from '../station/predictor/predictor.js';
import { SimulatedPath } from '../world/radio/path.js';
import type { User, WorldListener } from '../world/world.js';
import { Member } from './member.js';
import type { Broadcast } from './records.js';
import type { RunSettings } from './settings.js';
import { HIDDEN_USERS } from './view.js';

/** The world as the base station follows it: who is present, what they need, and the budget. */
export class Roster implements WorldListener {
  /** In order of arrival. */
  readonly members: Member[] = [];
  /** In W. */
  budget: number;

  constructor(
    private readonly settings: RunSettings,
    private readonly link: LinkModel,
    private readonly predictor: Predictor,
    private readonly queue: EventQueue,
    private readonly out: Broadcast,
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
    this.out.events$.next({ type: 'arrival', ...this.about(user), initial });
  }

  departed(user: User): void {
    const [member] = this.members.splice(this.indexOf(user), 1);
    this.out.events$.next({ type: 'departure', ...this.about(user) });
    this.endStay(member, toSeconds(this.queue.now));
  }

  rateChanged(user: User): void {
    this.takeRate(this.members[this.indexOf(user)]);
    this.out.events$.next({ type: 'qos', ...this.about(user) });
  }

  budgetChanged(budget: number | 'none'): void {
    this.budget = orInfinity(budget);
    this.out.events$.next({ type: 'budget', ...this.now(), powerBudget: this.budget });
  }

  /** Reports the users who are still present, at the end of a run or of a drop. */
  cleared(): void {
    for (const member of this.members.splice(0)) this.endStay(member, null);
  }

  private endStay(member: Member, departure: number | null): void {
    const record = member.record(departure);
    if (member.hidden && record.slots > 0) this.out.warnings$.next(HIDDEN_USERS);
    this.out.users$.next(record);
  }

  private takeRate(member: Member): void {
    member.takeRate(this.link);
    if (member.targetSinr < Infinity) return;
    this.out.warnings$.next(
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
