// report.plots, lists of sweeps and tuned options. A plug-in reports numbers that are known beforehand.
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { readResults } from '../../src/campaign/results.js';
import { readManifest } from '../../src/campaign/store/manifest.js';
import { renderFigure } from '../../src/report/figures/figure.js';
import { figuresOf } from '../../src/report/figures/list.js';
import { withTagsApart } from '../../src/report/figures/tags.js';
import { asTabled } from '../../src/report/sweep-views.js';
import { cellsOf, columnsOf } from '../../src/report/table.js';
import { texFiles } from '../../src/report/tex/tex.js';
import { verdict } from '../../src/report/verdict.js';
import { stored } from '../support/network.js';
import { load, refusal } from '../support/runs.js';
import { storedCampaign } from '../support/stored.js';

/** With a `k` of 0 it sends nobody, with 0.01 both users on one channel, and else one on each. */
const MINE = `import { defineStrategy, z } from 'nomasim';
export default defineStrategy({ name: 'mine', options: z.object({ k: z.number().default(1) }),
  create: ({ options: { k }, replication }) => () => ({
    channels: k === 0 ? [-1, 0] : k === 0.01 ? [0, 0] : [0, 1],
    diagnostics: { twice: 2 * k, noisy: k + replication } }) });`;
const WORLD = {
  replications: 2,
  cell: { channels: 2 },
  radio: { fading: 'none' },
  users: [{ name: 'all', count: 2, placement: { at: [100, 0] }, qos: { rate: 1 } }],
};

async function resultsOf(scenario) {
  const out = join((await stored({ ...WORLD, ...scenario }, { 'mine.ts': MINE })).folder, 'out');
  const results = await readResults(out, readManifest(out));
  // Nothing here is random. No figure reads this, but it makes each replication a world of its own.
  for (const { runs } of results.points.flatMap(({ strategies }) => strategies))
    runs.forEach((run, replication) => (run.rings = { slots: [], missed: [replication] }));
  return results;
}

const named = (figures, name) => figures.find((figure) => figure.name === name);
const markers = (svg) =>
  [...svg.matchAll(/aria-roledescription="point" transform="translate\(([\d.-]+),([\d.-]+)\)"/g)].map(([, x, y]) => [
    +x,
    +y,
  ]);
const withPlots = (results, ...plots) => ({
  ...results,
  manifest: { ...results.manifest, report: { labels: {}, crossings: [], plots } },
});

