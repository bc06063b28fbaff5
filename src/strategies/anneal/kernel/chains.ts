// The annealer's move, an ejection chain: a user leaves its group for a drawn channel. There it joins, or pushes out a
// member, who takes its old place or goes on in turn. So one move covers shifts, swaps and the paper's longer loops.
import { capacity, channelOf, channels, fees, groupAt, homes, noiseOverGains, pces, replace, seatOf } from './groups';
import { sizes, targets } from './groups';
import { loadOfOne, loadsOfTwo, loadWithout } from './loads';
import { drawChannel } from './proposals';
import { memberAt, PAIR, PCE, seatAt, SHRINK, TARGET } from './seats';

const LONGEST: i32 = 8;
const THRESHOLD_COUNT: i32 = 256;
const NOBODY: i32 = -1;

/** Equally likely draws of an exponential with mean 1. */
let thresholds: StaticArray<f64> = [];
/** Link k puts `movers[k]` on `stops[k]`, in place of the user in `seats[k]`. */
let movers: StaticArray<i32> = [];
let stops: StaticArray<i32> = [];
let seats: StaticArray<i32> = [];
/** For each channel, the last attempt that went through it. */
let visits: StaticArray<i32> = [];
let attempts: i32;
/** The state of a xorshift generator. One step gives a link of the chain all its random bits. */
let bits: u32;

export function prepareChains(seed: u32): void {
  thresholds = new StaticArray<f64>(THRESHOLD_COUNT);
  for (let k = 0; k < THRESHOLD_COUNT; k++) thresholds[k] = -Math.log((f64(k) + 0.5) / THRESHOLD_COUNT);
  movers = new StaticArray<i32>(LONGEST);
  stops = new StaticArray<i32>(LONGEST);
  seats = new StaticArray<i32>(LONGEST);
  visits = new StaticArray<i32>(channels);
  attempts = 0;
  bits = seed | 1;
}

/** The change in fees when a user goes from one channel to another. */
function feeChange(user: i32, from: i32, to: i32): f64 {
  return fees[user] * f64(i32(from === homes[user]) - i32(to === homes[user]));
}

/** For each seat of a pair: `room` less what the mover adds in the member's place, before the member's PCE is saved. */
function spares(pair: usize, load: f64, target: f64, room: f64): v128 {
  const lighter = inline.always(loadWithout(f64x2.splat(load), v128.load(pair, PCE), v128.load(pair, SHRINK)));
  return f64x2.sub(f64x2.splat(room), f64x2.mul(f64x2.splat(target), lighter));
}

/** For each seat of a pair: whether spare + PCE / 2 > 0. Few members who are pushed out save over half their PCE. */
function hasHope(spare: v128, pair: usize): v128 {
  return f64x2.gt(f64x2.add(f64x2.add(spare, spare), v128.load(pair, PCE)), f64x2.splat(0));
}

/** For each seat of a pair: the cost for the member to take the first user's place, and so close the chain. */
function closingCosts(pair: usize, origin: i32, originSeat: usize, charged: bool): v128 {
  const one = memberAt(pair);
  const other = memberAt(pair + 8);
  const there = f64x2(noiseOverGains[one * channels + origin], noiseOverGains[other * channels + origin]);
  const loads = inline.always(loadsOfTwo(groupAt(origin), sizes[origin], there));
  const lighter = inline.always(
    loadWithout(loads, v128.load64_splat(originSeat, PCE), v128.load64_splat(originSeat, SHRINK)),
  );
  const costs = f64x2.mul(v128.load(pair, TARGET), lighter);
  if (!charged) return costs;
  return f64x2.add(costs, f64x2(feeChange(one, channelOf[one], origin), feeChange(other, channelOf[other], origin)));
}

/** One bit for each of four comparisons. */
function bitsOf(first: v128, second: v128): i32 {
  return i64x2.bitmask(first) | (i64x2.bitmask(second) << 2);
}

/** Tries one chain from the user, and applies it if it costs under temperature x an exponential draw (Metropolis). */
export function attempt(user: i32, temperature: f64, charged: bool): void {
  const origin = channelOf[user];
  const originSeat = seatAt(groupAt(origin), seatOf[user]);
  // What the rest of the chain may still cost.
  let room = pces[user] + temperature * thresholds[(bits >>> 8) & (THRESHOLD_COUNT - 1)];
  let mover = user;
  visits[origin] = ++attempts;
  for (let link = 0; link < LONGEST && mover !== NOBODY; link++) {
    bits ^= bits << 13;
    bits ^= bits >>> 17;
    bits ^= bits << 5;
    const stop = drawChannel(mover, bits);
    if (visits[stop] === attempts) return;
    visits[stop] = attempts;
    movers[link] = mover;
    stops[link] = stop;
    const roomHere = charged ? room - feeChange(mover, channelOf[mover], stop) : room;
    const target = targets[mover];
    const group = groupAt(stop);
    const size = sizes[stop];
    const load = inline.always(loadOfOne(group, size, noiseOverGains[mover * channels + stop]));
    if (target * load < roomHere && size < capacity) return apply(user, link, NOBODY);

    mover = NOBODY;
    let mostSpare: f64 = -Infinity;
    // Four members at a time, as two pairs.
    for (let first = 0; first < size; first += 4) {
      const pair = seatAt(group, first);
      const spare = inline.always(spares(pair, load, target, roomHere));
      const nextSpare = inline.always(spares(pair + PAIR, load, target, roomHere));
      const left = f64x2.add(spare, v128.load(pair, PCE));
      const nextLeft = f64x2.add(nextSpare, v128.load(pair + PAIR, PCE));
      const fits = inline.always(hasHope(spare, pair));
      const nextFits = inline.always(hasHope(nextSpare, pair + PAIR));
      const fitting = inline.always(bitsOf(fits, nextFits));
      if (fitting === 0) continue;
      const closes = f64x2.lt(inline.always(closingCosts(pair, origin, originSeat, charged)), left);
      const nextCloses = f64x2.lt(inline.always(closingCosts(pair + PAIR, origin, originSeat, charged)), nextLeft);
      const closing = fitting & inline.always(bitsOf(closes, nextCloses));
      if (closing !== 0) return apply(user, link, memberAt(seatAt(pair, ctz(closing))));

      // If no member closes the chain, go on with the one who leaves most to spare, given a place as good as this.
      const none = f64x2.splat(-Infinity);
      const halves = f64x2.pmax(v128.bitselect(spare, none, fits), v128.bitselect(nextSpare, none, nextFits));
      const most = f64x2.pmax(halves, v128.shuffle<f64>(halves, halves, 1, 0));
      if (f64x2.extract_lane(most, 0) <= mostSpare) continue;
      mostSpare = f64x2.extract_lane(most, 0);
      seats[link] = first + ctz(fitting & inline.always(bitsOf(f64x2.eq(spare, most), f64x2.eq(nextSpare, most))));
      mover = memberAt(seatAt(group, seats[link]));
      room = mostSpare + pces[mover];
    }
  }
}

/** Carries out the chain up to its last link, whose mover pushes out `closer`, who takes the first user's place. */
function apply(user: i32, last: i32, closer: i32): void {
  const origin = channelOf[user];
  const originSeat = seatOf[user];
  seats[last] = closer === NOBODY ? -1 : seatOf[closer];
  for (let link = 0; link <= last; link++) replace(stops[link], seats[link], movers[link]);
  replace(origin, originSeat, closer);
}
