import { toNanoseconds, toSeconds, type EventQueue, type Nanoseconds } from '../engine/time.js';
import { orInfinity } from '../input/fields.js';
import type { Predictor } from '../station/predictor/predictor.js';
import { HIDDEN_USERS, type Role } from '../station/role.js';
import type { Stages } from '../station/stages.js';
import { Station } from '../station/station.js';
import type { Outcome } from '../strategies/contract.js';
import type { CellChange } from '../world/handover/handovers.js';
import { sectorsOf, type Deployment } from '../world/network.js';
import type { PopulationSettings } from '../world/population.js';
import { csiTimingOf } from '../world/radio/csi.js';
import { geometrySinr, RoamingHandset } from '../world/radio/neighbours.js';
import type { RadioSettings } from '../world/radio/radio.js';
import { someTraffic } from '../world/traffic.js';
import type { User, WorldListener } from '../world/world.js';
import { Accounts, NO_CHANNELS, type Account } from './accounts.js';
import { AttachedUser } from './attached-user.js';
import { CellAccount } from './cell-account.js';
import { Coupling, transmissionsOf } from './coupling.js';
import type { InterferedUser, Transmissions } from './interference.js';
import { OuterLoopLinkAdaptation } from './outer-loop.js';
import { Pauses } from './pauses.js';
import { Queues } from './queues.js';
import { InterferedGains, RadioGains } from './radio-gains.js';
import { Ranks } from './ranks.js';
import type { Broadcast, Geometry, SlotRecord, Timed, UserEvent, WorldEvent } from './records.js';

/** What a network needs to know of its run. Times are in s. */
interface NetworkRun extends Deployment {
  time: { slot: number; warmup: number };
  radio: Pick<RadioSettings, 'csi'>;
  users: readonly PopulationSettings[];
}

/** How the cells send. Each has stages of its own, since a power plug-in may keep state. */
export interface Senders {
  stages: readonly Stages[];
  predictor: Predictor;
  settles: boolean;
  switchTakesTime: boolean;
  role: Role;
}

/** The stations, and the users that the world brings them. It sends each slot, and records it on the run's streams. */
export class Network implements WorldListener {
  readonly stations: Station<AttachedUser>[];
  readonly radio: RadioGains;
  /** Undefined with only one cell. */
  readonly coupling?: Coupling;
  /** Undefined where no user has packets. */
  readonly queues?: Queues;
  /** The users present, in order of arrival. */
  private present: Map<User, AttachedUser> = new Map();
  private readonly slotLength: Nanoseconds;
  private readonly warmup: Nanoseconds;
  private readonly accounts: Accounts;
  /** Undefined unless the rates aim at a share of `failures`. */
  private readonly outerLoop?: OuterLoopLinkAdaptation;
  private readonly pauses: Pauses;
  private readonly ranks: Ranks;
  /** Empty if the scenario has no `network`. */
  private readonly cellAccounts: CellAccount[];

  constructor(
    settings: NetworkRun,
    private readonly senders: Senders,
    private readonly queue: EventQueue,
    private readonly out: Broadcast,
    /** Called at each event in a cell. `events$` would not do for this, since a subscriber may edit its records. */
    private readonly changed: (type: WorldEvent['type'], cell: number) => void,
  ) {
    this.slotLength = toNanoseconds(settings.time.slot);
    this.warmup = toNanoseconds(settings.time.warmup);
    const { stages, settles } = senders;
    this.accounts = new Accounts(settings.cell, !!settings.network || senders.switchTakesTime);
    const sent = stages.length > 1 && transmissionsOf(stages.length, stages[0]);
    const radio = (this.radio = sent ? new InterferedGains(sent) : new RadioGains());
    const stations = (this.stations = stages.map((own) => new Station<AttachedUser>(own, radio, this.accounts.table)));
    for (const station of stations) station.budget = orInfinity(settings.cell.power_budget);
    this.cellAccounts = settings.network
      ? sectorsOf(settings).map((sector, cell) => new CellAccount(settings, cell, sector, stations[cell]))
      : [];
    this.pauses = new Pauses(this.slotLength);
    this.ranks = new Ranks(stages[0], settings.cell.channel_bandwidth);
    if (stages[0].outerLoop) this.outerLoop = new OuterLoopLinkAdaptation(stages[0].outerLoop, stages[0], radio);
    const timing = { slot: this.slotLength, warmup: this.warmup, end: queue.end };
    if (someTraffic(settings.users, 'hasPackets'))
      this.queues = new Queues(this.accounts.table, settings.cell.channel_bandwidth, timing, out);
    if (sent)
      this.coupling = new Coupling(
        stations as Station<InterferedUser>[],
        sent,
        radio,
        stages[0],
        settles,
        csiTimingOf(settings.radio.csi),
        (text) => out.warnings$.next(text),
      );
  }

