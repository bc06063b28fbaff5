// Whole runs against values from theory. A statistical tolerance is about four standard errors of that run's estimate.
import { mean, sampleCorrelation, standardDeviation, variance } from 'simple-statistics';
import { every, fadingOf, moving, recordsOf, summaryOf, watch } from '../support/runs.js';

const share = (values, test) => values.filter(test).length / values.length;
const lossOf = ({ meanGain }) => -10 * Math.log10(meanGain);

/** The correlation of each user's value with its value `lag` epochs later. */
function overLag(epochs, lag) {
  return sampleCorrelation(epochs.slice(0, -lag).flat(), epochs.slice(lag).flat());
}

function besselJ0(x) {
  return mean(Array.from({ length: 1000 }, (_, k) => Math.cos(x * Math.sin((Math.PI * (k + 0.5)) / 1000))));
}

const DOPPLER = (30 / 3.6 / 299_792_458) * 2e9;
const STILL = [{ count: 1, placement: { at: [400, 0] }, qos: { rate: 4 } }];
const NO_FADING = { fading: 'none' };
/** Noise, times 2^4 - 1, times the path loss at 400 m, in mW. */
const ALONE = 10 ** (-174 / 10) * 180e3 * 15 * 10 ** ((128.1 + 37.6 * Math.log10(0.4)) / 10);

/** The worked example: a = 1, 2 and 4 W from a loss that is the distance itself, and rates 1, 2 and 1. */
function workedExample(radio, access = 'noma') {
  return summaryOf({
    cell: { channels: 1, min_distance: 1, channel_bandwidth: 1, noise_density: '1 W/Hz' },
    radio: { ...NO_FADING, path_loss: { model: 'log-distance', exponent: 1, reference_loss: 0 }, ...radio },
    users: [
      [1, 1],
      [2, 2],
      [4, 1],
    ].map(([x, rate]) => ({ name: `at ${x}`, count: 1, placement: { at: [x, 0] }, qos: { rate } })),
    strategies: [{ use: 'round-robin', access }],
  });
}

