import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gainTable, npy } from '../../support/gain-files.js';
import { every, summaryOf, watch } from '../../support/runs.js';

const meansOf = (scenario, g) => watch(scenario, ({ users }) => users.map(({ meanGain }) => meanGain * 1e9), { g });

test('the mean gain weighs each row by how long it holds', async () => {
  const g = 'time_ms,id,g0,g1\n0,a,1e-9,3e-9\n1,b,5e-9,5e-9\n2,a,2e-9,6e-9\n4,a,1e-9,1e-9\n4,b,1e-9,1e-9\n';
  const from = (start) => ({
    time: every('1 ms', '2 ms'),
    cell: { channels: 2 },
    users: [{ gains: { file: 'g', start } }],
  });
  // The file ends at 6 ms.
  const close = (...means) => means.map((mean) => expect.closeTo(mean, 12));
  expect(await meansOf(from(0), g)).toEqual([close(14 / 6), close(14 / 6, 17 / 5)]);
  expect((await meansOf(from('3 ms'), g))[0]).toEqual(close(6 / 3, 7 / 3));
});

test('the mean gain of any array is the plain mean from the start on', async () => {
  const gain = fc.integer({ min: 1, max: 1e6 }).map((whole) => whole * 1e-13);
  const rows = fc.array(fc.tuple(fc.tuple(gain, gain), fc.tuple(gain, gain)), { minLength: 1, maxLength: 8 });
  const property = fc.asyncProperty(rows, fc.nat(), async (values, draw) => {
    const start = draw % values.length;
    const users = [{ gains: { file: 'g', period: '1 ms', start: `${start} ms` } }];
    const expected = [0, 1].map((user) => {
      const own = values.slice(start).flatMap((row) => row[user]);
      return expect.closeTo((1e9 * own.reduce((a, b) => a + b)) / own.length, 9);
    });
    for (const g of [npy(values), gainTable(values, true)])
      expect(await meansOf({ time: every('1 ms', '1 ms'), cell: { channels: 2 }, users }, g)).toEqual([expected]);
  });
  await fc.assert(property, { seed: 5, numRuns: 20 });
});

test('fractional power does not follow the fading of one recorded channel', async () => {
  // The quantiles of Rayleigh fading. The target is 11.4 dB above the noise of 180 kHz, and the rate needs an SNR of 3.
  const values = Array.from({ length: 2000 }, (_, k) => [[-1e-9 * Math.log((k + 0.5) / 2000)]]);
  const scenario = {
    time: { duration: '2 s', epoch: '100 ms', slot: '1 ms' },
    cell: { direction: 'uplink', channels: 1, noise_density: '-174 dBm/Hz', channel_bandwidth: '180 kHz' },
    station: { power: { model: 'fractional', alpha: 1, target: '-110 dBm' } },
    users: [{ gains: { file: 'g', period: '1 ms' }, qos: { rate: 2 } }],
  };
  const snr = 10 ** ((-110 + 174) / 10) / 180e3;
  const { throughput_bps } = await summaryOf(scenario, {}, { g: npy(values) });
  expect(throughput_bps / (2 * 180e3)).toBeCloseTo(Math.exp(-3 / snr), 2);
});