  /** One slot, from moving the users to the accounts. */
  sendSlot(): SlotRecord {
    const { stations, coupling, queues, outerLoop } = this;
    const { now, end } = this.queue;
    const when = this.now();
    // The run's end may cut the last slot short.
    const length = Math.min(this.slotLength, end - now);
    const [duration, weight] = [toSeconds(length), when.warmup ? 0 : length / this.slotLength];

    this.moveUsers(now);
    this.pauses.beforeSlot(now, length);
    queues?.beforeSlot(now);
    for (const station of stations) station.begin(when.time);
    if (coupling) coupling.plan();
    else stations[0].plan();
    this.receive();
    this.pauses.afterReception();
    queues?.afterSlot(now);
    if (outerLoop) for (const station of stations) outerLoop.update(station, duration, !when.warmup);
    const record = this.accounts.addSlot(stations, when, duration, weight);
    for (const account of this.cellAccounts) account.addSlot(duration, weight);
    if (coupling && weight > 0) this.noteInterference(coupling.sent, weight);
    coupling?.watchForRace(weight);
    if (weight > 0 && this.out.ranks$.observed)
      for (const station of stations) this.ranks.addSlot(station, duration, weight);

    this.out.slots$.next(record);
    return record;
  }

  private receive(): void {
    this.accounts.table.clear();
    for (const station of this.stations) station.receive();
  }

  private noteInterference(sent: Transmissions, weight: number): void {
    if (!sent.atStation) return;
    for (const [cell, account] of this.cellAccounts.entries())
      account.addInterference(sent.atStation(cell, this.queue.now) / sent.noise, weight);
  }

  /** Sends a slot that counts in no statistic, so that within a drop each cell can hear how the others have grouped. */
  rehearse(): void {
    this.moveUsers(this.queue.now);
    for (const station of this.stations) station.begin(this.now().time);
    this.coupling!.settleRoughly();
    this.receive();
    // The rehearsed channels were never really used, so leaving one must not count as a move.
    for (const { account } of this.present.values()) account.tunedTo = NO_CHANNELS;
  }

  /** Moves the stations' users to `time`, and takes in the reports that have come by then. */
  moveUsers(time: Nanoseconds, stations: readonly Station<AttachedUser>[] = this.stations): void {
    this.coupling?.takeReports(time);
    const { distances } = this.accounts.table;
    for (const { terminals } of stations) {
      for (const { handset, seat, path } of terminals) {
        handset.moveTo(time);
        distances[seat] = path.distance;
      }
    }
  }

  /** Ends a cell's epoch. The network's outcome runs from any cell's last epoch. Both are null before any slot. */
  endEpoch(cell: number): [network: Outcome | null, cell: Outcome | null] {
    for (const { account } of this.stations[cell].terminals) this.accounts.endEpochOf(account);
    const outcome = this.accounts.ofNetwork.end();
    return [outcome, this.coupling ? this.cellAccounts[cell].epoch.end() : outcome];
  }

  now(): Timed {
    const { now } = this.queue;
    return { time: toSeconds(now), warmup: now < this.warmup };
  }

  arrived(user: User, initial: boolean): void {
    const { account } = this.attach(user, this.accounts.open(this.now().time), this.outerLoop?.initialMargin);
    this.queues?.open(user, account);
    if (this.cellAccounts.length > 0 && this.out.geometry$.observed) this.out.geometry$.next(this.geometryOf(user));
    this.tell({ type: 'arrival', ...this.about(user), initial }, user);
  }

  /** The user keeps its account. It waits for a channel in the new cell, unless a failure left it in the same cell. */
  handedOver(user: User, change: CellChange, pause: Nanoseconds): void {
    let terminal = this.present.get(user)!;
    if (change.to !== change.from) {
      this.release(terminal);
      terminal.account.tunedTo = NO_CHANNELS;
      terminal = this.attach(user, terminal.account, this.accounts.table.margins[terminal.seat]);
      for (const cell of [change.from, change.to]) this.changed('handover', cell);
    }
    this.pause(terminal, pause);
    if (change.type === 'handover' && !this.now().warmup) this.cellAccounts[change.to].handovers++;
    this.out.events$.next({ ...this.about(user), ...change });
  }

