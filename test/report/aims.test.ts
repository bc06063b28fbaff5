import { expect, test } from 'vitest';
import { mainMeasures } from '../../src/report/aim.js';
import { figuresOf } from '../../src/report/figures/list.js';
import { cellsOf, columnsOf } from '../../src/report/table.js';
import { verdict } from '../../src/report/verdict.js';
import { folderWith, read, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { storedCampaign } from '../support/stored.js';

const SUM_RATE = { power: 'sum-rate', rates: 'adaptive' };
const FIXED = { power: 'fixed', rates: 'target' };
const twice = (mbps, p5, outage, power_mean_dbm) =>
  Array(2).fill({ throughput_bps: mbps * 1e6, throughput_p5_bps: p5 * 1e3, outage, power_mean_dbm });

/** Two strategies at each point, sent in the given ways. */
async function study(...ways) {
  const results = await storedCampaign({ a: twice(2, 40, 0.1, 20), b: twice(5, 10, 0.3, 30) }).results();
  const [point] = results.points;
  const sent = (pair) => point.strategies.map((strategy, k) => ({ ...strategy, ...pair[k] }));
  return { ...results, points: ways.map((pair) => ({ ...point, strategies: sent(pair) })) };
}
const plainFigures = (results) => figuresOf(results).point.filter(({ name }) => !name.startsWith('difference-'));
const leads = (results) => [mainMeasures(results)[0].metric, plainFigures(results)[0].name];

test('adaptive rates on a fixed power are ranked by throughput, most first', async () => {
  const results = await study([SUM_RATE, SUM_RATE]);
  expect(verdict(results)).toEqual([
    expect.stringMatching(
      /^b has the most throughput: 5.00 .* That is 3.00 ± 0 Mbit\/s, or 150.00 ± 0 %, more than a,/,
    ),
    expect.stringMatching(/^a has the most p5 throughput: 40.00 .* That is 30.00 ± 0 kbit\/s, or 300.00 ± 0 %, more/),
  ]);
  expect(leads(results)).toEqual(['throughput_bps', 'throughput']);
  expect(figuresOf(results).point[0].name).toBe('difference-throughput');
  expect(mainMeasures(results).map(({ metric }) => metric)).toEqual(
    expect.arrayContaining([
      'spectral_efficiency',
      'energy_efficiency_bpj',
      'throughput_p5_pooled_bps',
      'throughput_fairness',
    ]),
  );
});

test('fixed power and rates are ranked by outage alone', async () => {
  const results = await study([FIXED, FIXED]);
  expect(verdict(results)).toEqual([expect.stringMatching(/^a has the least outage: 10.00/)]);
  expect(leads(results)).toEqual(['outage', 'outage']);
});

test('a mixed point shows throughput and power, and has no winner', async () => {
  const results = await study([{}, SUM_RATE]);
  const [point] = results.points;
  expect(verdict(results)).toEqual([
    expect.stringMatching(/^There is no winner/),
    expect.stringMatching(/^a has throughput 2.00 .* power 20.00 .* outage 10.00/),
    expect.stringMatching(/^b has throughput 5.00 .* power 30.00 .* outage 30.00/),
  ]);
  const differences = columnsOf(results).filter(({ isDifference }) => isDifference);
  expect(differences.map((column) => [column.unit, cellsOf(point, column)[1]])).toEqual([
    ['Mbit/s', '+3.00 ± 0 †'],
    ['%', '+150.00 ± 0 †'],
    ['dB', '+10.00 ± 0 †'],
    ['dB', '+10.00 ± 0 †'],
    ['points', '+20.00 ± 0 †'],
    ['%', '-75.00 ± 0 †'],
  ]);
  expect(plainFigures(results).slice(0, 2)).toMatchObject([{ name: 'throughput' }, { name: 'power' }]);
});

test('each point of a sweep is judged by its own aim', async () => {
  expect(verdict(await study([FIXED, FIXED], [FIXED, FIXED], [FIXED, SUM_RATE]))).toEqual([
    expect.stringMatching(/^a has the least outage at 2 of the 2 sweep points judged by outage/),
    expect.stringMatching(/^There is no winner at 1 of the 3 sweep points/),
  ]);
});

test("a run names OMA on NOMA's groups, and gives a gap only at least power", async () => {
  const strategies = [
    'optimal',
    { use: 'greedy', label: 'borrowed', access: 'oma' },
    { use: 'round-robin', label: 'own', access: 'oma', sim: SUM_RATE },
  ];
  const scenario = { replications: 1, cell: { channels: 2, power_budget: '40 W' }, users: [{ count: 4 }], strategies };
  const folder = folderWith({ 's.yaml': scenario });
  const printed = JSON.stringify(await succeed(folder, 'run s.yaml --out out'));
  for (const text of [printed, read(folder, 'out/report.html')])
    expect(text).toMatch(/chosen for NOMA in borrowed, which.*swap-matching/);
  expect(readCsv(folder, 'out/runs.csv').map(({ gap_db }) => typeof gap_db === 'number')).toEqual([true, true, false]);
  expect(JSON.parse(read(folder, 'out/manifest.json')).points[0].strategies[2]).toMatchObject({
    ...SUM_RATE,
    sees: 'instant',
    access: 'oma',
    oma_on_noma_groups: false,
  });
});