/** Each gives rows of: what is measured, the source of the expected value, that value, the tolerance, the measured value. */
export const CHECKS = {
  async 'Three users on one channel, with noise over gain 1, 2 and 4 W and rates 1, 2 and 1'() {
    return [
      ['power (W)', 'Theorem 1: 1 + 9 + 14', 24, 1e-9, (await workedExample({})).power_mean_w],
      [
        'with `sic_residual: 0.01`',
        'the linear system of the three rates',
        26.9881,
        1e-4,
        (await workedExample({ sic_residual: 0.01 })).power_mean_w,
      ],
      [
        'with `access: oma`',
        'the least mean power over the time shares',
        31.974,
        1e-3,
        (await workedExample({}, 'oma')).power_mean_w,
      ],
    ];
  },

  async 'One still user at 400 m, rate 4'() {
    const steady = await summaryOf({ radio: NO_FADING, users: STILL });
    const faded = await summaryOf({
      time: { duration: 60 },
      cell: { channels: 1, power_budget: '10 dBm' },
      radio: { fading: { coherence: '1 ms' } },
      users: STILL,
    });
    return [
      ['power without fading (mW)', 'noise x (2^4 - 1) x path loss', 2.2137, 1e-4, 1000 * steady.power_mean_w],
      [
        'budget outage at 10 dBm, Rayleigh redrawn each slot',
        '1 - exp(-2.2137 / 10)',
        1 - Math.exp(-ALONE / 10),
        0.0065,
        faded.outage_budget,
      ],
    ];
  },

  async 'Poisson arrivals at 10 /s, sessions uniform on 0.2 to 1.8 s'() {
    const { slots } = await recordsOf({
      time: { ...every(0.25, 1500), warmup: 2 },
      radio: NO_FADING,
      users: [{ arrivals: 10, session: { uniform: [0.2, 1.8] } }],
    });
    const present = slots.filter(({ warmup }) => !warmup).map(({ users }) => users);
    return [
      ['mean users present', 'M/G/∞ queue: Poisson with mean L S', 10, 0.35, mean(present)],
      ['their variance', 'the same', 10, 1.4, variance(present)],
    ];
  },

  async 'Poisson arrivals, sessions of 4 s, epoch 100 ms, slot 20 ms'() {
    const { outage_unassigned } = await summaryOf({
      time: { duration: 1000, warmup: 4, epoch: 0.1, slot: 0.02 },
      radio: NO_FADING,
      users: [{ arrivals: 3, session: 4 }],
    });
    return [['unassigned share', '(epoch - slot) / (2 S)', 0.01, 0.0006, outage_unassigned]];
  },

  async 'Channel-blind grouping at 2 GHz and 30 km/h, CSI delay 2 ms, margin 3 dB'() {
    const { outage_channel } = await summaryOf({
      time: { duration: 10, warmup: 0.01, slot: 0.005 },
      cell: { margin: 3 },
      radio: { csi: { delay: 0.002 } },
      users: moving(60, '30 km/h'),
    });
    const [margin, rho] = [10 ** 0.3, besselJ0(2 * Math.PI * DOPPLER * 0.002)];
    const expected = (1 - (margin - 1) / Math.sqrt((margin + 1) ** 2 - 4 * rho ** 2 * margin)) / 2;
    return [
      [
        'channel outage',
        '(1 - (M - 1) / sqrt((M + 1)² - 4 ρ² M)) / 2, ρ = J0(2π f t)',
        expected,
        0.005,
        outage_channel,
      ],
    ];
  },

  async 'Rayleigh fading at 2 GHz and 30 km/h'() {
    const scenario = { time: every(0.002, 8), cell: { channels: 1 }, users: moving(50, '30 km/h') };
    const epochs = await watch(scenario, (cell) => fadingOf(cell).flat());
    const neighbours = [0, 1].map((first) => epochs.flatMap((gains) => gains.slice(first, 49 + first)));
    return [
      ['mean power gain', 'exponential distribution', 1, 0.015, mean(epochs.flat())],
      [
        'share of time under 0.1',
        '1 - exp(-0.1)',
        1 - Math.exp(-0.1),
        0.004,
        share(epochs.flat(), (gain) => gain < 0.1),
      ],
      ...[1, 2, 5].map((lag) => [
        `correlation over ${2 * lag} ms`,
        "Clarke's model: J0(2π f t)²",
        besselJ0(2 * Math.PI * DOPPLER * 0.002 * lag) ** 2,
        0.025,
        overLag(epochs, lag),
      ]),
      ['correlation between users', 'independence', 0, 0.02, sampleCorrelation(...neighbours)],
    ];
  },

  async 'Independent channels'() {
    const gains = async (channels, users, time) => (await watch({ time, cell: { channels }, users }, fadingOf)).flat();
    const best = (rows) => mean(rows.map((row) => Math.max(...row)));
    const driving = await gains(100, moving(200, 10), every(0.1, 2));
    const rows = [
      ['best of 100, moving users', '1 + 1/2 + ... + 1/100', 5.187, 0.035 * 5.187, best(driving)],
      ['best of 100, still users', 'the same', 5.187, 0.02 * 5.187, best(await gains(100, [{ count: 3000 }]))],
      [
        'correlation of neighbours',
        'independence',
        0,
        0.02,
        sampleCorrelation(
          driving.flatMap((row) => row.slice(1)),
          driving.flatMap((row) => row.slice(0, -1)),
        ),
      ],
    ];
    for (const channels of [1, 10, 1000]) {
      const all = await gains(channels, moving(40, 10), every(0.1, channels === 1000 ? 1 : 100 / channels));
      rows.push([
        `mean power gain with \`channels: ${channels}\``,
        'exponential distribution',
        1,
        0.02,
        mean(all.flat()),
      ]);
    }
    return rows;
  },

  async 'Channels 180 kHz apart, delay spread 300 ns'() {
    const radio = { fading: { channels: { delay_spread: '300 ns' } } };
    const rows = (
      await watch({ time: every(0.1, 4), cell: { channels: 9 }, radio, users: moving(600, 10) }, fadingOf)
    ).flat();
    return [1, 3, 8].map((apart) => [
      `correlation, ${apart} apart`,
      '1 / (1 + (2π df s)²)',
      1 / (1 + (2 * Math.PI * apart * 180e3 * 300e-9) ** 2),
      0.03,
      sampleCorrelation(
        rows.map((row) => row[0]),
        rows.map((row) => row[apart]),
      ),
    ]);
  },

  async 'Rician fading with K = 6 dB'() {
    const scenario = {
      time: every(0.05, 20),
      cell: { channels: 2 },
      radio: { fading: { model: 'rician', k: 6 } },
      users: moving(100, 10),
    };
    const [gains, k] = [(await watch(scenario, fadingOf)).flat(2), 10 ** 0.6];
    return [
      ['mean power gain', 'by definition', 1, 0.015, mean(gains)],
      ['its variance', '(2K + 1) / (K + 1)²', (2 * k + 1) / (k + 1) ** 2, 0.015, variance(gains)],
    ];
  },

  async 'CSI error 0.2, margin 3 dB'() {
    const scenario = { cell: { channels: 40, margin: 3 }, users: [{ count: 1000 }] };
    const [exact, blurred] = await Promise.all(
      [0, 0.2].map(async (error) => (await watch({ ...scenario, radio: { csi: { error } } }, fadingOf)).flat(2)),
    );
    const { outage_channel } = await summaryOf({
      time: { duration: 4 },
      cell: { margin: 3 },
      radio: { csi: { error: 0.2 }, fading: { coherence: 0.001 } },
      users: [{ count: 20 }],
    });
    const margin = 10 ** 0.3;
    return [
      ['correlation of known and true power gains', '1 - e', 0.8, 0.01, sampleCorrelation(exact, blurred)],
      [
        'channel outage',
        'as for a delay, with ρ² = 1 - e',
        (1 - (margin - 1) / Math.sqrt((margin + 1) ** 2 - 3.2 * margin)) / 2,
        0.006,
        outage_channel,
      ],
    ];
  },

  async 'Shadowing of 8 dB over 50 m'() {
    const radio = {
      ...NO_FADING,
      path_loss: { model: 'log-distance', exponent: 0, reference_loss: 0 },
      shadowing: { sigma: 8, distance: 50 },
    };
    const losses = (users) => watch({ time: every(1, 200), radio, users }, (cell) => cell.users.map(lossOf));
    const [walking, still] = [await losses(moving(300, 12.5)), await losses([{ count: 20 }])];
    return [
      ['standard deviation (dB)', 'as asked', 8, 0.2, standardDeviation(walking.flat())],
      ...[1, 4].map((lag) => [
        `correlation over ${12.5 * lag} m`,
        'exp(-moved / 50 m)',
        Math.exp(-lag / 4),
        0.025,
        overLag(walking, lag),
      ]),
      [
        'greatest change for a still user (dB)',
        'it does not move',
        0,
        0,
        Math.max(...still[0].map((loss, n) => Math.abs(loss - still.at(-1)[n]))),
      ],
    ];
  },

  async 'UMa at 3.5 GHz, heights 25 m and 1.5 m, 100 m away, `los: random`'() {
    const radio = { ...NO_FADING, path_loss: { model: 'uma', los: 'random' } };
    const [losses] = await watch(
      { cell: { carrier: '3.5 GHz' }, radio, users: [{ count: 10_000, placement: { at: [100, 0] } }] },
      (cell) => cell.users.map(lossOf),
    );
    return [
      ['share in line of sight', 'TR 38.901 table 7.4.2-1', 0.34767, 0.019, share(losses, (loss) => loss < 90)],
      ['their loss (dB)', 'TR 38.901 table 7.4.1-1', 83.138, 0.001, mean(losses.filter((loss) => loss < 90))],
      ['the loss of the rest (dB)', 'the same', 103.038, 0.001, mean(losses.filter((loss) => loss >= 90))],
    ];
  },

  async 'Random waypoint, speed uniform on 1 to 20 m/s, no pause'() {
    const users = [{ count: 6000, mobility: { model: 'random-waypoint', speed: { uniform: [1, 20] } } }];
    const speeds = await watch({ time: every(100, 401), radio: NO_FADING, users }, (cell) =>
      mean(cell.users.map(({ speed }) => speed)),
    );
    return [0, 4].map((k) => [
      `mean speed at ${100 * k} s (m/s)`,
      'the steady state: 19 / ln 20',
      19 / Math.log(20),
      0.27,
      speeds[k],
    ]);
  },

  async 'Gauss-Markov motion with `heading_sigma: 0.3 rad` and `alpha: 0.7`'() {
    const mobility = { model: 'gauss-markov', speed: 1, heading_sigma: '0.3 rad', alpha: 0.7 };
    const scenario = {
      time: every(1, 1000),
      cell: { radius: 1e5 },
      radio: NO_FADING,
      users: [{ count: 40, placement: { at: [100, 0] }, mobility }],
    };
    const places = await watch(scenario, (cell) => cell.users);
    const offsets = places.slice(1).map((users, k) =>
      users.map(({ x, y }, n) => {
        const turn =
          Math.atan2(y - places[k][n].y, x - places[k][n].x) - Math.atan2(places.at(-1)[n].y, places.at(-1)[n].x - 100);
        return Math.atan2(Math.sin(turn), Math.cos(turn));
      }),
    );
    return [
      ['variance of the heading (rad²)', 'sigma²', 0.09, 0.005, variance(offsets.flat())],
      ['its correlation from step to step', 'alpha', 0.7, 0.015, overLag(offsets, 1)],
    ];
  },

  async 'A Markov QoS chain: 3 s of voice on average, then 1 s of video'() {
    const states = {
      voice: { rate: 1, hold: { exponential: 3 }, next: { video: 1 } },
      video: { rate: 5, hold: 1, next: { voice: 1 } },
    };
    const shares = await watch(
      { time: every(0.7, 1), radio: NO_FADING, users: [{ count: 8000, qos: { states } }] },
      (cell) => share(cell.users, ({ rate }) => rate === 5),
    );
    return shares.map((value, k) => [
      `share in video at ${0.7 * k} s`,
      'its share of the mean cycle',
      0.25,
      0.02,
      value,
    ]);
  },
};
