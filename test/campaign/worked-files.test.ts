import { readdirSync } from 'node:fs';
import { beforeEach, describe, expect, test } from 'vitest';
import { recordRun } from '../../src/campaign/execution/record.js';
import { folderWith, read, readCsv } from '../support/files.js';
import { load } from '../support/runs.js';
import { FILES, POPULATIONS, SUMMARY, WORKED } from '../support/worked-run.js';
import { dbm, roughly, table } from '../support/worked.js';

describe('the files of a run that is worked out by hand', () => {
  let folder, record;
  beforeEach(async () => {
    const [{ settings, entries }] = (await load(WORKED, FILES)).points;
    folder = folderWith();
    record = await recordRun({ settings, entry: entries[0], replication: 0 }, folder, () => {});
  });

  test('slots.csv', () => {
    const slots = table(
      'time_s warmup users power_w users_unassigned users_budget users_channel throughput_bps',
      [0, 1, 2, 26, 0, 0, 0, 300],
      [0.5, 1, 2, 26, 0, 0, 0, 300],
      [1, 1, 2, 32, 0, 0, 0, 300],
      [1.5, 1, 2, 32, 0, 0, 0, 300],
      [2, 0, 2, 32, 0, 0, 0, 300],
      [2.5, 0, 3, 32, 1, 0, 0, 300],
      [3, 0, 3, 34, 0, 0, 1, 300],
      [3.5, 0, 3, 40, 0, 0, 1, 300],
      [4, 0, 3, 66, 0, 0, 0, 500],
      [4.5, 0, 3, 38, 0, 1, 0, 300],
      [5, 0, 2, 6, 0, 1, 0, 200],
      [5.5, 0, 2, 6, 0, 1, 0, 200],
    );
    expect(readCsv(folder, 'slots.csv')).toMatchObject(roughly(slots));
  });

  test('epochs.csv', () => {
    const epochs = table(
      'time_s warmup users assigned moves ideal_power_w iterations all_stable lower_bound_w proven_optimal diagnostics',
      [0, 1, 2, 2, 0, 13, 7, 1, 12.5, 0, '{"note":"mine"}'],
      [1, 1, 2, 2, 1, 16, '', '', '', '', ''],
      [2, 0, 2, 2, 2, 16, '', '', '', '', ''],
      [3, 0, 3, 3, 0, 17, '', '', '', '', ''],
      [4, 0, 3, 3, 0, 33, '', '', '', '', ''],
      [5, 0, 2, 2, 1, 31, '', '', '', '', ''],
    );
    expect(readCsv(folder, 'epochs.csv')).toMatchObject(roughly(epochs));
  });

  test('users.csv', () => {
    const users = table(
      'id population arrival_s departure_s slots outage outage_unassigned outage_budget outage_channel energy_j bits moves',
      ['far/0', 'far', 0, 5, 6, 1 / 6, 0, 1 / 6, 0, 81, 500, 1],
      ['near/0', 'near', 0, '', 8, 0, 0, 0, 0, 16, 600, 2],
      ['runner/0', 'runner', 2.5, '', 7, 5 / 7, 1 / 7, 2 / 7, 2 / 7, 30, 100, 0],
      ['runner/1', 'runner', 5.6, '', 0, '', '', '', '', 0, 0, 0],
    );
    expect(readCsv(folder, 'users.csv')).toMatchObject(roughly(users));
  });

  test('populations.csv', () => {
    expect(readCsv(folder, 'populations.csv')).toMatchObject(roughly(POPULATIONS));
  });

  test('the record that the tables and plots are made from', () => {
    expect(record).toMatchObject(
      roughly({
        summary: SUMMARY,
        slots: 8,
        recorded_s: 4,
        populations: [{ users: 1 }, { users: 1 }, { users: 1 }],
        rings: { slots: [0, 9, 7, 1, 1, 1, 1, 1, 0, 0], missed: [0, 1, 2, 1, 0, 0, 1, 1, 0, 0] },
        power_by_iteration_w: [20, 13],
        timing: { epochs: 6 },
      }),
    );
    const percentiles = [0, 24, 25, 49, 50, 74, 75, 99].map((k) => record.percentiles_w[k]);
    expect(percentiles).toEqual(roughly([6, 6, 32, 32, 34, 38, 40, 66]));
  });

  test('snapshots hold the known gains of the first epoch at or after each time', () => {
    const names = readdirSync(folder).filter((name) => name.startsWith('snapshot'));
    expect(names.sort()).toEqual(['snapshot-3s.json', 'snapshot-4s.json']);
    const snapshot = JSON.parse(read(folder, 'snapshot-4s.json'));
    const users = table(
      'id rate gains',
      ['near/0', 2, [0.1 / 100, 0.1 / 100]],
      ['far/0', 2, [0.1 / 400, 0.1 / 400]],
      ['runner/0', 1, [0.1 / 900, 0.1 / 900]],
    );
    expect(snapshot).toMatchObject(roughly({ noise_w: 1e-3, users }));
    expect(snapshot).not.toHaveProperty('max_group_size');
  });

  test('the frames of the replay', () => {
    const { ids, frames } = JSON.parse(read(folder, 'replay.json'));
    const level = (watts) => +dbm(watts).toFixed(2);
    // A user's index, x, y, rate, channel, power, PCE and cause of outage. Beside far, near's PCE is 2^2 times its power.
    const pair = [
      [0, 6, 8, 1, 1, level(2), level(8)],
      [1, 0, -20, 2, 1, level(30), level(30)],
    ];
    const alone = (channel) => [0, 6, 8, 2, channel, level(6), level(6)];
    expect(ids).toEqual(['near/0', 'far/0', 'runner/0']);
    expect(frames).toMatchObject(
      table(
        'time power_dbm users',
        [2, level(32), pair],
        [2.5, level(32), [...pair, [2, 10, 0, 1, -1, null, null, 'unassigned']]],
        [3, level(34), [...pair, [2, 20, 0, 1, 0, level(2), level(2), 'channel']]],
        [3.5, level(40), [...pair, [2, 30, 0, 1, 0, level(8), level(8), 'channel']]],
        [
          4,
          level(66),
          [
            [0, 6, 8, 2, 1, level(6), level(24)],
            [1, 0, -20, 2, 1, level(42), level(42)],
            [2, 40, 0, 1, 0, level(18), level(18)],
          ],
        ],
        [4.5, level(38), [alone(1), [1, 0, -20, 2, 1, null, null, 'budget'], [2, 50, 0, 1, 0, level(32), level(32)]]],
        [5, level(6), [alone(0), [2, 60, 0, 1, 0, null, null, 'budget']]],
        [5.5, level(6), [alone(0), [2, 70, 0, 1, 0, null, null, 'budget']]],
      ),
    );
  });

  test('the timeline of the replay, warm-up included', () => {
    const { stretches } = JSON.parse(read(folder, 'replay.json'));
    const users = [2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 2, 2];
    const expected = [26, 26, 32, 32, 32, 32, 34, 40, 66, 38, 6, 6].map((power, k) => ({
      time: k / 2,
      least: power,
      typical: power,
      most: power,
      users: users[k],
      budget: k < 9 ? null : 60,
    }));
    expect(stretches).toMatchObject(roughly(expected));
  });
});
