// Whole runs with schedulers, queues and distortion, against theory and values by hand.
import { sumSimple as sum } from 'simple-statistics';
import { every, moving, recordsOf, summaryOf } from '../support/runs.js';
import { plainCell } from '../support/station.js';

const REDRAWN = { fading: { model: 'rayleigh', coherence: 0.001 } };

/** Each user's mean rate in bit/s/Hz under proportional fairness, given its SNR in dB. */
async function fairRates(snrs, { duration, radio, ...options }) {
  const { users } = await recordsOf(
    plainCell(
      snrs.map((snr) => [100 / 10 ** (snr / 10), 0]),
      {
        time: { ...every(0.001, duration + 2), warmup: 2 },
        cell: { power_budget: '100 W' },
        radio,
        station: { power: 'strategy', rates: 'adaptive' },
        strategies: [{ use: 'proportional-fair', ...options }],
      },
    ),
  );
  return users.map(({ bits }) => bits / duration);
}

/** One channel that carries 1 bit in each slot of 1 s, whoever has it. */
const FIXED_RATE = { cell: { power_budget: '1 W' }, station: { power: 'ftpa', rates: 'adaptive' } };

export const SCHEDULING_CHECKS = {
  async 'Proportional fairness on one channel, in bit/s/Hz'() {
    const rows = [];
    const cases = [
      [
        'no fading',
        [20, 0],
        { duration: 10, window: 0.4 },
        'the greatest sum of logarithms',
        0.002,
        [3.3291, 0.5],
        [4.3517, 0.744],
      ],
      [
        'Rayleigh',
        [20, 10, 5, 0],
        { duration: 60, radio: REDRAWN },
        'a separate simulation',
        0.02,
        [1.99, 1.07, 0.68, 0.37],
        [2.38, 1.15, 0.76, 0.43],
      ],
    ];
    for (const [fading, snrs, options, source, tolerance, ...byMaxUsers] of cases) {
      for (const [k, expected] of byMaxUsers.entries()) {
        const rates = await fairRates(snrs, { ...options, max_users: k + 1 });
        snrs.forEach((snr, n) =>
          rows.push([
            `${fading}, ${k ? 'in pairs' : 'alone'}: the user at ${snr} dB`,
            source,
            expected[n],
            tolerance * expected[n],
            rates[n],
          ]),
        );
      }
    }
    const equals = await fairRates([10, 10, 10, 10], { duration: 60, radio: REDRAWN, window: 2, max_users: 1 });
    return [
      ...rows,
      [
        'the sum of four users at 10 dB, with a long window',
        'E log2(1 + 10 x the best of four)',
        4.2427,
        0.015,
        sum(equals),
      ],
    ];
  },

  async 'Queues on one channel of fixed rate'() {
    const traffic = { model: 'poisson', rate: 0.05, size: '10 bit' };
    const packets = await summaryOf(
      plainCell([[1, 1, { traffic }]], { time: { duration: 400_000, epoch: 1000, slot: 1 } }),
    );
    const files = { count: 0, arrivals: 0.025, traffic: { model: 'download', size: { exponential: '20 bit' } } };
    const downloads = (strategy) =>
      summaryOf(
        plainCell([[1, 0, files]], { ...FIXED_RATE, time: every(1, 400_000), strategies: ['round-robin'] }),
        strategy,
      );
    const fair = await downloads({ strategy: 'proportional-fair', options: { max_users: 1, window: 10 } });
    const newest = await downloads({
      strategy: {
        name: 'newest',
        create: () => (cell) => cell.users.map((_, n) => (n === cell.users.length - 1 ? 0 : -1)),
      },
    });
    return [
      [
        'mean delay of Poisson packets of 10 slots at load 0.5 (slots)',
        'M/D/1: 0.5 + 10 + 5',
        15.5,
        0.45,
        packets.delay_mean_s,
      ],
      ['utilisation', 'the load', 0.5, 0.015, packets.utilisation],
      [
        'mean time of exponential downloads of 20 slots at load 0.5, shared fairly (slots)',
        'size / (rate (1 - load)), in whole slots: 20.5 / (1 - 0.513)',
        42.04,
        4.5,
        fair.delay_mean_s,
      ],
      ['the same, with the newest first', 'the same', 42.04, 4.5, newest.delay_mean_s],
    ];
  },

  async 'Distortion, and margins that follow failures'() {
    const pair = [1, 4].map((a) => [a, 1]);
    const { power_mean_w } = await summaryOf(plainCell(pair, { radio: { evm: '10 %' } }));
    const rows = [['least power at `evm: 10 %`, a = 1 and 4, rates 1 (W)', '6 / 0.97', 6.1856, 1e-4, power_mean_w]];
    for (const network of ['none', {}]) {
      for (const speed of [3, 15, 60]) {
        const { failures } = await summaryOf({
          time: { duration: 1.5, warmup: 0.5, epoch: 0.001 },
          network,
          cell: { channels: 2, channel_bandwidth: '5 MHz', power_budget: '30 dBm', noise_figure: 9 },
          radio: { csi: { delay: 0.004 }, link: speed === 15 ? 'nr-mcs' : 'shannon' },
          station: { power: 'ftpa', rates: { model: 'adaptive', failures: '10 %' } },
          users: moving(network === 'none' ? 6 : 21, speed / 3.6, { traffic: 'full-buffer' }),
          strategies: ['proportional-fair'],
        });
        const where = `${network === 'none' ? 'one cell' : '7 cells'} at ${speed} km/h${speed === 15 ? ', with `nr-mcs`' : ''}`;
        rows.push([`blocks that fail under \`failures: 10 %\`, ${where}`, 'the target', 0.1, 0.01, failures]);
      }
    }
    return rows;
  },
};
