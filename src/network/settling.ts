// Distributed power control (Foschini and Miljanic 1993; Yates 1995), with admission control. From 0 W, least powers
// rise to the least fixed point, or without bound. So a cell that passes its budget proves that there is none.
import type { Warning } from '../common/warnings.js';
import { Group } from '../noma/group.js';
import { SHED, type Slot } from '../station/slot.js';
import type { Stages } from '../station/stages.js';
import type { Station } from '../station/station.js';
import type { Transmissions } from './interference.js';

/** Powers are settled once their relative change in a round is below this, which is within decoding's ROUNDING. */
export const SETTLED = 1e-10;
/** The most that one `leap` may change a power, as a share of that power. */
const LONGEST_LEAP = 0.75;

export const UNSETTLED: Warning =
  "the network's powers did not settle in some slots, and what the last round planned was sent and decoded [unsettled-powers]";

interface Grant {
  cell: number;
  grant: number;
}

/** Of the grants that a station has just shed, the first to go: the greatest PCE within the lowest priority. */
function firstShed({ grants, groups, noiseOverGains, signalOf }: Slot): number | undefined {
  const isCarried = (grant: number): boolean => signalOf[grant] >= SHED && grants.targets[grant] < Infinity;
  const shed: number[] = [];
  for (let grant = 0; grant < grants.seats.length; grant++)
    if (signalOf[grant] === SHED && isCarried(grant)) shed.push(grant);
  if (shed.length === 0) return undefined;
  const whole = groups.map(() => new Group());
  for (const grant of [...grants.seats.keys()].filter(isCarried))
    whole[grants.groups[grant]].add(grant, noiseOverGains[grant], grants.targets[grant]);
  const pce = (grant: number): number =>
    whole[grants.groups[grant]].pce(grant, noiseOverGains[grant], grants.targets[grant], -1);
  return shed.sort((a, b) => grants.terminals[a].priority - grants.terminals[b].priority || pce(b) - pce(a))[0];
}

/**
 * Chooses the grant to shed where `shed` does not fit. A grant above the `priority` being admitted did fit before, so a
 * newcomer goes in its place: the one of greatest PCE in the network, on the same channel if there is one.
 */
function victimFor(stations: readonly Station[], shed: Grant, priority: number): Grant {
  const { terminals, channels } = stations[shed.cell].slot.grants;
  if (terminals[shed.grant].priority === priority) return shed;
  const newcomers = stations.flatMap(({ slot }, cell) =>
    slot.groups.flatMap((group) =>
      Array.from(group.members.subarray(0, group.size), (grant, k) => ({
        cell,
        grant,
        pce: group.pceAt(k),
        shares: +(group.channel === channels[shed.grant]),
      })).filter(({ grant, pce }) => pce > 0 && slot.grants.terminals[grant].priority === priority),
    ),
  );
  return newcomers.sort((a, b) => b.shares - a.shares || b.pce - a.pce)[0] ?? shed;
}

/**
 * Extrapolates from the powers of three rounds, since near the edge of feasibility they creep for thousands of rounds.
 * While the decoding order holds, each rise is at least q times the one before, where q is a channel's least ratio of
 * the last two rises. So q / (1 - q) times the last rise is added, changing no power by over the share `most`.
 */
function leap(
  first: Float64Array,
  second: Float64Array,
  third: Float64Array,
  cells: number,
  most: number,
): Float64Array {
  const ahead = third.slice();
  for (let start = 0; start < third.length; start += cells) {
    let [ratio, fastest] = [Infinity, 0];
    for (let at = start; at < start + cells; at++) {
      const rise = third[at] - second[at];
      // A rise this small is only rounding error.
      if (Math.abs(rise) <= 1e-14 * third[at]) continue;
      ratio = Math.min(ratio, Math.max(0, rise / (second[at] - first[at])));
      fastest = Math.max(fastest, Math.abs(rise) / third[at]);
    }
    if (!(fastest > SETTLED && fastest < 1)) continue;
    const steps = Math.min(most / fastest, ratio < 1 ? ratio / (1 - ratio) : Infinity);
    for (let at = start; at < start + cells; at++) ahead[at] += steps * (third[at] - second[at]);
  }
  return ahead;
}

/** Grants of one cell that are shed together, and let back in together. */
interface Shed {
  cell: number;
  grants: number[];
}

export interface SettlingRules extends Pick<Stages['control'], 'meetsQos' | 'shedsAll'> {
  /** The most rounds since the last user was shed. */
  rounds: number;
  /** Whether powers rise in step with the interference, so that `leap` may extrapolate them. */
  leaps: boolean;
}

/** One slot's search for the fixed point. */
export class Settling {
  /** For each cell: the grants that are shed, and those whose priority has yet to be let in. */
  private readonly withheld: number[][];
  /** The shed grants of the priority that is being admitted, in the order in which they were shed. */
  private shed: Shed[] = [];
  private level: number = -Infinity;

