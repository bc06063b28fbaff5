import { expect, test } from 'vitest';
import { summaryOf } from '../support/runs.js';

test.each([0, 1])('a user of priority %i who cannot be served takes nobody with it', async (priority) => {
  const { outage } = await summaryOf({
    cell: { channels: 11, power_budget: '20 dBm' },
    radio: { fading: 'none' },
    users: [
      { name: 'low', count: 10, placement: { at: [100, 0] }, qos: { rate: 1 } },
      { name: 'vip', count: 1, priority, placement: { at: [499, 0] }, qos: { rate: 9 } },
    ],
  });
  expect(outage).toBe(1 / 11);
});
