import { EMPTY, lastValueFrom } from 'rxjs';
import { expect, test } from 'vitest';
import { isOutage, isShare } from '../../src/metrics/names.js';
import { METRICS, summarize } from '../../src/metrics/summary.js';

test('the shares are the outages, the two fairness indices and the scheduled share', () => {
  const outages = ['outage', 'outage_unassigned', 'outage_budget', 'outage_channel'];
  expect(METRICS.filter(isOutage)).toEqual(outages);
  expect(METRICS.filter(isShare)).toEqual([...outages, 'fairness', 'throughput_fairness', 'scheduled']);
});

test('with no slot, the throughput and the efficiencies have no value', async () => {
  const streams = { events$: EMPTY, epochs$: EMPTY, slots$: EMPTY, users$: EMPTY };
  const time = { slot: 1, duration: 1, warmup: 0 };
  const cell = { channels: 1, channel_bandwidth: 1, circuit_power: 1 };
  expect(await lastValueFrom(summarize(streams, { time, cell }))).toMatchObject({
    throughput_bps: null,
    spectral_efficiency: null,
    energy_efficiency_bpj: null,
    throughput_p5_bps: null,
  });
});
