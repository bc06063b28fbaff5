// Whose turn it is to try a move. Users that cost much have most to gain, and the cheap ones only wander.
import { pces, users } from './groups';

/** One sweep's users, some of them several times and some not at all. */
export let turns: StaticArray<i32> = [];
let offset: f64;

export function prepareTurns(): void {
  turns = new StaticArray<i32>(users);
  offset = 0;
  giveEveryoneATurn();
}

export function giveEveryoneATurn(): void {
  for (let user = 0; user < users; user++) turns[user] = user;
}

/** Shares the turns out in proportion to the root of each user's PCE, by systematic sampling. */
export function favourTheCostly(): void {
  let total: f64 = 0;
  for (let user = 0; user < users; user++) total += Math.sqrt(pces[user]);
  if (!(total > 0 && total < Infinity)) return giveEveryoneATurn();
  // Golden-ratio steps spread the offsets evenly, so a user who is due a fraction of a turn gets it on average.
  offset += 0.6180339887498949;
  offset -= Math.floor(offset);
  let earned = offset;
  let given = 0;
  for (let user = 0; user < users; user++) {
    earned += (Math.sqrt(pces[user]) * users) / total;
    while (given + 1 <= earned && given < users) turns[given++] = user;
  }
}
