// How each rank within a group has fared, as studies of ordered users report it. A user who was shed keeps its rank, or the weakest
// would seem never to be in outage.
import { Group } from '../noma/group.js';
import type { Slot } from '../station/slot.js';
import type { Stages } from '../station/stages.js';
import type { Station } from '../station/station.js';
import { BUDGET, CHANNEL, SERVED } from '../station/users.js';
import type { RankRecord } from './records.js';

/** The run's totals for each rank, after the warm-up. */
export class Ranks {
  /** From the strongest. */
  readonly records: RankRecord[] = [];
  private readonly whole: Group[];
  /** For each grant, its power in this slot. */
  private powers: Float64Array = new Float64Array(0);
  /** For each seat: what its signals carried in this slot, which may be more than it had queued. */
  private carried: Float64Array = new Float64Array(0);

  /** `bandwidth` is of one channel, in Hz. */
  constructor(
    private readonly stages: Stages,
    private readonly bandwidth: number,
  ) {
    this.whole = Array.from({ length: stages.channels }, () => new Group());
  }

  /** As in `Accounts.addSlot`. */
  addSlot(station: Station, duration: number, weight: number): void {
    const { slot, table, carried } = station;
    const { seats } = slot.grants;
    const groups = this.look(station) < slot.waiting ? this.withTheShed(station) : slot.groups;
    for (const { size, members } of groups) {
      for (let rank = 0; rank < size; rank++) {
        const [grant, record] = [members[rank], (this.records[rank] ??= emptyRank(rank + 1))];
        const [seat, power] = [seats[grant], this.powers[grant]];
        const [isSent, hasNeed] = [power > 0, table.dues[seat] > 0];
        record.slots += weight;
        if (!isSent && !hasNeed) continue;
        record.counted += weight;
        const cause = hasNeed ? table.causes[seat] : slot.decoded[grant] ? SERVED : CHANNEL;
        if (cause === BUDGET) record.outages.budget += weight;
        if (cause === CHANNEL) record.outages.channel += weight;
        if (!isSent) continue;
        record.energy += power * duration;
        if (slot.decoded[grant])
          record.bits += (carried[grant] / this.carried[seat]) * table.rates[seat] * this.bandwidth * duration;
      }
    }
  }

  /** Notes what the groups sent, and returns how many members they have. */
  private look({ slot: { groups, grants, decoded }, table, carried }: Station): number {
    const { seats } = grants;
    if (this.powers.length < seats.length) this.powers = new Float64Array(2 * seats.length);
    if (this.carried.length < table.needs.length) this.carried = new Float64Array(table.needs.length);
    for (let grant = 0; grant < seats.length; grant++) {
      this.powers[grant] = 0;
      this.carried[seats[grant]] = 0;
    }
    let count = 0;
    for (const { size, members, powers } of groups) {
      count += size;
      for (let k = 0; k < size; k++) {
        this.powers[members[k]] = powers[k];
        if (powers[k] > 0 && decoded[members[k]]) this.carried[seats[members[k]]] += carried[members[k]];
      }
    }
    return count;
  }

  /** The groups with those who were left out, ranked as the power control would have. */
  private withTheShed({ slot, table }: Station): Group[] {
    const { seats, channels } = slot.grants;
    for (const group of this.whole) group.size = 0;
    for (let grant = 0; grant < seats.length; grant++)
      if (!table.silent[seats[grant]]) this.whole[channels[grant]].add(grant, this.weakness(slot, grant), 0);
    return this.whole;
  }

  private weakness({ grants, noiseOverGains, ownMargins }: Slot, grant: number): number {
    const { control, noise, margin } = this.stages;
    const terminal = grants.terminals[grant];
    if (control.order === 'mean') return 1 / terminal.meanGain;
    // One that was never tried has none yet.
    const noiseOverGain =
      noiseOverGains[grant] || (noise * margin * ownMargins[grant]) / terminal.plannedGain(grants.channels[grant]);
    return control.order === 'received'
      ? noiseOverGain / control.powerOf!(terminal, grants.parts[grant])
      : noiseOverGain;
  }
}

export function emptyRank(rank: number): RankRecord {
  return { rank, slots: 0, counted: 0, outages: { unassigned: 0, budget: 0, channel: 0 }, energy: 0, bits: 0 };
}
