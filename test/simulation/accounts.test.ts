// Who counts in a figure, and what is billed.
import { expect, test } from 'vitest';
import { summaryOf } from '../support/runs.js';
import { near, sendSlot } from '../support/station.js';

test.each([3, 5, 6, 7, 10])('%i users who are each served in 7 of 10 slots have a fairness of 1', async (count) => {
  const summary = await summaryOf({
    time: { duration: '10 ms', epoch: '10 ms' },
    cell: { channels: 4, power_budget: '40 W' },
    radio: { fading: 'none' },
    users: [{ count, qos: { rate: 1 } }],
    events: [{ at: '7 ms', power_budget: '1e-20 W' }],
  });
  expect(summary).toMatchObject({ outage: 0.3, fairness: 1, throughput_fairness: 1 });
});

// In equal turns, a rate of 3 needs 6 bit/s/Hz, and the table ends at 5.55.
test.each([
  [2, 40, 720_000],
  [3, 0, 0],
  [6, 0, 0],
])('two OMA users of rate %i are billed %i W for %i bit/s', async (rate, power_mean_w, throughput_bps) => {
  const summary = await summaryOf({
    cell: { channels: 1, power_budget: '40 W' },
    radio: { fading: 'none', link: 'nr-mcs' },
    station: { power: 'fixed' },
    users: [{ count: 2, placement: { at: [100, 0] }, qos: { rate } }],
    strategies: [{ use: 'round-robin', access: 'oma' }],
  });
  expect(summary).toMatchObject({ power_mean_w, throughput_bps, energy_j: power_mean_w / 1000 });
});

test('the share of a user who needs nothing is neither billed nor heard', () => {
  // The weak user has 8 / 8 alone, and would have 8 / (8 + 2) beside the other's share.
  const users = [
    { a: 1, rate: 0 },
    { a: 8, rate: 1 },
  ];
  const slot = sendSlot(users, { power: 'fixed', budget: 10, channels: 1, rates: 'target' });
  expect(slot).toMatchObject({ total: 8, powers: [0, 8], rates: [0, 1], outages: ['served', 'served'] });
});

test('a signal below the lowest MCS is not sent, and the weaker user gains from that', () => {
  // The lowest entry needs an SINR of 0.176. The first has 1 / 10; the second 9 / 13.3 for 0.745, not 9 / 14.3 for 0.704.
  const users = [
    { a: 10, rate: 0, held: 1 },
    { a: 13.3, rate: 0, held: 9 },
  ];
  const link = { model: 'nr-mcs', gap: 0 };
  expect(sendSlot(users, { power: 'strategy', link })).toMatchObject({ total: 9, rates: near([0, 0.7402]) });
});
