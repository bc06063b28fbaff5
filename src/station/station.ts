import type { GainSource } from './gains.js';
import { ROUNDING } from './link.js';
import type { SignalGroup } from './signals.js';
import { NO_SIGNAL, Slot, type SlotStages } from './slot.js';
import { BUDGET, CHANNEL, SERVED, UserTable, type Terminal } from './users.js';

const NOBODY = -1;
const NONE: readonly number[] = [];

/** One cell's users, budget and stages. A slot is `begin`, `plan` and, once all cells have sent, `receive`. */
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
    source: GainSource<T>,
    readonly table: UserTable = new UserTable(),
  ) {
    this.slot = new Slot(stages.channels, source);
  }

  /** A whole slot, for a station that has its table to itself. `time` is in s. */
  sendAlone(time: number): void {
    this.table.clear();
    this.begin(time);
    this.plan();
    this.receive();
  }

  /** Begins a slot at `time`, in s: reads the planned gain of each grant whose user has data and no pause. */
  begin(time: number): void {
    const { slot } = this;
    const { grants } = slot;
    const { planned, mean } = slot.gains;
    const { silent } = this.table;
    slot.time = time;
    slot.budget = this.budget;
    let waiting = 0;
    for (let grant = 0; grant < grants.seats.length; grant++)
      if (!silent[grants.seats[grant]]) planned.wanted[waiting++] = grant;
    planned.count = slot.waiting = waiting;
    planned.readServing(grants);
    if (!this.stages.meanGains) return;
    mean.wanted.set(planned.wanted);
    mean.count = waiting;
    mean.readServing(grants);
  }

  /** Sets each signal's power and rate, on the interference known now. `withheld` grants get no signal. */
  plan(withheld?: readonly number[]): void {
    const { stages, slot } = this;
    slot.gains.planned.readInterference(slot.grants);
    if (stages.meanGains === 'effective') slot.gains.mean.readInterference(slot.grants);
    this.addMargins();
    this.fillGroups(withheld);
    stages.setPowers(slot);
    for (const group of slot.groups) if (group.size > 0) stages.setRates(group, slot);
    this.noteSignals();
  }

  /** Sets each waiting grant's noise over its planned gain, with the station's margin and its user's own. */
  private addMargins(): void {
    const { noiseOverGains, ownMargins } = this.slot;
    const { wanted, count, effective } = this.slot.gains.planned;
    const { seats } = this.slot.grants;
    const { margins } = this.table;
    const noise = this.stages.noise * this.stages.margin;
    for (let k = 0; k < count; k++) {
      const grant = wanted[k];
      ownMargins[grant] = margins[seats[grant]];
      noiseOverGains[grant] = (noise * ownMargins[grant]) / effective[grant];
    }
  }

  /** Puts each waiting grant in its channel's group, in order of planned gain. */
  private fillGroups(withheld: readonly number[] = NONE): void {
    const { groups, noiseOverGains, offered } = this.slot;
    const { seats, channels, targets } = this.slot.grants;
    const { silent } = this.table;
    const { adapts } = this.stages;
    // A rate that the link cannot carry is not sent at all, unless a lower one may take its place.
    for (let grant = 0; grant < channels.length; grant++)
      offered[grant] = +(!silent[seats[grant]] && (adapts || targets[grant] < Infinity));
    for (const grant of withheld) offered[grant] = 0;
    for (const group of groups) group.size = 0;
    for (let grant = 0; grant < channels.length; grant++)
      if (offered[grant]) groups[channels[grant]].add(grant, noiseOverGains[grant], targets[grant]);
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

  /** Decides who decodes what on the true gains, and writes the results to the table. */
  receive(): void {
    const { slot, stages } = this;
    if (stages.decode) {
      this.readTrueGains();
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

  /** Sets the noise over the true gain of each signal that is sent. */
  private readTrueGains(): void {
    const { grants, groups, signalOf, signals } = this.slot;
    const gains = this.slot.gains.true;
    const { wanted, effective } = gains;
    let count = 0;
    for (const { size, members, rates } of groups)
      for (let k = 0; k < size; k++) if (rates[k] > 0) wanted[count++] = members[k];
    gains.count = count;
    gains.readServing(grants);
    gains.readInterference(grants);
    const { trueNoiseOverGains } = signals.columns;
    const { noise } = this.stages;
    for (let k = 0; k < count; k++) trueNoiseOverGains[signalOf[wanted[k]]] = noise / effective[wanted[k]];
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
