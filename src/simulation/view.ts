import { fromDb } from '../common/decibels.js';
import { orInfinity } from '../input/fields.js';
import { lazyCell } from '../strategies/cell.js';
import type { Cell, CellUser } from '../strategies/contract.js';
import { noisePower, type CellSettings } from '../world/cell.js';
import type { Member } from './member.js';
import type { Snapshot } from './records.js';
import type { Use } from './settings.js';

/** The members that the strategy gets to group. Where places are short: by priority, then earliest arrival. */
export function admitted(members: readonly Member[], cell: CellSettings): readonly Member[] {
  const places = cell.channels * orInfinity(cell.max_group_size);
  if (members.length <= places) return members;
  const chosen = new Set(members.toSorted((a, b) => b.user.priority - a.user.priority).slice(0, places));
  return members.filter((member) => chosen.has(member));
}

/**
 * A class and not an object literal: V8 sees whole batches of a literal survive a collection, takes them for
 * long-lived, and lets a long run's heap fill with 50 MB of them.
 */
class SeenUser implements CellUser {
  declare id: string;
  declare population: string;
  declare priority: number;
  declare rate: number;
  declare meanGain: number;
  declare x: number;
  declare y: number;
  declare speed: number;
  declare channel: number;

  constructor({ user, channel }: Member) {
    const { track, knownMeanGain } = user.link;
    this.id = user.id;
    this.population = user.population;
    this.priority = user.priority;
    this.rate = user.rate;
    this.meanGain = knownMeanGain;
    this.x = track.x;
    this.y = track.y;
    this.speed = track.speed;
    this.channel = channel;
  }
}

/** The strategy's own copy of this instant. It stays as it is if the strategy keeps it for a later epoch. */
export function cellOf(
  members: readonly Member[],
  settings: CellSettings,
  time: number,
  powerBudget: number,
  sees: Use['sees'],
): Cell {
  const { channels } = settings;
  const users = members.map((member) => new SeenUser(member));
  const [noise, maxGroupSize, margin] = [
    noisePower(settings),
    orInfinity(settings.max_group_size),
    fromDb(settings.margin),
  ];
  const facts = { time, channels, noise, maxGroupSize, powerBudget, margin, users };
  if (sees === 'mean') {
    const meanGains = users.map(({ meanGain }) => meanGain);
    return lazyCell(facts, (user, gains, offset) => gains.fill(meanGains[user], offset, offset + channels));
  }
  const readers = members.map(({ user }) => user.link.knownGains());
  const scratch = new Float64Array(2 * channels);
  return lazyCell(facts, (user, gains, offset) => readers[user](gains, offset, scratch));
}

export function snapshotOf({ noise, maxGroupSize, users, channels, gains }: Cell): Snapshot {
  return {
    noise_w: noise,
    ...(maxGroupSize < Infinity && { max_group_size: maxGroupSize }),
    users: users.map(({ id, rate }, user) => ({
      id,
      rate,
      gains: Array.from(gains.subarray(user * channels, (user + 1) * channels)),
    })),
  };
}
