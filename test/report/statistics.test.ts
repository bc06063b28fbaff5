import fc from 'fast-check';
import { expect, test } from 'vitest';
import { differenceOf, estimateOf } from '../../src/campaign/results.js';
import { estimate, isClear, shareDifference, shareEstimate } from '../../src/metrics/interval.js';
import { figuresOf } from '../../src/report/figures/list.js';
import { cellsOf, columnsOf, tableNotes } from '../../src/report/table.js';
import { verdict } from '../../src/report/verdict.js';
import { folderWith, read } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { storedCampaign } from '../support/stored.js';

const near = (value) => expect.closeTo(value, 5);
const powers = (...levels) => levels.map((power_mean_dbm) => ({ power_mean_dbm }));
const outages = (...shares) => shares.map((outage) => ({ outage }));
const answer = async (strategies, point?) => verdict(await storedCampaign(strategies, point).results());
const strategiesOf = async (strategies) => (await storedCampaign(strategies).results()).points[0].strategies;
/** 1 - 0.05^(1/20), for two runs of 10 stays. */
const BOUND = 0.1391083;

test('a share that is always 0 or always 1 gets a bound from the stays', async () => {
  const [none, also, all] = await strategiesOf({ none: outages(0, 0), also: outages(0, 0), all: outages(1, 1) });
  expect(estimateOf(none, 'outage')).toEqual({ n: 2, mean: 0, low: 0, high: near(BOUND) });
  expect(estimateOf(all, 'outage')).toEqual({ n: 2, mean: 1, low: near(1 - BOUND), high: 1 });
  expect(differenceOf(also, none, 'outage')).toEqual({ n: 2, mean: 0, low: near(-BOUND), high: near(BOUND) });
  expect(differenceOf(all, none, 'outage')).toEqual({ n: 2, mean: 1, low: near(1 - 2 * BOUND), high: 1 });
  for (const metric of ['outage_unassigned', 'outage_budget', 'outage_channel', 'fairness'])
    expect(estimateOf(none, metric).high).toEqual(near(BOUND));
  expect(estimateOf(none, 'moves_per_s').high).toBe(0);
});

test('the bound of a difference counts only the stays of paired runs', async () => {
  const [a, b] = await strategiesOf({ a: outages(0, 0, 0), b: [...outages(0, 0), null] });
  expect(differenceOf(a, b, 'outage')).toEqual({ n: 2, mean: 0, low: near(-BOUND), high: near(BOUND) });
});

test("a population's bound counts its own stays", async () => {
  const { point } = figuresOf(await storedCampaign({ a: Array(2).fill({ outage: 0.1, missed: 100 }) }).results());
  // 1 - 0.05^(1/10)
  expect(point.find(({ name }) => name === 'outage-by-population').rows[0].ci_high).toEqual(near(25.886555));
});

test('a lopsided interval is shown by its ends, and the exported estimate is not cut', async () => {
  // 0.01 ± 12.706205 x 0.01
  expect((await answer({ a: outages(0, 0.02) }))[0]).toContain('and outage 1.0 (0.0 to 13.7) %');
  expect(estimate([0, 0.02]).low).toEqual(near(-0.117062));
  // -0.6 ± 12.706205 x 0.04, cut at -1
  expect((await answer({ a: outages(0.1, 0.1), b: outages(0.66, 0.74) }))[1]).toContain(
    '60 (9 to 100) points less than b, the next best, and the difference is clear',
  );
});

test('the intervals of shares hold their means, and stay within what is possible', () => {
  const share = fc.record({
    value: fc.integer({ min: 0, max: 4 }).map((k) => k / 4),
    trials: fc.integer({ min: 1, max: 99 }),
  });
  const ordered = (least, { low, mean, high }) => least <= low && low <= mean && mean <= high && high <= 1;
  fc.assert(
    fc.property(fc.array(fc.tuple(share, share), { minLength: 2, maxLength: 4 }), (pairs) => {
      const [a, b] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
      return ordered(0, shareEstimate(a)) && ordered(-1, shareDifference(a, b));
    }),
    { seed: 1 },
  );
});

test.each([
  [0.1, 2, true],
  [-2, -0.1, true],
  [-0.1, 2, false],
  [0, 2, false],
  [-2, 0, false],
  [null, null, false],
])('an interval from %s to %s is clear: %s', (low, high, clear) => {
  expect(isClear({ low, high })).toBe(clear);
});

test('only a difference whose interval leaves out 0 is called clear', async () => {
  const results = await storedCampaign({ a: powers(10, 20), b: powers(11, 23), c: powers(15, 25.2) }).results();
  const [point] = results.points;
  const differences = columnsOf(results).filter(({ isDifference }) => isDifference);
  // 2 ± 12.706, 5.1 ± 1.2706, and the bound of 13.91 points
  expect(differences.map((column) => cellsOf(point, column))).toEqual([
    ['', '+2 ± 13', '+5.1 ± 1.3 †'],
    ['', '0 ± 14', '0 ± 14'],
  ]);
  expect(verdict(results)[0]).toContain('2 ± 13 dB less than b, the next best, but the difference may be chance.');
});

