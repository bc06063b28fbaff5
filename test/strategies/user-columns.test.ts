import { inspect } from 'node:util';
import { startEpisode } from 'nomasim';
import { expect, test } from 'vitest';
import { CELL_FIELDS, USER_FIELDS } from '../../src/strategies/fields.js';
import { columnsOf, ROW, UserColumns } from '../../src/strategies/user-columns.js';
import { every, load, moving } from '../support/runs.js';
import { episodeOf, near } from '../support/station.js';

test('the view gives each listed field from its own column', () => {
  const names = Object.keys(USER_FIELDS);
  const users = [0, 1, 2].map((user) => ({
    id: `u/${user}`,
    population: 'u',
    last: null,
    ...Object.fromEntries(names.map((name, row) => [name, 100 * user + row])),
  }));
  const columns = Object.assign(UserColumns.of(users), { isPending: [true, true, true] });
  expect(JSON.parse(JSON.stringify(columns.view()))).toEqual(users);
  expect(columns.column(ROW.rate)).toEqual([1, 101, 201]);
});

test('a run fills every listed field', async () => {
  const { cell } = await startEpisode(await load({ time: every(1, 2), users: moving(3, 1) }));
  expect(columnsOf(cell).numbers).toHaveLength(3 * Object.keys(USER_FIELDS).length);
  expect(columnsOf(cell).numbers).not.toContain(NaN);
  expect(Object.keys(cell)).toEqual(expect.arrayContaining(Object.keys(CELL_FIELDS)));
});

test('users and gains act as plain fields: they last, and can be copied, printed and replaced', async () => {
  const { cell } = await episodeOf([[2, 1]]);
  expect(cell.users).toBe(cell.users);
  expect({ ...cell }).toMatchObject({ users: [{ id: 'u0/0' }], gains: { 0: expect.closeTo(0.5) } });
  expect(inspect(cell)).toMatch(/id: 'u0\/0'[^]*gains: Float64Array\(1\)/);
  expect(inspect(cell)).not.toMatch(/Getter|UserColumns/);
  Object.assign(Object.seal(cell), { users: [], gains: [7] });
  expect([cell.users, cell.gains]).toEqual([[], [7]]);
});

test('no edit of a user changes what the cell answers, which for a = 2 and a rate of 1 is 2 W', async () => {
  const { cell } = await episodeOf([[2, 1]]);
  Object.assign(cell.users[0], { rate: 5, targetSinr: 31, margin: 4, backlog: 0 });
  expect([cell.evaluate([0]).power, cell.groupPower(0, [0])]).toEqual(near([2, 2]));
});

test('users who are ranked by mean SINR can be cloned, and a shallow copy keeps that rank', async () => {
  const station = { power: { model: 'ftpa', order: 'mean' }, rates: 'adaptive' };
  const scenario = { time: every(0.001, 0.003), network: {}, cell: { channels: 1, power_budget: '40 dBm', margin: 1 } };
  const episode = await startEpisode(
    await load({ ...scenario, station, radio: { fading: 'none' }, users: [{ count: 60 }] }),
  );
  while (episode.cell.time === 0 || episode.cell.users.length === 0) episode.step(episode.cell.users.map(() => 0));
  const { cell } = episode;
  expect(structuredClone(cell.users)).toEqual(JSON.parse(JSON.stringify(cell.users), (_, value) => value ?? Infinity));
  // Without fading, the gain that is shown is the mean gain lowered by the interference.
  expect(cell.station().meanGainOn({ ...cell.users[0] }, 0) / cell.gain(0, 0)).toBeCloseTo(1, 9);
  expect(cell.gain(0, 0)).toBeLessThan(cell.users[0].meanGain / 2);
});
