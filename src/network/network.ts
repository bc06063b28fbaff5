import { toNanoseconds, toSeconds, type EventQueue, type Nanoseconds } from '../engine/time.js';
import { orInfinity } from '../input/fields.js';
import type { Predictor, UserPredictor } from '../station/predictor/predictor.js';
import type { Stages } from '../station/stages.js';
import { Station, type Terminal } from '../station/station.js';
import type { Outcome } from '../strategies/contract.js';
import type { CellSettings } from '../world/cell.js';
import { SimulatedPath, type Handset, type Path } from '../world/radio/path.js';
import { regionOf } from '../world/region.js';
import type { User, WorldListener } from '../world/world.js';
import { Accounts, type Account } from './accounts.js';
import type { Broadcast, SlotRecord, Timed, UserEvent, WorldEvent } from './records.js';

/** What a network needs to know of its run. Times are in s. */
interface NetworkSettings {
  cell: CellSettings;
  time: { slot: number; warmup: number };
}

export const HIDDEN_USERS: string =
  'cell.max_group_size leaves too few places, so some users are hidden from the strategy until they leave or the run ends; ' +
  'for a strategy that chooses whom to serve, write "max_group_size: none"';

/** A user of the world, at the station that serves it. */
export class AttachedUser implements Terminal {
  readonly id: string;
  readonly population: string;
  readonly priority: number;
  readonly seat: number;
  readonly handset: Handset;
  /** What the last epoch gave it, or -1. */
  channel: number = -1;
  /** Whether that epoch had no place for it, and did not show it to the strategy. */
  isHidden: boolean = false;

  constructor(
    readonly user: User,
    readonly account: Account,
    readonly station: Station<AttachedUser>,
    /** To that station's site. */
    readonly path: Path,
    readonly predictor: UserPredictor | undefined,
  ) {
    this.id = user.id;
    this.population = user.population;
    this.priority = user.priority;
    this.seat = account.seat;
    this.handset = user.handset;
  }

  get meanGain(): number {
    return this.path.knownMeanGain;
  }

  plannedGain(channel: number): number {
    return this.predictor ? this.predictor.plannedGain(channel) : this.path.knownGain(channel);
  }

  trueGain(channel: number): number {
    return this.path.trueGain(channel);
  }
}

/** The stations, and the users that the world brings them. It sends each slot, and tells of it on the run's streams. */
export class Network implements WorldListener {
  /** One at each site. */
  readonly stations: Station<AttachedUser>[];
  /** The users present, in order of arrival. */
  private present: Map<User, AttachedUser> = new Map();
  private readonly slotLength: Nanoseconds;
  private readonly warmup: Nanoseconds;
  private readonly accounts: Accounts;

  constructor(
    settings: NetworkSettings,
    private readonly stages: Stages,
    private readonly predictor: Predictor,
    private readonly queue: EventQueue,
    private readonly out: Broadcast,
    /** Hears of each event. It does not listen to `events$`, whose records a subscriber may edit. */
    private readonly changed: (type: WorldEvent['type']) => void,
  ) {
    this.slotLength = toNanoseconds(settings.time.slot);
    this.warmup = toNanoseconds(settings.time.warmup);
    this.accounts = new Accounts(settings.cell);
    this.stations = regionOf(settings.cell).sites.map(() => new Station(stages, this.accounts.table));
    for (const station of this.stations) station.budget = orInfinity(settings.cell.power_budget);
  }

  /** One slot, from moving the users to the accounts. */
  sendSlot(): Required<SlotRecord> {
    const { stations } = this;
    const { now, end } = this.queue;
    const when = this.now();
    // The run's end may cut the last slot short.
    const length = Math.min(this.slotLength, end - now);

    this.moveUsers(now);
    for (const station of stations) station.plan(when.time);
    for (const station of stations) station.receive();
    const record = this.accounts.addSlot(stations, when, toSeconds(length), when.warmup ? 0 : length / this.slotLength);

    this.out.slots$.next(record);
    return record;
  }

  moveUsers(time: Nanoseconds): void {
    const { distances } = this.accounts.table;
    for (const { terminals } of this.stations) {
      for (const { handset, seat, path } of terminals) {
        handset.moveTo(time);
        distances[seat] = path.distance;
      }
    }
  }

  /** How the slots since the last call went; null before the first. */
  endEpoch(): Outcome | null {
    for (const { account } of this.present.values()) this.accounts.endEpochOf(account);
    return this.accounts.endEpoch();
  }

  now(): Timed {
    const { now } = this.queue;
    return { time: toSeconds(now), warmup: now < this.warmup };
  }

  arrived(user: User, initial: boolean): void {
    const [[station], [path]] = [this.stations, user.handset.paths];
    // A scenario with both a predictor and recorded gains is refused.
    const predictor = path instanceof SimulatedPath ? this.predictor?.(path) : undefined;
    const terminal = new AttachedUser(user, this.accounts.open(this.now().time), station, path, predictor);
    this.present.set(user, terminal);
    station.admit(terminal, user.rate, this.targetOf(user));
    this.tell({ type: 'arrival', ...this.about(user), initial });
  }

  departed(user: User): void {
    const terminal = this.present.get(user)!;
    this.present.delete(user);
    terminal.station.release(terminal);
    this.tell({ type: 'departure', ...this.about(user) });
    this.reportStay(terminal, this.now().time);
    this.accounts.close(terminal.account);
  }

  rateChanged(user: User): void {
    const terminal = this.present.get(user)!;
    terminal.station.changeNeed(terminal, user.rate, this.targetOf(user));
    this.tell({ type: 'qos', ...this.about(user) });
  }

  budgetChanged(budget: number | 'none'): void {
    const powerBudget = orInfinity(budget);
    for (const station of this.stations) station.budget = powerBudget;
    this.tell({ type: 'budget', ...this.now(), powerBudget });
  }

  cleared(): void {
    this.reportStays();
    for (const { account } of this.present.values()) this.accounts.close(account);
    // A new map: a cleared one stays in the old generation, and has the collector promote each drop's users.
    this.present = new Map();
    for (const station of this.stations) station.releaseAll();
  }

  /** Of the users who are still present, at the end of a run or of a drop. */
  reportStays(): void {
    for (const terminal of this.present.values()) this.reportStay(terminal, null);
  }

  private reportStay({ user, account, isHidden }: AttachedUser, departure: number | null): void {
    const stay = this.accounts.stayOf(user, account, departure);
    if (isHidden && stay.slots > 0) this.out.warnings$.next(HIDDEN_USERS);
    this.out.users$.next(stay);
  }

  private tell(event: WorldEvent): void {
    this.changed(event.type);
    this.out.events$.next(event);
  }

  /** The SINR that a user's rate needs. */
  private targetOf({ rate }: User): number {
    const { link } = this.stages;
    const targetSinr = link.sinrFor(rate);
    if (targetSinr === Infinity)
      this.out.warnings$.next(
        `some users need more than the ${link.maxRate} bit/s/Hz that radio.link can carry, and are in budget outage; lower their qos.rate`,
      );
    return targetSinr;
  }

  private about({ id, population, rate }: User): UserEvent {
    const { time, warmup } = this.now();
    return { time, warmup, user: id, population, rate };
  }
}
