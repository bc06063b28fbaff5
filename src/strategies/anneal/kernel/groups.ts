// A grouping, with running sums from which any move is weighed in a few operations.
import { GROWTH, INTERCEPT, MEMBER, memberAt, NOISE_OVER_GAIN, PADDING, PAIR, PCE, seatAt } from './seats';
import { SHRINK, STRONGER, TARGET } from './seats';

export let users: i32;
export let channels: i32;
/** The most users that a group may take. */
export let capacity: i32;
/** Noise over gain, at `user * channels + channel`. */
export let noiseOverGains: StaticArray<f64> = [];
/** By user, for its rate r: the SINR target 2^r - 1 in `targets`, and 2^-r in `shrinks`. */
export let targets: StaticArray<f64> = [];
export let shrinks: StaticArray<f64> = [];
export let channelOf: StaticArray<i32> = [];
export let seatOf: StaticArray<i32> = [];
export let pces: StaticArray<f64> = [];
/** By user: its channel at the last epoch in `homes`, and what leaving that channel costs in `fees`, in W. */
export let homes: StaticArray<i32> = [];
export let fees: StaticArray<f64> = [];
export let sizes: StaticArray<i32> = [];
let seats: usize;
let groupBytes: usize;

export function allocate(userCount: i32, channelCount: i32, groupCapacity: i32): void {
  users = userCount;
  channels = channelCount;
  capacity = groupCapacity;
  noiseOverGains = new StaticArray<f64>(users * channels);
  targets = new StaticArray<f64>(users);
  shrinks = new StaticArray<f64>(users);
  channelOf = new StaticArray<i32>(users);
  seatOf = new StaticArray<i32>(users);
  pces = new StaticArray<f64>(users);
  homes = new StaticArray<i32>(users);
  fees = new StaticArray<f64>(users);
  sizes = new StaticArray<i32>(channels);
  // An odd number of pairs, so that the groups spread over all of the processor's cache.
  groupBytes = usize(((capacity + PADDING + 1) >> 1) | 1) * PAIR;
  seats = heap.alloc(usize(channels) * groupBytes);
}

/** The address of a channel's first seat. */
export function groupAt(channel: i32): usize {
  return seats + usize(channel) * groupBytes;
}

function free(seat: usize): void {
  store<f64>(seat, 1, GROWTH);
  store<f64>(seat, Infinity, INTERCEPT);
  store<f64>(seat, -Infinity, PCE);
  store<f64>(seat, 1, SHRINK);
  store<f64>(seat, 1, TARGET);
  store<i32>(seat, 0, MEMBER);
}

/** Empties the groups, then seats each user on its entry in `wanted` where that is a channel with room. */
export function reseat(wanted: StaticArray<i32> | null): void {
  sizes.fill(0);
  channelOf.fill(-1);
  for (let channel = 0; channel < channels; channel++) {
    for (let seat = 0; seat <= PADDING; seat++) free(seatAt(groupAt(channel), seat));
    store<f64>(groupAt(channel), 0, STRONGER);
    replace(channel, -1, -1);
  }
  if (wanted === null) return;
  for (let user = 0; user < users; user++) {
    if (wanted[user] >= 0 && sizes[wanted[user]] < capacity) replace(wanted[user], -1, user);
  }
}

export function groupPower(channel: i32): f64 {
  return load<f64>(seatAt(groupAt(channel), sizes[channel]), STRONGER);
}

export function totalPower(): f64 {
  let total: f64 = 0;
  for (let channel = 0; channel < channels; channel++) total += groupPower(channel);
  return total;
}

/** The sum of the fees of the users who are not on their home channel, in W. */
export function totalFees(): f64 {
  let paid: f64 = 0;
  for (let user = 0; user < users; user++) paid += fees[user] * f64(i32(channelOf[user] !== homes[user]));
  return paid;
}

function put(seat: usize, user: i32, noiseOverGain: f64): void {
  store<i32>(seat, user, MEMBER);
  store<f64>(seat, noiseOverGain, NOISE_OVER_GAIN);
}

function copySeat(group: usize, from: i32, to: i32): void {
  put(seatAt(group, to), memberAt(seatAt(group, from)), load<f64>(seatAt(group, from), NOISE_OVER_GAIN));
}

/** Empties the seat `freed` of a channel, and puts `user` on the channel. Either may be -1 for none. */
export function replace(channel: i32, freed: i32, user: i32): void {
  const group = groupAt(channel);
  let size = sizes[channel];
  if (freed >= 0) {
    for (let seat = freed + 1; seat < size; seat++) copySeat(group, seat, seat - 1);
    free(seatAt(group, size--));
    free(seatAt(group, size));
  }
  if (user >= 0) {
    const noiseOverGain = noiseOverGains[user * channels + channel];
    let seat = size++;
    for (; seat > 0 && load<f64>(seatAt(group, seat - 1), NOISE_OVER_GAIN) > noiseOverGain; seat--)
      copySeat(group, seat - 1, seat);
    put(seatAt(group, seat), user, noiseOverGain);
    free(seatAt(group, size + PADDING - 1));
    channelOf[user] = channel;
  }
  sizes[channel] = size;
  sumUp(group, size);
}

function sumUp(group: usize, size: i32): void {
  let stronger: f64 = 0;
  for (let k = 0; k < size; k++) {
    const seat = seatAt(group, k);
    stronger += targets[memberAt(seat)] * (load<f64>(seat, NOISE_OVER_GAIN) + stronger);
    store<f64>(seatAt(group, k + 1), stronger, STRONGER);
  }
  store<f64>(seatAt(group, size), stronger, INTERCEPT);
  let growth: f64 = 1;
  for (let k = size - 1; k >= 0; k--) {
    const seat = seatAt(group, k);
    const member = memberAt(seat);
    stronger = load<f64>(seat, STRONGER);
    pces[member] = targets[member] * (load<f64>(seat, NOISE_OVER_GAIN) + stronger) * growth;
    seatOf[member] = k;
    growth *= 1 + targets[member];
    store<f64>(seat, growth, GROWTH);
    store<f64>(seat, stronger * growth, INTERCEPT);
    store<f64>(seat, pces[member], PCE);
    store<f64>(seat, shrinks[member], SHRINK);
    store<f64>(seat, targets[member], TARGET);
  }
}
