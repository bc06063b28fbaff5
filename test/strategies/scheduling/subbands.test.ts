import fc from 'fast-check';
import { builtIns, startEpisode } from 'nomasim';
import { describe, expect, test } from 'vitest';
import { linkFromCurve } from '../../../src/station/link/from-curve.js';
import { BestSplit } from '../../../src/strategies/scheduling/best-split.js';
import { every, load, moving, recordsOf, refusal, summaryOf, warnings } from '../../support/runs.js';
import { inUplink, linkOf, near, plainCell } from '../../support/station.js';
import { between, range, sum } from '../../support/twins.js';

const ADAPTIVE = { power: 'ftpa', rates: 'adaptive' };
const COARSE = {
  model: 'nr-mcs',
  table: [
    [-4, 0.4],
    [3, 1.2],
    [7, 2],
    [15, 4],
    [30, 6],
    [40, 9],
  ],
};
const setsOf = (count, most) =>
  range(2 ** count)
    .map((bits) => range(count).filter((user) => bits & (1 << user)))
    .filter(({ length }) => length <= most);

describe('proportional-fair', () => {
  test.each([
    ['downlink', 'ftpa', 1, 'nr-mcs', 'user'],
    ['downlink', 'ftpa', 3, 'nr-mcs', 'user'],
    ['downlink', 'ftpa', 3, 'nr-mcs', 'channel'],
    ['downlink', { model: 'fixed', shares: [0.7, 0.2, 0.1] }, 3, { max_rate: 2 }, 'user'],
    ['downlink', 'max-min', 3, { max_rate: 2 }, 'user'],
    ['uplink', 'full', 1, 'nr-mcs', 'user'],
    ['uplink', 'full', 3, 'shannon', 'user'],
    ['uplink', 'full', 3, COARSE, 'user', 'oma'],
    ['downlink', 'ftpa', 2, COARSE, 'user', 'oma'],
  ])(
    'in the %s under %j gives the whole band to the best set of up to %d, on %j with a block for each %s',
    async (direction, power, max_users, link, blocks, access = 'noma') => {
      warnings();
      const scenario = {
        time: every(0.001, 0.02),
        cell: { channels: 3, direction, ...(direction === 'downlink' && { power_budget: '20 dBm' }) },
        radio: { link, evm: 0, fading: { coherence: 0.001 } },
        station: { power, rates: 'adaptive', blocks },
        users: moving(5, 0, { qos: { rate: 0 } }),
      };
      const episode = await startEpisode(await load(scenario), { schedules: true, access });
      let largest = 0;
      while (episode.cell) {
        const { cell } = episode;
        // A new scheduler weighs all users alike.
        const { groups } = await builtIns['proportional-fair'].create({ options: { max_users, subband: 'all' } })(cell);
        const score = (group) => sum(cell.evaluate([group, group, group]).rates);
        expect(groups).toEqual([groups[0], groups[0], groups[0]]);
        expect(score(groups[0])).toBeCloseTo(Math.max(...setsOf(5, max_users).map(score)), 8);
        largest = Math.max(largest, groups[0].length);
        episode.step({ groups });
      }
      // Turns in the downlink never carry more than the best user alone.
      expect(largest).toBe(access === 'oma' && direction === 'downlink' ? 1 : max_users);
    },
  );

  test.each(['downlink', 'uplink'])('in the %s, the last subband has the channels that are left', async (direction) => {
    const { epochs } = await recordsOf({
      time: every(0.001, 0.05),
      cell: { channels: 5, direction, ...(direction === 'downlink' && { power_budget: '1 W' }) },
      radio: { fading: { coherence: 0.001 } },
      station: { power: direction === 'uplink' ? 'full' : 'ftpa', rates: 'adaptive' },
      users: moving(6, 0, { qos: { rate: 0 } }),
      strategies: [{ use: 'proportional-fair', subband: 2, max_users: 1 }],
    });
    const changes = range(4).map((g) => epochs.some(({ groups }) => groups[g][0] !== groups[g + 1][0]));
    expect(changes).toEqual([false, true, false, true]);
  });

  test('on channels that are alike, a subband has the pairs and the split of one channel', async () => {
    const bitsOf = async (channels) => {
      const { users } = await recordsOf(
        plainCell(
          [
            [1, 0],
            [8, 0],
            [100, 0],
          ],
          {
            time: every(0.001, 0.2),
            cell: { channels, power_budget: `${100 * channels} W` },
            radio: { link: { gap: 2 }, evm: 0.05 },
            station: { power: 'strategy', rates: 'adaptive' },
            strategies: [{ use: 'proportional-fair', subband: 'all' }],
          },
        ),
      );
      return users.map(({ bits }) => bits / channels);
    };
    expect(await bitsOf(3)).toEqual(near(await bitsOf(1), 6));
  });

  test('in the uplink, a lone user keeps no channel that lowers the rate of its block', async () => {
    const scenario = {
      time: every(0.001, 0.05),
      cell: { channels: 12, direction: 'uplink' },
      radio: { link: 'nr-mcs', fading: { coherence: 0.001 } },
      station: { power: 'full', rates: 'adaptive' },
      users: [{ count: 1, placement: { at: [400, 0] }, max_power: '5 dBm', qos: { rate: 0 } }],
    };
    const episode = await startEpisode(await load(scenario), { schedules: true });
    for (let { cell } = episode; cell; { cell } = episode) {
      const { groups } = await builtIns['proportional-fair'].create({})(cell);
      const held = range(12)
        .filter((g) => groups[g].length > 0)
        .sort((g, h) => cell.gain(0, h) - cell.gain(0, g));
      const rateOn = (count) =>
        cell.evaluate(range(12).map((g) => (held.slice(0, count).includes(g) ? [0] : []))).rates[0];
      expect(rateOn(held.length) * (1 + 1e-9)).toBeGreaterThanOrEqual(rateOn(held.length - 1));
      episode.step({ groups });
    }
  });

  test('under OMA in the uplink, serves two users who reach a rate only in their turns', async () => {
    // An SNR of 0.1 is below the lowest rate's 0.176, and 0.2 in half a slot is above it.
    const more = {
      time: every(1, 4),
      radio: { link: { model: 'nr-mcs', gap: 0 } },
      station: { power: 'full', rates: 'adaptive' },
      strategies: [{ use: 'proportional-fair', access: 'oma' }],
    };
    expect(
      (
        await summaryOf(
          inUplink(
            plainCell(
              [
                [10, 0],
                [10, 0],
              ],
              more,
            ),
            '1 W',
          ),
        )
      ).throughput_bps,
    ).toBeCloseTo(0.2344);
  });

  test("stops giving channels once a user's block, as it is rounded, empties the queue", async () => {
    // Channels at an SNR of 1 and 3.3 carry 0.877 and 1.9141 alone, but one block over both 2 x 1.4766 = 2.95.
    const files = { 'g.csv': 'time,user,g0,g1,g2\n0,u,1,3.3,3.3\n9,u,1,3.3,3.3\n' };
    const usedFor = async (bits, blocks) => {
      const scenario = {
        time: every(1, 2),
        cell: { channels: 3, channel_bandwidth: 100, noise_density: '0.01 W/Hz', power_budget: '3 W' },
        radio: { link: { model: 'nr-mcs', gap: 0 }, evm: 0 },
        station: { ...ADAPTIVE, blocks },
        users: [{ gains: { file: 'g.csv' }, traffic: { model: 'periodic', period: 1, size: `${bits} bit` } }],
        strategies: ['proportional-fair'],
      };
      return (await recordsOf(scenario, {}, files)).epochs.at(-1).groups.flat().length;
    };
    expect([await usedFor(290, 'user'), await usedFor(296, 'user'), await usedFor(290, 'channel')]).toEqual([2, 3, 3]);
  });
});

