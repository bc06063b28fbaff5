import { parse } from 'csv-parse/sync';
import { beforeAll, expect, test } from 'vitest';
import { succeed } from '../support/command.js';
import { folderWith, read } from '../support/files.js';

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
