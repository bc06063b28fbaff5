// proportional-fair on a link whose rates come in steps.
import { builtIns, startEpisode } from 'nomasim';
import { expect, test } from 'vitest';
import { load, refusal, summaryOf, warnings } from '../../support/runs.js';
import { twinLink } from '../../support/slot-twin.js';
import { inUplink, plainCell } from '../../support/station.js';
import { range, sum } from '../../support/twins.js';

const FULL = { power: 'full', rates: 'adaptive' };
const time = { duration: 0.02, epoch: 0.001 };
const phones = (count) => [{ count, placement: { at: [400, 0] }, traffic: 'full-buffer' }];

async function throughputOf(channels, { fading = 'none', link = 'nr-mcs', count = 1, max_users = 1, more } = {}) {
  const scenario = {
    time,
    cell: { direction: 'uplink', channels, noise_figure: 5 },
    radio: { fading, link, evm: 0 },
    station: FULL,
    users: phones(count),
    strategies: [{ use: 'proportional-fair', max_users }],
    ...more,
  };
  // Some pairs share a channel at the top rate, which is warned of.
  warnings();
  return (await summaryOf(scenario)).throughput_bps;
}

// At 26.31 dB on one channel, 14 channels carry less than 13.
test.each([
  [13, 13 * 4.2129],
  [14, 13 * 4.2129],
  [25, 25 * 3.3223],
  [48, 48 * 2.5703],
  [50, 48 * 2.5703],
])('a phone with %d channels to choose from takes the best number', async (channels, rate) => {
  expect(await throughputOf(channels)).toBeCloseTo(180e3 * rate, 3);
});

test.each([1, 2])('under table %d, a lone user takes the best number of channels at any SNR', async (table) => {
  const link = { model: 'nr-mcs', gap: 2.5, table };
  for (const channels of [3, 11, 30, 64]) {
    for (const snr of range(24).map((k) => 10 ** ((1.7 * k - 3) / 10))) {
      const scenario = plainCell([[100, 0]], {
        time,
        cell: { channels },
        radio: { link, evm: 0 },
        station: FULL,
      });
      const { cell } = await startEpisode(await load(inUplink(scenario, `${100 * snr} W`)), { schedules: true });
      const best = Math.max(...range(channels).map((k) => (k + 1) * twinLink(link).rate(snr / (k + 1))));
      expect(cell.evaluate(builtIns['proportional-fair'].create({})(cell)).rates[0]).toBeCloseTo(best, 9);
    }
  }
});

// The steps lie on this curve, and cost about half a step of 0.3 bit/s/Hz.
const CURVE = { model: 'shannon', gap: 2.5, max_rate: 5.5547 };

test.each([
  ['identical channels', 50, { fading: { model: 'rayleigh', channels: 'identical' } }],
  ['a line of sight', 50, { fading: { model: 'rician', k: '15 dB', channels: { delay_spread: '10 ns' } } }],
  ['a short delay spread', 50, { fading: { model: 'rayleigh', channels: { delay_spread: '30 ns' } } }],
  ['four users', 100, { count: 4 }],
  ['two users who may pair', 50, { count: 2, max_users: 2 }],
  ['three users', 50, { count: 3, fading: { model: 'rayleigh', channels: { delay_spread: '300 ns' } } }],
  [
    'the downlink',
    50,
    {
      count: 2,
      max_users: 2,
      more: { cell: { channels: 50, power_budget: '23 dBm' }, station: { ...FULL, power: 'ftpa' } },
    },
  ],
  [
    'a downlink that shares its budget',
    16,
    { more: { cell: { channels: 16, power_budget: '15 dBm' }, station: { ...FULL, power: 'max-min' } } },
  ],
])('with %s, the steps cost under a tenth of the throughput', async (_, channels, settings) => {
  const [stepped, smooth] = [
    await throughputOf(channels, settings),
    await throughputOf(channels, { ...settings, link: CURVE }),
  ];
  expect(stepped / smooth).toBeGreaterThan(0.9);
});

test('a user at a step still wins channels from far weaker ones, who would leave none idle', async () => {
  // SNRs of 26.31 and 4 dB on one channel.
  const users = [[1000 / 10 ** 2.631, 0], ...range(20).map(() => [1000 / 10 ** 0.4, 0])];
  const scenario = plainCell(users, { time, cell: { channels: 30 }, radio: { link: 'nr-mcs', evm: 0 }, station: FULL });
  const { cell } = await startEpisode(await load(inUplink(scenario, '1000 W')), { schedules: true });
  const { rate } = twinLink({ model: 'nr-mcs', gap: 2.5 });
  const best = Math.max(
    ...range(21).map((weak) => (30 - weak) * rate(10 ** 2.631 / (30 - weak)) + weak * rate(10 ** 0.4)),
  );
  const { rates } = cell.evaluate(builtIns['proportional-fair'].create({ options: { max_users: 1 } })(cell));
  expect(sum(rates) / best).toBeGreaterThan(0.97);
});

test('without time, proportional-fair is refused in a scenario and in a program', async () => {
  const scenario = {
    drops: 20,
    cell: { channels: 4, power_budget: '46 dBm' },
    station: { power: 'ftpa', rates: 'adaptive' },
    users: [{ count: 20, traffic: 'full-buffer' }],
  };
  const advice = /no past rates to weigh by.*write "time: { duration: 1 s, epoch: 1 ms }"/;
  expect(await refusal({ ...scenario, strategies: ['proportional-fair'] })).toMatch(advice);
  await expect(summaryOf(scenario, { strategy: builtIns['proportional-fair'] })).rejects.toThrow(advice);
});
