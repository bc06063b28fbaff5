import { expect, onTestFinished, test } from 'vitest';
import { LIMITS } from '../../src/common/limits.js';
import { every, summaryOf } from '../support/runs.js';

const flood = (count, traffic = {}, more = {}) => ({
  time: every('1 ms', '12 ms'),
  cell: { power_budget: '1 W' },
  users: [
    { count, qos: { rate: 0.01 }, traffic: { model: 'periodic', period: '1 us', size: '1 kB', ...traffic }, ...more },
  ],
});

test(
  'queues that are each within their limit fail the run once they pass the limit together',
  { tags: 'slow' },
  async () => {
    // Each of 20,000 users has about 1,000 packets after 1 ms.
    await expect(summaryOf(flood(20000))).rejects.toThrow(
      /at t = 0.00[12] s the queues together went over the limit of 20,000,000 packets; .*"deadline"/,
    );
  },
);

test.each([
  ['delivered', { period: '100 us', size: '1 bit' }, { qos: { rate: 1 } }],
  ['past their deadline', { period: '100 us', deadline: '2 ms' }, {}],
  ['of users who have left', { period: '100 us' }, { count: 0, arrivals: 1000, session: '2 ms' }],
])('packets that are %s no longer count', async (_, traffic, more) => {
  const usual = LIMITS.allQueuedPackets;
  onTestFinished(() => void (LIMITS.allQueuedPackets = usual));
  LIMITS.allQueuedPackets = 300;
  const summary = await summaryOf({ ...flood(2, traffic, more), time: every('1 ms', '100 ms') });
  expect(summary.packets_offered).toBeGreaterThan(1000);
});
