// The annealer's move: a user leaves its group for a drawn channel. There it joins, or pushes a member out, who takes
// its old place or goes on in turn. So one move covers shifts, swaps and the paper's longer loops.
import {
  capacity,
  channelOf,
  channels,
  fees,
  noiseOverGains,
  growth,
  homes,
  members,
  pces,
  place,
  replace,
} from './groups';
import { seatOf, shrinks, sizes, stride, stronger, targets } from './groups';
import { drawChannel } from './proposals';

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
/** A xorshift generator: one step gives a link all its random bits. */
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

/**
 * A newcomer's PCE in a group is its target times its load. Once a stronger member has left, that member's PCE comes
 * off the load; once a weaker one has, the load shrinks by that member's 2^r.
 */
function loadWithout(load: f64, member: i32, isStronger: bool): f64 {
  const share = f64(i32(isStronger));
  return share * (load - pces[member]) + (1 - share) * load * shrinks[member];
}

/** Tries one chain from the user, and applies it if it costs less than the temperature times an exponential draw. */
export function attempt(user: i32, temperature: f64, charged: bool): void {
  const origin = channelOf[user];
  const originSeat = seatOf[user];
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
    const noiseOverGain = noiseOverGains[mover * channels + stop];
    const taken = inline.always(place(stop, noiseOverGain));
    const load = (noiseOverGain + stronger[taken]) * growth[taken];
    if (target * load < roomHere && sizes[stop] < capacity) return apply(user, link, NOBODY);

    mover = NOBODY;
    let mostSpare: f64 = -Infinity;
    for (let seat = stop * stride, end = seat + sizes[stop]; seat < end; seat++) {
      const member = members[seat];
      const spare = roomHere - target * inline.always(loadWithout(load, member, seat < taken));
      const left = spare + pces[member];
      if (!(left > 0)) continue;
      const backNoiseOverGain = noiseOverGains[member * channels + origin];
      const backSeat = inline.always(place(origin, backNoiseOverGain));
      const backLoad = (backNoiseOverGain + stronger[backSeat]) * growth[backSeat];
      const back = targets[member] * inline.always(loadWithout(backLoad, user, originSeat < backSeat));
      const fee: f64 = charged ? feeChange(member, stop, origin) : 0;
      if (back + fee < left) return apply(user, link, member);
      // Failing that, go on with the member who leaves most to spare if it finds a place as good as this one.
      if (spare <= mostSpare) continue;
      mostSpare = spare;
      mover = member;
      room = left;
      seats[link] = seat;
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
