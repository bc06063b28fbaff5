// The built-ins that seek the least power, under the station that they have.
import { join } from 'node:path';
import { builtIns, startEpisode } from 'nomasim';
import { mean } from 'simple-statistics';
import { describe, expect, test, vi } from 'vitest';
import { LoopGraph } from '../../src/noma/graph.js';
import { costOf, groupingFor } from '../../src/strategies/costs.js';
import { folderWith, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { every, load, moving, recordsOf, refusal, summaryOf, warnings } from '../support/runs.js';
import { near, plainCell } from '../support/station.js';
import { TOOLS } from '../support/tools.js';
import { range, sum } from '../support/twins.js';

const SEEKERS = ['anneal', 'greedy', 'bellman-ford', 'swap-matching', 'hungarian', 'near-far'];
const crowd = (count) => [{ count, qos: { rate: { uniform: [0.5, 3] } } }];
const cellOf = async (scenario, choice) => (await startEpisode(await load(scenario), choice)).cell;

async function answerOf(name, cell, options = {}) {
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const answer = await (await builtIns[name].create({ random, options }))(cell);
  return [...(answer.channels ?? answer)];
}

/** What a whole slot makes of a grouping. */
function outcomeOf(cell, channels) {
  const { served, power } = cell.evaluate(channels);
  return { dropped: cell.users.length - served, power };
}

const byOutcome = (a, b) => a.dropped - b.dropped || a.power - b.power;
const groupings = (users, channels) =>
  users === 0 ? [[]] : groupings(users - 1, channels).flatMap((on) => range(channels).map((g) => [...on, g]));
const fitsIn =
  ({ maxGroupSize }) =>
  (on) =>
    on.every((g) => on.filter((other) => other === g).length <= maxGroupSize);
const bestOf = (cell, choices) => choices.map((on) => outcomeOf(cell, on)).sort(byOutcome)[0];
const like = ({ dropped, power }) => ({ dropped, decibels: 10 * Math.log10(power) });
const expectSame = (found, best) =>
  expect(like(found)).toEqual({ dropped: best.dropped, decibels: expect.closeTo(like(best).decibels, 3) });

describe.each([
  ['a small residual', { radio: { sic_residual: 0.02 } }],
  ['a residual that drops users', { radio: { sic_residual: 0.15 } }],
  ['distortion', { radio: { evm: 0.15 } }],
  ['nr-mcs with both', { radio: { link: 'nr-mcs', evm: 0.08, sic_residual: 0.01 } }],
  ['OMA', {}, 'oma'],
  ['OMA in pairs', { cell: { max_group_size: 2 } }, 'oma'],
  ['OMA on a capped link with distortion', { radio: { link: { gap: 2, max_rate: 3.5 }, evm: 0.08 } }, 'oma'],
  ['an uplink with a residual', { cell: { direction: 'uplink' }, radio: { sic_residual: 0.05, evm: 0.05 } }],
  ['an uplink with a group margin', { cell: { direction: 'uplink', group_margin: 4 } }],
  ['an uplink under OMA', { cell: { direction: 'uplink' } }, 'oma'],
])('under %s', (_, { cell: more, radio }, access = 'noma') => {
  const users = crowd(6).map((all) => (more?.direction ? { ...all, max_power: 'none' } : all));
  const cells = (count = 6) =>
    Promise.all(range(count).map((seed) => cellOf({ seed, cell: { channels: 3, ...more }, radio, users }, { access })));

  test('anneal drops the fewest users, and then needs the least power, of all groupings', async () => {
    for (const cell of await cells())
      expectSame(outcomeOf(cell, await answerOf('anneal', cell)), bestOf(cell, groupings(6, 3).filter(fitsIn(cell))));
  });

  test.each(['swap-matching', 'bellman-ford'])('no move or swap improves on %s', async (name) => {
    for (const cell of await cells()) {
      const on = await answerOf(name, cell);
      const nearby = on.flatMap((own, n) => [
        ...range(3).map((g) => on.with(n, g)),
        ...range(n).map((m) => on.with(n, on[m]).with(m, own)),
      ]);
      expectSame(outcomeOf(cell, on), bestOf(cell, nearby.filter(fitsIn(cell))));
    }
  });

  test('greedy ends with a power that the station really needs, where it serves all', async () => {
    for (const cell of await cells()) {
      const { channels, diagnostics } = builtIns.greedy.create({})(cell);
      const { dropped, power } = outcomeOf(cell, channels);
      if (dropped === 0) expect(diagnostics.power_by_iteration_w.at(-1) / power).toBeCloseTo(1, 8);
      else expect(diagnostics.power_by_iteration_w).toBeUndefined();
    }
  });

  test('hungarian gives its second layer the best assignment beside its first', async () => {
    for (const cell of await cells()) {
      const on = await answerOf('hungarian', cell);
      const weakest = range(6)
        .sort((a, b) => cell.users[a].meanGain - cell.users[b].meanGain)
        .slice(0, 3);
      const choices = groupings(3, 3)
        .filter((layer) => new Set(layer).size === 3)
        .map((layer) => on.map((own, n) => layer[weakest.indexOf(n)] ?? own));
      expectSame(outcomeOf(cell, on), bestOf(cell, choices));
    }
  });

  test("a loop of the paper's graph weighs the change in power and drops", async () => {
    const [cell] = await cells(1);
    const [before, after] = [
      [0, 0, 1, 1, 2, 2],
      [1, 0, 2, 1, 0, 2],
    ];
    const { dropCost } = costOf(cell);
    const costAt = (on) => outcomeOf(cell, on).power + dropCost * outcomeOf(cell, on).dropped;
    const weight = new LoopGraph(groupingFor(cell, before)).loopWeight([0, 2, 4]);
    expect(weight / (costAt(after) - costAt(before))).toBeCloseTo(1, 5);
  });
});

test('the cost of a group by hand, where all are served and where one is dropped', async () => {
  // With a = 1 and 4, y = 1 and e = 0.1: p1 = 1 + 0.1 p2 and p2 = 4 + p1, so 14/9 and 50/9.
  // With y = 7 for the third, y y e = 0.7 leaves a solution beside one of them, but none beside both.
  const cell = await cellOf(
    plainCell(
      [
        [1, 1],
        [4, 1],
        [8, 3],
      ],
      { radio: { sic_residual: 0.1 } },
    ),
  );
  const cost = costOf(cell);
  expect([cost.of(0, [0, 1]), cost.of(0, [0, 2], 2, 1), cost.of(0, [1, 0], 0), cost.of(0, [])]).toEqual(
    near([64 / 9, 64 / 9, 4, 0]),
  );
  expect(cost.of(0, [0, 1, 2]) - cost.dropCost).toBeCloseTo(64 / 9, 5);
});

test.each(SEEKERS.slice(0, 4))('%s drops two users of a low priority before one of a high', async (name) => {
  // With e = 0.5, a user of rate 5 shares with nobody, while those of rate 0.5 share with each other.
  const users = [
    { name: 'high', count: 2, priority: 1, qos: { rate: 5 } },
    { name: 'low', count: 2, qos: { rate: 0.5 } },
  ];
  const cell = await cellOf({ cell: { channels: 2 }, radio: { sic_residual: 0.5 }, users });
  expect(cell.evaluate(await answerOf(name, cell)).rates).toEqual([5, 5, 0, 0]);
});

test(
  'with a residual of 0.1, anneal drops no more users than swap-matching, which drops under 3%',
  { tags: 'slow' },
  async () => {
    const folder = folderWith({
      's.yaml': {
        replications: 10,
        drops: 10,
        cell: { channels: 4, power_budget: '46 dBm' },
        radio: { sic_residual: 0.1 },
        users: crowd(8),
        strategies: ['anneal', 'swap-matching'],
      },
    });
    await succeed(folder, 'run s.yaml --out out --no-report');
    const outageOf = (label) =>
      mean(readCsv(folder, 'out/runs.csv').flatMap(({ strategy, outage }) => (strategy === label ? [outage] : [])));
    expect(outageOf('anneal')).toBeLessThanOrEqual(outageOf('swap-matching'));
    expect(outageOf('swap-matching')).toBeLessThan(0.03);
  },
);

test.each(['greedy', 'swap-matching', 'anneal'])(
  '%s finds room for all where no single change serves one more',
  async (name) => {
    // Under OMA at 4 bit/s/Hz at most, the rates fit only as 3 + 1, 2 + 2 and 2.5 + 1.5.
    const rates = [3, 2.5, 2, 2, 1.5, 1];
    const users = rates.map((rate, k) => ({ name: `u${k}`, count: 1, qos: { rate } }));
    for (const seed of range(10)) {
      const cell = await cellOf(
        { seed, cell: { channels: 3 }, radio: { link: { max_rate: 4.01 } }, users },
        { access: 'oma' },
      );
      expect(cell.evaluate(await answerOf(name, cell)).served).toBe(6);
    }
  },
);

test.each(SEEKERS)('%s plans for the gains and users of an edited copy of the cell', async (name) => {
  const cell = await cellOf({ cell: { channels: 3 }, radio: { sic_residual: 0.05 }, users: crowd(7) });
  const other = await cellOf({ seed: 7, cell: { channels: 3 }, radio: { sic_residual: 0.05 }, users: crowd(5) });
  const own = await answerOf(name, cell);
  expect(await answerOf(name, { ...other, users: cell.users, gains: cell.gains })).toEqual(own);
  const { channels, noise, maxGroupSize, users, gains } = cell;
  expect(await answerOf(name, { channels, noise, maxGroupSize, users, gains })).toEqual(own);
});

test.each(SEEKERS)('%s copes with nobody, no rates, one channel and a rate that cannot be served', async (name) => {
  warnings();
  for (const [count, rate, channels, served] of [
    [3, 0, 2, 3],
    [3, 0.5, 1, 3],
    [3, 9, 2, 0],
  ]) {
    const scenario = { cell: { channels }, radio: { evm: 0.1 }, users: [{ count, qos: { rate } }] };
    const cell = await cellOf(scenario);
    const on = await answerOf(name, cell);
    expect([on.filter((g) => g >= 0 && g < channels).length, cell.evaluate(on).served]).toEqual([count, served]);
    expect(await answerOf(name, { ...cell, users: [], gains: new Float64Array() })).toEqual([]);
  }
});

test('under OMA, anneal moves nobody where a move saves less than its cost, or where nothing changes', async () => {
  const movesWith = async (speed, move_cost) => {
    const scenario = {
      time: every(0.05, 0.5),
      cell: { channels: 4 },
      users: moving(8, speed),
      strategies: [{ use: 'anneal', access: 'oma', move_cost }],
    };
    return sum((await recordsOf(scenario)).epochs.map(({ moves }) => moves));
  };
  const [free, some] = [await movesWith(1, 0), await movesWith(1, 2)];
  expect(some).toBeGreaterThan(0);
  expect(some).toBeLessThan(free / 2);
  expect([await movesWith(1, '1000 W'), await movesWith(0, 0)]).toEqual([0, 0]);
});

test.skipIf(!TOOLS.numpy)(
  "Python's built_in plans for the station too, and is refused optimal",
  { tags: 'slow' },
  async () => {
    const policy = (name) =>
      `from nomasim import built_in\nsearch = built_in("${name}")\ndef regroup(cell):\n    return search(cell)\n`;
    const scenario = { cell: { channels: 4 }, radio: { sic_residual: 0.1 }, users: crowd(8) };
    const folder = folderWith({ 'mine.py': policy('greedy'), 'best.py': policy('optimal') });
    vi.stubEnv('NOMASIM_PYTHON', TOOLS.numpy);
    const { power_mean_w, outage } = await summaryOf(scenario, { strategy: 'greedy' });
    expect(await summaryOf(scenario, { strategy: join(folder, 'mine.py') })).toMatchObject({ power_mean_w, outage });
    await expect(summaryOf(scenario, { strategy: join(folder, 'best.py') })).rejects.toThrow(/ideal NOMA only/);
  },
);

describe('a strategy that goes by QoS rates', () => {
  const sending = { cell: { power_budget: '1 W' }, station: { power: 'ftpa', rates: 'adaptive' } };

  test.each([{ traffic: 'full-buffer' }, { qos: { rate: 0 } }])(
    'is refused where users with %j are sent',
    async (free) => {
      const users = [{ count: 2 }, { name: 'free', count: 2, ...free }];
      for (const use of ['anneal', 'optimal', 'greedy', 'bellman-ford', 'hungarian', 'swap-matching'])
        expect(await refusal({ ...sending, users, strategies: [use] })).toMatch(
          /s.yaml:\d+.*"free" needs none.*qos: { rate: 1 }/,
        );
      const others = ['near-far', { use: 'swap-matching', objective: 'sum-rate' }];
      expect((await load({ ...sending, users, strategies: others })).points[0].strategies).toHaveLength(2);
    },
  );
});
