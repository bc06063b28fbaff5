// A snapshot that says how its station sends.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readSnapshot } from '../../src/readers/snapshot/read.js';
import { folderWith, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { channelsOf, solve } from '../support/solving.js';
import { near } from '../support/station.js';

/** Each user is its rate, and then its a on each channel. */
const snapshotOf = (users, sending) => ({
  noise_w: 1,
  ...sending,
  users: users.map(([rate, ...a], k) => ({ id: `u${k}`, rate, gains: a.map((each) => 1 / each) })),
});
const powersOf = ({ users }) => users.map(({ power_w }) => power_w);
const GAP_OF_TWO = { model: 'shannon', gap: 10 * Math.log10(2), max_rate: 'none' };

test.each([
  // p1 = 1 + 0.1 p2, and p2 = 4 + p1.
  [{ sic_residual: 0.1 }, [1, 4], [14 / 9, 50 / 9]],
  // The total is 6 / (1 - 0.25 x 3) = 24, of which 6 is distortion.
  [{ evm: 0.5 }, [1, 4], [7, 17]],
  // Each has half the time at a rate of 2.
  [{ access: 'oma' }, [1, 1], [1.5, 1.5]],
  [{ access: 'oma', link: GAP_OF_TWO }, [1, 1], [3, 3]],
])('under %j, users with a = %j need the powers %j', async (sending, a, powers) => {
  const solution = await solve(
    snapshotOf(
      a.map((each) => [1, each]),
      sending,
    ),
    'anneal',
  );
  expect([...powersOf(solution), solution.power_w]).toEqual(near([...powers, powers[0] + powers[1]]));
});

test('the strategy plans for the residual, and whoever no power can serve is marked', async () => {
  // With y = 3 and e = 0.2, no two users fit on one channel.
  const users = [
    [2, 1, 100],
    [2, 2, 1000],
  ];
  expect(channelsOf(await solve(snapshotOf(users), 'anneal'))).toEqual([0, 0]);
  expect(channelsOf(await solve(snapshotOf(users, { sic_residual: 0.2 }), 'anneal'))).toEqual([1, 0]);
  const piled = await solve(snapshotOf(users, { sic_residual: 0.2 }), 'best-channel');
  expect(piled.users.map(({ dropped }) => !!dropped)).toEqual([false, true]);
  expect([...powersOf(piled), piled.power_w]).toEqual(near([3, 0, 3]));
});

test('optimal is refused where its proof does not hold', async () => {
  await expect(solve(snapshotOf([[1, 1]], { evm: 0.1 }), 'optimal')).rejects.toThrow(/not under distortion.*evm: 0/);
});

test("under OMA, a target_sinr must be that of the snapshot's link", async () => {
  const snapshot = { noise_w: 1, access: 'oma', users: [{ id: 'a', rate: 1, target_sinr: 2, gains: [1] }] };
  await expect(solve(snapshot, 'anneal')).rejects.toThrow(/target_sinr of "a" is not what its rate needs/);
  expect((await solve({ ...snapshot, link: GAP_OF_TWO }, 'anneal')).power_w).toBeCloseTo(2);
});

test.each([
  [{ sic_residual: 0.02, evm: 0.05 }, 'noma'],
  [{ link: 'nr-mcs' }, 'oma'],
  [{ link: { gap: 3, max_rate: 7 } }, 'oma'],
])('a snapshot of a run with %j under %s is solved to the power of that run', async (radio, access) => {
  const users = [{ count: 7, qos: { rate: { uniform: [0.5, 2] } } }];
  const strategies = [{ use: 'greedy', access }];
  const folder = folderWith({ 's.yaml': { replications: 1, cell: { channels: 3 }, radio, users, strategies } });
  await succeed(folder, 'run s.yaml --out out --no-report --snapshot 0s');
  const file = join(folder, 'out', readCsv(folder, 'out/index.csv')[0].folder, 'snapshot-0s.json');
  const { power_w } = await solve(await readSnapshot(file, () => {}), 'greedy');
  expect(power_w / readCsv(folder, 'out/runs.csv')[0].power_mean_w).toBeCloseTo(1, 9);
});

test('a wrong way of sending is refused with its line', async () => {
  const folder = folderWith({ 'f.json': '{ "users": [],\n"access": "tdma" }' });
  await expect(readSnapshot(join(folder, 'f.json'), () => {})).rejects.toThrow(/f.json:2.*tdma/);
});
