import { orInfinity } from '../input/fields.js';
import type { Attached } from '../network/network.js';
import type { Snapshot } from '../network/records.js';
import { targetSinr } from '../noma/group.js';
import { plannedSinr, STATION } from '../noma/grouping.js';
import type { UserTable } from '../station/station.js';
import type { CellUser, Observation, Outcome, StationFacts } from '../strategies/contract.js';
import type { CellSettings } from '../world/cell.js';

export const HIDDEN_USERS: string =
  'cell.max_group_size leaves too few places, so some users are hidden from the strategy until they leave or the run ends; ' +
  'for a strategy that chooses whom to serve, write "max_group_size: none"';

export function placesIn(cell: CellSettings): number {
  return cell.channels * orInfinity(cell.max_group_size);
}

/** The members that the strategy gets to group. Where places are short: by priority, then earliest arrival. */
export function admitted(terminals: readonly Attached[], cell: CellSettings): readonly Attached[] {
  const places = placesIn(cell);
  if (terminals.length <= places) return terminals;
  const chosen = new Set(terminals.toSorted((a, b) => b.priority - a.priority).slice(0, places));
  return terminals.filter((terminal) => chosen.has(terminal));
}

/**
 * A class and not an object literal: V8 sees whole batches of a literal survive a collection, takes them for
 * long-lived, and lets a long run's heap fill with 50 MB of them.
 */
export class SeenUser implements CellUser {
  declare id: string;
  declare population: string;
  declare priority: number;
  declare rate: number;
  declare targetSinr: number;
  declare meanGain: number;
  declare x: number;
  declare y: number;
  declare speed: number;
  declare channel: number;
  declare last: Outcome | null;
  declare [STATION]: StationFacts;
  declare shownRate: number;

  constructor(terminal: Attached, { needs, targets }: UserTable, station: StationFacts) {
    const { track } = terminal.user.handset;
    this.id = terminal.id;
    this.population = terminal.population;
    this.priority = terminal.priority;
    this.rate = needs[terminal.seat];
    this.targetSinr = targets[terminal.seat];
    this.meanGain = terminal.meanGain;
    this.x = track.x;
    this.y = track.y;
    this.speed = track.speed;
    this.channel = terminal.channel;
    this.last = terminal.account.last;
    this[STATION] = station;
    this.shownRate = needs[terminal.seat];
  }
}

export function snapshotOf({ noise, maxGroupSize, users, channels, gains }: Observation): Snapshot {
  return {
    noise_w: noise,
    ...(maxGroupSize < Infinity && { max_group_size: maxGroupSize }),
    users: users.map((user, k) => ({
      id: user.id,
      rate: user.rate,
      ...(user.targetSinr !== targetSinr(user.rate) && { target_sinr: plannedSinr(user) }),
      gains: Array.from(gains.subarray(k * channels, (k + 1) * channels)),
    })),
  };
}