test('a difference says which runs it rests on', async () => {
  const results = await storedCampaign({ a: powers(10, 12, null), b: powers(9, 11, 29) }).results();
  const [[point], columns] = [results.points, columnsOf(results)];
  expect(cellsOf(point, columns[1])).toEqual(['', '-1.00 ± 0 † *']);
  expect(tableNotes(point, columns)).toContain('b, difference in mean power: 2 of 3 runs (1 at 0 W).');
});

test.each([
  [false, 'a has median power 3.00 dBm'],
  [true, 'a has mean power 8.00 dBm'],
])('with a budget: %s, the headline is "%s"', async (budgeted, text) => {
  expect((await answer({ a: [{ power_median_dbm: 3, power_mean_dbm: 8 }] }, { budgeted }))[0]).toContain(text);
});

test('the terminal, the page and the captions say which runs a figure leaves out, and why', async () => {
  const empty = { stays: 0, power_mean_dbm: null, outage: null };
  const { folder } = storedCampaign({ a: [...powers(10, 12, null), empty, null] });
  const { stdout } = await succeed(folder, 'report .');
  const page = read(folder, 'report.html');
  const power = '2 of 5 runs (1 at 0 W, 1 with no users, 1 not stored)';
  for (const text of [stdout, page]) {
    expect(text.replace(/<\/?span>/g, '')).toContain('11 ± 13 *');
    expect(text).toContain(`* a, mean power: ${power}.`);
    expect(text).toContain('* a, outage: 3 of 5 runs (1 with no users, 1 not stored).');
    expect(text).toContain(`a has mean power 11 ± 13 dBm over ${power}`);
  }
  expect(page).toContain(`read the two together. Bars are 95% intervals. Not all runs count. a, mean power: ${power}.`);
  expect(page).toContain('a, p0: 3 of 5 runs (1 with no users, 1 not stored).');
});

test('a ranking uses the common runs', async () => {
  // Over its own runs a has the lower mean, 11 against 16.3, but b needs 1 dB less wherever both sent power.
  const [line] = await answer({ a: powers(10, 12, null), b: powers(9, 11, 29), c: powers(null, null, null) });
  expect(line).toContain('b has the least power, over the common 2 of 3 runs (1 at 0 W): 10 ± 13 dBm');
  expect(line).toContain(
    'That is 1.00 ± 0 dB less than a, the next best, and the difference is clear. Not ranked: c: 0 of 3 runs (3 at 0 W).',
  );
});

test('a sweep is ranked on common runs too', async () => {
  const results = await storedCampaign({ a: powers(10, 12, null), b: powers(9, 11, 29) }, { values: [7] }).results();
  results.points.push({ ...results.points[0], values: [8] });
  expect(verdict(results)[0]).toBe(
    'b has the least power at 2 of the 2 sweep points, by 1.00 dB over the next best; the lead is clear. ' +
      'At 2 points the ranking rests on common runs only, in all 4 of 6 runs (2 at 0 W).',
  );
  expect(figuresOf(results).parts[0].figures[0].caption).toContain('a, at cell.channels = 8: 2 of 3 runs (1 at 0 W).');
});

test('no ranking is made without common runs, or against a paired difference', async () => {
  expect((await answer({ a: powers(10, null), b: powers(null, 11) }))[0]).toBe(
    'No ranking by power: the strategies have 0 of 2 runs (2 at 0 W) in common.',
  );
  // a leads in the one run that all have, but needs 4 dB more than b over both.
  expect((await answer({ a: powers(10, 20), b: powers(11, 11), c: powers(12, null) }))[0]).toMatch(
    /^No ranking by power/,
  );
});

test('names that every object has are drawn like any other', async () => {
  const folder = folderWith({
    's.yaml': {
      replications: 2,
      time: { duration: 0.1, slot: 0.01 },
      users: ['toString', '__proto__'].map((name) => ({ name, count: 2 })),
      strategies: ['constructor', '__proto__', 'valueOf'].map((label) => ({ use: 'round-robin', label })),
      sweep: { 'strategies.0.label': ['constructor', 'hasOwnProperty'] },
    },
  });
  await succeed(folder, 'run s.yaml --out o');
  for (const [figure, names] of [
    ['power-by-population', ['toString', '__proto__', 'constructor', 'valueOf']],
    ['power-over-time', ['constructor', '__proto__']],
    ['sweep-power', ['constructor', 'hasOwnProperty']],
  ])
    for (const name of names) expect(read(folder, `o/figures/${figure}.svg`)).toContain(`>${name}<`);
});
