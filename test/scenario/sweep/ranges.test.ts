import { join } from 'node:path';
import fc from 'fast-check';
import { loadScenario } from 'nomasim';
import { expect, test } from 'vitest';
import { planCampaign } from '../../../src/campaign/plan.js';
import { overridesOf } from '../../../src/cli/flags.js';
import { expandRange } from '../../../src/scenario/sweep/range.js';
import { pointTitle } from '../../../src/scenario/sweep/titles.js';
import { folderWith } from '../../support/files.js';
import { load, refusal } from '../../support/runs.js';

const BASE = { users: [{ name: 'a', count: 3 }] };
const BUDGETS = { ...BASE, sweep: { 'cell.power_budget': { from: '0 dBW', to: '20 dBW', step: '10 dB' } } };
const column = ({ points }) => points.map(({ values }) => values[0]);
const again = ({ text }) => loadScenario(join(folderWith({ 's.yaml': text }), 's.yaml'));

test.each([
  [{ from: -0.3, to: 0.3, step: 0.1 }, [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]],
  [{ from: 1, to: 6, step: 2 }, [1, 3, 5]],
  [{ from: 6, to: 2, step: -2 }, [6, 4, 2]],
  [{ from: 10, to: 40, count: 4 }, [10, 20, 30, 40]],
  [{ from: 2, to: 2000, count: 4, scale: 'log' }, [2, 20, 200, 2000]],
  [{ from: '0 dBW', to: '40 dBm', step: '5 dB' }, ['0 dBW', '5 dBW', '10 dBW']],
  [{ from: '10 mW', to: '1 W', step: '10 dB' }, ['10 mW', '100 mW', '1000 mW']],
  [{ from: 0, to: '1 s', step: '500 ms' }, ['0 s', '0.5 s', '1 s']],
  [{ from: '1%', to: '3%', step: '1%' }, ['1 %', '2 %', '3 %']],
])('the range %j is %j', (range, values) => {
  expect(expandRange(range)).toEqual(values);
});

test('a range in hundredths holds the very numbers that would be typed', () => {
  const whole = (min, max) => fc.integer({ min, max });
  fc.assert(
    fc.property(whole(-5000, 5000), whole(1, 300), whole(1, 40), (from, step, steps) => {
      const typed = Array.from({ length: steps + 1 }, (_, k) => (from + k * step) / 100);
      expect(expandRange({ from: typed[0], to: typed.at(-1), step: step / 100 })).toEqual(typed);
      expect(expandRange({ from: typed[0], to: typed.at(-1), count: steps + 1 })).toEqual(typed);
    }),
  );
});

test.each([
  [{ from: '1 W', to: '2 W' }, 'needs either "step" or "count"'],
  [{ from: '1 W', count: 2 }, 'needs the key "to"'],
  [{ from: '1 W', to: '2 W', stp: 1 }, 'did you mean "step"?'],
  [{ from: '1 W', to: '2 W', step: '0 W' }, 'step: cannot be 0'],
  [{ from: '2 W', to: '1 W', step: '1 W' }, 'make it negative'],
  [{ from: '1 W', to: '2 W', step: '5 W' }, 'longer than the whole range'],
  [{ from: '1 W', to: '2 W', step: 1 }, 'needs its unit'],
  [{ from: '1 W', to: '2 W', step: '1e-12 W' }, 'limit'],
  [{ from: '1 W', to: '2 s', count: 2 }, 'cannot be given in W'],
  [{ from: '0 W', to: '2 W', count: 3, scale: 'log' }, 'both ends above 0'],
  [{ from: '1 dBW', to: '9 dBW', count: 3, scale: 'log' }, 'logarithms already'],
  [{ from: '0 dBW', to: '9 dBW', step: '3 dBW' }, 'is written in dB'],
])('the range %j is refused', async (range, cause) => {
  const message = await refusal({ ...BASE, sweep: { 'cell.power_budget': range } });
  expect(message).toMatch(/^s\.yaml:\d+/);
  expect(message).toContain(cause);
});