  /** Whether the user is still at the terminal's station, having neither left nor been handed over. */
  holds(terminal: AttachedUser): boolean {
    return this.present.get(terminal.user) === terminal;
  }

  pause(terminal: AttachedUser, length: Nanoseconds): void {
    this.pauses.begin(terminal, this.queue.now, length);
  }

  private release(terminal: AttachedUser): void {
    terminal.station.release(terminal);
    this.pauses.forget(terminal);
  }

  private attach(user: User, account: Account, margin?: number): AttachedUser {
    const { path } = user.handset;
    const station = this.stations[path.cell];
    const predictor = this.senders.predictor?.(path);
    const terminal = new AttachedUser(user, account, station, predictor);
    this.present.set(user, terminal);
    station.admit(terminal, user.rate, this.targetOf(user), margin);
    return terminal;
  }

  private geometryOf({ handset }: User): Geometry {
    const { cell } = handset.path;
    handset.moveTo(this.queue.now);
    const gains = handset instanceof RoamingHandset ? handset.neighbours.meanGains() : [handset.path.knownMeanGain];
    const [{ budget }, { channels, noise, direction }] = [this.stations[cell], this.senders.stages[cell]];
    const sinr = budget < Infinity ? geometrySinr(gains, cell, (channels * noise) / budget) : NaN;
    return { couplingGain: gains[cell], sir: direction === 'downlink' ? geometrySinr(gains, cell, 0) : NaN, sinr };
  }

  departed(user: User): void {
    const terminal = this.present.get(user)!;
    this.present.delete(user);
    this.release(terminal);
    this.queues?.close(terminal.account, this.queue.now);
    this.tell({ type: 'departure', ...this.about(user) }, user);
    this.reportStay(terminal, this.now().time);
    this.accounts.close(terminal.account);
  }

  rateChanged(user: User): void {
    const terminal = this.present.get(user)!;
    terminal.station.changeNeed(terminal, user.rate, this.targetOf(user));
    this.tell({ type: 'qos', ...this.about(user) }, user);
  }

  budgetChanged(powerBudget: number): void {
    for (const station of this.stations) station.budget = powerBudget;
    this.out.events$.next({ type: 'budget', ...this.now(), powerBudget });
  }

  cleared(): void {
    this.reportStays();
    for (const { account } of this.present.values()) this.accounts.close(account);
    // A new map: a cleared one stays in the old generation, and has the collector promote each drop's users.
    this.present = new Map();
    for (const station of this.stations) station.releaseAll();
    this.coupling?.sent.silence();
  }

  /** Gives the last records and warnings, at the end of the run. */
  close(): void {
    this.queues?.closeAll();
    this.reportStays();
    for (const account of this.cellAccounts) this.out.cells$.next(account.record());
    for (const record of this.ranks.records()) this.out.ranks$.next(record);
    this.coupling?.warnOfRace();
    for (const warning of this.outerLoop?.warnings() ?? []) this.out.warnings$.next(warning);
  }

  /** Reports the stays of the users who are still present, at the end of a run or of a drop. */
  private reportStays(): void {
    for (const terminal of this.present.values()) this.reportStay(terminal, null);
  }

  private reportStay({ user, account, isShutOut }: AttachedUser, departure: number | null): void {
    const stay = this.accounts.stayOf(user, account, departure);
    if (isShutOut && stay.slots > 0) this.out.warnings$.next(`${HIDDEN_USERS} [hidden-users]`);
    this.out.users$.next(stay);
  }

  private tell(event: WorldEvent, { handset }: User): void {
    this.changed(event.type, handset.path.cell);
    this.out.events$.next(event);
  }

  /** The SINR that a user's rate needs. */
  private targetOf({ rate }: User): number {
    const [{ link, access }] = this.senders.stages;
    const targetSinr = link.sinrFor(rate);
    if (this.senders.role.choosesUsers) return targetSinr;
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
    const { time, warmup } = this.now();
    return { time, warmup, user: id, population, rate };
  }
}
