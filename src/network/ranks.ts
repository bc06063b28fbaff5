// How each rank within a group has fared, as studies of ordered users report it. A user who was shed keeps its rank, or
// the weakest would seem never to be in outage.
import { widened } from '../common/arrays.js';
import { Group } from '../noma/group.js';
import type { Stages } from '../station/stages.js';
import type { Station } from '../station/station.js';
import { BUDGET, SERVED } from '../station/users.js';
import type { RankRecord } from './records.js';

/** The places in a rank's row of totals. Slots are counted by their weight. */
const enum Total {
  Slots,
  Idle,
  Budget,
  Channel,
  Signals,
  Failures,
  Energy,
  BitsPerHertz,
  Row,
}

/** The run's totals for each rank, after the warm-up. */
export class Ranks {
  private totals: Float64Array = new Float64Array(0);
  /** Scratch space for the groups with their shed members. */
  private readonly whole: Group[];

  /** `bandwidth` is that of one channel, in Hz. */
  constructor(
    private readonly stages: Stages,
    private readonly bandwidth: number,
  ) {
    this.whole = Array.from({ length: stages.channels * (stages.beams ?? 1) }, () => new Group());
  }

  /** Adds the slot just received. `duration` is in s, and `weight` is 1, or less for a slot that is cut short. */
  addSlot(station: Station, duration: number, weight: number): void {
    const { slot } = station;
    const { demands, causes, rates, backlogs, pauses } = station.table;
    const { powers, rates: carried, decoded } = slot.signals.columns;
    const { signalOf } = slot;
    const { seats } = slot.grants;
    const groups = slot.kept < slot.waiting ? this.withTheShed(station) : slot.groups;
    for (let group = 0; group < groups.length; group++) {
      const { size, members } = groups[group];
      if (size * Total.Row > this.totals.length) this.totals = widened(this.totals, size * Total.Row);
      const { totals } = this;
      for (let rank = 0, row = 0; rank < size; rank++, row += Total.Row) {
        const grant = members[rank];
        const seat = seats[grant];
        const unpaused = 1 - pauses[seat];
        totals[row + Total.Slots] += weight * unpaused;
        const signal = signalOf[grant];
        if (signal >= 0) {
          const power = powers[signal];
          totals[row + Total.Energy] += power * duration * unpaused;
          if (power > 0) totals[row + Total.Signals] += weight;
          if (decoded[signal])
            totals[row + Total.BitsPerHertz] +=
              carried[signal] * duration * (rates[seat] < backlogs[seat] ? unpaused : shareQueued(station, grant));
          else if (power > 0) totals[row + Total.Failures] += weight;
        }
        if (demands[seat] === 0) totals[row + Total.Idle] += weight * unpaused;
        else if (causes[seat] !== SERVED)
          totals[row + (causes[seat] === BUDGET ? Total.Budget : Total.Channel)] += weight * unpaused;
      }
    }
  }

  /** One record for each rank, strongest first. */
  records(): RankRecord[] {
    return Array.from({ length: this.totals.length / Total.Row }, (_, k) => {
      const [slots, idle, budget, channel, signals, failures, energy, bitsPerHertz] = this.totals.subarray(
        k * Total.Row,
      );
      const [outages, bits] = [{ unassigned: 0, budget, channel }, bitsPerHertz * this.bandwidth];
      return { rank: k + 1, slots, counted: slots - idle, signals, failures, outages, energy, bits };
    });
  }

  /** The groups with their shed members put back, ranked as the power control would have ranked them. */
  private withTheShed({ slot, table }: Station): Group[] {
    const { whole } = this;
    const { seats, groups } = slot.grants;
    const { rankKey } = this.stages.control;
    for (const group of whole) group.size = 0;
    for (let grant = 0; grant < seats.length; grant++)
      if (!table.silent[seats[grant]])
        whole[groups[grant]].add(grant, rankKey?.(slot, grant) ?? slot.noiseOverGains[grant], 0);
    return whole;
  }
}

/** Of the bits that a user's decoded signals could carry, the share that it had queued. Its grants are adjacent. */
function shareQueued({ slot: { grants, signals, signalOf }, table }: Station, grant: number): number {
  const { rates, decoded } = signals.columns;
  const seat = grants.seats[grant];
  const first = grants.firsts[grant];
  let sum = 0;
  for (let own = first; own < first + grants.parts[grant]; own++)
    if (signalOf[own] >= 0 && decoded[signalOf[own]]) sum += rates[signalOf[own]];
  return table.rates[seat] / sum;
}
