import { expect, test } from 'vitest';
import { every, recordsOf, summaryOf } from '../../support/runs.js';
import { inUplink, plainCell } from '../../support/station.js';

test('in the uplink, a report that is 5 ms old does not decide the order of decoding, unless the scenario says so', async () => {
  const outageOf = async (power) => {
    const scenario = {
      time: { duration: '60 s', epoch: '100 ms', slot: '5 ms' },
      cell: { direction: 'uplink', channels: 1, noise_figure: '5 dB', channel_bandwidth: '1.44 MHz', margin: 0 },
      radio: { fading: { model: 'rayleigh', coherence: '5 ms' }, csi: { delay: '5 ms' } },
      station: { power },
      users: [{ count: 2, placement: { at: ['300 m', 0] }, qos: { rate: 1 } }],
    };
    return (await summaryOf(scenario)).outage;
  };
  // With exponential SNRs x and x', a user needs x >= 1 + x', or else x' >= 1 + x and x >= 1. A blind order leaves one of the two.
  const snr = 10 ** 2.198;
  const inAnyOrder = 1 - (Math.exp(-1 / snr) + Math.exp(-3 / snr)) / 2;
  expect(Math.abs((await outageOf('full')) - inAnyOrder)).toBeLessThan(0.003);
  for (const order of ['instant', 'mean', 'received'])
    expect(Math.abs((await outageOf({ model: 'full', order })) - (1 + inAnyOrder) / 2)).toBeLessThan(0.015);
});

const plugIn = (order) => ({
  'p.ts': `import { definePowerControl } from 'nomasim';\nexport default definePowerControl({ name: 'p', order: ${order}, create: () => () => [1, 16] });`,
});

test.each([
  [{ model: 'strategy' }, {}, 0],
  [{ model: 'strategy', order: 'instant' }, {}, 1],
  [{ model: 'strategy', order: 'mean' }, {}, 1],
  ['./p.ts', plugIn(undefined), 0],
  ['./p.ts', plugIn("'instant'"), 1],
  ['./p.ts', plugIn("'mean'"), 1],
])('the far user comes in stronger under %j, which only a fixed order minds (%#)', async (power, files, outage) => {
  // The SNRs are 1 and 4.
  const scenario = plainCell(
    [1, 4].map((a) => [a, 1]),
    { time: every(1, 1) },
  );
  const answer = power.model ? { channels: [0, 0], powers: [1, 16] } : [0, 0];
  const choice = { strategy: { name: 'own', create: () => () => answer } };
  const summary = await (power.model
    ? summaryOf(inUplink(scenario, '16 W'), { ...choice, sim: { power } })
    : summaryOf(inUplink({ ...scenario, station: { power } }, '16 W'), choice, files));
  expect(summary.outage).toBe(outage);
});

test.each(['full', { model: 'full', order: 'instant' }])(
  'under %j, margins bring the failures of a group of three to their target',
  async (power) => {
    const scenario = plainCell(
      [1, 3, 9].map((a) => [a, 0]),
      {
        time: { duration: 12_000, warmup: 2000, epoch: 12_000, slot: 1 },
        radio: { fading: { model: 'rayleigh', coherence: 4 }, csi: { delay: 1, error: 0.05 } },
        station: { power, rates: { model: 'adaptive', failures: 0.1 } },
      },
    );
    const { summary } = await recordsOf(inUplink(scenario, '100 W'));
    expect(Math.abs((summary.failures ?? summary.outage) - 0.1)).toBeLessThan(0.005);
  },
);