describe('a sweep over one option', () => {
  let results;
  beforeAll(async () => {
    results = await resultsOf({
      strategies: [{ use: './mine.ts', label: 'base', k: 5 }, './mine.ts', 'round-robin'],
      sweep: { 'strategies.mine.k': [0, 0.01, 0.1, 1] },
      report: {
        plots: [
          { name: 'trade', x: 'diagnostics.twice', y: 'Diagnostics.noisy', x_scale: 'log' },
          { x: 'strategies.1.k', y: 'all.outage', strategies: ['Mine'], x_scale: 'linear' },
        ],
      },
    });
  });

  test('has each baseline once in the table, and names the best value for each figure', () => {
    const [point, ...others] = asTabled(results).points;
    expect([point.strategies.map(({ label }) => label), others]).toEqual([
      ['base', 'mine (k = 0)', 'mine (k = 0.01)', 'mine (k = 0.1)', 'mine (k = 1)', 'round-robin'],
      [],
    ]);
    // One user alone takes half the power of two apart: 3.01 dB less.
    const [best, safest, power, outage] = verdict(results);
    expect(best).toMatch(/^Of the 4 settings of mine: k = 0 has the least power.* 3.01 ± 0 dB less/);
    expect(safest).toContain('k = 0.01, k = 0.1 and k = 1 have the least outage');
    expect([power, outage]).toEqual([
      expect.stringMatching(/^mine \(k = 0\) has the least power/),
      expect.stringMatching(/^All strategies, at their best settings, have the same outage/),
    ]);
  });

  test('gets a log axis with 0 set apart, level lines for baselines, and a difference in outage', async () => {
    const [{ figures }] = figuresOf(results).parts;
    const svg = await renderFigure(named(figures, 'sweep-diagnostics-twice'));
    const [base, ...mine] = markers(svg).map(([x]) => x);
    expect([base, mine.length, mine[2] - mine[1]]).toEqual([mine[0], 4, expect.closeTo(mine[3] - mine[2], 6)]);
    expect(mine[1] - mine[0]).toBeGreaterThan(30);
    expect(svg).toMatch(/>0<.*>\/\/<.*>0\.01<.*>base</);
    expect(named(figures, 'sweep-diagnostics-twice').caption).toMatch(/level line.*0 set apart/);
    const outages = named(figures, 'sweep-difference-outage').rows.filter(({ strategy }) => strategy === 'mine');
    expect(outages.map(({ mean }) => mean)).toEqual([50, 0, 0, 0]);
  });

  test('gives a trade-off curve with both intervals, its table, and a word on who is missing', async () => {
    const [trade, second] = figuresOf(results).own;
    expect(trade.rows.map((row) => [row.strategy, row.setting, row.x_mean, row.y_mean])).toEqual([
      ['base', '', 10, 5.5],
      ...[0, 0.01, 0.1, 1].map((k) => ['mine', `k = ${k}`, 2 * k, expect.closeTo(k + 0.5, 12)]),
    ]);
    expect(trade.table.sections[0].rows[4]).toEqual(['mine (k = 1)', '2.00 ± 0', '1.5 ± 6.4']);
    expect(trade.caption).toContain('round-robin has no value for diagnostics.twice');
    const svg = await renderFigure(trade);
    const xs = markers(svg).map(([x]) => x);
    expect((xs[0] - xs[4]) / (xs[4] - xs[3])).toBeCloseTo(Math.log10(5), 6);
    expect(svg).toContain('Beside each point: k');
    expect([second.name, second.title, second.rows.map(({ value, mean }) => [value, mean])]).toEqual([
      'plot-2',
      'Outage of all against k',
      [
        [0, 50],
        [0.01, 0],
        [0.1, 0],
        [1, 0],
      ],
    ]);
    const linear = markers(await renderFigure(second)).map(([x]) => x);
    expect((linear[2] - linear[0]) / (linear[3] - linear[0])).toBeCloseTo(0.1, 6);
  });

  test('what cannot be drawn as asked is warned of', () => {
    const warnings = [];
    const plots = [
      { name: 'a', x: { metric: 'delay_mean_s' }, y: { metric: 'outage' } },
      {
        name: 'b',
        x: { metric: 'moves_per_s' },
        y: { metric: 'diagnostics.twice' },
        x_scale: 'log',
        strategies: ['mine', 'round-robin'],
      },
    ];
    expect(figuresOf(withPlots(results, ...plots), (text) => warnings.push(text)).own.map(({ name }) => name)).toEqual([
      'b',
    ]);
    expect(warnings).toEqual([
      'the plot a is not drawn, since its strategies have no value for delay_mean_s [report-item]',
      'the plot b lacks a strategy, since round-robin has no value for diagnostics.twice [report-item]',
      'the plot b has a linear axis for channel changes, whose values do not lie above 0 [report-item]',
    ]);
  });
});

test('a list of sweeps has figures for each key, which share the point that both give', async () => {
  const results = await resultsOf({
    strategies: ['round-robin'],
    sweep: [{ 'cell.margin': [0, 3] }, { 'cell.noise_figure': [0, 10, 20] }, { 'cell.margin': [6] }],
    report: {
      plots: [
        { x: 'cell.noise_figure', y: 'power_mean_dbm' },
        { x: 'outage', y: 'power_mean_dbm' },
      ],
    },
  });
  const { parts, own } = figuresOf(results);
  const rise = ({ rows }) => rows.map(({ panel, value, mean }) => [panel, value, +(mean - rows[0].mean).toFixed(9)]);
  const [margins, noises] = [
    [0, 3, 6],
    [0, 10, 20],
  ].map((levels) => levels.map((level) => ['', level, level]));
  expect([named(parts[0].figures, 'sweep-power'), named(parts[1].figures, 'sweep-2-power'), own[0]].map(rise)).toEqual([
    margins,
    noises,
    noises,
  ]);
  expect(own[1].table.sections.map(({ title, rows }) => [title, rows.length])).toEqual([
    ['Along power margin', 3],
    ['Along noise figure', 3],
  ]);
});

