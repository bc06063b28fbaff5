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

/** A user's place on a channel, from one epoch to the next. Each slot gives it a power and a rate. */
export interface Grant {
  readonly terminal: Terminal;
  readonly channel: number;
  /** What the strategy's answer gave it, in W. */
  readonly heldPower: number;
}

/** The grants for an answer, which has a channel for each of these users or -1, and may have their powers. */
export function grantsOf(
  terminals: readonly Terminal[],
  channels: ArrayLike<number>,
  powers?: ArrayLike<number>,
): Grant[] {
  const grants: Grant[] = [];
  terminals.forEach((terminal, k) => {
    if (channels[k] >= 0) grants.push({ terminal, channel: channels[k], heldPower: powers?.[k] ?? 0 });
  });
  return grants;
}

/** How a slot went for a user: it was served, or is in outage for one of three causes. */
export const [SERVED, UNASSIGNED, BUDGET, CHANNEL] = [0, 1, 2, 3];
export const OUTAGE_CAUSES = [undefined, 'unassigned', 'budget', 'channel'] as const;

/** What each user needs, and how its last slot went. A user keeps its seat here whichever station serves it. */
export class UserTable {
  /** Its QoS rate in bit/s/Hz, and the SINR that this needs: Infinity if the link cannot carry it. */
  needs: Float64Array = new Float64Array(0);
  targets: Float64Array = new Float64Array(0);
  /** The mean power sent to it in W, the rate that it decoded, and an index into OUTAGE_CAUSES. */
  powers: Float64Array = new Float64Array(0);
  rates: Float64Array = new Float64Array(0);
  causes: Uint8Array = new Uint8Array(0);

  setNeed(seat: number, rate: number, targetSinr: number): void {
    if (seat >= this.needs.length) {
      const room = 2 * (seat + 1);
      for (const column of ['needs', 'targets', 'powers', 'rates'] as const) this[column] = widened(this[column], room);
      this.causes = widened(this.causes, room);
    }
    this.needs[seat] = rate;
    this.targets[seat] = targetSinr;
  }
}

/** What the stages work on. One Slot serves many slots, so a stage keeps nothing of it. */
export class Slot {
  /** In s. */
  time: number = 0;
  /** In W; Infinity if there is none. */
  budget: number = Infinity;
  grants: readonly Grant[] = [];
  /** One for each channel. A member is an index into `grants` and the arrays below. Its noise over gain includes the margin. */
  readonly groups: readonly Group[];
  /** For each grant: the rate that it should carry in bit/s/Hz, and the SINR that this needs: Infinity if the link cannot carry it. */
  readonly needs: Float64Array;
  readonly targets: Float64Array;
  /** The rate that it does carry, 0 if it is not sent; and the SINR that decoding it takes. */
  readonly rates: Float64Array;
  readonly thresholds: Float64Array;
  /** In W: what it meets of its group's other signals, and the noise over its user's true gain. */
  readonly interference: Float64Array;
  readonly trueNoiseOverGains: Float64Array;

  constructor(groups: readonly Group[], room: number) {
    this.groups = groups;
    this.needs = new Float64Array(room);
    this.targets = new Float64Array(room);
    this.rates = new Float64Array(room);
    this.thresholds = new Float64Array(room);
    this.interference = new Float64Array(room);
    this.trueNoiseOverGains = new Float64Array(room);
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
  /** Sets each group's `powers`, as means over the slot in W. A member that it removes is shed. */
  setPowers(slot: Slot): void;
  /** Sets the `rates` of a group's members. One that gets none loses its power. */
  setRates(group: Group, slot: Slot): void;
  /** Whether the member at a position is decoded, on the `trueNoiseOverGains`. There is none where that is certain. */
  decodes?: (group: Group, position: number, slot: Slot) => boolean;
}

/** One cell's users, budget and stages. Its slot has two halves, since no cell can decode until all have sent. */
export class Station<T extends Terminal = Terminal> {
  /** In order of arrival. */
  terminals: T[] = [];
  /** A user may have several, or none. Of two with equal gains, the earlier counts as the stronger. */
  grants: readonly Grant[] = [];
  /** In W: the most that it may send, and what it sends in the present slot. */
  budget: number = Infinity;
  power: number = 0;
  slot: Slot;

  constructor(
    private readonly stages: SlotStages,
    readonly table: UserTable = new UserTable(),
  ) {
    this.slot = new Slot(
      Array.from({ length: stages.channels }, () => new Group()),
      0,
    );
  }

  release(terminal: T): void {
    const at = this.terminals.indexOf(terminal);
    if (at < 0) return;
    this.terminals.splice(at, 1);
    this.grants = this.grants.filter((grant) => grant.terminal !== terminal);
  }

  /** The first half: from the gains that the station knows to each signal's power and rate. `time` is in s. */
  plan(time: number): void {
    const { stages, grants } = this;
    if (grants.length > this.slot.rates.length) this.slot = new Slot(this.slot.groups, 2 * grants.length);
    const { slot } = this;
    slot.grants = grants;
    slot.time = time;
    slot.budget = this.budget;
    this.fillGroups();
    stages.setPowers(slot);
    this.power = 0;
    for (const group of slot.groups) {
      if (group.size === 0) continue;
      stages.setRates(group, slot);
      let sent = 0;
      for (let k = 0; k < group.size; k++) sent += group.powers[k];
      this.power += sent;
    }
  }

  /** The second half: who decodes what, on the true gains. */
  receive(): void {
    const { slot, terminals, grants } = this;
    const { noise, decodes } = this.stages;
    const { needs, powers, rates, causes } = this.table;
    for (const { seat } of terminals) {
      powers[seat] = rates[seat] = 0;
      causes[seat] = UNASSIGNED;
    }
    // A user with a grant that falls short of its need was shed or sent too little, unless a signal of its own fails.
    for (const { terminal } of grants) causes[terminal.seat] = BUDGET;
    for (const group of slot.groups) {
      const { size, members } = group;
      for (let k = 0; k < size && decodes; k++) {
        const { terminal, channel } = grants[members[k]];
        if (slot.rates[members[k]] > 0) slot.trueNoiseOverGains[members[k]] = noise / terminal.trueGain(channel);
      }
      for (let k = 0; k < size; k++) {
        const rate = slot.rates[members[k]];
        if (rate === 0) continue;
        const { seat } = grants[members[k]].terminal;
        powers[seat] += group.powers[k];
        if (!decodes || decodes(group, k, slot)) rates[seat] += rate;
        else causes[seat] = CHANNEL;
      }
    }
    for (const { seat } of terminals)
      if (causes[seat] !== CHANNEL && rates[seat] * ROUNDING >= needs[seat]) causes[seat] = SERVED;
  }

  /** Puts each grant in its channel's group, in order of planned gain. */
  private fillGroups(): void {
    const { grants, groups, needs, targets, rates, thresholds } = this.slot;
    const { table, stages } = this;
    const noise = stages.noise * stages.margin;
    for (const group of groups) group.size = 0;
    for (let member = 0; member < grants.length; member++) {
      const { terminal, channel } = grants[member];
      needs[member] = table.needs[terminal.seat];
      targets[member] = table.targets[terminal.seat];
      rates[member] = thresholds[member] = 0;
      // A rate that the link cannot carry is not sent at all, unless a lower one may take its place.
      if (stages.adapts || targets[member] < Infinity)
        groups[channel].add(member, noise / terminal.plannedGain(channel), targets[member]);
    }
  }
}
