// Definitions of 3GPP's that a network's figures rest on.
import { mean, quantile, sampleCorrelation } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { StreamKey } from '../../src/engine/random.js';
import { RoamingHandset } from '../../src/world/radio/neighbours.js';
import { buildRadio } from '../../src/world/radio/radio.js';
import { sightModel } from '../../src/world/radio/sight.js';
import { mirrored, TWO_SITES, URBAN_RADIO } from '../support/network.js';
import { every, load, recordsOf, refusal, summaryOf, warnings, watch } from '../support/runs.js';
import { range } from '../support/twins.js';

const dB = (gain) => 10 * Math.log10(gain);
const within = (values, reach) => values.map((value) => expect.toSatisfy((found) => Math.abs(found - value) < reach));

describe('the loss into buildings', () => {
  const gainsAt = async (carrier, more) => {
    const radio = { path_loss: { model: 'uma', los: false, ...more }, fading: 'none' };
    const users = [{ count: 10_000, indoor: 1, placement: { at: [200, 0] } }];
    return (
      await watch({ cell: { carrier }, radio, users }, (cell) => cell.users.map(({ meanGain }) => dB(meanGain)))
    )[0];
  };
  const percentiles = (gains) => quantile(gains, [0.05, 0.5, 0.95]);

  test('is the one wall below 6 GHz, unless the share of high loss is written', async () => {
    expect(percentiles(await gainsAt('2 GHz'))).toEqual(within([-139.4, -131.4, -122.8], 0.3));
    expect(percentiles(await gainsAt('2 GHz', { high_loss: '50 %' }))).toEqual(within([-141.9, -125.7, -112.8], 0.5));
  });

  test(
    'from 6 GHz on has half the buildings of high loss, whose walls are 30.69 dB against 13.40',
    { tags: 'slow' },
    async () => {
      const [usual, half, low, most] = await Promise.all(
        [undefined, 0.5, 0, 0.8].map((high_loss) => gainsAt('6 GHz', { high_loss })),
      );
      expect(usual).toEqual(half);
      expect([mean(low) - mean(most)]).toEqual(within([0.8 * (30.69 - 13.4)], 0.3));
    },
  );

  test('below 6 GHz has a depth of its own towards each site', async () => {
    const scenario = { network: { layout: TWO_SITES }, radio: { path_loss: { model: 'umi', los: true } } };
    const radio = buildRadio((await load({ ...scenario, users: [{ count: 1 }] })).points[0].settings);
    const route = () => [{ start: 0, end: Infinity, x: 500, y: 0, vx: 0, vy: 0 }];
    const oneFloor = radio.indoors(() => 0);
    const entries = range(3000).map((seed) =>
      [radio, oneFloor]
        .map((own) => new RoamingHandset(own, { route, still: true, arrival: 0, key: StreamKey.root(1, seed) }))
        .map(({ neighbours }) => [...neighbours.meanGains()].map(dB))
        .reduce((outdoors, indoors) => outdoors.map((gain, site) => gain - indoors[site])),
    );
    const [first, second] = [0, 1].map((site) => entries.map((entry) => entry[site]));
    expect([Math.min(...first), mean(first), Math.max(...first)]).toEqual(within([20, 26.25, 32.5], 0.2));
    expect(Math.abs(sampleCorrelation(first, second))).toBeLessThan(0.06);
  });
});

