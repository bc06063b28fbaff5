import { ROUNDING } from './link.js';
import type { SignalGroup } from './signals.js';
import { NO_SIGNAL, Slot, type SlotStages } from './slot.js';
import { BUDGET, CHANNEL, SERVED, UserTable, type Terminal } from './users.js';

const NOBODY = -1;

/** One cell's users, budget and stages. Its slot has two halves, since no cell can decode until all have sent. */
export class Station<T extends Terminal = Terminal> {
  /** The cell's users, in order of arrival. */
  terminals: T[] = [];
  /** The seats of `terminals`, in the same order, for the loops of a slot. */
  seats: number[] = [];
  /** In W: `budget` is the most that the cell may send, and `power` is what it sends in the present slot. */
  budget: number = Infinity;
  power: number = 0;
  /** How many channels carry a signal in the present slot. */
  channelsUsed: number = 0;
  readonly slot: Slot;

  constructor(
    private readonly stages: SlotStages,
    readonly table: UserTable = new UserTable(),
  ) {
    this.slot = new Slot(stages.channels);
  }

  /** Whether a signal's rate follows its SINR, and not what its user needs. */
  get adapts(): boolean {
    return this.stages.adapts;
  }

  /** A whole slot, for a station that has its table to itself. `time` is in s. */
  sendAlone(time: number): void {
    this.table.clear();
    this.plan(time);
    this.receive();
  }

  /** The slot's first half: from known gains to each signal's power and rate. `withheld` grants get neither. */
  plan(time: number, withheld?: readonly number[]): void {
    const { stages, slot } = this;
    slot.time = time;
    slot.budget = this.budget;
    this.planGains();
    if (withheld) for (const grant of withheld) slot.noiseOverGains[grant] = NaN;
    this.fillGroups();
    stages.setPowers(slot);
    for (const group of slot.groups) if (group.size > 0) stages.setRates(group, slot);
    this.noteSignals();
  }

  private planGains(): void {
    const { noiseOverGains, ownMargins } = this.slot;
    const { terminals, seats, channels, targets } = this.slot.grants;
    const { stages } = this;
    const { silent, margins } = this.table;
    const noise = stages.noise * stages.margin;
    let waiting = 0;
    for (let grant = 0; grant < channels.length; grant++) {
      waiting += 1 - silent[seats[grant]];
      // A rate that the link cannot carry is not sent at all, unless a lower one may take its place.
      const isSent = !silent[seats[grant]] && (stages.adapts || targets[grant] < Infinity);
      ownMargins[grant] = margins[seats[grant]];
      noiseOverGains[grant] = isSent
        ? (noise * ownMargins[grant]) / terminals[grant].plannedGain(channels[grant])
        : NaN;
    }
    this.slot.waiting = waiting;
  }

  /** Puts each grant in its channel's group, in order of planned gain. */
  private fillGroups(): void {
    const { groups, noiseOverGains } = this.slot;
    const { channels, targets } = this.slot.grants;
    for (const group of groups) group.size = 0;
    for (let grant = 0; grant < channels.length; grant++)
      if (!Number.isNaN(noiseOverGains[grant]))
        groups[channels[grant]].add(grant, noiseOverGains[grant], targets[grant]);
  }

  /** Notes each grant's signal, and adds up the powers. */
  private noteSignals(): void {
    const { slot } = this;
    const { groups, grants, signalOf, channelPowers } = slot;
    for (let grant = 0; grant < grants.seats.length; grant++) signalOf[grant] = NO_SIGNAL;
    for (let channel = 0; channel < channelPowers.length; channel++) channelPowers[channel] = 0;
    let signals = 0;
    for (const { channel, start, size, members, powers } of groups) {
      signals += size;
      for (let k = 0; k < size; k++) {
        signalOf[members[k]] = start + k;
        channelPowers[channel] += powers[k];
      }
    }
    let total = 0;
    let used = 0;
    for (let channel = 0; channel < channelPowers.length; channel++) {
      total += channelPowers[channel];
      if (channelPowers[channel] > 0) used++;
    }
    slot.members = signals;
    this.power = total;
    this.channelsUsed = used;
  }

