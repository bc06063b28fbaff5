// A channel's members sit strongest first. Seats lie in memory in pairs, field by field, so that one vector holds a field
// of two seats and one address reaches all the fields. These are the fields' offsets in a pair, in bytes.

/** The product of 2^r from this seat on, and that times the power of all before it. */
export const GROWTH: usize = 0;
export const INTERCEPT: usize = 16;
/** Of the seat's user: its PCE, 2^-r, SINR target and noise over gain. */
export const PCE: usize = 32;
export const SHRINK: usize = 48;
export const TARGET: usize = 64;
export const NOISE_OVER_GAIN: usize = 80;
/** The power of all before this seat. */
export const STRONGER: usize = 96;
/** The user itself, as an i32. */
export const MEMBER: usize = 112;
export const PAIR: usize = 128;

/** This many seats from any seat of a group are read without looking at its size. Free ones never win a comparison. */
export const PADDING: i32 = 6;

/** The address of a seat, given that of its group's first. */
export function seatAt(group: usize, seat: i32): usize {
  return group + usize(seat >> 1) * PAIR + usize(seat & 1) * 8;
}

export function memberAt(seat: usize): i32 {
  return load<i32>(seat, MEMBER);
}
