// A newcomer adds (its SINR target) x (its *load*) to a group's power. With the noise over gain a, its load in seat s
// is (a + the power of the seats before s) x (the product of 2^r from s on): a line in a. The lines of neighbouring
// seats meet at the member between them and grow flatter, so the load is the least of all the lines. That needs no
// search for the seat, and a mispredicted branch costs more than all this arithmetic. A vector holds two values.
import { GROWTH, INTERCEPT, PADDING, PAIR, seatAt } from './seats';

/** The lines of a pair of seats, at one noise over gain. */
function twoLines(pair: usize, noiseOverGain: v128): v128 {
  return f64x2.add(f64x2.mul(noiseOverGain, v128.load(pair, GROWTH)), v128.load(pair, INTERCEPT));
}

/** The line of one seat, at two values of noise over gain. */
function oneLine(seat: usize, noiseOverGains: v128): v128 {
  return f64x2.add(f64x2.mul(noiseOverGains, v128.load64_splat(seat, GROWTH)), v128.load64_splat(seat, INTERCEPT));
}

/** One newcomer's load on a group of this size. */
export function loadOfOne(group: usize, size: i32, noiseOverGain: f64): f64 {
  const both = f64x2.splat(noiseOverGain);
  let least = f64x2.pmin(
    f64x2.pmin(twoLines(group, both), twoLines(group + PAIR, both)),
    twoLines(group + 2 * PAIR, both),
  );
  for (let seat = PADDING; seat <= size; seat += 2) least = f64x2.pmin(least, twoLines(seatAt(group, seat), both));
  return f64x2.extract_lane(f64x2.pmin(least, v128.shuffle<f64>(least, least, 1, 0)), 0);
}

/** The loads of two newcomers on a group, each on its own. */
export function loadsOfTwo(group: usize, size: i32, noiseOverGains: v128): v128 {
  const early = f64x2.pmin(oneLine(group, noiseOverGains), oneLine(group + 8, noiseOverGains));
  const late = f64x2.pmin(oneLine(group + PAIR, noiseOverGains), oneLine(group + PAIR + 8, noiseOverGains));
  let least = f64x2.pmin(f64x2.pmin(early, late), oneLine(group + 2 * PAIR, noiseOverGains));
  for (let seat = 5; seat <= size; seat++) least = f64x2.pmin(least, oneLine(seatAt(group, seat), noiseOverGains));
  return least;
}

/**
 * A newcomer's load once a member has left: load - PCE if the member was stronger, and load x 2^-r if it was weaker.
 * The two agree where the gains are equal, and the greater is always the one that applies.
 */
export function loadWithout(load: v128, pce: v128, shrink: v128): v128 {
  return f64x2.pmax(f64x2.mul(load, shrink), f64x2.sub(load, pce));
}