  /** The stations must have begun the slot. `tolerance` is the relative change in a round below which powers count as settled. */
  constructor(
    private readonly stations: readonly Station[],
    private readonly sent: Transmissions,
    private readonly rules: SettlingRules,
    private readonly tolerance: number,
  ) {
    this.withheld = stations.map(({ slot }) => [...slot.grants.seats.keys()]);
  }

  /**
   * Admits priorities from the highest down, over the whole network. With `readmits`, shed users are tried again before
   * the next priority is admitted. Returns whether the powers settled.
   */
  run(readmits: boolean): boolean {
    const terminals = this.stations.map(({ slot }) => slot.grants.terminals);
    const { meetsQos, shedsAll } = this.rules;
    const priorities = new Set(meetsQos && !shedsAll ? terminals.flat().map(({ priority }) => priority) : []);
    let settled = true;
    for (const level of priorities.size > 0 ? [...priorities].sort((a, b) => b - a) : [-Infinity]) {
      [this.level, this.shed] = [level, []];
      terminals.forEach((own, cell) => {
        this.withheld[cell] = this.withheld[cell].filter(
          (grant) => priorities.size > 0 && own[grant].priority !== level,
        );
      });
      this.sent.silence();
      settled = this.rise();
      // A lone shed user has already failed beside exactly the users who remain, so a second try is pointless.
      if (settled && readmits && this.shed.length > 1) settled = this.readmit();
    }
    return settled;
  }

  /**
   * Tries each shed grant again, since grants that were shed later may have made room. A grant that comes back only
   * takes room, so one try for each is enough.
   */
  private readmit(): boolean {
    const { stations, sent, withheld } = this;
    for (const { cell, grants } of this.shed.toReversed()) {
      const [powers, without] = [sent.kept(), withheld[cell]];
      withheld[cell] = without.filter((grant) => !grants.includes(grant));
      if (this.rise(cell)) continue;
      withheld[cell] = without;
      sent.replace(powers);
      // In the uplink it also matters who sends a cell's power.
      stations[cell].plan(without);
      sent.take(cell, stations[cell]);
    }
    // A try that failed has left its plans at the other stations.
    return this.rise();
  }

  /**
   * Has the stations plan in turn from the present powers, each on the others' last plans. Returns whether they settle.
   * A user who does not fit is shed, unless a cell is `onTrial`: it plans first, and any misfit ends the search.
   */
  private rise(onTrial?: number): boolean {
    const { stations, sent, withheld } = this;
    const { meetsQos, rounds, leaps } = this.rules;
    /** The powers after each of the rounds before a leap. */
    let latest: Float64Array[] = [];
    let longestLeap = LONGEST_LEAP;
    for (let round = 1; round <= rounds; round++) {
      const hasLeapt = latest.length === 3;
      if (hasLeapt) sent.replace(leap(latest[0], latest[1], latest[2], sent.cells, longestLeap));
      let change = +hasLeapt;
      for (let turn = 0; turn < stations.length; turn++) {
        const cell = (turn + (onTrial ?? 0)) % stations.length;
        const station = stations[cell];
        station.plan(withheld[cell]);
        let grant = meetsQos ? firstShed(station.slot) : undefined;
        if (grant !== undefined && hasLeapt) {
          // A leap overshoots if the decoding order changes, so a misfit after one proves nothing: undo the leap.
          sent.replace(latest[2]);
          longestLeap /= 4;
          break;
        }
        if (grant !== undefined && onTrial !== undefined) return false;
        for (; grant !== undefined; grant = firstShed(station.slot)) {
          const victims = this.victimsFor({ cell, grant });
          this.leaveOut(victims);
          if (victims.cell !== cell) station.plan(withheld[cell]);
          [change, round, longestLeap] = [1, 1, LONGEST_LEAP];
        }
        change = Math.max(change, sent.take(cell, station));
      }
      if (change < this.tolerance) return true;
      // A leap stirs up changes that take some rounds to die down, and a leap made before then would be short.
      const spacing = round > 256 ? 64 : 8;
      latest = leaps && (round - 1) % spacing >= spacing - 3 ? [...latest, sent.kept()] : [];
    }
    return false;
  }

  /** The grants to shed for a misfit. A cell that serves all its users or none is shed as a whole. */
  private victimsFor(misfit: Grant): Shed {
    if (this.rules.shedsAll)
      return { cell: misfit.cell, grants: [...this.stations[misfit.cell].slot.grants.seats.keys()] };
    const { cell, grant } = victimFor(this.stations, misfit, this.level);
    return { cell, grants: [grant] };
  }

  /** Withholds the victims' grants, and starts their channels again from 0 W in every cell. */
  private leaveOut(victims: Shed): void {
    const { cell, grants } = victims;
    const station = this.stations[cell];
    this.shed.push(victims);
    for (const grant of grants) {
      this.withheld[cell].push(grant);
      this.sent.silence(station.slot.grants.channels[grant]);
    }
    // Planning again takes the victims out of their groups, so that they cannot be chosen twice.
    station.plan(this.withheld[cell]);
  }
}