async function sweepOf(values, strategies) {
  const all = await Promise.all(values.map((value) => storedCampaign(strategies, { values: [value] }).results()));
  return { ...all[0], points: all.map(({ points }) => points[0]) };
}

const powers = (...levels) => levels.map((power_mean_dbm) => ({ power_mean_dbm }));

test.each([
  [[0, 1e-4, 1e-3, 0.1], true],
  [[0, 1, 10, 20, 30], false],
  [[0, 1, 2, 4], false],
])('the axis of %j is logarithmic: %s', async (values, isLog) => {
  const [figure] = figuresOf(await sweepOf(values, { a: powers(1) })).parts[0].figures;
  expect(figure.caption.includes('0 set apart')).toBe(isLog);
});

test.each([
  [powers(3, 4), 5],
  [powers(30, 31), 0],
  [powers(-30, -31), 0],
])('bars that would meet stand side by side', async (other, apart) => {
  const [figure] = figuresOf(await sweepOf([1, 2], { a: powers(1, 2), b: other })).parts[0].figures;
  const xs = markers(await renderFigure(figure))
    .map(([x]) => x)
    .sort((a, b) => a - b);
  expect([xs[1] - xs[0], xs[3] - xs[2]]).toEqual([apart, apart]);
});

test('settings that got unequal numbers of replications are ranked on those that all have', async () => {
  const [few, many] = await Promise.all(
    [powers(5, 5), powers(6, 6, 0, 0)].map((runs, k) => storedCampaign({ a: runs }, { values: [k] }).results()),
  );
  many.points[0].strategies[0].key = 'b0';
  const results = {
    ...few,
    manifest: { ...few.manifest, sweep: [{ path: 'strategies.a.k' }] },
    points: [few.points[0], many.points[0]],
  };
  expect(verdict(results)[0]).toContain(
    'k = 0 has the least power, over the common 2 of 4 runs (2 that only some needed): 5.00',
  );
});

test.each([
  [{ x: 'move_per_s' }, /plots.0.x: there is no metric "move_per_s"; did you mean "moves_per_s"/],
  [{ x: 'cell.radius' }, /plots.0.x: cell.radius is not swept/],
  [{ y: 'cell.margin' }, /plots.0.y: must be a metric/],
  [{ y: 'al.outage' }, /no population "al"/],
  [{ strategies: ['greedy'] }, /plots.0.strategies.greedy: there is no strategy "greedy"/],
  [{ y_scale: 'log' }, /y_scale: a value in dBm is a logarithm already/],
  [{ x: 'cell.margin', x_scale: 'log' }, /x_scale: a value in dB is/],
  [{ x: 'radio.fading', x_scale: 'linear' }, /x_scale: needs two or more numbers/],
  [{ name: '../a' }, /name: names files/],
  [{ name: 'Summary' }, /name of another plot or table/],
])('the plot %j is refused', async (plot, message) => {
  const sweep = { 'cell.margin': [1, 2], 'radio.fading': ['none', 'rayleigh'] };
  expect(
    await refusal({ ...WORLD, sweep, report: { plots: [{ x: 'outage', y: 'power_mean_dbm', ...plot }] } }),
  ).toMatch(message);
});

test('what a flag takes away from a plot is warned of, and the resolved scenario leaves it out', async () => {
  const plots = [
    { x: 'cell.margin', y: 'outage' },
    { x: 'outage', y: 'energy_j', strategies: ['greedy', 'anneal'] },
  ];
  const scenario = { ...WORLD, strategies: ['greedy', 'anneal'], sweep: { 'cell.margin': [1, 2] }, report: { plots } };
  const { warnings, text } = await load(scenario, {}, { strategies: ['anneal'], set: { 'cell.margin': 1 } });
  expect(warnings).toEqual(
    expect.arrayContaining([
      'the plot plot-1 is not drawn, since cell.margin is not swept [report-item]',
      'greedy is not run, so the plot plot-2 lacks it [report-item]',
    ]),
  );
  expect(text).not.toMatch(/greedy|plot-1/);
});

