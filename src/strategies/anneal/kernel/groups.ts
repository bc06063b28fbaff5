// A grouping in flat arrays, with running sums from which any move is weighed in a few operations. Channel g's members
// sit strongest first from seat `g * stride`, and the free seats after them have an infinite noise over gain.

/** `place` reads this many seats of a group without looking at its size. */
const PADDED_SEATS: i32 = 4;

export let users: i32;
export let channels: i32;
/** The most users that a group may take. */
export let capacity: i32;
export let stride: i32;
/** Noise over gain, at `user * channels + channel`. */
export let noiseOverGains: StaticArray<f64> = [];
/** By user: 2^r - 1 and 2^-r; its channel, seat and PCE; its channel at the last epoch, and what leaving that costs. */
export let targets: StaticArray<f64> = [];
export let shrinks: StaticArray<f64> = [];
export let channelOf: StaticArray<i32> = [];
export let seatOf: StaticArray<i32> = [];
export let pces: StaticArray<f64> = [];
export let homes: StaticArray<i32> = [];
export let fees: StaticArray<f64> = [];
export let sizes: StaticArray<i32> = [];
/** By seat: its user and that user's noise over gain, the power of all before it, and the product of 2^r from it on. */
export let members: StaticArray<i32> = [];
export let seatNoiseOverGains: StaticArray<f64> = [];
export let stronger: StaticArray<f64> = [];
export let growth: StaticArray<f64> = [];

export function allocate(userCount: i32, channelCount: i32, groupCapacity: i32): void {
  users = userCount;
  channels = channelCount;
  capacity = groupCapacity;
  stride = max(capacity, PADDED_SEATS) + 1;
  noiseOverGains = new StaticArray<f64>(users * channels);
  targets = new StaticArray<f64>(users);
  shrinks = new StaticArray<f64>(users);
  channelOf = new StaticArray<i32>(users);
  seatOf = new StaticArray<i32>(users);
  pces = new StaticArray<f64>(users);
  homes = new StaticArray<i32>(users);
  fees = new StaticArray<f64>(users);
  sizes = new StaticArray<i32>(channels);
  members = new StaticArray<i32>(channels * stride);
  seatNoiseOverGains = new StaticArray<f64>(channels * stride);
  stronger = new StaticArray<f64>(channels * stride);
  growth = new StaticArray<f64>(channels * stride);
}

/** Empties the groups, then seats each user on its entry in `wanted` where that is a channel with room. */
export function reseat(wanted: StaticArray<i32> | null): void {
  sizes.fill(0);
  channelOf.fill(-1);
  seatNoiseOverGains.fill(Infinity);
  growth.fill(1);
  if (wanted === null) return;
  for (let user = 0; user < users; user++) {
    if (wanted[user] >= 0 && sizes[wanted[user]] < capacity) replace(wanted[user], -1, user);
  }
}

/** The seat that a user with this noise over gain would take. */
export function place(channel: i32, noiseOverGain: f64): i32 {
  const first = channel * stride;
  // Counting, not branching: a mispredicted branch costs more than the rest of a step.
  let seat =
    first + i32(seatNoiseOverGains[first] < noiseOverGain) + i32(seatNoiseOverGains[first + 1] < noiseOverGain);
  seat += i32(seatNoiseOverGains[first + 2] < noiseOverGain) + i32(seatNoiseOverGains[first + 3] < noiseOverGain);
  while (seatNoiseOverGains[seat] < noiseOverGain) seat++;
  return seat;
}

export function groupPower(channel: i32): f64 {
  return stronger[channel * stride + sizes[channel]];
}

/** The total power, plus the fees of the users who are not at home. */
export function cost(): f64 {
  let total: f64 = 0;
  for (let channel = 0; channel < channels; channel++) total += groupPower(channel);
  let paid: f64 = 0;
  for (let user = 0; user < users; user++) paid += fees[user] * f64(i32(channelOf[user] !== homes[user]));
  return total + paid;
}

/** Frees a seat of the channel and seats a user on it; -1 stands for none of either. */
export function replace(channel: i32, freed: i32, user: i32): void {
  const first = channel * stride;
  let end = first + sizes[channel];
  if (freed >= 0) {
    for (let seat = freed; seat < end; seat++) {
      members[seat] = members[seat + 1];
      seatNoiseOverGains[seat] = seatNoiseOverGains[seat + 1];
    }
    end--;
  }
  if (user >= 0) {
    const noiseOverGain = noiseOverGains[user * channels + channel];
    let seat = end++;
    for (; seat > first && seatNoiseOverGains[seat - 1] > noiseOverGain; seat--) {
      members[seat] = members[seat - 1];
      seatNoiseOverGains[seat] = seatNoiseOverGains[seat - 1];
    }
    members[seat] = user;
    seatNoiseOverGains[seat] = noiseOverGain;
    channelOf[user] = channel;
  }
  sizes[channel] = end - first;
  for (let seat = first; seat < end; seat++) {
    stronger[seat + 1] = stronger[seat] + targets[members[seat]] * (seatNoiseOverGains[seat] + stronger[seat]);
  }
  growth[end] = 1;
  for (let seat = end - 1; seat >= first; seat--) {
    const member = members[seat];
    pces[member] = targets[member] * (seatNoiseOverGains[seat] + stronger[seat]) * growth[seat + 1];
    seatOf[member] = seat;
    growth[seat] = growth[seat + 1] * (1 + targets[member]);
  }
}