test.each([
  ['shannon', linkOf('shannon')],
  ['a gap and a cap', linkOf({ model: 'shannon', gap: 3, max_rate: 3 })],
  ['nr-mcs', linkOf('nr-mcs')],
  ['a curve of its own', linkFromCurve((sinr) => 0.6 * Math.log2(1 + sinr))],
])('on %s, the best split of two or three is no worse than any on a grid', (_, link) => {
  const member = fc.record({ a: between(0.3, 3), weight: between(1, 1.5) });
  const grid = range(40).map((k) => 10 ** (-k / 10));
  let shared = 0;
  fc.assert(
    fc.property(fc.array(member, { minLength: 2, maxLength: 3 }), fc.constantFrom(0, 0.002), (drawn, flaw) => {
      // Each is weaker and heavier than the one before, as under proportional fairness.
      const group = drawn.map(({ a, weight }, k) => ({ a: 3e-4 * a * 15 ** k, weight: weight * 1.7 ** k }));
      const sumAt = (powers) =>
        sum(
          group.map(
            ({ a, weight }, k) =>
              weight * link.rateAt(powers[k] / (a + flaw + sum(powers.slice(0, k)) + flaw * sum(powers.slice(k + 1)))),
          ),
        );
      const splits =
        group.length === 2
          ? grid.map((p) => [p, 1 - p])
          : grid.flatMap((p) => grid.map((q) => [p, q * (1 - p), (1 - q) * (1 - p)]));
      const best = Math.max(...splits.map(sumAt));
      // What a smaller group carries, the scheduler knows already.
      const split = new BestSplit(link, { residual: flaw, distortion: flaw });
      const smaller = setsOf(group.length, group.length - 1)
        .filter(({ length }) => length > 0)
        .map((set) => {
          const powers = split.powers(
            set.map((k) => group[k]),
            1,
          );
          return sumAt(group.map((__, k) => powers[set.indexOf(k)] ?? 0));
        });
      const powers = split.powers(group, 1, Math.max(...smaller));
      if (powers) expect(sum(powers)).toBeCloseTo(1, 12);
      shared += +(group.length === 3 && !!powers && sumAt(powers) > Math.max(...smaller) * 1.001);
      expect(Math.max(powers ? sumAt(powers) : 0, ...smaller) * (1 + 1e-6)).toBeGreaterThanOrEqual(best);
    }),
    { numRuns: 60 },
  );
  expect(shared).toBeGreaterThan(0);
});

