import { GROUPERS } from '../support/solving.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { startEpisode } from '../../src/library/episode.js';
import { builtIns } from '../../src/strategies/built-ins.js';
import { load, recordsOf, refusal, summaryOf } from '../support/runs.js';
import { channelsOf, snapshotOf, solve } from '../support/solving.js';
import { bruteForce, cells, fits, range, sum, totalPower } from '../support/twins.js';

/** Every grouping that is one move or one swap away. */
const neighbours = (cell, on) =>
  on
    .flatMap((_, n) => [
      ...range(cell.channels).map((channel) => on.with(n, channel)),
      ...range(n).map((m) => on.with(n, on[m]).with(m, on[n])),
    ])
    .filter((next) => fits(cell, next));

/** The cell of a one-instant run, with swap-matching's answer. */
async function matched(scenario, options = {}, entry = {}) {
  const { cell } = await startEpisode(await load(scenario), entry);
  return { cell, ...builtIns['swap-matching'].create({ options })(cell) };
}

test('hungarian gives each layer, strongest first, the best of all its assignments', async () => {
  await fc.assert(
    fc.asyncProperty(cells(10, 4), async (cell) => {
      const on = channelsOf(await solve(snapshotOf(cell), 'hungarian'));
      const strength = snapshotOf(cell).users.map(({ gains }) => sum(gains) / cell.channels);
      const ranked = range(on.length).sort((a, b) => strength[b] - strength[a]);
      let placed = on.map(() => -1);
      const least = ([user, ...rest], free, partial) =>
        user === undefined
          ? totalPower(cell, partial)
          : Math.min(...free.map((g, k) => least(rest, free.toSpliced(k, 1), partial.with(user, g))));
      while (ranked.length > 0) {
        const layer = ranked.splice(0, cell.channels);
        const best = least(layer, range(cell.channels), placed);
        placed = placed.map((channel, n) => (layer.includes(n) ? on[n] : channel));
        expect(new Set(layer.map((n) => on[n])).size).toBe(layer.length);
        expect(totalPower(cell, placed) / best).toBeCloseTo(1, 9);
      }
    }),
  );
});

test('hungarian avoids the one pairing that overflows', async () => {
  const users = [
    { id: 'a', rate: 1000, gains: [1e-10, 1] },
    { id: 'b', rate: 1, gains: [1e-3, 1e-2] },
  ];
  expect(channelsOf(await solve({ noise_w: 1, users }, 'hungarian'))).toEqual([1, 0]);
});

test('no move or swap lowers the power that swap-matching ends with', async () => {
  await fc.assert(
    fc.asyncProperty(cells(14, 4), async (cell) => {
      const solution = await solve(snapshotOf(cell), 'swap-matching');
      const powers = neighbours(cell, channelsOf(solution)).map((next) => totalPower(cell, next));
      expect(Math.min(...powers) / solution.power_w).toBeCloseTo(1, 8);
      expect(solution.swap_stable).toBe(true);
    }),
  );
});

test('swap-matching equals brute force where every grouping is one change away', async () => {
  await fc.assert(
    fc.asyncProperty(cells(2, 2), async (cell) => {
      expect((await solve(snapshotOf(cell), 'swap-matching')).power_w / bruteForce(cell)).toBeCloseTo(1, 8);
    }),
  );
});

const crowd = { cell: { channels: 4 }, users: [{ count: 12, qos: { rate: { uniform: [0.5, 3] } } }] };

test.each([
  ['OMA', {}, { access: 'oma' }],
  ['OMA with a capped link', { link: { model: 'shannon', gap: 3, max_rate: 6.5 } }, { access: 'oma' }],
  ['OMA with a gap', { link: { model: 'shannon', gap: 4 } }, { access: 'oma' }],
  ['a residual', { sic_residual: 0.02 }, {}],
  ['nr-mcs', { link: 'nr-mcs', evm: 0 }, {}],
])('under %s, no move or swap lowers the power that is really sent', async (_, radio, entry) => {
  for (const seed of range(5)) {
    const { cell, channels } = await matched({ ...crowd, seed, radio }, {}, entry);
    const { power, served } = cell.evaluate(channels);
    const rivals = neighbours(cell, channels).map((next) => cell.evaluate(next));
    expect(served).toBe(12);
    expect(Math.min(...rivals.filter((rival) => rival.served === 12).map((rival) => rival.power)) / power).toBeCloseTo(
      1,
      7,
    );
  }
});

