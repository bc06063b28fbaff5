// One's own metrics: from a strategy's diagnostics to the tables, crossings and precision.
import { lastValueFrom, from } from 'rxjs';
import { simulate } from 'nomasim';
import { expect, test } from 'vitest';
import { widthsOf } from '../../src/campaign/precision/widths.js';
import { ownMeans } from '../../src/metrics/own.js';
import { plugin, readCsv } from '../support/files.js';
import { stored } from '../support/network.js';
import { load } from '../support/runs.js';
import { storedCampaign } from '../support/stored.js';

async function meansOf(all) {
  const warnings = new Set();
  const records = from(all.map((diagnostics) => ({ warmup: false, diagnostics })));
  return [await lastValueFrom(records.pipe(ownMeans((text) => warnings.add(text)))), [...warnings]];
}

test('a mean is over the epochs that give a number, and one that is not finite is warned of', async () => {
  const others = { text: 'a', flag: true, list: [1], nothing: null };
  expect(await meansOf([{ a: 1, b: 0.1, ...others }, { b: 0.1 }, { a: 4, b: 0.1 }])).toEqual([
    { 'diagnostics.a': 2.5, 'diagnostics.b': 0.1 },
    [],
  ]);
  expect(await meansOf([{ a: null }, { a: -3 }])).toEqual([
    { 'diagnostics.a': -3 },
    [expect.stringContaining('"diagnostics.a" was not a finite number')],
  ]);
});

test('names beyond the limit get no column, and a warning', async () => {
  const [means, warnings] = await meansOf(Array.from({ length: 202 }, (_, k) => ({ [`u${k}`]: k, u0: 7 })));
  expect([Object.keys(means).length, means['diagnostics.u0'], warnings]).toEqual([
    200,
    7,
    [expect.stringContaining('limit of 200')],
  ]);
});

test('every cell of a network counts, also under a scheduler, and the warm-up does not', async () => {
  const scenario = await load({
    time: { duration: 4, warmup: 1, epoch: 1, slot: 1 },
    network: {},
    station: { stagger: false },
    users: [{ count: 0 }],
  });
  const strategy = {
    name: 's',
    schedules: true,
    create: () => (cell) => ({ channels: [], diagnostics: { at: 10 * cell.time + cell.index } }),
  };
  // The times 1, 2 and 3, in the cells 0 to 6.
  expect((await lastValueFrom(simulate(scenario, { strategy }).summary$))['diagnostics.at']).toBeCloseTo(23, 12);
});

test('they reach the tables with intervals, and can be crossed', async () => {
  const mine = plugin(
    '({ replication }) => (cell) => ({ channels: [0], diagnostics: { "a.b": 10 * cell.channels + replication } })',
  );
  const { folder, stdout, stderr } = await stored(
    {
      replications: 3,
      users: [{ count: 1 }],
      strategies: ['round-robin', './mine.ts'],
      sweep: { 'cell.channels': [1, 2, 3] },
      report: { crossings: { 'diagnostics.a.b': 26, 'diagnostics.a.c': 1 } },
    },
    { 'mine.ts': mine },
  );
  const table = (name) => readCsv(folder, 'out', name);
  expect(
    table('runs.csv')
      .slice(0, 6)
      .map((row) => row['diagnostics.a.b']),
  ).toEqual(['', '', '', 10, 11, 12]);
  // 11 ± 4.302653 / sqrt(3)
  expect(table('summary.csv').find(({ metric, n }) => metric === 'diagnostics.a.b' && n)).toMatchObject({
    strategy: 'mine',
    mean: 11,
    ci_high: expect.closeTo(13.48414, 4),
  });
  expect(table('crossings.csv').find(({ strategy }) => strategy === 'mine').at).toBeCloseTo(2.5, 12);
  expect(stdout).toMatch(/^mine .* 11\.0 ± 2\.5$/m);
  expect(stdout).not.toContain('*');
  expect(stderr).toMatch(/no strategy gave a number for diagnostics.a.c .* did you mean "diagnostics.a.b"/);
});

test.each([{ 'diagnostics.Cost': '5 %' }, { diagnostics: { Cost: 0.05 } }])('precision takes %j', async (precision) => {
  const { points } = await load({ precision, users: [{ count: 1 }] });
  expect(points[0].precision.diagnostics).toEqual({ Cost: 0.05 });
});

test('precision judges those that report it: by their difference from the first if that does, and else alone', async () => {
  const runs = (...values) => values.map((value) => ({ 'diagnostics.x': value }));
  const widths = async (strategies) => {
    const { points } = await storedCampaign(strategies, {
      precision: { diagnostics: { x: 0.1 }, max_replications: 2, first_stage: 2 },
    }).results();
    return widthsOf(points[0]).map(({ of, reached }) => [of, +reached.toFixed(4)]);
  };
  // -10 ± 12.7062, and then a difference of 5 ± 2 x 12.7062 beside a mean of 10.
  expect(await widths({ a: [{}, {}], b: runs(-9, -11) })).toEqual([[['b'], 1.2706]]);
  expect(await widths({ a: runs(6, 4), b: runs(9, 11), c: [{}, {}] })).toEqual([[['b', 'a'], 2.5412]]);
  // Below 0, the larger mean is the one further from it, whichever entry has that.
  expect(await widths({ a: runs(-6, -4), b: runs(-9, -11) })).toEqual([[['b', 'a'], 2.5412]]);
  expect(await widths({ a: runs(-9, -11), b: runs(-6, -4) })).toEqual([[['b', 'a'], 2.5412]]);
});
