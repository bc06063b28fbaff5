import type { GainSource } from './gains.js';
import { ROUNDING } from './link/link.js';
import { NOT_OFFERED, SHED, Slot, WITHHELD, type BlockStages, type SlotStages } from './slot.js';
import { BUDGET, CHANNEL, SERVED, UserTable, type Terminal } from './users.js';

const NOBODY = -1;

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
  /** The table's version when the waiting grants were listed; NaN if the grants have changed since. */
  private listedAt: number = NaN;
  /** The stages' `blocks`, while some user has several grants. */
  private blocks?: BlockStages;

  constructor(
    private readonly stages: SlotStages,
    source: GainSource<T>,
    readonly table: UserTable = new UserTable(),
  ) {
    this.slot = new Slot(stages, source);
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
    slot.time = time;
    slot.budget = this.budget;
    if (this.listedAt !== this.table.version) this.listWaiting();
    slot.gains.planned.readServing(slot.grants);
    if (this.stages.meanGains) slot.gains.mean.readServing(slot.grants);
  }

  private listWaiting(): void {
    const { slot, table } = this;
    const { planned, mean } = slot.gains;
    const { seats } = slot.grants;
    let waiting = 0;
    for (let grant = 0; grant < seats.length; grant++) {
      slot.signalOf[grant] = NOT_OFFERED;
      if (!table.silent[seats[grant]]) planned.wanted[waiting++] = grant;
    }
    if (this.stages.meanGains) mean.wanted.set(planned.wanted);
    planned.count = mean.count = waiting;
    this.listedAt = table.version;
  }

  /** Sets each signal's power and rate, on the interference known now. `withheld` grants get no signal. */
  plan(withheld?: readonly number[]): void {
    const { stages, slot } = this;
    slot.gains.planned.readInterference(slot.grants);
    if (stages.meanGains === 'effective') slot.gains.mean.readInterference(slot.grants);
    this.fillGroups(withheld);
    stages.setPowers(slot);
    this.finishSignals();
  }

  /** Puts each waiting grant in its group, in order of planned gain with the station's margin and its own. */
  private fillGroups(withheld?: readonly number[]): void {
    const { groups, grants, gains, noiseOverGains, ownMargins, signalOf } = this.slot;
    const { seats, groups: groupOf, targets } = grants;
    const { wanted, count, effective } = gains.planned;
    const { margins } = this.table;
    const { adapts } = this.stages;
    const noise = this.stages.noise * this.stages.margin;
    for (let group = 0; group < groups.length; group++) groups[group].size = 0;
    if (withheld) for (const grant of withheld) signalOf[grant] = WITHHELD;
    for (let k = 0; k < count; k++) {
      const grant = wanted[k];
      const margin = (ownMargins[grant] = margins[seats[grant]]);
      const noiseOverGain = (noiseOverGains[grant] = (noise * margin) / effective[grant]);
      // A rate that the link cannot carry is not sent at all, unless a lower one may take its place.
      const isOffered = signalOf[grant] !== WITHHELD && (adapts || targets[grant] < Infinity);
      // It counts as shed unless `finishSignals` still finds it in its group.
      signalOf[grant] = isOffered ? SHED : NOT_OFFERED;
      if (isOffered) groups[groupOf[grant]].add(grant, noiseOverGain, targets[grant]);
    }
  }

  /** Sets the rates, which may take a signal's power away. Then notes each grant's signal, and adds up the powers. */
  private finishSignals(): void {
    const { slot, stages, blocks } = this;
    const { groups, signalOf, channelPowers } = slot;
    let kept = 0;
    blocks?.setRates(slot);
    for (let at = 0; at < groups.length; at++) {
      const group = groups[at];
      const { channel, beam, start, size, members, powers } = group;
      if (size > 0 && !blocks) stages.setRates(group, slot);
      let sent = 0;
      for (let k = 0; k < size; k++) {
        signalOf[members[k]] = start + k;
        sent += powers[k];
      }
      channelPowers[channel] = beam === 0 ? sent : channelPowers[channel] + sent;
      kept += size;
    }
    let total = 0;
    let used = 0;
    for (let channel = 0; channel < channelPowers.length; channel++) {
      total += channelPowers[channel];
      if (channelPowers[channel] > 0) used++;
    }
    slot.kept = kept;
    this.power = total;
    this.channelsUsed = used;
  }

  /** Decides who decodes what on the true gains, and writes the results to the table. */
  receive(): void {
    const { slot, stages } = this;
    if (stages.decode) {
      this.readTrueGains();
      if (this.blocks) this.blocks.decode(slot);
      else stages.decode(slot);
    }
    this.tally();
  }

  /** Adds each signal that was sent to its user's row of the table. */
  private tally(): void {
    const { groups, grants, signals: own } = this.slot;
    const { seats } = grants;
    const { members, powers: sent, rates: carried, decoded } = own.columns;
    const { decode, hasOneReceiver } = this.stages;
    const { demands, powers, rates, causes, signals, failures, causedFailures } = this.table;
    for (let group = 0; group < groups.length; group++) {
      const { start, size } = groups[group];
      for (let signal = start, firstFailed = NOBODY; signal < start + size; signal++) {
        const rate = carried[signal];
        if (!decode) decoded[signal] = rate > 0 ? 1 : 0;
        if (rate === 0) continue;
        const seat = seats[members[signal]];
        powers[seat] += sent[signal];
        const isNewBlock = !this.blocks || signals[seat] === 0;
        if (isNewBlock) signals[seat]++;
        if (decoded[signal]) rates[seat] += rate;
        else {
          if (hasOneReceiver && firstFailed === NOBODY) firstFailed = seat;
          if (isNewBlock) failures[seat]++;
          if (isNewBlock) causedFailures[firstFailed === NOBODY ? seat : firstFailed]++;
        }
        const isServed = demands[seat] > 0 ? rates[seat] * ROUNDING >= demands[seat] : failures[seat] === 0;
        causes[seat] = isServed ? SERVED : failures[seat] > 0 ? CHANNEL : BUDGET;
      }
    }
  }

  /** Sets the noise over the true gain of each signal that is sent. */
  private readTrueGains(): void {
    const { grants, groups, signalOf, signals } = this.slot;
    const gains = this.slot.gains.true;
    const { wanted, effective } = gains;
    const { members, rates, trueNoiseOverGains } = signals.columns;
    let count = 0;
    for (let group = 0; group < groups.length; group++) {
      const { start, size } = groups[group];
      for (let signal = start; signal < start + size; signal++)
        if (rates[signal] > 0) wanted[count++] = members[signal];
    }
    gains.count = count;
    gains.readServing(grants);
    gains.readInterference(grants);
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

  /** A user's QoS rate goes in equal parts on its channels. Call this for its grants in order. */
  private shareNeed(grant: number): void {
    const { grants } = this.slot;
    const seat = grants.seats[grant];
    const parts = (grants.parts[grant] = this.table.grants[seat]);
    const need = (grants.needs[grant] = this.table.needs[seat] / parts);
    const isFirst = grant === 0 || grants.seats[grant - 1] !== seat;
    grants.firsts[grant] = isFirst ? grant : grants.firsts[grant - 1];
    if (parts === 1) grants.targets[grant] = this.table.targets[seat];
    else grants.targets[grant] = isFirst ? this.stages.link.sinrFor(need) : grants.targets[grant - 1];
    if (parts > 1) this.blocks = this.stages.blocks;
  }

  release({ seat }: T): void {
    const at = this.seats.indexOf(seat);
    for (const column of [this.terminals, this.seats]) column.splice(at, 1);
    const { seats, columns } = this.slot.grants;
    for (let k = seats.indexOf(seat); k >= 0; k = seats.indexOf(seat, k))
      for (const column of columns) column.splice(k, 1);
    for (let grant = 0; grant < seats.length; grant++) this.shareNeed(grant);
    this.listedAt = NaN;
  }

  releaseAll(): void {
    this.terminals = [];
    this.seats = [];
    this.regroup([], []);
  }

  /** Replaces the grants. `terminals[k]` gets `channels[k]` (-1 for none), `powers[k]` and `beams[k]`, and may repeat. */
  regroup(
    terminals: readonly T[],
    channels: ArrayLike<number>,
    powers?: ArrayLike<number>,
    beams?: ArrayLike<number>,
  ): void {
    const { table, seats } = this;
    const { beams: beamCount = 1 } = this.stages;
    const { grants } = this.slot;
    for (const seat of seats) table.grants[seat] = 0;
    let count = 0;
    for (let k = 0; k < terminals.length; k++) {
      if (channels[k] < 0) continue;
      const terminal = terminals[k];
      table.grants[terminal.seat]++;
      grants.terminals[count] = terminal;
      grants.seats[count] = terminal.seat;
      grants.channels[count] = channels[k];
      grants.groups[count] = channels[k] * beamCount + (beams?.[k] ?? 0);
      grants.heldPowers[count++] = powers?.[k] ?? 0;
    }
    this.blocks = undefined;
    for (let grant = 0; grant < count; grant++) this.shareNeed(grant);
    for (const seat of seats) table.review(seat);
    if (count < grants.seats.length) for (const column of grants.columns) column.length = count;
    this.slot.fit();
    this.listedAt = NaN;
  }
}