test.each([
  ['sweep.cell.power_budget.step=20 dB', [30, 50]],
  ['sweep.cell.power_budget={from: 1 W, to: 100 W, count: 3, scale: log}', [30, 40, 50]],
])('--set %s changes a range, and is stored', async (set, values) => {
  const scenario = await load(BUDGETS, {}, overridesOf({ set: [set] }));
  expect(column(scenario)).toEqual(values);
  expect(column(await again(scenario))).toEqual(values);
});

test.each([[['0 dBW', '3.3 dBW']], [['0.2 W', '40 W']], [['5 mW', '7 mW']]])('titles keep %j', async (values) => {
  const scenario = await load({ ...BASE, sweep: { 'cell.power_budget': values } });
  expect(scenario.sweep[0].unit).toBe('dBm');
  expect(scenario.points.map((point) => pointTitle(scenario, point.values))).toEqual(
    values.map((value) => `cell.power_budget = ${value}`),
  );
});

const REPORT = { formats: ['pdf'], labels: { 'Cell.Power-Budget': 'SNR' }, crossings: { 'a.outage': '1 %' } };

test('the report reaches the manifest, and no key of a run', async () => {
  const [plain, asked] = [planCampaign(await load(BUDGETS)), planCampaign(await load({ ...BUDGETS, report: REPORT }))];
  expect(asked.manifest.points).toEqual(plain.manifest.points);
  expect(asked.manifest.report).toEqual({
    formats: ['pdf'],
    labels: { 'cell.power_budget': 'SNR' },
    crossings: [{ population: 'a', metric: 'outage', level: 0.01 }],
  });
});

test('a flag that ends the sweep leaves out its label and crossings, and says so', async () => {
  const scenario = await load({ ...BUDGETS, report: REPORT }, {}, overridesOf({ set: ['cell.power_budget=1 W'] }));
  expect(scenario.warnings.join('\n')).toMatch(/its label is not used \[report-item\]\nno crossings are found/);
  expect((await again(scenario)).report).toMatchObject({ labels: {}, crossings: [] });
});

test.each([
  [{ report: { labels: { 'cell.channels': 'G' } } }, 'is not a swept key'],
  [{ report: { crossings: { outgae: 0.1 } } }, 'did you mean "outage"?'],
  [{ report: { crossings: { 'b.outage': 0.1 } } }, 'there is no population "b"'],
  [{ report: { crossings: { outage: 1 } } }, 'above 0 and below 1'],
  [{ report: { crossings: { outage: 0.1 } }, sweep: undefined }, 'there is no sweep'],
  [{ report: { crossings: { outage: 0.1 } }, sweep: { 'radio.path_loss': ['uma', 'umi'] } }, 'are not numbers'],
  [{ sweep: { 'report.formats': [['svg']] } }, 'cannot be swept'],
])('%j is refused', async (settings, cause) => {
  expect(await refusal({ ...BUDGETS, ...settings })).toContain(cause);
});

test.each([
  ['a grid', (count) => ({ 'cell.margin': { from: 0, to: 3, count: count / 2 }, seed: [1, 2] })],
  ['a list of sweeps', (count) => Array.from({ length: count }, (_, k) => ({ 'cell.margin': k / 100 }))],
  ['whole sections', (count) => ({ cell: Array.from({ length: count }, (_, k) => ({ margin: k / 100 })) })],
])('the work of loading %s grows in step with its points', { tags: 'slow' }, async (_, sweepOf) => {
  // Every comparison of keys goes through this, so its calls measure the work without a clock.
  const lowerCase = String.prototype.toLowerCase;
  const workFor = async (count) => {
    let calls = 0;
    String.prototype.toLowerCase = function () {
      calls++;
      return lowerCase.call(this);
    };
    const loading = load({ users: [{ count: 1 }], sweep: sweepOf(count) }, {}, { set: { 'cell.channels': 3 } });
    expect((await loading.finally(() => (String.prototype.toLowerCase = lowerCase))).points).toHaveLength(count);
    return calls;
  };
  expect((await workFor(400)) / (await workFor(40))).toBeLessThanOrEqual(10);
});