test('swap-matching breaks up a group that no power can serve, though no single move does', async () => {
  // With y = 3 and e = 0.2, no two users fit on one channel: that needs y^2 e < 1.
  const users = [{ count: 4, qos: { rate: 2 } }];
  const { cell } = await matched({ cell: { channels: 4 }, radio: { sic_residual: 0.2 }, users });
  const piled = { ...cell, users: cell.users.map((user) => ({ ...user, channel: 0 })) };
  expect(builtIns['swap-matching'].create({})(piled).channels.toSorted()).toEqual([0, 1, 2, 3]);
});

test.each([
  ['sum-rate', 'sum-rate', sum],
  ['sum-rate', 'ftpa', sum],
  ['min-rate', 'max-min', (rates) => Math.min(...rates)],
  ['min-rate', 'ftpa', (rates) => Math.min(...rates)],
])(
  'with the objective %s and %s power, no change serves more users, or as many better',
  async (objective, power, figure) => {
    for (const seed of range(4)) {
      const scenario = {
        ...crowd,
        seed,
        cell: { channels: 4, power_budget: '10 dBm' },
        station: { power, rates: 'adaptive' },
      };
      const { cell, channels } = await matched(scenario, { objective });
      const own = cell.evaluate(channels);
      for (const { served, rates } of neighbours(cell, channels).map((next) => cell.evaluate(next))) {
        expect(served).toBeLessThanOrEqual(own.served);
        if (served === own.served) expect(figure(rates)).toBeLessThanOrEqual(figure(own.rates) * (1 + 1e-8));
      }
    }
  },
);

test('swap-matching says when its work ran out', async () => {
  expect((await matched(crowd, { work: 0 })).diagnostics).toEqual({ iterations: 0, swap_stable: false });
});

test('a rate objective that cannot matter is refused, in a scenario and elsewhere', async () => {
  const entry = (objective) => ({ ...crowd, strategies: [{ use: 'swap-matching', objective }] });
  expect(await refusal(entry('sum-rate'))).toMatch(/objective.*under least power/);
  const fixed = { cell: { power_budget: '1 W' }, station: { power: 'ftpa' } };
  expect(await refusal({ ...entry('min-rate'), ...fixed })).toMatch(/with target rates/);
  await expect(matched(crowd, { objective: 'min-rate' })).rejects.toThrow(/under least power/);
});

test.each(GROUPERS)('builtIns.%s with no options groups as the name does', async (name) => {
  const borrowed = { name: 'mine', create: (context) => builtIns[name].create({ ...context, options: undefined }) };
  const [own, named] = [await recordsOf(crowd, { strategy: borrowed }), await recordsOf(crowd, { strategy: name })];
  expect(builtIns[name].name).toBe(name);
  expect(own.epochs[0].channels).toEqual(named.epochs[0].channels);
});

test('a built-in takes options as written or as checked, and refuses wrong ones', async () => {
  const options = { move_cost: '1 mW', effort: 0.1 };
  const borrowed = { name: 'mine', create: (context) => builtIns.anneal.create({ ...context, options }) };
  const { power_mean_w } = await summaryOf(crowd, { strategy: 'anneal', options });
  expect(await summaryOf(crowd, { strategy: borrowed })).toMatchObject({ power_mean_w });
  expect(await summaryOf(crowd, { strategy: builtIns.anneal, options })).toMatchObject({ power_mean_w });
  expect(() => builtIns.anneal.create({ options: { efort: 1 } })).toThrow(/anneal.*effort/);
});
