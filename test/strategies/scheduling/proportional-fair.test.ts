import fc from 'fast-check';
import { builtIns, startEpisode } from 'nomasim';
import { sumSimple as sum } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { BestSplit } from '../../../src/strategies/scheduling/best-split.js';
import { road } from '../../support/network.js';
import { every, load, moving, recordsOf, refusal } from '../../support/runs.js';
import { twinLink } from '../../support/slot-twin.js';
import { linkOf, plainCell } from '../../support/station.js';
import { between, range } from '../../support/twins.js';

const LINKS = [
  { model: 'shannon' },
  { model: 'shannon', gap: 2 },
  { model: 'shannon', gap: 1, max_rate: 3 },
  { model: 'nr-mcs', gap: 2.5 },
];
const level = (low, high) => between(low, high).map((exponent) => 10 ** exponent);
const fairly = (options) => builtIns['proportional-fair'].create({ options });

describe('the best split', () => {
  test('on the Shannon curve is (w(s) a(k) - w(k) a(s)) / (w(k) - w(s)), and otherwise leaves one user alone', () => {
    const split = (weight) =>
      new BestSplit(linkOf('shannon'), { residual: 0, distortion: 0 }).powers(
        [
          { a: 1, weight: 1 },
          { a: 10, weight },
        ],
        20,
      )[0];
    expect([split(4), split(0.5), split(11)]).toEqual([expect.closeTo(2, 12), 20, 20]);
  });

  test.each(LINKS)('is no worse than any on a fine grid, under %j with a residual and distortion', (model) => {
    const link = twinLink(model);
    const drawn = fc.tuple(
      level(-4, -1),
      level(0, 2.5),
      level(-0.3, 1),
      fc.constantFrom(0, 0.002, 0.05),
      fc.constantFrom(0, 0.004),
    );
    let paired = 0;
    fc.assert(
      fc.property(drawn, ([a, factor, weight, residual, distortion]) => {
        const sumAt = (p) =>
          link.rate(p / (a + distortion + residual * (1 - p))) +
          weight * link.rate((1 - p) / (a * factor + distortion + p));
        const [p] = new BestSplit(linkOf(model), { residual, distortion }).powers(
          [
            { a, weight: 1 },
            { a: a * factor, weight },
          ],
          1,
        );
        const grid = range(1500).flatMap((k) => [10 ** (-k / 300), 1 - 10 ** (-k / 300)]);
        paired += +(sumAt(p) > Math.max(sumAt(0), sumAt(1)));
        expect(Math.max(sumAt(p), sumAt(0), sumAt(1)) * (1 + 1e-9)).toBeGreaterThanOrEqual(
          Math.max(...grid.map(sumAt)),
        );
      }),
      { numRuns: 60 },
    );
    expect(paired).toBeGreaterThan(5);
  });

  test('between steps leaves both users slack', () => {
    const link = twinLink(LINKS[3]);
    const [p] = new BestSplit(linkOf(LINKS[3]), { residual: 0, distortion: 0 }).powers(
      [
        { a: 0.001, weight: 1 },
        { a: 0.2, weight: 3 },
      ],
      1,
    );
    const rates = (worse) => [link.rate(p / (0.001 * worse)), link.rate((1 - p) / (0.2 * worse + p))];
    expect(rates(1.002)).toEqual(rates(1));
    expect(Math.min(...rates(1))).toBeGreaterThan(0);
  });
});

describe('each channel takes the best user or pair, as evaluate scores them', () => {
  const POWERS = ['ftpa', { model: 'fixed', order: 'mean' }, 'strategy', 'max-min', 'sum-rate'];
  const cases = POWERS.flatMap((power) =>
    [{ link: LINKS[0] }, ...(power === 'sum-rate' ? [] : [{ link: LINKS[3], sic_residual: 0.01, evm: 0.05 }])].map(
      (radio) => [power, radio, 'noma'],
    ),
  );

  test.each([...cases, ['strategy', {}, 'oma'], ['ftpa', {}, 'oma']])(
    'under %j, %j and %s',
    async (power, radio, access) => {
      const scenario = await load({
        time: every(0.001, 0.03),
        // With one channel, a control that shares the budget between channels has a plain best too.
        cell: { channels: ['max-min', 'sum-rate'].includes(power) ? 1 : 3, power_budget: '15 dBm', margin: 1 },
        radio: { ...radio, csi: { delay: 0.002 } },
        station: { power: 'ftpa', rates: 'adaptive' },
        users: moving(6, 10, { traffic: 'full-buffer' }),
      });
      const sim = { power, rates: { model: 'adaptive', failures: 0.1 } };
      const episode = await startEpisode(scenario, { sim, access, schedules: true });
      const policy = fairly({ window: '10 ms' });
      const choices = range(6).flatMap((n) => [[n], ...range(n).map((m) => [m, n])]);
      let [means, pairs] = [range(6).map(() => 0), 0];
      for (let { cell } = episode; cell; { cell } = episode) {
        means = means.map(
          (mean, n) => mean + (1 - Math.exp(-0.1)) * ((cell.users[n].last?.throughput ?? 0) / 180e3 - mean),
        );
        const answer = policy(cell);
        const whole = cell.powerBudget / cell.channels;
        answer.groups.forEach((chosen, channel) => {
          const only = (list) => range(cell.channels).map((other) => (other === channel ? list : []));
          const score = (group, powers) =>
            sum(
              cell
                .evaluate(only(group), powers && only(powers))
                .rates.map((rate, n) => rate / Math.max(means[n], 1e-9)),
            );
          const splits = (group) =>
            power !== 'strategy'
              ? [undefined]
              : group.length === 1
                ? [[whole]]
                : range(9).map((k) => [(k + 1) / 10, (9 - k) / 10].map((part) => part * whole));
          const best = Math.max(...choices.flatMap((group) => splits(group).map((powers) => score(group, powers))));
          // Where the powers are the scheduler's, OMA's turns are equal.
          if (access === 'noma' || power !== 'strategy')
            expect(score(chosen, answer.powers?.[channel]) * (1 + 1e-9)).toBeGreaterThanOrEqual(best);
          pairs += +(chosen.length === 2);
        });
        episode.step(answer);
      }
      // Turns gain nothing from a pair, and the steps of a table seldom do at such SINRs.
      if (power !== 'sum-rate' && !radio.evm) expect(pairs > 0).toBe(access === 'noma');
    },
  );
});

