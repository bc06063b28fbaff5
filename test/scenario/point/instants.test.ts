import { expect, test } from 'vitest';
import { load, refusal, summaryOf } from '../../support/runs.js';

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
  ['csi.delay', { radio: late }],
  ['csi.period', { radio: { csi: { period: 1 } } }],
  ['arrivals', { users: [{ arrivals: 1 }] }],
  ['session', { users: [{ count: 1, session: 1 }] }],
  ['qos.hold', { users: [{ count: 1, qos: { hold: 1 } }] }],
  ['events', { events: [{ at: 1, power_budget: '1 W' }] }],
])('a single instant refuses %s too', async (key, more) => {
  expect(await refusal({ users, ...more })).toContain(`${key}: needs time to pass, and without "time" a run is one`);
});

test.each([{}, { drops: 2 }])('%j warns that nobody moves', async (more) => {
  const { warnings } = await load({ ...more, users: [{ count: 1, mobility: { model: 'straight', speed: 3 } }] });
  expect(warnings).toEqual([expect.stringContaining('without "time" nobody moves')]);
});
