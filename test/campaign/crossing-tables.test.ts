import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { beforeAll, expect, test } from 'vitest';
import { readResults } from '../../src/campaign/results.js';
import { readManifest } from '../../src/campaign/store/manifest.js';
import { figuresOf } from '../../src/report/figures/list.js';
import { folderWith, read, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { plainCell } from '../support/station.js';

// Under Rayleigh fading, outage is 1 - exp(-c / P), where c is the least P times the fading that decodes.
const NEEDS = { noma: { near: 5, far: 15 }, oma: { near: 3, far: 27 } };
const SWEEP =
  '[{cell.power_budget: [20 dBW, 10 dBW, 15 dBW, 25 dBW], seed: [1, 2], drops: 300},' +
  ' {cell.power_budget: 30 dBW, seed: [1, 2], drops: 400}]';

let [folder, stdout] = ['', ''];
const table = (name) => parse<Record<string, string>>(read(folder, 'out', name), { columns: true });

beforeAll(async () => {
  folder = folderWith({});
  const set = [`sweep=${SWEEP}`, 'report.crossings={near.outage: 10 %, far.outage: [10 %, 99 %]}'];
  const flags = set.flatMap((one) => ['--set', one]);
  ({ stdout } = await succeed(folder, 'run classic/outage --out out --no-report --jobs 1 --replications 5', ...flags));
}, 120_000);

test("each population's outage is that of the theory", () => {
  const rows = table('population-summary.csv').filter(({ metric }) => metric === 'outage');
  expect(rows).toHaveLength(5 * 2 * 2 * 2);
  for (const row of rows) {
    const truth = 1 - Math.exp(-NEEDS[row.strategy][row.population] / 10 ** (+row['cell.power_budget'] / 10 - 3));
    expect(Math.abs(+row.mean - truth)).toBeLessThan(4 * Math.sqrt((truth * (1 - truth)) / 1500));
    expect(+row.ci_low).toBeGreaterThanOrEqual(0);
  }
});

test('each seed is a curve, which crosses where the theory does', () => {
  const rows = table('crossings.csv').filter(({ level }) => level === '0.1');
  expect(rows.map(({ seed }) => seed).join('')).toBe('11112222');
  for (const { strategy, metric, at, difference } of rows) {
    const needs = (label) => 10 * Math.log10(NEEDS[label][metric.split('.')[0]] / -Math.log(0.9)) + 30;
    expect(Math.abs(+at - needs(strategy))).toBeLessThan(1);
    if (strategy === 'oma') expect(Math.abs(+difference - (needs('oma') - needs('noma')))).toBeLessThan(1);
    else expect(difference).toBe('');
  }
});

test('the terminal gives them in the written unit, and says where there is none', () => {
  expect(stdout).toMatch(
    /Transmit SNR at which outage of far is 10%, with seed = 1\. For noma it is 2[\d.]+ dB \(.*which is [23][\d.]* dB \(.*\) more than noma/,
  );
  expect(stdout).toContain('the curve stays below the level from 10 dBW to 30 dBW');
  expect(table('crossings.csv').find(({ level }) => level === '0.99')).toMatchObject({ at: '', ci_low: '' });
});

/** The first row of crossings.csv, and the types of the x and y scales of a plot. */
async function crossed(scenario, figure) {
  const own = folderWith({ 's.yaml': { strategies: ['round-robin'], ...scenario } });
  await succeed(own, 'run s.yaml --out o --no-report');
  const results = await readResults(join(own, 'o'), readManifest(join(own, 'o')));
  const spec = JSON.stringify(figuresOf(results).parts[0].figures.find(({ name }) => name === figure).spec);
  const isLog = (axis) => new RegExp(`"${axis}":\\{[^{]*"scale":\\{"type":"log"`).test(spec);
  return { ...readCsv(own, 'o/crossings.csv')[0], logAxes: ['x', 'y'].filter(isLog).join('') };
}

test('a crossing on a log sweep is that of a fine sweep, and has a note on its step', { tags: 'slow' }, async () => {
  const study = (range) => ({
    drops: 300,
    replications: 3,
    cell: { channels: 1, power_budget: '40 W' },
    station: { power: 'fixed', rates: 'adaptive' },
    users: [{ name: 'all', count: 2, qos: { rate: 1 } }],
    sweep: { 'radio.sic_residual': range },
    report: { crossings: { spectral_efficiency: 9 } },
  });
  const coarse = await crossed(study({ from: 0.0001, to: 0.1, count: 4, scale: 'log' }), 'sweep-spectral-efficiency');
  const fine = await crossed(study({ from: 0.002, to: 0.004, count: 11 }), 'sweep-spectral-efficiency');
  // With little noise, the rates are log2(1 + 0.25 / e) and log2(5), which add up to 9 at e = 0.002465.
  expect(fine).toMatchObject({ at: expect.closeTo(0.002465, 5), note: '', logAxes: '' });
  expect(coarse).toMatchObject({ at: expect.closeTo(0.002465, 4), logAxes: 'x' });
  expect(coarse.note).toBe('the step from 0.001 to 0.01 is too coarse, since the curve bends');
});

// A lone user with a = 1 W has log2(1 + P): 1 at 1 W, 3 at 7 W and 5 at 31 W. `at` is in dBm.
test.each([
  [['1 W', '7 W'], 2, 4, ''],
  [['1 W', '31 W'], 3, Math.sqrt(31), 'x'],
  [['30 dBm', `${30 + 10 * Math.log10(7)} dBm`], 2, Math.sqrt(7), ''],
  [['0.1 dBW', '30 dBW'], (Math.log2(1 + 10 ** 0.01) + Math.log2(1001)) / 2, 10 ** 1.505, ''],
])('a sweep of %j is crossed on the axis that it is drawn on', async (budgets, level, watts, logAxes) => {
  const scenario = plainCell([[1, 0]], {
    station: { power: 'fixed', rates: 'adaptive' },
    sweep: { 'cell.power_budget': budgets },
    report: { crossings: { spectral_efficiency: level } },
  });
  expect(await crossed(scenario, 'sweep-spectral-efficiency')).toMatchObject({
    at: expect.closeTo(30 + 10 * Math.log10(watts), 6),
    logAxes,
    note: expect.stringContaining('no third point'),
  });
});

test('outage with a level is drawn on a log axis, and an end beyond the sweep is empty', async () => {
  const scenario = {
    replications: 3,
    drops: 40,
    cell: { channels: 1 },
    users: [{ count: 2, qos: { rate: 2 } }],
    sweep: { 'cell.power_budget': ['0 dBm', '4 dBm', '8 dBm'] },
    report: { crossings: { outage: '35 %' } },
  };
  const crossing = await crossed(scenario, 'sweep-outage');
  expect(crossing).toMatchObject({ ci_low: '', note: 'the interval reaches beyond the sweep', logAxes: 'y' });
  expect(crossing.ci_high).toBeGreaterThan(crossing.at);
});

test('a power in W is crossed where the same power in dBm is', async () => {
  // A lone user with a = 1 W needs 1 W for a rate of 1, and 1,023 W for 10.
  const scenario = plainCell([[1, 1]], {
    sweep: { 'users.u0.qos.rate': [1, 10] },
    report: { crossings: { power_mean_w: Math.sqrt(1023) } },
  });
  expect((await crossed(scenario, 'sweep-power')).at).toBeCloseTo(5.5, 9);
});
