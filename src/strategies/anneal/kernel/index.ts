// The annealer's inner loops, in AssemblyScript. WebAssembly runs at full speed from the first call, whereas
// JavaScript would spend longer compiling these loops than a whole solve takes. ../ideal.ts is the only caller.
import { attempt, prepareChains } from './chains';
import { allocate, channelOf, channels, fees, groupPower, homes, noiseOverGains, reseat } from './groups';
import { groupAt, pces, shrinks, sizes, targets, totalFees, totalPower, users } from './groups';
import { loadOfOne, loadsOfTwo, loadWithout } from './loads';
import { favour, listBestChannels } from './proposals';
import { rankByNeed, seatTheRest } from './start';
import { favourTheCostly, giveEveryoneATurn, prepareTurns, turns } from './turns';

export { channelOf, favourTheCostly, giveEveryoneATurn, groupPower, homes, noiseOverGains, targets };

/** The cheapest grouping met so far. */
export let best: StaticArray<i32> = [];
let least: f64;
let charged: bool;

/** Forgets the last instant. The caller then fills `noiseOverGains` with the gains, `targets` and `homes`. */
export function open(userCount: i32, channelCount: i32, capacity: i32): void {
  heap.reset();
  allocate(userCount, channelCount, capacity);
  best = new StaticArray<i32>(userCount);
}

/** Builds the greedy first grouping, and returns its power in W. */
export function startFresh(noise: f64, seed: u32): f64 {
  for (let k = 0; k < noiseOverGains.length; k++) noiseOverGains[k] = noise / noiseOverGains[k];
  for (let user = 0; user < users; user++) shrinks[user] = 1 / (1 + targets[user]);
  rankByNeed();
  listBestChannels();
  prepareChains(seed);
  prepareTurns();
  reseat(null);
  seatTheRest();
  charged = false;
  keep(cost());
  return least;
}

/** Makes each user pay `fee` for being away from its home, which is its channel at the last epoch, if it had one. */
export function charge(fee: f64): void {
  for (let user = 0; user < users; user++) {
    if (homes[user] < 0) continue;
    fees[user] = fee;
    favour(user, homes[user]);
  }
  charged = true;
  least = cost();
}

/** Starts from the users' last channels, unless they cost more than the fresh start. Returns whether it did. */
export function startAtHome(): bool {
  reseat(homes);
  seatTheRest();
  const better = cost() <= least;
  if (better) keep(cost());
  else reseat(best);
  return better;
}

/** Tries one move for each turn. */
export function sweep(temperature: f64): void {
  if (channels < 2) return;
  for (let turn = 0; turn < users; turn++) inline.always(attempt(turns[turn], temperature, charged));
  const reached = cost();
  // A saving within rounding is no reason to move anyone.
  if (reached < least * (1 - 1e-12)) keep(reached);
}

/** The power that a user adds to a channel once `without`, a member or -1, has left: a move's arithmetic alone. */
export function addedPower(user: i32, channel: i32, without: i32): f64 {
  const noiseOverGain = noiseOverGains[user * channels + channel];
  if (without < 0) return targets[user] * loadOfOne(groupAt(channel), sizes[channel], noiseOverGain);
  const loads = loadsOfTwo(groupAt(channel), sizes[channel], f64x2.splat(noiseOverGain));
  return (
    targets[user] * f64x2.extract_lane(loadWithout(loads, f64x2.splat(pces[without]), f64x2.splat(shrinks[without])), 0)
  );
}

function cost(): f64 {
  return charged ? totalPower() + totalFees() : totalPower();
}

function keep(reached: f64): void {
  least = reached;
  for (let user = 0; user < users; user++) best[user] = channelOf[user];
}
