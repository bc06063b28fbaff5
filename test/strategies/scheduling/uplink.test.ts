import { builtIns, startEpisode } from 'nomasim';
import { expect, test } from 'vitest';
import { every, load, moving, recordsOf, summaryOf } from '../../support/runs.js';
import { inUplink, near, plainCell } from '../../support/station.js';
import { range, sum } from '../../support/twins.js';

const FULL = { power: 'full', rates: 'adaptive' };
const fair = (max_users) => ({ strategy: 'proportional-fair', options: { max_users } });
const ratesIn = async (...args) => (await recordsOf(...args)).users.map(({ bits, slots }) => (1000 * bits) / slots);
const steady = (places, more) =>
  inUplink(
    plainCell(
      places.map((a) => [a, 0]),
      { time: { duration: 3, warmup: 1, epoch: 0.001 }, station: FULL, ...more },
    ),
    '100 W',
  );

test('at SNRs of 20 and 0 dB, two users take turns, or else both send all the time', async () => {
  expect(await ratesIn(steady([1, 100]), fair(1))).toEqual(near([Math.log2(101) / 2, 0.5], 2));
  expect(await ratesIn(steady([1, 100]), fair(2))).toEqual(near([Math.log2(51), 1]));
});

test('a user spreads its limit over as many channels as pay', async () => {
  const sent = async (link) => await summaryOf(steady([100], { cell: { channels: 8 }, radio: { link } }), fair(1));
  expect(await sent('shannon')).toMatchObject({
    power_mean_w: expect.closeTo(100),
    throughput_bps: expect.closeTo(8 * Math.log2(9 / 8)),
  });
  // On all eight it would be below the lowest rate, 0.2344 at an SNR of 0.176. On three it has 0.377 each, and on four 0.3066.
  expect(await sent({ model: 'nr-mcs', gap: 0 })).toMatchObject({
    throughput_bps: expect.closeTo(4 * 0.3066),
    utilisation: 0.5,
  });
});

test.each([
  ['full', 1, 'noma', {}],
  ['full', 2, 'noma', {}],
  ['full', 2, 'oma', {}],
  [{ model: 'full', order: 'mean' }, 2, 'noma', { link: 'nr-mcs', sic_residual: 0.01, evm: 0.05 }],
  [{ model: 'fractional', target: '-75 dBm' }, 2, 'noma', { link: { gap: 3 } }],
])(
  'under %j with %d to a channel and %s, each channel adds the most, as evaluate scores it',
  async (power, max_users, access, radio) => {
    const scenario = {
      time: every(0.001, 0.03),
      cell: { direction: 'uplink', channels: max_users === 1 ? 4 : 2, radius: 1500, margin: 1, group_margin: 1 },
      radio: { csi: { error: 0.05 }, ...radio },
      // A block's rate is rounded as a whole, which a choice for one channel cannot foresee.
      station: {
        power,
        rates: { model: 'adaptive', failures: 0.1 },
        blocks: radio.link === 'nr-mcs' ? 'channel' : 'user',
      },
      users: moving(5, 30, { qos: { rate: 0 } }),
    };
    const episode = await startEpisode(await load(scenario), { schedules: true, access });
    const choices = range(5).flatMap((n) => [[n], ...(max_users > 1 ? range(n).map((m) => [m, n]) : [])]);
    let several = 0;
    while (episode.cell) {
      const { cell } = episode;
      // A new scheduler weighs all users alike.
      const { groups } = await builtIns['proportional-fair'].create({ options: { max_users } })(cell);
      groups.forEach((chosen, channel) => {
        const score = (group) =>
          sum(cell.evaluate(groups.map((own, g) => (g < channel ? own : g === channel ? group : []))).rates);
        // The losses of two who already share a channel are taken to add up.
        const isExact = (group) =>
          group.length < 2 || !groups.slice(0, channel).some((own) => group.every((n) => own.includes(n)));
        if (isExact(chosen))
          expect(score(chosen) * (1 + 1e-9)).toBeGreaterThanOrEqual(
            Math.max(...[[], ...choices].filter(isExact).map(score)),
          );
      });
      several += +(new Set(groups.flat()).size < groups.flat().length);
      episode.step({ groups });
    }
    expect(several).toBeGreaterThan(0);
  },
);

test('a user whose queue is covered takes no more channels', async () => {
  // The whole 100 W carry 6.66 bit in a slot, and two channels 11.3.
  const traffic = { model: 'periodic', period: 1, offset: 0, size: '10 bit' };
  const scenario = plainCell([[1, 0, { traffic }]], { time: every(1, 4), cell: { channels: 8 }, station: FULL });
  expect(await summaryOf(inUplink(scenario, '100 W'), fair(2))).toMatchObject({
    utilisation: 0.25,
    delay_mean_s: 1,
    packets_delivered: 4,
  });
});

test.each([
  ['proportional-fair', {}, 0.001],
  ['proportional-fair', { network: { sectors: 1 } }, 0.001],
  ['near-far', {}, 10],
])('under %s with %j, failures meet their target', { tags: 'slow' }, async (strategy, more, epoch) => {
  const scenario = {
    time: { duration: 2, warmup: 1, epoch },
    cell: { direction: 'uplink', channels: 3 },
    radio: { csi: { delay: 0.002 } },
    station: { power: 'fractional', rates: { model: 'adaptive', failures: 0.1 } },
    users: moving(more.network ? 28 : 6, 5, { qos: { rate: 0 } }),
    ...more,
  };
  const { failures } = await summaryOf(scenario, { strategy });
  expect(Math.abs(failures - 0.1)).toBeLessThan(0.012);
});

test('ratesAlone has a user on one channel, at the power that its control gives it', async () => {
  const ratesUnder = async (power) => {
    const scenario = steady([4], { cell: { channels: 2 }, station: { power, rates: 'adaptive' } });
    return [...(await startEpisode(await load(scenario))).cell.ratesAlone()];
  };
  expect(await ratesUnder('full')).toEqual(near([1, 1].fill(Math.log2(26))));
  // That is 3 W on a channel of 1 Hz.
  expect(await ratesUnder({ model: 'fractional', target: '540 kW', alpha: 1 })).toEqual(near([2, 2]));
});
