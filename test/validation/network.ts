// Whole runs of a network against values by hand, theory, 3GPP's calibration and ns-3.
import { chunk } from 'simple-statistics';
import { folderWith, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { HAND, mirrored, road, stored } from '../support/network.js';
import { recordsOf, summaryOf } from '../support/runs.js';
import { CALIBRATION, NS3_SINR } from './network-figures.js';

const AT_ONCE = { offset: 0, time_to_trigger: 0, interruption: 0, period: 0.01 };
const worst = (errors) => Math.max(...errors.map(Math.abs));

export const NETWORK_CHECKS = {
  async 'Two mirrored cells on one channel, with a noise of 1 W and rates of 1'() {
    const powers = async (gains, more) => {
      const { users } = await recordsOf(mirrored(gains, more));
      return ['a0/0', 'a1/0'].map((name) => users.find(({ id }) => id === name).energy * 1000);
    };
    const [plain, flipped] = [
      await powers(HAND),
      await powers([
        [1, 0.3],
        [0.5, 0.01],
      ]),
    ];
    const overTime = await powers(HAND, { time: { duration: 0.201, warmup: 0.2 } });
    return [
      ['power at own and cross gains 1 and 0.1 (W)', 'the linear system', 2, 1e-6, plain[0]],
      ['power at 0.25 and 0.05 (W)', 'the same', 8, 1e-6, plain[1]],
      ['the same, reached slot by slot', 'the same', 8, 1e-6, overTime[1]],
      ['power at 1 and 0.3, where the order flips (W)', 'the same', 5.4242, 1e-4, flipped[0]],
      ['power at 0.5 and 0.01 (W)', 'the same', 2.1515, 1e-4, flipped[1]],
    ];
  },

  async Handover() {
    const { events } = await recordsOf(road({ ...AT_ONCE, offset: 3, period: 0.001 }));
    const { handovers_per_s } = await summaryOf({
      time: { duration: 100, epoch: 10, slot: 10 },
      network: { handover: { ...AT_ONCE, period: 0.05 } },
      cell: { channels: 1, min_distance: 0, power_budget: '46 dBm' },
      radio: { fading: 'none' },
      users: [{ count: 400, mobility: { model: 'straight', speed: 30 }, qos: { rate: 0 } }],
    });
    return [
      [
        'place of a 3 dB handover between sites 1,000 m apart (m)',
        '37.6 lg(x / (1000 - x)) = 3',
        545.8,
        0.05,
        400 + 10 * events.find(({ type }) => type === 'handover').time,
      ],
      [
        'handovers of a user in 100 s at 30 m/s, with sites 500 m apart',
        '4 v t / (π D)',
        (4 * 30 * 100) / (Math.PI * 500),
        0.15,
        (100 * handovers_per_s) / 400,
      ],
    ];
  },

  async "TR 38.901's calibration at 6 GHz, with 100,000 users: the worst of the percentiles 5, 10, ... 95"() {
    const folder = folderWith();
    await succeed(folder, 'run network/calibration --out out --no-report --jobs 1 --replications 1 --set drops=176');
    const titles = { coupling_gain_db: ['coupling gain', 1.6], sir_db: ['SIR', 0.5], sinr_db: ['SINR', 0.7] };
    return readCsv(folder, 'out/index.csv').flatMap((run) => {
      const [model, geometry] = [run['radio.path_loss.model'], readCsv(folder, 'out', run.folder, 'geometry.csv')];
      return Object.entries(titles).map(([column, [title, tolerance]]) => [
        `\`${model}\`: error in ${title} (dB)`,
        'the mean of 20 companies, 3GPP R1-165974',
        0,
        tolerance,
        worst(CALIBRATION[model][column].map((mean, k) => geometry[k][column] - mean)),
      ]);
    });
  },

  async '210 still users of 21 cells at full power'() {
    const users = chunk(NS3_SINR, 4);
    const { table } = await stored({
      network: { layout: { wrap_around: false }, sectors: 3 },
      cell: { channels: 1, channel_bandwidth: '9 MHz', power_budget: '46 dBm', noise_figure: 9 },
      radio: { fading: 'none' },
      station: { power: 'ftpa', rates: 'adaptive', rounds: 0 },
      users: users.map(([x, y], k) => ({ name: `${k}`, count: 1, placement: { at: [x, y] }, qos: { rate: 0 } })),
      record: { users: 1 },
    });
    const [tracks, noise] = [table('tracks.csv'), 10 ** (-20.4 + 0.9) * 9e6];
    const rows = users.map(([, , cell, sinr], k) => ({
      ...tracks.find(({ id }) => id === `${k}/0`),
      theirs: { cell, sinr },
    }));
    const errors = rows.map(
      ({ gain, interference, theirs }) => 10 * Math.log10((gain * 10 ** 1.6) / (noise + interference)) - theirs.sinr,
    );
    return [
      [
        'users in the same cell',
        "ns-3 3.37's LTE module",
        210,
        0,
        rows.filter(({ cell, theirs }) => cell === theirs.cell).length,
      ],
      ["greatest error in a user's SINR (dB)", 'the same', 0, 0.02, worst(errors)],
    ];
  },
};
