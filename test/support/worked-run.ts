import { CELL, dbm, eastwards, RADIO, standing, table } from './worked.js';

/**
 * One run with all three causes of outage. `near` has a = 1 W and `far` a = 4 W. The runner is known where it was one
 * slot ago, and fails to decode while (true distance / known distance)^2 is above the margin of 2.
 * With p = (2^rate - 1) (2 a + the stronger users' power), in W:
 *
 *   time    groups             near   far              runner (known, true distance)
 *   0, 0.5  far | near         2      3 x 8 = 24
 *   1, 1.5  near far |         2      3 (8 + 2) = 30
 *   2       | near far         2      30                                   the warm-up is over
 *   2.5                        2      30               no channel yet (10 m, 10 m)
 *   3       runner | near far  2      30               2, fails (10 m, 20 m)
 *   3.5                        2      30               8, fails (20 m, 30 m)
 *   4                          6      3 (8 + 6) = 42   18 (30 m, 40 m)     near's rate is now 2
 *   4.5                        6      dropped          32 (40 m, 50 m)     80 W > 60 W; the PCEs are 24, 42 and 32
 *   5       near runner |      6      gone             dropped (50 m, 60 m)    it would take 50 + 6
 *   5.5                        6                       dropped (60 m, 70 m)
 *
 * A second runner comes after the last slot, so it counts among the events only.
 */
export const WORKED = {
  replications: 1,
  time: { duration: 6, warmup: 2, epoch: 1, slot: 0.5 },
  cell: CELL,
  radio: { ...RADIO, csi: { delay: 0.5 } },
  users: [
    standing('near', [6, 8], 1),
    standing('far', [0, -20], 2, { session: 5 }),
    standing('runner', [10, 0], 1, { count: 0, mobility: eastwards(20) }),
  ],
  events: [
    { at: 2.5, users: 'runner', arrive: 1 },
    { at: 4, users: 'near', rate: 2 },
    { at: 4.5, power_budget: '60 W' },
    { at: 5.6, users: 'runner', arrive: 1 },
    { at: 5.7, users: 'runner', rate: 3 },
  ],
  record: { snapshots: [2.2, 4] },
  strategies: ['./scripted.mjs'],
};

export const FILES = {
  'scripted.mjs': `const CHANNELS = [[1, 0], [0, 0], [1, 1], [1, 1, 0], [1, 1, 0], [0, 0]];
const DIAGNOSTICS = { iterations: 7, all_stable: true, lower_bound_w: 12.5, proven_optimal: false, note: 'mine', power_by_iteration_w: [20, 13] };
export default {
  name: 'scripted',
  create: () => ({ time }) => ({ channels: CHANNELS[time], diagnostics: time === 0 ? DIAGNOSTICS : {} }),
};
`,
};

/** The 8 slots after the warm-up hold 21 user-slots, and their powers are 6, 6, 32, 32, 34, 38, 40 and 66 W. */
export const SUMMARY = {
  users_mean: 21 / 8,
  arrivals: 2,
  departures: 1,
  qos_changes: 3,
  power_mean_w: 254 / 8,
  power_mean_dbm: dbm(254 / 8),
  power_median_dbm: dbm(32),
  power_p95_dbm: dbm(66),
  energy_j: 127,
  outage: 6 / 21,
  outage_unassigned: 1 / 21,
  outage_budget: 3 / 21,
  outage_channel: 2 / 21,
  throughput_bps: 300,
  // The users are served in 8 of 8, 5 of 6 and 2 of 7 slots: 42, 35 and 12 parts in 42.
  fairness: (42 + 35 + 12) ** 2 / (3 * (42 ** 2 + 35 ** 2 + 12 ** 2)),
  moves_per_s: 3 / 4,
};

export const POPULATIONS = table(
  'population users_mean power_mean_w power_mean_dbm energy_j outage outage_unassigned outage_budget outage_channel throughput_bps moves_per_s',
  ['near', 1, 4, dbm(4), 16, 0, 0, 0, 0, 150, 0.5],
  ['far', 6 / 8, 81 / 4, dbm(81 / 4), 81, 1 / 6, 0, 1 / 6, 0, 125, 0.25],
  ['runner', 7 / 8, 7.5, dbm(7.5), 30, 5 / 7, 1 / 7, 2 / 7, 2 / 7, 25, 0],
);
