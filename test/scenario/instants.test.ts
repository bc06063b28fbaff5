import { expect, test } from 'vitest';
import { load, refusal, summaryOf } from '../support/runs.js';

const users = [{ count: 1, qos: { rate: 1 } }];
const late = { csi: { delay: '1 ms' } };

test.each(['delay', 'period'])('drops refuse csi.%s, which they could only ignore', async (key) => {
  expect(await refusal({ drops: 2, users, radio: { csi: { [key]: '1 ms' } } })).toContain(
    `csi.${key}: needs time to pass`,
  );
});

test('with time in place of drops, a stale Rayleigh gain is over twice the true one a third of the time', async () => {
  const radio = { ...late, fading: { model: 'rayleigh', coherence: '1 ms' } };
  const cell = { channels: 1, margin: 10 * Math.log10(2) };
  const { outage } = await summaryOf({ time: { duration: '4 s' }, cell, users, radio });
  expect(Math.abs(outage - 1 / 3)).toBeLessThan(0.03);
});

test.each([
  [{ users, radio: late }, /csi.delay has no effect/],
  [{ drops: 2, users: [{ count: 1, mobility: { model: 'straight', speed: 3 } }] }, /nobody moves within a drop/],
])('an instant warns of what it does not use: %j', async (scenario, message) => {
  expect((await load(scenario)).warnings).toEqual([expect.stringMatching(message)]);
});