describe('the soft line of sight', () => {
  const model = (probability) => ({ sight: { probability: () => probability, distance: 50 } });
  const states = (probability, travelled, wavelength = 0.15, still = false) =>
    range(6000).map((seed) =>
      sightModel(model(probability), StreamKey.root(1, seed), wavelength, still)(travelled, 100),
    );

  test.each([0, 12.5, 40])('is over a half with the probability of the model, after %f m', (travelled) => {
    for (const probability of [0.04, 0.35, 0.9])
      expect([mean(states(probability, travelled).map((state) => +(state > 0.5)))]).toEqual(
        within([probability], 0.015),
      );
  });

  test('is 3/4 where the draw leads by the root of wavelength / 20', () => {
    // With a wavelength of 5 m that is 0.5, which a normal draw passes with the chance 0.3085.
    expect([mean(states(0.5, 0, 5).map((state) => +(state > 0.75)))]).toEqual(within([0.3085], 0.015));
  });

  test('is rounded for a still user, and certain where the model is', () => {
    expect(states(0.35, 0, 0.15, true)).toEqual(states(0.35, 0).map(Math.round));
    expect(new Set(states(1.01, 7))).toEqual(new Set([1]));
  });

  test('takes a driver from one loss to the other without a jump', async () => {
    const users = [{ count: 60, placement: { ring: [100, 200] }, mobility: { model: 'straight', speed: 10 } }];
    const seen = await watch({ time: every(0.025, 10), radio: { path_loss: 'uma', fading: 'none' }, users }, (cell) =>
      cell.users.map(({ meanGain }) => dB(meanGain)),
    );
    const change = (apart) =>
      Math.max(...seen.slice(apart).flatMap((gains, t) => gains.map((gain, n) => Math.abs(gain - seen[t][n]))));
    // Over 20 m some user gains or loses its line of sight, and none by a fifth of that within 25 cm.
    expect([change(80) > 20, change(1) < 4]).toEqual([true, true]);
  });
});

describe('fractional power', () => {
  const sent = async (channel_bandwidth, power) =>
    (
      await summaryOf({
        cell: { direction: 'uplink', channels: 1, channel_bandwidth },
        radio: { fading: 'none' },
        station: { power: { model: 'fractional', ...power }, rates: 'adaptive' },
        users: [{ count: 1, placement: { at: [200, 0] }, qos: { rate: 0 } }],
      })
    ).power_mean_dbm;

  test('is for each 180 kHz, against a loss of 101.82 dB', async () => {
    const power = { target: '-100 dBm', alpha: 1 };
    expect([await sent('180 kHz', power), await sent('1.44 MHz', power)]).toEqual(within([1.82, 10.85], 0.005));
    expect([await sent('180 kHz')]).toEqual(within([-85 + 0.8 * 101.82], 0.005));
  });

  test('carries about 1.7 bit/s/Hz in an urban network by default', { tags: 'slow' }, async () => {
    const scenario = {
      time: { duration: 0.6, warmup: 0.4, epoch: 0.001 },
      network: { sectors: 3, antenna: 'tr38901' },
      cell: { channels: 24, channel_bandwidth: '360 kHz', direction: 'uplink', noise_figure: 5 },
      radio: URBAN_RADIO,
      station: { power: 'fractional', rates: { model: 'adaptive', failures: 0.1 } },
      users: [{ count: 210, indoor: 0.8, mobility: { model: 'straight', speed: '3 km/h' }, traffic: 'full-buffer' }],
      strategies: [{ use: 'proportional-fair', max_users: 1, subband: 4 }],
    };
    warnings();
    // Six flat channels of 1.44 MHz give 1.9, since they overstate each user's peaks by a tenth.
    expect([(await summaryOf(scenario)).spectral_efficiency]).toEqual(within([1.7], 0.1));
  });
});

describe('interference over thermal', () => {
  const uplink = (cell, more) => {
    const scenario = mirrored([[1, 0.1]], {
      cell: { direction: 'uplink', ...cell },
      station: { power: 'full', rates: 'adaptive' },
      ...more,
    });
    return { ...scenario, users: scenario.users.map((users) => ({ ...users, max_power: '30 W' })) };
  };
  const overThermal = async (scenario) => (await summaryOf(scenario)).interference_over_thermal_db;

  test('is the mean over all stations and channels, also where they receive nothing', async () => {
    // Each user brings the other station 3 W, over 1 W of noise.
    expect(await overThermal(uplink())).toBeCloseTo(dB(4), 9);
    const scenario = uplink({ channels: 3 }, { time: { ...every(1, 5), warmup: 2 } });
    expect(await overThermal({ ...scenario, users: scenario.users.slice(0, 1) })).toBeCloseTo(dB(1 + 3 / 6), 9);
  });

  test('leaves out the warm-up', async () => {
    const scenario = uplink({}, { time: { ...every(1, 6), warmup: 2 } });
    const users = scenario.users.map((own) => ({ ...own, session: 3 }));
    expect(await overThermal({ ...scenario, users })).toBeCloseTo(dB(1 + 3 / 4), 9);
  });

  test('is 0 dB in one cell, and has no value in the downlink', async () => {
    expect(await overThermal({ cell: { direction: 'uplink' }, users: [{ count: 2 }] })).toBe(0);
    expect(await overThermal(mirrored([[1, 0.1]]))).toBeNull();
  });
});

