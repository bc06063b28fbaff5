import { EMPTY, lastValueFrom, Subject } from 'rxjs';
import { expect, test, vi } from 'vitest';
import { Folds, isOutage, isShare, METRICS, summarize } from '../../src/metrics/table.js';

test('the shares are the outages, the two fairness indices, and those of scheduled users, ping-pongs, used channels, lost packets, failures and pauses', () => {
  const outages = ['outage', 'outage_unassigned', 'outage_budget', 'outage_channel'];
  expect(METRICS.filter(isOutage)).toEqual([...outages, 'outage_switching', 'failures']);
  expect(METRICS.filter(isShare)).toEqual([
    ...outages,
    'fairness',
    'throughput_fairness',
    'scheduled',
    'outage_switching',
    'ping_pong',
    'utilisation',
    'packet_loss',
    'failures',
    'interrupted',
  ]);
});

test('with no slot, the throughput and the efficiencies have no value', async () => {
  const streams = {
    events$: EMPTY,
    epochs$: EMPTY,
    slots$: EMPTY,
    users$: EMPTY,
    packets$: EMPTY,
    diagnostics$: EMPTY,
    cells$: EMPTY,
  };
  const time = { slot: 1, duration: 1, warmup: 0 };
  const cell = { channels: 1, channel_bandwidth: 1, circuit_power: 1 };
  expect(await lastValueFrom(summarize(new Folds(streams, { time, cell, users: [] })))).toMatchObject({
    throughput_bps: null,
    spectral_efficiency: null,
    energy_efficiency_bpj: null,
    throughput_p5_bps: null,
  });
});

test('a fold is worked out once, however many figures rest on it', async () => {
  const [slots$, slot] = [new Subject(), { duration: 1, users: 1, outages: { unassigned: 0, budget: 0, channel: 0 } }];
  const power = vi.fn(() => 2);
  const facts = { time: { slot: 1, duration: 1, warmup: 0 }, cell: { circuit_power: 0 }, users: [] };
  const summary = lastValueFrom(
    summarize(
      new Folds(
        { events$: EMPTY, epochs$: EMPTY, slots$, users$: EMPTY, packets$: EMPTY, diagnostics$: EMPTY, cells$: EMPTY },
        facts,
      ),
    ),
  );
  slots$.next(Object.defineProperty({ ...slot, throughput: 6 }, 'power', { get: power }));
  slots$.complete();
  expect(await summary).toMatchObject({ power_mean_w: 2, energy_j: 2, energy_efficiency_bpj: 3 });
  expect(power).toHaveBeenCalledOnce();
});
