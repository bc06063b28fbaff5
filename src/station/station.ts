import { Group, widened } from '../noma/group.js';
import { ROUNDING } from './link.js';

/** A user as its station knows it. */
export interface Terminal {
  readonly id: string;
  readonly population: string;
  readonly priority: number;
  /** Its row in the UserTable. */
  readonly seat: number;
  /** The known gain without fading. */
  readonly meanGain: number;
  /** The gain that the station plans on, and the gain that decides. */
  plannedGain(channel: number): number;
  trueGain(channel: number): number;
}

/** How a slot went for a user: it was served, or is in outage for one of four causes. */
export const SERVED = 0;
export const UNASSIGNED = 1;
export const BUDGET = 2;
export const CHANNEL = 3;
export const SWITCHING = 4;
export const OUTAGE_CAUSES = [undefined, 'unassigned', 'budget', 'channel', 'switching'] as const;

/** What each user needs, and how its last slot went. A user keeps its seat here whichever station serves it. */
export class UserTable {
  /** Its QoS rate in bit/s/Hz, and the SINR that this needs: Infinity if the link cannot carry it. */
  needs: Float64Array = new Float64Array(0);
  targets: Float64Array = new Float64Array(0);
  /** The mean power sent to it in W, the rate that it decoded, and an index into OUTAGE_CAUSES. */
  powers: Float64Array = new Float64Array(0);
  rates: Float64Array = new Float64Array(0);
  causes: Uint8Array = new Uint8Array(0);
  /** Its cause if it is sent nothing, from which each slot starts. */
  unsent: Uint8Array = new Uint8Array(0);
  /** From its station's site, in m. */
  distances: Float64Array = new Float64Array(0);

  /** Before any station receives a slot. */
  clear(): void {
    this.powers.fill(0);
    this.rates.fill(0);
    this.causes.set(this.unsent);
  }
}

/** A grant is a user's place on a channel, from one epoch to the next. A user may have several, or none. */
class Grants {
  readonly terminals: Terminal[] = [];
  readonly seats: number[] = [];
  readonly channels: number[] = [];
  /** The rate that each should carry, and the SINR that this needs, as in the UserTable. */
  readonly needs: number[] = [];
  readonly targets: number[] = [];
  /** What the strategy's answer gave each, in W. */
  readonly heldPowers: number[] = [];

  /** All of them, to be changed alike. */
  readonly columns: unknown[][] = [
    this.terminals,
    this.seats,
    this.channels,
    this.needs,
    this.targets,
    this.heldPowers,
  ];
}

/**
 * What the stages work on. Each grant is a member of its channel's group, by its index here, and becomes a signal with a
 * power and a rate. One Slot serves a whole run.
 */
export class Slot {
  /** In s. */
  time: number = 0;
  /** In W; Infinity if there is none. */
  budget: number = Infinity;
  /** Of two with equal gains, the earlier counts as the stronger. */
  readonly grants: Grants = new Grants();
  /** One for each channel. A group's own arrays go by position in it, and those here by grant. */
  readonly groups: readonly Group[];
  /** For each grant: the noise over its planned gain, margin included, in W. NaN if it is left out of its group. */
  noiseOverGains: Float64Array = new Float64Array(0);
  /** For a member of a group: the rate that it does carry, 0 if it is not sent; and the SINR that decoding it takes. */
  rates: Float64Array = new Float64Array(0);
  thresholds: Float64Array = new Float64Array(0);
  /** In W: what it meets of its group's other signals (NOMA's `setRates` leaves that for `decodes`), and the noise over its user's true gain. */
  interference: Float64Array = new Float64Array(0);
  trueNoiseOverGains: Float64Array = new Float64Array(0);

  constructor(channels: number) {
    this.groups = Array.from({ length: channels }, () => new Group());
  }
}

/** The models that a station sends with. stages.ts puts them together from an entry's settings. */
export interface SlotStages {
  channels: number;
  /** On one channel, in W. */
  noise: number;
  /** Linear: the power control's, or else the cell's. */
  margin: number;
  /** Whether a signal's rate follows its SINR. If not, it is the rate that its user needs. */
  adapts: boolean;
  /** Sets each group's `powers`, as means over the slot in W, and any `turns`. A member that it removes is shed. */
  setPowers(slot: Slot): void;
  /** Sets the `rates` of a group's members; one that gets none loses its power. Without it, each carries its need. */
  setRates?: (group: Group, slot: Slot) => void;
  /** Whether the member at a position is decoded, on the `trueNoiseOverGains`. Absent if all are sure to be. */
  decodes?: (group: Group, position: number, slot: Slot) => boolean;
}

/** One cell's users, budget and stages. Its slot has two halves, since no cell can decode until all have sent. */
export class Station<T extends Terminal = Terminal> {
  /** In order of arrival. */
  terminals: T[] = [];
  /** Theirs, for the loops of a slot. */
  seats: number[] = [];
  /** In W: the most that it may send, and what it sends in the present slot. */
  budget: number = Infinity;
  power: number = 0;
  readonly slot: Slot;
  /** The seats of the users who cannot be sent for now. */
  private readonly paused: Set<number> = new Set();

  constructor(
    private readonly stages: SlotStages,
    readonly table: UserTable = new UserTable(),
  ) {
    this.slot = new Slot(stages.channels);
  }

  /** A whole slot, for a station that has its table to itself. `time` is in s. */
  sendAlone(time: number): void {
    this.table.clear();
    this.plan(time);
    this.receive();
  }