describe('order: mean', () => {
  const network = (order, { power = 'fixed', ...more }) => ({
    network: { sectors: 3 },
    cell: { channels: 8, power_budget: '46 dBm' },
    radio: { fading: 'none', shadowing: { sigma: 8 } },
    station: { rates: 'adaptive', power: { model: power, order } },
    users: [{ count: 252, traffic: 'full-buffer' }],
    ...more,
  });

  test.each([
    { strategies: ['round-robin'] },
    { strategies: ['round-robin'], power: 'ftpa' },
    {
      strategies: [{ use: 'swap-matching', objective: 'sum-rate' }],
      power: 'ftpa',
      users: [{ count: 120, traffic: 'full-buffer' }],
      cell: { channels: 3, power_budget: '46 dBm' },
    },
    { strategies: ['proportional-fair'], power: 'ftpa', time: every(0.001, 0.02) },
  ])('without fading is the instant order: %j', async (more) => {
    const [instant, byMean] = await Promise.all(['instant', 'mean'].map((order) => summaryOf(network(order, more))));
    expect(byMean.throughput_bps / instant.throughput_bps).toBeCloseTo(1, 9);
  });

  test("a plug-in's mean gains rank its users as the station does", async () => {
    const files = {
      'p.ts': `import { definePowerControl } from 'nomasim';
export default definePowerControl({ name: 'near-far', order: 'mean', create: () => ({ users, budget }) =>
  users.map(({ meanGain }) => budget * (users.some((other) => other.meanGain > meanGain) ? 0.8 : 0.2)) });`,
    };
    // At 40 W the first user has the greater gain and the lower SINR, and with the greater share reaches 32 / (21 + 8).
    const scenario = mirrored(
      [
        [1, 0.5],
        [0.5, 0.01],
      ],
      { cell: { power_budget: '40 W' }, station: { power: './p.ts' } },
    );
    expect((await summaryOf(scenario, {}, files)).outage).toBe(0);
  });

  test('with fading leaves out that of the interferers too', async () => {
    // The first user has the greater gain, and at 40 W the lower mean SINR: 40 / 21 against 20 / 1.4.
    const scenario = mirrored(
      [
        [1, 0.5],
        [0.5, 0.01],
      ],
      {
        drops: 50,
        cell: { power_budget: '40 W' },
        radio: { fading: 'rayleigh' },
        station: { power: { model: 'fixed', order: 'mean' }, rates: 'adaptive' },
        strategies: ['round-robin'],
      },
    );
    const { users } = await recordsOf(scenario);
    const energies = (name) =>
      new Set(users.filter(({ population }) => population === name).map(({ energy }) => energy));
    const [near, far] = ['a0', 'a1'].map((name) => [...energies(name)]);
    expect([near.length, far.length, near[0] > far[0]]).toEqual([1, 1, true]);
  });
});

test('one wrapped site is refused, since it stands for no grid', async () => {
  expect(await refusal({ network: { layout: { sites: 1 } }, users: [{ count: 1 }] })).toMatch(
    /network.layout.sites: .* write "sites: 7" for the grid, or "wrap_around: false"/,
  );
});

test(
  "FTP model 3's fifth percentile is over the users, and twice that over their files",
  { tags: 'slow' },
  async () => {
    const { summary, packets } = await recordsOf({
      time: { duration: 20, warmup: 1, epoch: 0.001 },
      cell: { channels: 4, channel_bandwidth: '2.5 MHz', power_budget: '30 dBm', noise_figure: 9 },
      radio: { link: 'nr-mcs', evm: 0 },
      station: { power: 'ftpa', rates: 'adaptive' },
      users: [
        {
          count: 40,
          mobility: { model: 'straight', speed: '3 km/h' },
          traffic: { model: 'poisson', rate: 0.9, size: '100 kB' },
        },
      ],
      strategies: [{ use: 'proportional-fair', max_users: 1 }],
    });
    const files = packets.filter(({ warmup }) => !warmup).map(({ throughput }) => throughput / 1e6);
    // Between the second and the third of 40 users, the definitions of a percentile differ by 1%.
    expect([summary.perceived_throughput_p5_bps / 1e6, quantile(files, 0.05)]).toEqual(within([8.41, 4.14], 0.1));
  },
);
