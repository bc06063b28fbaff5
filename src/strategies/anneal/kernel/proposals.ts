// The annealer's proposals: the channel that a user tries, drawn with a strong bias to the user's best ones.
import { channels, noiseOverGains, users } from './groups';

/** How many of a user's best channels are listed. One more entry, of -1, stands for any channel. */
const LISTED: i32 = 8;
const WIDTH: i32 = LISTED + 1;
/** The share of draws that go to any channel at all, so that every grouping can be reached. */
const ANYWHERE: f64 = 1.0 / 16;
const DRAWS: i32 = 256;

/** Each user's best channels, best first, at `user * WIDTH + rank`. */
let lists: StaticArray<i32> = [];
/** A rank for each of DRAWS equally likely draws. */
let ranks: StaticArray<u8> = [];

export function listBestChannels(): void {
  const last = min(LISTED, channels) - 1;
  lists = new StaticArray<i32>(users * WIDTH).fill(-1);
  for (let user = 0; user < users; user++) {
    const list = user * WIDTH;
    const row = user * channels;
    for (let channel = 0; channel < channels; channel++) {
      const noiseOverGain = noiseOverGains[row + channel];
      if (channel > last && noiseOverGain >= noiseOverGains[row + lists[list + last]]) continue;
      let entry = list + min(channel, last);
      for (; entry > list && noiseOverGains[row + lists[entry - 1]] > noiseOverGain; entry--)
        lists[entry] = lists[entry - 1];
      lists[entry] = channel;
    }
    // Where the listed gains are nearly equal, the user draws any channel with equal chance.
    if (noiseOverGains[row + lists[list + last]] < 1.1 * noiseOverGains[row + lists[list]])
      lists.fill(-1, list, list + WIDTH);
  }
  ranks = new StaticArray<u8>(DRAWS);
  for (let draw = 0; draw < DRAWS; draw++) {
    const share = f64(draw) / DRAWS / (1 - ANYWHERE);
    ranks[draw] = u8(min(last + 1, i32((last + 1) * share ** 2.5)));
  }
}

/** Makes a channel the user's likeliest. */
export function favour(user: i32, channel: i32): void {
  const list = user * WIDTH;
  let entry = list;
  while (entry < list + LISTED - 1 && lists[entry] !== channel) entry++;
  for (; entry > list; entry--) lists[entry] = lists[entry - 1];
  lists[list] = channel;
}

/** A channel for the user, from the low 8 and the high 14 of 32 random bits. */
export function drawChannel(user: i32, bits: u32): i32 {
  const listed = lists[user * WIDTH + ranks[bits & (DRAWS - 1)]];
  return select<i32>((i32(bits >>> 18) * channels) >> 14, listed, listed < 0);
}
