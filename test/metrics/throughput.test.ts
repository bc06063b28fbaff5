import fc from 'fast-check';
import { from, lastValueFrom } from 'rxjs';
import { expect, test } from 'vitest';
import { userThroughputs } from '../../src/metrics/breakdowns.js';
import { every, summaryOf } from '../support/runs.js';

async function over(stays, shares) {
  const { quantiles, fairness } = await lastValueFrom(from(stays).pipe(userThroughputs(0.5)));
  return { quantiles: quantiles(shares), fairness };
}
const user = (name, rate) => ({ name, count: 1, qos: { rate } });

test('a run gives the efficiencies, the fifth percentile and the fairness of a hand calculation', async () => {
  // Users at 1 and 3 bit/s/Hz, alone on two of four channels of 100 kHz. The last slot is cut short.
  const summary = await summaryOf({
    time: { ...every('10 ms', '45 ms'), warmup: '10 ms' },
    cell: { channels: 4, channel_bandwidth: '100 kHz', circuit_power: '8 W', power_budget: '100 W' },
    radio: { fading: 'none' },
    users: [user('slow', 1), user('fast', 3)],
    strategies: [{ use: 'round-robin' }],
  });
  expect(summary.spectral_efficiency).toBeCloseTo(1, 12);
  expect(summary.energy_efficiency_bpj).toBeCloseTo(400e3 / (8 + summary.power_mean_w), 6);
  expect(summary.throughput_p5_bps).toBeCloseTo(100e3, 6);
  expect(summary.throughput_fairness).toBeCloseTo(16 / 20, 12);
});

test('energy efficiency counts the power sent and the circuit power', async () => {
  const efficiency = async (circuit_power) => {
    const cell = { channels: 1, channel_bandwidth: '100 kHz', power_budget: '2 W', circuit_power };
    const station = { power: { model: 'ftpa' } };
    return (await summaryOf({ cell, station, radio: { fading: 'none' }, users: [user('one', 1)] }))
      .energy_efficiency_bpj;
  };
  expect(await efficiency(undefined)).toBeCloseTo(50e3, 6);
  expect(await efficiency('8 W')).toBeCloseTo(10e3, 6);
});

test('each stay counts once, and one with no slot does not', async () => {
  const stays = [
    { bits: 0, slots: 0 },
    { bits: 0, slots: 2 },
    { bits: 30, slots: 2 },
    { bits: 3000, slots: 100 },
  ];
  expect(await over(stays, [0.05, 0.5, 1])).toEqual({ quantiles: [0, 30, 60], fairness: 0.6 });
  expect(await over([], [0.05])).toEqual({ quantiles: [], fairness: null });
  expect(await over([stays[1]], [0.05])).toEqual({ quantiles: [0], fairness: null });
  expect((await over(Array(1000).fill({ bits: 0.1, slots: 3 }), [])).fairness).toBe(1);
});

test('the fifth percentile is within 0.03% of that of a sorted list', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.integer({ min: 1e5, max: 1.1e5 }), { minLength: 1, size: 'large' }), async (all) => {
      const { quantiles } = await over(
        all.map((bits) => ({ bits, slots: 2 })),
        [0.05],
      );
      const exact = all.toSorted((a, b) => a - b)[Math.ceil(all.length / 20) - 1];
      expect(Math.abs(quantiles[0] / exact - 1)).toBeLessThan(3e-4);
    }),
    { seed: 1, numRuns: 30 },
  ));
