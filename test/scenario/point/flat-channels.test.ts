import { expect, test } from 'vitest';
import { load, refusal, summaryOf } from '../../support/runs.js';

const SPREAD = { channels: { delay_spread: '300 ns' } };
const wide = (channel_bandwidth, fading, channels = 1) => ({
  cell: { channels, channel_bandwidth },
  radio: { fading },
  users: [{ count: 1 }],
});

test.each([
  SPREAD,
  { model: 'rician', k: 3, ...SPREAD },
  { model: 'nakagami', m: 2, ...SPREAD },
  { model: 'clustered', delay_spread: '300 ns' },
])('under %j a channel is at most 0.25 over the delay spread wide', async (fading) => {
  await load(wide('833 kHz', fading));
  expect(await refusal(wide('1.44 MHz', fading, 6))).toMatch(
    /cell.channel_bandwidth: .* only up to 833 kHz; write "cell: { channels: 24, channel_bandwidth: 360 kHz }".*subband: 4/,
  );
});

test('the lines that are offered give a wide band its diversity', async () => {
  const scenario = (channels, channel_bandwidth, rate, strategy) => ({
    time: { duration: 5 },
    cell: { channels, channel_bandwidth, power_budget: '30 dBm', noise_figure: 9 },
    radio: { fading: { coherence: '1 ms', ...SPREAD } },
    station: { power: 'ftpa' },
    users: [{ count: 1, placement: { at: [350, 0] }, qos: { rate } }],
    strategies: [strategy],
  });
  expect(await refusal(scenario(1, '18 MHz', 1.5, 'round-robin'))).toMatch(
    /channels: 50, channel_bandwidth: 360 kHz.*multiply it by 50/,
  );
  // As one flat channel it would be in outage for an eighth of the time.
  expect(await summaryOf(scenario(50, '360 kHz', 75, { use: 'take-turns', subband: 50 }))).toMatchObject({
    outage: 0,
    throughput_bps: expect.closeTo(27e6),
  });
});