  /** The first half: from the gains that the station knows to each signal's power and rate. The `withheld` grants get none. */
  plan(time: number, withheld?: readonly number[]): void {
    const { stages, slot } = this;
    slot.time = time;
    slot.budget = this.budget;
    this.planGains();
    if (withheld) for (const grant of withheld) slot.noiseOverGains[grant] = NaN;
    if (this.paused.size > 0) this.withholdPaused();
    this.fillGroups();
    stages.setPowers(slot);
    let total = 0;
    for (const group of slot.groups) {
      const { size, powers } = group;
      if (size > 0) stages.setRates?.(group, slot);
      let sent = 0;
      for (let k = 0; k < size; k++) sent += powers[k];
      total += sent;
    }
    this.power = total;
  }

  private planGains(): void {
    const { noiseOverGains } = this.slot;
    const { terminals, channels, targets } = this.slot.grants;
    const { stages } = this;
    const noise = stages.noise * stages.margin;
    for (let grant = 0; grant < channels.length; grant++) {
      // A rate that the link cannot carry is not sent at all, unless a lower one may take its place.
      const isSent = stages.adapts || targets[grant] < Infinity;
      noiseOverGains[grant] = isSent ? noise / terminals[grant].plannedGain(channels[grant]) : NaN;
    }
  }

  private withholdPaused(): void {
    const { grants, noiseOverGains } = this.slot;
    grants.seats.forEach((seat, grant) => this.paused.has(seat) && (noiseOverGains[grant] = NaN));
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

  /** The second half: who decodes what, on the true gains. A user with a grant starts in budget outage. */
  receive(): void {
    const { slot } = this;
    const { seats } = this.slot.grants;
    const { setRates, decodes } = this.stages;
    const carried = setRates ? slot.rates : this.slot.grants.needs;
    const { needs, powers, rates, causes } = this.table;
    for (const group of slot.groups) {
      if (decodes) this.readTrueGains(group, carried);
      const { size, members, powers: sent } = group;
      for (let k = 0; k < size; k++) {
        const seat = seats[members[k]];
        const rate = carried[members[k]];
        if (rate === 0) continue;
        powers[seat] += sent[k];
        if (decodes && !decodes(group, k, slot)) causes[seat] = CHANNEL;
        else rates[seat] += rate;
        if (causes[seat] === BUDGET && rates[seat] * ROUNDING >= needs[seat]) causes[seat] = SERVED;
      }
    }
  }

  private readTrueGains({ size, members }: Group, rates: ArrayLike<number>): void {
    const { trueNoiseOverGains } = this.slot;
    const { terminals, channels } = this.slot.grants;
    for (let k = 0; k < size; k++) {
      const grant = members[k];
      if (rates[grant] > 0) trueNoiseOverGains[grant] = this.stages.noise / terminals[grant].trueGain(channels[grant]);
    }
  }

  admit(terminal: T, rate: number, targetSinr: number): void {
    this.terminals.push(terminal);
    this.seats.push(terminal.seat);
    if (terminal.seat >= this.table.needs.length) widen(this.table, 2 * terminal.seat + 2);
    this.setNeed(terminal.seat, rate, targetSinr, false);
  }

  changeNeed({ seat }: T, rate: number, targetSinr: number): void {
    const { seats, needs, targets } = this.slot.grants;
    this.setNeed(seat, rate, targetSinr, seats.includes(seat));
    for (let at = seats.indexOf(seat); at >= 0; at = seats.indexOf(seat, at + 1))
      [needs[at], targets[at]] = [rate, targetSinr];
  }

  /** A paused user keeps its grants, but is sent nothing. */
  setPaused({ seat }: T, isPaused: boolean): void {
    if (isPaused) this.paused.add(seat);
    else this.paused.delete(seat);
    this.setNeed(seat, this.table.needs[seat], this.table.targets[seat], this.slot.grants.seats.includes(seat));
  }

  /** A user that needs a rate and is sent nothing is paused, has no channel, or was shed from it. */
  private setNeed(seat: number, rate: number, targetSinr: number, hasGrant: boolean): void {
    const { needs, targets, unsent } = this.table;
    needs[seat] = rate;
    targets[seat] = targetSinr;
    unsent[seat] = rate === 0 ? SERVED : this.paused.has(seat) ? SWITCHING : hasGrant ? BUDGET : UNASSIGNED;
  }

  release({ seat }: T): void {
    this.paused.delete(seat);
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

  /** Replaces the grants by those of an answer, which has a channel for each of these users or -1, and may have their powers. */
  regroup(terminals: readonly T[], channels: ArrayLike<number>, powers?: ArrayLike<number>): void {
    const { grants } = this.slot;
    const { needs, targets, unsent } = this.table;
    for (const seat of grants.seats) if (unsent[seat] === BUDGET) unsent[seat] = UNASSIGNED;
    let count = 0;
    terminals.forEach((terminal, k) => {
      if (channels[k] < 0) return;
      const { seat } = terminal;
      if (unsent[seat] === UNASSIGNED) unsent[seat] = BUDGET;
      grants.terminals[count] = terminal;
      grants.seats[count] = seat;
      grants.channels[count] = channels[k];
      grants.needs[count] = needs[seat];
      grants.targets[count] = targets[seat];
      grants.heldPowers[count++] = powers?.[k] ?? 0;
    });
    if (count < grants.seats.length) for (const column of grants.columns) column.length = count;
    if (count > this.slot.rates.length) widen(this.slot, 2 * count);
  }
}

/** Gives each of an object's typed arrays this length. */
function widen(columns: object, length: number): void {
  for (const [name, column] of Object.entries(columns))
    if (ArrayBuffer.isView(column)) Object.assign(columns, { [name]: widened(column as Float64Array, length) });
}
