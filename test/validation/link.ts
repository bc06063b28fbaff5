// Whole runs with blocks, delay lines and filtered reports, against theory and separate simulations.
import { mean, sampleCorrelation } from 'simple-statistics';
import { URBAN_RADIO } from '../support/network.js';
import { every, fadingOf, moving, summaryOf, watch } from '../support/runs.js';
import { plainCell } from '../support/station.js';

/** The network of network/worth-it with full buffers under OFDMA, with all users outdoors at this speed in km/h. */
function macroCells(speed, predictor) {
  return {
    time: { duration: 1, warmup: 0.5, epoch: 0.001 },
    network: { layout: { sites: 7, distance: 500 }, sectors: 3, antenna: 'tr38901' },
    cell: { channels: 24, channel_bandwidth: '360 kHz', power_budget: '46 dBm', noise_figure: 9 },
    radio: URBAN_RADIO,
    station: { power: 'ftpa', rates: { model: 'adaptive', failures: 0.1 }, predictor },
    users: moving(210, speed / 3.6, { name: 'phones', traffic: 'full-buffer' }),
    strategies: [{ use: 'proportional-fair', max_users: 1, subband: 4 }],
  };
}

export const LINK_CHECKS = {
  async 'One user on four independent Rayleigh channels at 10 dB, with a rate of 2 on each'() {
    const run = (blocks) =>
      summaryOf(
        plainCell([[1, 8]], {
          time: every(1, 40_000),
          cell: { channels: 4, power_budget: '40 W' },
          radio: { fading: { coherence: 1 } },
          station: { power: 'ftpa', blocks },
          strategies: [{ use: 'take-turns', subband: 'all' }],
        }),
      );
    return [
      ['outage as one block', 'numerical integration', 0.0878, 0.006, (await run('user')).outage],
      ['outage as four blocks', '1 - exp(-1.2)', 1 - Math.exp(-1.2), 0.01, (await run('channel')).outage],
    ];
  },

  async 'Tapped delay lines at 300 ns'() {
    const rows = [];
    for (const [profile, ...expected] of [
      ['tdl-a', 0.7049, 0.5669],
      ['tdl-b', 0.6849, 0.269],
      ['tdl-c', 0.8055, 0.3698],
    ]) {
      const radio = { fading: { channels: { delay_spread: '300 ns', profile } } };
      const cell = { channels: 5, channel_bandwidth: '360 kHz' };
      const gains = (await watch({ time: every(0.1, 4), cell, radio, users: moving(600, 10) }, fadingOf)).flat();
      const on = (channel) => gains.map((row) => row[channel]);
      [1, 4].forEach((apart, k) =>
        rows.push([
          `${profile.toUpperCase()}: correlation of gains ${apart * 360} kHz apart`,
          'the sum over the taps',
          expected[k],
          0.03,
          sampleCorrelation(on(0), on(apart)),
        ]),
      );
    }
    return rows;
  },

  async 'Filtered reports in 21 scheduled cells, under `failures: 10 %`'() {
    const rows = [];
    for (const [speed, efficiency, edge] of [
      [3, 3.19, 617],
      [60, 1.9, 234],
    ]) {
      const { spectral_efficiency, throughput_p5_bps, failures } = await summaryOf(macroCells(speed, 'filtered'));
      rows.push(
        [`at ${speed} km/h: bit/s/Hz`, 'a separate simulation', efficiency, 0.15, spectral_efficiency],
        ['the fifth percentile, in kbit/s', 'the same', edge, 0.23 * edge, throughput_p5_bps / 1e3],
        ['blocks that fail', 'the target', 0.1, 0.02, failures],
      );
    }
    return rows;
  },

  async 'Short packets in 7 lightly loaded cells, under `failures: 1 %`'() {
    const scenario = {
      time: { duration: 4, warmup: 2, epoch: 0.001 },
      network: {},
      cell: { channels: 2, power_budget: '46 dBm' },
      radio: { link: 'nr-mcs' },
      station: { power: 'ftpa', rates: { model: 'adaptive', failures: 0.01 } },
      users: moving(21, 3 / 3.6, { traffic: { model: 'poisson', rate: 50, size: '40 B', deadline: 0.05 } }),
      strategies: [{ use: 'proportional-fair', max_users: 1 }],
    };
    const runs = await Promise.all([0, 1, 2, 3].map((replication) => summaryOf(scenario, { replication })));
    return [['blocks that fail', 'the target', 0.01, 0.002, mean(runs.map(({ failures }) => failures))]];
  },
};
