import { orInfinity } from '../input/fields.js';
import type { Member } from '../network/member.js';
import type { Snapshot } from '../network/records.js';
import { targetSinr } from '../noma/group.js';
import { plannedSinr, STATION } from '../noma/grouping.js';
import type { CellUser, Observation, Outcome, StationFacts } from '../strategies/contract.js';
import type { CellSettings } from '../world/cell.js';

export const HIDDEN_USERS: string =
  'cell.max_group_size leaves too few places, so some users are hidden from the strategy until they leave or the run ends; ' +
  'for a strategy that chooses whom to serve, write "max_group_size: none"';

export function placesIn(cell: CellSettings): number {
  return cell.channels * orInfinity(cell.max_group_size);
}

/** The members that the strategy gets to group. Where places are short: by priority, then earliest arrival. */
export function admitted(members: readonly Member[], cell: CellSettings): readonly Member[] {
  const places = placesIn(cell);
  if (members.length <= places) return members;
  const chosen = new Set(members.toSorted((a, b) => b.priority - a.priority).slice(0, places));
  return members.filter((member) => chosen.has(member));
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

  constructor(member: Member, station: StationFacts) {
    const { track } = member.user.handset;
    this.id = member.id;
    this.population = member.population;
    this.priority = member.priority;
    this.rate = member.rate;
    this.targetSinr = member.targetSinr;
    this.meanGain = member.meanGain;
    this.x = track.x;
    this.y = track.y;
    this.speed = track.speed;
    this.channel = member.channel;
    this.last = member.last;
    this[STATION] = station;
    this.shownRate = member.rate;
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
