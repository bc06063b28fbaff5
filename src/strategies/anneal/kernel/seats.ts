// A channel's members sit strongest first. Seats lie in memory in pairs, field by field, so that one vector holds a field
// of two seats and one address reaches all the fields. These are the fields' offsets in a pair, in bytes.

/** GROWTH is the product of 2^r from this seat on; INTERCEPT is GROWTH x the power of all earlier seats. */
export const GROWTH: usize = 0;
export const INTERCEPT: usize = 16;
/** The next four are the PCE, 2^-r, the SINR target and the noise over gain of the seat's user. */
export const PCE: usize = 32;
export const SHRINK: usize = 48;
export const TARGET: usize = 64;
export const NOISE_OVER_GAIN: usize = 80;
/** The total power of the earlier seats, whose users are stronger. */
export const STRONGER: usize = 96;
/** The index of the seat's user, as an i32. */
export const MEMBER: usize = 112;
export const PAIR: usize = 128;

/** This many seats from any seat on are read without checking the group's size. Free seats never win a comparison. */
export const PADDING: i32 = 6;

/** The address of a seat, given that of its group's first. */
export function seatAt(group: usize, seat: i32): usize {
  return group + usize(seat >> 1) * PAIR + usize(seat & 1) * 8;
}

export function memberAt(seat: usize): i32 {
  return load<i32>(seat, MEMBER);
}
