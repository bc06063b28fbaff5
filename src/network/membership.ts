import type { EventQueue, Nanoseconds } from '../engine/time.js';
import type { Predictor } from '../station/predictor/predictor.js';
import { HIDDEN_USERS, type Role } from '../station/role.js';
import type { CellChange } from '../world/handover/handovers.js';
import { geometrySinr, RoamingHandset } from '../world/radio/neighbours.js';
import type { User, WorldListener } from '../world/world.js';
import { NO_CHANNELS, type Account } from './accounts.js';
import { AttachedUser } from './attached-user.js';
import type { Network } from './network.js';
import type { Broadcast, Geometry, UserEvent, WorldEvent } from './records.js';

/** Which user is at which station. It follows the world's arrivals, handovers and departures, and records them. */
export class Membership implements WorldListener {
  /** The users present, in order of arrival. */
  private present: Map<User, AttachedUser> = new Map();

  constructor(
    private readonly network: Network,
    private readonly predictor: Predictor,
    private readonly role: Role,
    private readonly queue: EventQueue,
    private readonly out: Broadcast,
    /** Called at each event in a cell. `events$` would not do for this, since a subscriber may edit its records. */
    private readonly changed: (type: WorldEvent['type'], cell: number) => void,
  ) {}

  arrived(user: User, initial: boolean): void {
    const { accounts, outerLoop, queues, cellAccounts } = this.network;
    const { account } = this.attach(user, accounts.open(this.network.now().time), outerLoop?.initialMargin);
    queues?.open(user, account);
    if (cellAccounts.length > 0 && this.out.geometry$.observed) this.out.geometry$.next(this.geometryOf(user));
    this.tell({ type: 'arrival', ...this.about(user), initial }, user);
  }

  /** The user keeps its account. It waits for a channel in the new cell, unless a failure left it in the same cell. */
  handedOver(user: User, change: CellChange, pause: Nanoseconds): void {
    let terminal = this.present.get(user)!;
    if (change.to !== change.from) {
      this.release(terminal);
      terminal.account.tunedTo = NO_CHANNELS;
      terminal = this.attach(user, terminal.account, this.network.accounts.table.margins[terminal.seat]);
      for (const cell of [change.from, change.to]) this.changed('handover', cell);
    }
    this.network.pauses.begin(terminal, this.queue.now, pause);
    if (change.type === 'handover' && !this.network.now().warmup) this.network.cellAccounts[change.to].handovers++;
    this.out.events$.next({ ...this.about(user), ...change });
  }

  private release(terminal: AttachedUser): void {
    terminal.isAttached = false;
    terminal.station.release(terminal);
    this.network.pauses.forget(terminal);
  }

  private attach(user: User, account: Account, margin?: number): AttachedUser {
    const { path } = user.handset;
    const station = this.network.stations[path.cell];
    const predictor = this.predictor?.(path);
    const terminal = new AttachedUser(user, account, station, predictor);
    this.present.set(user, terminal);
    station.admit(terminal, user.rate, this.targetOf(user), margin);
    return terminal;
  }

  private geometryOf({ handset }: User): Geometry {
    const { cell } = handset.path;
    handset.moveTo(this.queue.now);
    const gains = handset instanceof RoamingHandset ? handset.neighbours.meanGains() : [handset.path.knownMeanGain];
    const [{ budget }, { channels, noise, limit }] = [this.network.stations[cell], this.network.stages];
    const sinr = budget < Infinity ? geometrySinr(gains, cell, (channels * noise) / budget) : NaN;
    return { couplingGain: gains[cell], sir: limit.isPerUser ? NaN : geometrySinr(gains, cell, 0), sinr };
  }

  departed(user: User): void {
    const terminal = this.present.get(user)!;
    this.present.delete(user);
    this.release(terminal);
    this.network.queues?.close(terminal.account, this.queue.now);
    this.tell({ type: 'departure', ...this.about(user) }, user);
    this.reportStay(terminal, this.network.now().time);
    this.network.accounts.close(terminal.account);
  }

  rateChanged(user: User): void {
    const terminal = this.present.get(user)!;
    terminal.station.changeNeed(terminal, user.rate, this.targetOf(user));
    this.tell({ type: 'qos', ...this.about(user) }, user);
  }

  budgetChanged(powerBudget: number): void {
    for (const station of this.network.stations) station.budget = powerBudget;
    this.out.events$.next({ type: 'budget', ...this.network.now(), powerBudget });
  }

  cleared(): void {
    this.reportStays();
    for (const { account } of this.present.values()) this.network.accounts.close(account);
    // A new map: a cleared one stays in the old generation, and has the collector promote each drop's users.
    this.present = new Map();
    for (const station of this.network.stations) station.releaseAll();
    this.network.coupling?.sent.silence();
  }

  /** Ends every stay at the end of the run. */
  close(): void {
    this.network.queues?.closeAll();
    this.reportStays();
  }

  /** Reports the stays of the users who are still present, at the end of a run or of a drop. */
  private reportStays(): void {
    for (const terminal of this.present.values()) this.reportStay(terminal, null);
  }

  private reportStay({ user, account, isShutOut }: AttachedUser, departure: number | null): void {
    const stay = this.network.accounts.stayOf(user, account, departure);
    if (isShutOut && stay.slots > 0) this.out.warnings$.next(`${HIDDEN_USERS} [hidden-users]`);
    this.out.users$.next(stay);
  }

  private tell(event: WorldEvent, { handset }: User): void {
    this.changed(event.type, handset.path.cell);
    this.out.events$.next(event);
  }

  /** The SINR that a user's rate needs. */
  private targetOf({ rate }: User): number {
    const { link, access } = this.network.stages;
    const targetSinr = link.sinrFor(rate);
    if (this.role.choosesUsers) return targetSinr;
    if (targetSinr === Infinity)
      this.out.warnings$.next(
        `some users need more than the ${link.maxRate} bit/s/Hz that radio.link can carry, and are in budget outage; lower their qos.rate [rate-too-high]`,
      );
    else if (targetSinr * access.distortion >= 1)
      this.out.warnings$.next(
        `some users need more than the ${link.rateAt(1 / access.distortion).toFixed(2)} bit/s/Hz that radio.evm leaves a channel at any power, and are in outage; lower their qos.rate [rate-too-high]`,
      );
    return targetSinr;
  }

  private about({ id, population, rate }: User): UserEvent {
    const { time, warmup } = this.network.now();
    return { time, warmup, user: id, population, rate };
  }
}
