import { toNanoseconds, toSeconds, type EventQueue, type Nanoseconds } from '../engine/time.js';
import { orInfinity } from '../input/fields.js';
import type { Stages } from '../station/stages.js';
import { Station } from '../station/station.js';
import type { Outcome } from '../strategies/contract.js';
import { sectorsOf, type Deployment } from '../world/network.js';
import { csiTimingOf } from '../world/radio/csi.js';
import { someTraffic } from '../world/traffic.js';
import { Accounts, NO_CHANNELS } from './accounts.js';
import type { AttachedUser } from './attached-user.js';
import { CellAccount } from './cell-account.js';
import { Coupling, transmissionsOf } from './coupling.js';
import { FilteredGains, type FilteredRun } from './filtered-reports.js';
import type { InterferedUser, Transmissions } from './interference.js';
import { OuterLoopLinkAdaptation } from './outer-loop.js';
import { Pauses } from './pauses.js';
import { Queues } from './queues.js';
import { InterferedGains, RadioGains } from './radio-gains.js';
import { Ranks } from './ranks.js';
import type { Broadcast, SlotRecord, Timed } from './records.js';

/** What a network needs to know of its run. Times are in s. */
interface NetworkRun extends Deployment, FilteredRun {
  time: { slot: number; warmup: number };
}

/** How the cells send. Each has stages of its own, since a power plug-in may keep state. */
interface Senders {
  stages: readonly Stages[];
  settles: boolean;
  switchTakesTime: boolean;
}

/** The stations. It sends each slot, and records it on the run's streams. */
export class Network {
  /** The stages of any one station, since all have the same settings. */
  readonly stages: Stages;
  readonly stations: Station<AttachedUser>[];
  readonly radio: RadioGains;
  /** Undefined unless the reports are filtered. */
  readonly filtered?: FilteredGains;
  /** Undefined with only one cell. */
  readonly coupling?: Coupling;
  /** Undefined where no user has packets. */
  readonly queues?: Queues;
  private readonly slotLength: Nanoseconds;
  private readonly warmup: Nanoseconds;
  readonly accounts: Accounts;
  /** Undefined unless the rates aim at a share of `failures`. */
  readonly outerLoop?: OuterLoopLinkAdaptation;
  readonly pauses: Pauses;
  private readonly ranks: Ranks;
  /** Empty if the scenario has no `network`. */
  readonly cellAccounts: CellAccount[];

  constructor(
    settings: NetworkRun,
    senders: Senders,
    private readonly queue: EventQueue,
    private readonly out: Broadcast,
  ) {
    this.slotLength = toNanoseconds(settings.time.slot);
    this.warmup = toNanoseconds(settings.time.warmup);
    const { stages, settles } = senders;
    this.stages = stages[0];
    this.accounts = new Accounts(settings.cell, !!settings.network || senders.switchTakesTime);
    const sent = stages.length > 1 && transmissionsOf(stages.length, stages[0]);
    const radio = (this.radio = sent ? new InterferedGains(sent) : new RadioGains());
    if (stages[0].filter)
      this.filtered = new FilteredGains(settings, stages[0], radio, queue, sent && !settles ? sent : undefined);
    const planned = this.filtered ?? radio;
    const stations = (this.stations = stages.map(
      (own) => new Station<AttachedUser>(own, planned, this.accounts.table),
    ));
    for (const station of stations) station.budget = orInfinity(settings.cell.power_budget);
    this.cellAccounts = settings.network
      ? sectorsOf(settings).map((sector, cell) => new CellAccount(settings, cell, sector, stations[cell]))
      : [];
    this.pauses = new Pauses(this.slotLength);
    this.ranks = new Ranks(stages[0], settings.cell.channel_bandwidth);
    if (stages[0].outerLoop) this.outerLoop = new OuterLoopLinkAdaptation(stages[0].outerLoop, stages[0], planned);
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
    if (this.filtered) for (const { terminals } of stations) this.filtered.hear(terminals);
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
    for (const { terminals } of this.stations) for (const { account } of terminals) account.tunedTo = NO_CHANNELS;
  }

  /** Moves the stations' users to `time`, and takes in the reports that have come by then. */
  moveUsers(time: Nanoseconds, stations: readonly Station<AttachedUser>[] = this.stations): void {
    this.coupling?.takeReports(time);
    const { distances } = this.accounts.table;
    for (const { terminals } of stations) {
      for (let k = 0; k < terminals.length; k++) {
        const { handset, seat, path } = terminals[k];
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

  /** Gives the cells' records and the last warnings, at the end of the run. */
  close(): void {
    for (const account of this.cellAccounts) this.out.cells$.next(account.record());
    for (const record of this.ranks.records()) this.out.ranks$.next(record);
    this.coupling?.warnOfRace();
    for (const warning of this.outerLoop?.warnings() ?? []) this.out.warnings$.next(warning);
  }
}
