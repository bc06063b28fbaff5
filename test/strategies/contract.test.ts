import { describe, expect, test } from 'vitest';
import { contractCases } from '../../src/check/trial.js';
import { rowOf } from '../../src/metrics/table.js';
import { ROOT } from '../support/files.js';
import { recordsOf } from '../support/runs.js';
import { channelsOf, GROUPERS, solve } from '../support/solving.js';
import { fits, totalPower } from '../support/twins.js';

const STRATEGIES = [
  ...GROUPERS.map((name) => [name, {}]),
  ['user-preference', { swaps: true }],
  ['gale-shapley', { swaps: true }],
  ['greedy', { start: 'best-channel' }],
  ['anneal', { move_cost: 0.5 }],
  ...['plugins/neediest-first.ts', 'plugins/sticky.ts', 'templates/policy.ts'].map((file) => [ROOT + file, {}]),
];

describe.each(STRATEGIES)('%s %j', (use, options) => {
  test.each(contractCases().filter(({ title }) => !title.includes('overflows')))('$title', async ({ snapshot }) => {
    const solution = await solve(snapshot, use, options);
    const { noise_w: noise, max_group_size: maxGroupSize = Infinity, users } = snapshot;
    const cell = {
      noise,
      maxGroupSize,
      users,
      channels: users[0]?.gains.length ?? 1,
      gains: users.flatMap(({ gains }) => gains),
    };
    expect(channelsOf(solution)).not.toContain(-1);
    expect(fits(cell, channelsOf(solution))).toBe(true);
    expect(Math.abs(solution.power_w - totalPower(cell, channelsOf(solution)))).toBeLessThanOrEqual(
      1e-12 * solution.power_w,
    );
    expect(channelsOf(await solve(snapshot, use, options))).toEqual(channelsOf(solution));
  });

  const run = (scenario) =>
    recordsOf({ time: { duration: 0.2, slot: 0.1 }, ...scenario, strategies: [{ use, ...options }] });

  test('an empty cell uses no power', async () => {
    expect((await run({ users: [] })).summary).toMatchObject({ power_mean_w: 0, power_mean_dbm: null, outage: null });
  });

  test('with more users than places, the higher priorities and then the earliest get them', async () => {
    const users = [
      { name: 'low', count: 5 },
      { name: 'high', count: 2, priority: 1 },
    ];
    const { epochs, summary } = await run({ cell: { channels: 2, max_group_size: 2 }, users });
    expect(epochs[1].ids.filter((_, n) => epochs[1].channels[n] >= 0)).toEqual(['low/0', 'low/1', 'high/0', 'high/1']);
    expect(summary.outage_unassigned).toBe(3 / 7);
  });

  test('power that overflows is a clear error for one instant, and budget outage in a run', async () => {
    await expect(solve(contractCases().at(-1).snapshot, use, options)).rejects.toThrow(
      /more power than a number can hold/,
    );
    const { summary } = await run({ cell: { channels: 2 }, users: [{ count: 60, qos: { rate: 40 } }] });
    const lacking = Object.keys(summary).filter(
      (metric) => !Number.isFinite(summary[metric]) && !rowOf(metric).ofPackets,
    );
    const ofOthers = ['outage_switching', 'handovers_per_s', 'ping_pong', 'handover_failures_per_s'];
    expect(lacking).toEqual([...ofOthers, 'interference_over_thermal_db']);
    expect(summary.outage_budget).toBeGreaterThan(0);
  });

  test('users that need no rate get no power, and are idle', async () => {
    const { summary } = await run({ cell: { channels: 2 }, users: [{ count: 5, qos: { rate: 0 } }] });
    expect(summary).toMatchObject({ power_mean_w: 0, outage: null });
  });
});