  /** The slot's second half: decides who decodes what on the true gains, and writes the results to the table. */
  receive(): void {
    const { slot, stages } = this;
    if (stages.decode) {
      for (const group of slot.groups) this.readTrueGains(group);
      stages.decode(slot);
    }
    for (const group of slot.groups) this.tally(group);
  }

  /** Adds a group's signals to their users' rows of the table. */
  private tally({ size, members, powers: sent, rates: carried, decoded }: SignalGroup): void {
    const { seats } = this.slot.grants;
    const { decode, hasOneReceiver } = this.stages;
    const { demands, powers, rates, causes, signals, failures, causedFailures } = this.table;
    for (let k = 0, firstFailed = NOBODY; k < size; k++) {
      if (!decode) decoded[k] = +(carried[k] > 0);
      if (carried[k] === 0) continue;
      const seat = seats[members[k]];
      powers[seat] += sent[k];
      signals[seat]++;
      if (decoded[k]) rates[seat] += carried[k];
      else {
        if (hasOneReceiver && firstFailed === NOBODY) firstFailed = seat;
        failures[seat]++;
        causedFailures[firstFailed === NOBODY ? seat : firstFailed]++;
      }
      const isServed = demands[seat] > 0 ? rates[seat] * ROUNDING >= demands[seat] : failures[seat] === 0;
      causes[seat] = isServed ? SERVED : failures[seat] > 0 ? CHANNEL : BUDGET;
    }
  }

  private readTrueGains({ channel, size, members, rates, trueNoiseOverGains }: SignalGroup): void {
    const { terminals } = this.slot.grants;
    for (let k = 0; k < size; k++)
      if (rates[k] > 0) trueNoiseOverGains[k] = this.stages.noise / terminals[members[k]].trueGain(channel);
  }

  admit(terminal: T, rate: number, targetSinr: number, margin: number = 1): void {
    this.terminals.push(terminal);
    this.seats.push(terminal.seat);
    this.table.open(terminal.seat);
    this.table.margins[terminal.seat] = margin;
    this.changeNeed(terminal, rate, targetSinr);
  }

  changeNeed({ seat }: T, rate: number, targetSinr: number): void {
    const { table } = this;
    table.needs[seat] = rate;
    table.targets[seat] = targetSinr;
    table.review(seat);
    const { seats } = this.slot.grants;
    for (let grant = seats.indexOf(seat); grant >= 0; grant = seats.indexOf(seat, grant + 1)) this.shareNeed(grant);
  }

  /** A user's QoS rate goes in equal parts on its channels. */
  private shareNeed(grant: number): void {
    const { grants } = this.slot;
    const seat = grants.seats[grant];
    const parts = (grants.parts[grant] = this.table.grants[seat]);
    const need = (grants.needs[grant] = this.table.needs[seat] / parts);
    grants.targets[grant] = parts === 1 ? this.table.targets[seat] : this.stages.link.sinrFor(need);
  }

  release({ seat }: T): void {
    const at = this.seats.indexOf(seat);
    for (const column of [this.terminals, this.seats]) column.splice(at, 1);
    const { seats, columns } = this.slot.grants;
    for (let k = seats.indexOf(seat); k >= 0; k = seats.indexOf(seat, k))
      for (const column of columns) column.splice(k, 1);
  }

  releaseAll(): void {
    this.terminals = [];
    this.seats = [];
    this.regroup([], []);
  }

  /** Replaces the grants. `terminals[k]` gets `channels[k]` (-1 for none) and `powers[k]`; a user may be repeated. */
  regroup(terminals: readonly T[], channels: ArrayLike<number>, powers?: ArrayLike<number>): void {
    const { table, seats } = this;
    const { grants } = this.slot;
    for (const seat of seats) table.grants[seat] = 0;
    let count = 0;
    terminals.forEach((terminal, k) => {
      if (channels[k] < 0) return;
      table.grants[terminal.seat]++;
      grants.terminals[count] = terminal;
      grants.seats[count] = terminal.seat;
      grants.channels[count] = channels[k];
      grants.heldPowers[count++] = powers?.[k] ?? 0;
    });
    for (let grant = 0; grant < count; grant++) this.shareNeed(grant);
    for (const seat of seats) table.review(seat);
    if (count < grants.seats.length) for (const column of grants.columns) column.length = count;
    this.slot.fit();
  }
}