describe('take-turns', () => {
  const turns = (users, more, options) =>
    plainCell(users, {
      time: every(1, 6),
      station: ADAPTIVE,
      strategies: [{ use: 'take-turns', ...options }],
      ...more,
    });
  const holders = async (...args) =>
    (await recordsOf(...args)).epochs.map(({ ids, groups }) => groups.map(([user]) => ids[user]?.[1] ?? '-').join(''));

  test('gives twelve users the same share of two channels', async () => {
    const { users } = await recordsOf({
      time: { duration: 0.12, epoch: 0.001 },
      cell: { channels: 2, power_budget: '1 W', max_group_size: 1 },
      radio: { fading: 'none' },
      station: ADAPTIVE,
      users: [{ count: 12, placement: { at: [300, 0] }, traffic: 'full-buffer' }],
      strategies: ['take-turns'],
    });
    expect(users.map(({ bits }) => bits / 0.12)).toEqual(near(Array(12).fill(398_608), 0));
  });

  test('goes on where it stopped, whatever the gains, while users come and go', async () => {
    const users = [
      [1, 0],
      [400, 0, { session: 2.5 }],
      [20, 0],
      [1, 0, { count: 0 }],
    ];
    const more = { cell: { channels: 3, power_budget: '1 W' }, events: [{ at: 1, users: 'u3', arrive: 1 }] };
    expect(await holders(turns(users, more, { subband: 2 }))).toEqual(['001', '112', '220', '003', '332', '003']);
  });

  test('gives equal shares where the same user would always meet the short subband', async () => {
    const more = { time: every(1, 28), cell: { channels: 25, power_budget: '25 W' } };
    const { users } = await recordsOf(turns(Array(7).fill([1, 0]), more, { subband: 4 }));
    // Each is within one subband of a seventh of the 700 bits.
    for (const { bits } of users) expect(Math.abs(bits - 100)).toBeLessThan(4);
  });

  test('gives no turn to a user who would be sent nothing', async () => {
    const scenario = turns(
      [
        [1, 0],
        [1, 1],
      ],
      { station: {} },
    );
    expect(await summaryOf(scenario)).toMatchObject({ outage: 0, throughput_bps: 1 });
    expect(await refusal({ ...scenario, station: { switch_time: 1 } })).toMatch(/would do little but switch/);
  });

  test('passes over a user whose queue is empty or covered, and leaves spare channels idle', async () => {
    const packets = (size) => ({ traffic: { model: 'periodic', period: 1, size } });
    const users = [
      [1, 0, packets('1 bit')],
      [1, 0, packets('3 bit')],
    ];
    const given = (await holders(turns(users, { cell: { channels: 6, power_budget: '6 W' } }))).at(-1);
    expect([...given].sort().join('')).toBe('--0111');
  });

  test('in the uplink does not spread a user so thinly that nothing is sent', async () => {
    const more = {
      cell: { channels: 8 },
      radio: { link: { model: 'nr-mcs', gap: 0 } },
      station: { power: 'full', rates: 'adaptive' },
    };
    // The lowest rate needs an SNR of 0.176, which an SNR of 1 gives on five channels.
    expect((await summaryOf(inUplink(turns([[100, 0]], more), '100 W'))).throughput_bps).toBeCloseTo(5 * 0.2344);
  });

  test('sends QoS rates at least power, and needs time', async () => {
    const scenario = turns(
      [
        [1, 2],
        [3, 2],
      ],
      { cell: { channels: 2 }, station: {} },
      { subband: 'all' },
    );
    expect(await summaryOf(scenario)).toMatchObject({
      power_mean_w: expect.closeTo((2 + 6) / 2),
      outage_unassigned: 0.5,
    });
    expect(await refusal({ ...scenario, time: undefined })).toMatch(/take-turns has only one turn/);
  });
});
