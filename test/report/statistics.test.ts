import fc from 'fast-check';
import { expect, test } from 'vitest';
import { differenceOf, estimateOf } from '../../src/campaign/estimates.js';
import { estimate, isClear, shareDifference, shareEstimate } from '../../src/metrics/interval.js';
import { figuresOf } from '../../src/report/figures/list.js';
import { cellsOf, columnsOf, tableNotes } from '../../src/report/table.js';
import { verdict } from '../../src/report/verdict.js';
import { folderWith, read } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { milliwatts, storedCampaign } from '../support/stored.js';

const near = (value) => expect.closeTo(value, 5);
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

// Two runs at a and b give their mean in dB an interval of 12.706 x 4.343 |a - b| / (a + b), and 12.706 x 4.343 is 55.18.
test('only a difference whose interval leaves out 0 is called clear', async () => {
  const results = await storedCampaign({
    a: milliwatts(1, 3),
    b: milliwatts(2, 4),
    c: milliwatts(3.8, 12.2),
  }).results();
  const [point] = results.points;
  const differences = columnsOf(results).filter(
    ({ isDifference, measure }) => isDifference && measure.metric !== 'power_median_dbm',
  );
  // Ratios of 1.5 and 4, with 55.18 x (1/2 - 1/3) and 55.18 x (0.525 - 0.5); and the bound of 13.91 points.
  expect(differences.map((column) => cellsOf(point, column))).toEqual([
    ['', '+1.8 ± 9.2', '+6.0 ± 1.4 †'],
    ['', '0 ± 14', '0 ± 14'],
  ]);
  expect(verdict(results)[0]).toContain('1.8 ± 9.2 dB less than b, the next best, but the difference may be chance.');
});

/** Over its own runs a has the lower mean, but b needs half as much in those that both have. */
const UNEVEN = { a: milliwatts(18, 22, null), b: milliwatts(9, 11, 800) };

test('a difference says which runs it rests on', async () => {
  const results = await storedCampaign(UNEVEN).results();
  const [[point], columns] = [results.points, columnsOf(results)];
  expect(cellsOf(point, columns[1])).toEqual(['', '-3.01 ± 0 † *']);
  expect(tableNotes(point, columns)).toContain('b, difference in mean power: 2 of 3 runs (1 not stored).');
});

test.each([
  ['independent', 'a has median power 3.00 dBm'],
  ['none', 'a has mean power 8.00 dBm'],
])('with no budget and %s fading, the headline is "%s"', async (fading, text) => {
  const { results } = storedCampaign(
    { a: [{ power_median_dbm: 3, power_mean_dbm: 8 }] },
    { budgeted: false },
    { fading },
  );
  expect(verdict(await results())[0]).toContain(text);
});

test('the terminal, the page and the captions say which runs a figure leaves out, and why', async () => {
  const empty = { stays: 0, outage: null };
  const { folder } = storedCampaign({ a: [...milliwatts(20, 20, 0), empty, null] });
  const { stdout } = await succeed(folder, 'report .');
  const page = read(folder, 'report.html');
  const power = '4 of 5 runs (1 not stored)';
  for (const text of [stdout, page]) {
    // Runs at 0 W count: 10 mW, with 3.182 x 4.343 / sqrt(3).
    expect(text.replace(/<\/?span>/g, '')).toContain('10.0 ± 8.0 *');
    expect(text).toContain('* a, median power: 0 of 5 runs (3 at 0 W in half of the slots or more between them');
    expect(text).toMatch(/\* a, mean power[a-z, ]*: 4 of 5 runs \(1 not stored\)\./);
    expect(text).toContain('* a, outage: 3 of 5 runs (1 with no users, 1 not stored).');
    expect(text).toContain(`a has mean power 10.0 ± 8.0 dBm over ${power}`);
  }
  expect(page).toContain(`read the two together. Bars are 95% intervals. Not all runs count. a, mean power: ${power}.`);
  expect(page).toContain(`a, p0: ${power}.`);
});

test('a ranking uses the common runs', async () => {
  const [line] = await answer({ ...UNEVEN, c: milliwatts(0, 0, 0) });
  expect(line).toContain('b has the least power, over the common 2 of 3 runs (1 not stored): 10.0 ± 5.5 dBm');
  expect(line).toContain(
    'That is 3.01 ± 0 dB less than a, the next best, and the difference is clear. Not ranked: c: 0 of 3 runs (3 at 0 W).',
  );
});

test('a sweep is ranked on common runs too', async () => {
  const results = await storedCampaign(UNEVEN, { values: [7] }).results();
  results.points.push({ ...results.points[0], values: [8] });
  expect(verdict(results)[0]).toBe(
    'b has the least power at 2 of the 2 sweep points, by 3.01 dB over the next best; the lead is clear. ' +
      'At 2 points the ranking rests on common runs only, in all 4 of 6 runs (2 not stored).',
  );
  expect(figuresOf(results).parts[0].figures[0].caption).toContain(
    'a, at cell.channels = 8: 2 of 3 runs (1 not stored).',
  );
});

test('no ranking is made without common runs, or against a paired difference', async () => {
  expect((await answer({ a: milliwatts(10, null), b: milliwatts(null, 11) }))[0]).toBe(
    'No ranking by power: the strategies have 0 of 2 runs (2 not stored) in common.',
  );
  // a leads in the one run that all have, but needs more than b over both.
  expect((await answer({ a: milliwatts(10, 20), b: milliwatts(11, 11), c: milliwatts(12, null) }))[0]).toMatch(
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
