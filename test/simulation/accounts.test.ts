// Who counts in a figure, and what is billed.
import { expect, test } from 'vitest';
import { summaryOf } from '../support/runs.js';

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