test("an option is named wherever it is set, with any value that it inherits, and its entry's wins count together", async () => {
  const results = await resultsOf({
    time: { duration: 0.01, epoch: 0.005 },
    station: { switch_time: '5 ms' },
    strategies: ['round-robin', { use: 'best-channel', label: 'all' }],
    sweep: [
      { 'strategies.0.sim.switch_time': ['1 ms', '2 ms'] },
      { 'strategies.0.sim.switch_time': ['3 ms'], 'cell.channels': [3] },
      { 'cell.channels': [4] },
    ],
    radio: { fading: 'none' },
    users: [{ count: 2, placement: { at: [100, 0] }, qos: { rate: 1 } }],
  });
  const labels = (...times) => [...times.map((time) => `round-robin (switch time = ${time} ms)`), 'all'];
  expect(asTabled(results).points.map(({ strategies }) => strategies.map(({ label }) => label))).toEqual([
    labels(1, 2),
    labels(3),
    labels(5),
  ]);
  for (const { strategies } of results.points)
    for (const strategy of strategies) {
      strategy.runs = strategy.runs.slice(0, 1);
      if (strategy.position === 1) strategy.runs[0].figures.power_mean_w = 99;
    }
  expect(verdict(results)).toContainEqual(
    expect.stringMatching(/^round-robin at its best setting has the least power at 3 of the 3 /),
  );
});

test("a plot's CSV keeps its unit whatever the figures, and an own metric that of its label", async () => {
  const results = await resultsOf({
    strategies: ['./mine.ts'],
    sweep: { 'cell.channels': [2, 3] },
    report: {
      plots: [{ name: 'own', x: 'cell.channels', y: 'throughput_bps' }],
      labels: { 'diagnostics.twice': 'Goodput (Mbit/s)' },
    },
  });
  // Two users at 1 bit/s/Hz on 180 kHz each.
  const { rows, table } = named(figuresOf(results).own, 'own');
  expect(rows[0].mean).toBeCloseTo(0.36, 9);
  expect([table.columns[0].unit, parseFloat(table.sections[0].rows[0][1])]).toEqual(['kbit/s', 360]);
  const goodput = columnsOf(results).find(({ title }) => title === 'Goodput');
  expect([goodput.unit, parseFloat(cellsOf(results.points[0], goodput)[0])]).toEqual(['Mbit/s', 2]);
});

test('tables for LaTeX name the baseline where it changes, and the crossing that a note is on', async () => {
  const results = await resultsOf({
    strategies: ['./mine.ts', 'round-robin'],
    sweep: [
      { 'cell.channels': [2], 'strategies.mine.k': [1, 2] },
      { 'cell.channels': [3], 'strategies.mine.k': [3] },
    ],
    report: { crossings: { throughput_bps: ['1 kbit/s', '1 Mbit/s'] } },
  });
  const files = texFiles(results, [], new Set());
  expect(files.get('tables/comparison.tex').match(/\{mine \(k \W+\d/g)).toHaveLength(3);
  expect(files.get('tables/crossings.tex')).toMatch(/mine, where throughput is 1 Mbit[^:]*: /);
});

test('a tag that would cover another is left out', () => {
  const rows = [
    [0, 0],
    [0.01, 0.01],
    [1, 0],
    [0.01, 1],
  ].map(([x_mean, y_mean], k) => ({ x_mean, y_mean, tag: `t${k}` }));
  const linear = { encoding: { scale: {} } };
  expect(withTagsApart(rows, [linear, linear]).map(({ tag }) => tag)).toEqual(['t0', '', 't2', 't3']);
});

test('an own metric keeps its digits however small it is', async () => {
  const runs = (...values) => values.map((value) => ({ 'diagnostics.I': value }));
  const results = await storedCampaign({ a: runs(1.49e-13, 1.51e-13), b: runs(2e-13), c: runs(0, 0) }).results();
  const column = columnsOf(results).at(-1);
  expect([column.title, cellsOf(results.points[0], column)[0]]).toEqual(['diagnostics.I', '1.50e-13 ± 0.13e-13']);
  expect(cellsOf(results.points[0], column).slice(1)).toEqual(['2.0e-13 *', '0 ± 0']);
});

test('a log scale for a swept key with values below 0 is warned of', async () => {
  const plot = { name: 'a', x: { key: 'cell.channels' }, y: { metric: 'power_mean_dbm' }, x_scale: 'log' };
  const warnings = [];
  figuresOf(withPlots(await sweepOf([-1, 2], { a: powers(1) }), plot), (text) => warnings.push(text));
  expect(warnings).toEqual(['the plot a has no log axis, since not all swept values can lie on one [report-item]']);
});