describe('proportional-fair', () => {
  const adaptive = { power: 'ftpa', rates: 'adaptive' };
  const file = (bits) => ({ traffic: { model: 'download', size: `${bits} bit` } });
  const cellOf = (users, entry, more) =>
    plainCell(users, {
      time: every(1, 1),
      cell: { channels: 4, power_budget: '12 W', ...more },
      station: adaptive,
      strategies: [{ use: 'proportional-fair', ...entry }],
    });

  test.each(['ftpa', 'max-min'])('under %s, gives no more channels to a user whose queue is covered', async (power) => {
    // Each channel carries 2 bit for the first user, and 1 for the second.
    const users = [
      [1, 0, file(4)],
      [3, 0, file(1)],
      [1, 0, { traffic: { model: 'periodic', period: 9, offset: 5, size: '1 B' } }],
    ];
    const { epochs, summary } = await recordsOf(cellOf(users, { max_users: 1, sim: { power } }));
    if (power === 'ftpa') expect([epochs[0].groups, summary.packets_delivered]).toEqual([[[0], [0], [1], []], 2]);
    expect(epochs[0].groups.flat()).not.toContain(2);
    expect(epochs[0].groups.flat().filter((user) => user === 1)).toHaveLength(1);
  });

  test('keeps to max_users and to max_group_size, and is shown all users', async () => {
    const largest = async (entry, cell) => {
      const scenario = cellOf(
        [1, 300, 400].map((a) => [a, 0]),
        entry,
        { channels: 1, ...cell },
      );
      const { epochs, users } = await recordsOf({ ...scenario, time: every(0.001, 0.1) });
      expect(users.every(({ bits }) => bits > 0)).toBe(true);
      return Math.max(...epochs.map(({ groups }) => groups[0].length));
    };
    expect([await largest({}), await largest({ max_users: 1 }), await largest({}, { max_group_size: 1 })]).toEqual([
      2, 1, 1,
    ]);
  });

  test('wastes no slot on a user whom a handover has paused', async () => {
    const scenario = road({ offset: 0, time_to_trigger: 0, period: 0.01, interruption: 0.2 });
    const users = [scenario.users[0], { name: 'still', count: 1, placement: { at: [900, 0] } }];
    const { slots, summary } = await recordsOf({
      ...scenario,
      cell: { ...scenario.cell, power_budget: '1 W' },
      station: adaptive,
      users: users.map((population) => ({ ...population, qos: { rate: 0 } })),
      strategies: ['proportional-fair'],
    });
    expect([summary.handovers_per_s, slots.every(({ power }) => power > 0)]).toEqual([1 / 20, true]);
  });

  test('remembers each mean by its user, as others come and go', async () => {
    const users = [
      [1, 0, { session: 2 }],
      [1, 0],
      [1, 0],
    ];
    const scenario = cellOf(users, { max_users: 1, window: 100 }, { channels: 1 });
    const { epochs } = await recordsOf({ ...scenario, time: every(1, 4) });
    expect(epochs.map(({ ids, groups }) => ids[groups[0][0]])).toEqual(['u0/0', 'u1/0', 'u2/0', 'u1/0']);
  });

  test.each([
    [{ sim: { power: 'least' } }, {}, /s.yaml:\d+.*write "station: { power: ftpa, rates: adaptive }"/],
    [{ sim: { rates: 'target' } }, {}, /rates: adaptive/],
    [{ sim: { power: 'strategy' } }, { power_budget: 'none' }, /proportional-fair shares out the budget/],
    [{ max_users: 4 }, {}, /max_users/],
  ])('with %j and %j is refused', async (entry, cell, message) => {
    expect(await refusal(cellOf([], entry, cell))).toMatch(message);
  });

  test('is refused at its first epoch where a plug-in starts from it under least power', async () => {
    const { cell } = await startEpisode(await load({ users: [] }));
    expect(() => fairly({})(cell)).toThrow('write "station: { power: ftpa');
    expect(() => cell.ratesAlone()).toThrow('needs one');
  });

  test('ratesAlone holds what each user is sent alone on each channel', async () => {
    const scenario = {
      time: every(0.001, 0.01),
      cell: { channels: 2, power_budget: '1 W', margin: 2 },
      users: moving(3, 20),
    };
    const sim = { power: 'ftpa', rates: { model: 'adaptive', failures: 0.2 } };
    const episode = await startEpisode(await load({ ...scenario, radio: { evm: 0.02, csi: { delay: 0.003 } } }), {
      sim,
    });
    for (let k = 0; k < 5; k++) episode.step([0, 1, 1]);
    const { cell } = episode;
    const sent = range(6).map((at) => cell.evaluate(range(3).map((n) => (n === at >> 1 ? at & 1 : -1))).rates[at >> 1]);
    expect([...cell.ratesAlone()]).toEqual(sent.map((rate) => expect.closeTo(rate, 10)));
    expect(cell.users.map(({ margin }) => margin)).not.toContain(1);
  });
});
