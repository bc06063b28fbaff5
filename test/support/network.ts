import { folderWith, readCsv } from './files.js';
import { succeed } from './in-process.js';
import { completed } from './runs.js';

/**
 * Two cells on one channel with a noise of 1 W, each with users of rate 1 at these (own, cross) gains. The sites are 2 m apart and
 * the gain is distance^-6, which lets a user have any such pair.
 */
export function mirrored(gains, { cell, radio, ...rest } = {}) {
  const users = gains.flatMap((pair, k) => {
    const [own, cross] = pair.map((gain) => gain ** (-1 / 6));
    const x = (own ** 2 - cross ** 2 + 4) / 4;
    const y = Math.sqrt(own ** 2 - x ** 2);
    return [x, 2 - x].map((east, side) => ({
      name: `${'ab'[side]}${k}`,
      count: 1,
      placement: { at: [east, y] },
      qos: { rate: 1 },
    }));
  });
  return {
    network: {
      layout: {
        model: 'sites',
        at: [
          [0, 0],
          [2, 0],
        ],
      },
    },
    cell: {
      channels: 1,
      radius: 3,
      min_distance: 0.1,
      channel_bandwidth: 1,
      noise_density: '1 W/Hz',
      ...cell,
    },
    radio: {
      fading: 'none',
      path_loss: { model: 'log-distance', exponent: 6, reference_distance: 0.1, reference_loss: -60 },
      ...radio,
    },
    users,
    ...rest,
  };
}

export const HAND = [
  [1, 0.1],
  [0.25, 0.05],
];

export const TWO_SITES = {
  model: 'sites',
  at: [
    [0, 0],
    [1000, 0],
  ],
};

/** Two sites 1,000 m apart, and one user who goes east from 400 m at 10 m/s. */
export function road(handover, rest = {}) {
  return {
    time: { duration: 20, epoch: 0.01, slot: 0.01 },
    network: {
      layout: TWO_SITES,
      handover,
    },
    cell: { channels: 1, radius: 600, margin: 1 },
    radio: { fading: 'none' },
    users: [
      {
        count: 1,
        placement: { at: [400, 0] },
        mobility: { model: 'straight', speed: 10, heading: '0 deg' },
        qos: { rate: 1 },
      },
    ],
    ...rest,
  };
}

/** Runs the command, and gives its output, and a reader of the files of its `run`th run. */
export async function stored(scenario, files = {}, ...flags) {
  const folder = folderWith({ ...files, 's.yaml': completed(scenario) });
  const output = await succeed(folder, 'run s.yaml --out out --no-report', ...flags);
  const runs = readCsv(folder, 'out', 'index.csv');
  return { ...output, folder, runs, table: (file, run = 0) => readCsv(folder, 'out', runs[run].folder, file) };
}

/** The radio of network/worth-it. */
export const URBAN_RADIO = {
  path_loss: 'uma',
  shadowing: 'standard',
  fading: { channels: { delay_spread: '300 ns' } },
  csi: { delay: 0.005 },
  link: 'nr-mcs',
  evm: 0.08,
};
