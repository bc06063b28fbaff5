// The greedy first grouping: the users who need most power go first, each where its PCE is least.
import { capacity, channelOf, channels, groupAt, noiseOverGains, replace, sizes, targets, users } from './groups';
import { loadOfOne } from './loads';

/** The power that each user would need alone on its best channel. */
let needs: StaticArray<f64> = [];
let neediestFirst: StaticArray<i32> = [];

export function rankByNeed(): void {
  needs = new StaticArray<f64>(users);
  neediestFirst = new StaticArray<i32>(users);
  for (let user = 0; user < users; user++) {
    let noiseOverGain: f64 = Infinity;
    for (let channel = 0; channel < channels; channel++)
      noiseOverGain = min(noiseOverGain, noiseOverGains[user * channels + channel]);
    needs[user] = noiseOverGain * targets[user];
    neediestFirst[user] = user;
  }
  neediestFirst.sort((a: i32, b: i32): i32 => i32(needs[a] < needs[b]) - i32(needs[a] > needs[b]) || a - b);
}

/** Seats every user that has no channel. Ties go to the emptiest channel. */
export function seatTheRest(): void {
  for (let rank = 0; rank < users; rank++) {
    const user = neediestFirst[rank];
    if (channelOf[user] >= 0) continue;
    let best = -1;
    let least: f64 = Infinity;
    for (let channel = 0; channel < channels; channel++) {
      const noiseOverGain = noiseOverGains[user * channels + channel];
      if (noiseOverGain > least || sizes[channel] >= capacity) continue;
      const load = loadOfOne(groupAt(channel), sizes[channel], noiseOverGain);
      if (best < 0 || load < least || (load === least && sizes[channel] < sizes[best])) {
        best = channel;
        least = load;
      }
    }
    replace(best, -1, user);
  }
}
