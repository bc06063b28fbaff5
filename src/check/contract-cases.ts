import { exponential, StreamKey, type Random } from '../engine/random.js';
import type { Snapshot } from '../network/records.js';
import { cellSchema, noisePower } from '../world/cell.js';
import { macro } from '../world/radio/path-loss/macro.js';
import { regionOf } from '../world/region.js';

/** A random drop of the paper's cell. */
export function paperDrop(users: number, channels: number, seed: number): Snapshot {
  const cell = cellSchema.parse({});
  const random: Random = StreamKey.root(seed, 0).child('drop', users, channels).open();
  const loss = macro.build({ model: 'macro' }, cell).forUser(random);
  return {
    noise_w: noisePower(cell),
    users: Array.from({ length: users }, (_, user) => {
      const meanGain = 10 ** (-loss(Math.hypot(...regionOf(cell).drawPoint(random)), true, 0, 0) / 10);
      return {
        id: `users/${user}`,
        rate: 0.5 + 7.5 * random(),
        gains: Array.from({ length: channels }, () => meanGain * exponential(random)),
      };
    }),
  };
}

function alike(users: number, channels: number, rate: number): Snapshot {
  const drop = paperDrop(users, channels, 1);
  return { ...drop, users: drop.users.map(({ id, gains }) => ({ id, rate, gains: gains.fill(1e-11) })) };
}

/** Cells that every strategy must be able to answer. In a run, it is shown only as many users as there are places. */
export function contractCases(): { title: string; snapshot: Snapshot }[] {
  return [
    { title: 'no users', snapshot: paperDrop(0, 1, 1) },
    { title: 'one user', snapshot: paperDrop(1, 3, 1) },
    { title: 'one channel', snapshot: paperDrop(4, 1, 1) },
    { title: 'fewer users than channels', snapshot: paperDrop(3, 8, 1) },
    { title: 'users not a multiple of channels', snapshot: paperDrop(11, 4, 1) },
    { title: 'equal gains', snapshot: alike(8, 4, 2) },
    { title: 'every place taken under a group-size limit', snapshot: { ...paperDrop(8, 4, 1), max_group_size: 2 } },
    { title: 'crowded channels whose power overflows', snapshot: alike(60, 2, 40) },
  ];
}
