import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { estimateOf } from '../../src/campaign/estimates.js';
import { readResults } from '../../src/campaign/results.js';
import { readManifest } from '../../src/campaign/store/manifest.js';
import { verdict } from '../../src/report/verdict.js';
import { folderWith, read, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { invertedMean } from '../support/inversion.js';
import { storedCampaign } from '../support/stored.js';

const dbm = (watts) => 30 + 10 * Math.log10(watts);
/** In W: what a user 300 m away needs for 1 bit/s/Hz with no fading, which is -13.01 dBm. */
const NEED = 5e-5;

function alone(speed, more = {}) {
  const mobility = { model: 'straight', heading: '90 deg', speed };
  return [{ name: 'ue', count: 1, placement: { at: [300, 0] }, qos: { rate: 1 }, mobility, ...more }];
}

async function study(scenario, flags = '--no-report') {
  const folder = folderWith({ 's.yaml': { strategies: ['round-robin'], record: { slots: false }, ...scenario } });
  const { stdout } = await succeed(folder, `run s.yaml --out o ${flags}`.trim());
  const out = join(folder, 'o');
  const rows = (metric, table = 'summary.csv') => readCsv(out, table).filter((row) => row.metric === metric);
  return { out, stdout, rows };
}

const TIMED = { time: { duration: '1 s', slot: '1 ms' }, users: alone('3 km/h') };

describe('one user whose true mean is -1.86 dBm at any speed', () => {
  let run;
  beforeAll(async () => {
    run = await study(
      {
        ...TIMED,
        replications: 40,
        cell: { channels: 1, power_budget: '46 dBm' },
        sweep: { 'users.ue.mobility.speed': ['0.1 km/h', '1 km/h', '3 km/h', '30 km/h'] },
        report: { formats: ['svg', 'tex'], crossings: { power_mean_dbm: -3 } },
      },
      '',
    );
  });

  test('has the mean in watts, marked as not settled, and a median that is flat', () => {
    expect(run.rows('power_mean_dbm')).toMatchObject(
      [-4.9, -2.2, -2.5, -1.3].map((mean) => ({ mean: expect.closeTo(mean, 1), note: 'not settled' })),
    );
    for (const metric of ['power_mean_w', 'energy_j', 'energy_efficiency_bpj'])
      expect(run.rows(metric)[0].note).toBe('not settled');
    expect(run.rows('power_mean_dbm', 'population-summary.csv')[0]).toMatchObject({
      mean: expect.closeTo(-4.9, 1),
      note: 'not settled',
    });
    expect(run.rows('power_mean_dbm', 'rank-summary.csv')[0].note).toBe('not settled');
    const truth = dbm(NEED / Math.LN2);
    expect(
      run.rows('power_median_dbm').map(({ ci_low, ci_high, note }) => [ci_low < truth, truth < ci_high, note]),
    ).toEqual(Array(4).fill([true, true, '']));
  });

  test('says so in the table, the plots and LaTeX, where the median leads', () => {
    expect(run.stdout).toMatch(/median power +mean power[^]*-4\.92 \(not settled\)/);
    expect(read(run.out, 'figures/sweep-power.svg')).toContain('Median power (dBm)');
    expect(read(run.out, 'figures/sweep-mean-power.svg')).toContain('Hollow: mean power not settled');
    expect(read(run.out, 'tables/summary.tex')).toContain('$-4.92$ & ~(not settled)');
    expect(read(run.out, 'methods.tex')).toContain('compared by the median');
  });

  test('gives no crossing of the mean', () => {
    expect(readCsv(run.out, 'crossings.csv')).toMatchObject([
      { at: '', note: expect.stringContaining('has not settled at 0.1 km/h, 1 km/h') },
    ]);
  });
});

test.each([
  ['a tight budget', { cell: { channels: 1, power_budget: '1 mW' } }],
  [
    'a tight limit on a channel',
    { cell: { channels: 1 }, station: { power: { model: 'least', channel_limit: '1 mW' } } },
  ],
  [
    'a tight limit in the uplink',
    { cell: { channels: 1, direction: 'uplink' }, users: alone('3 km/h', { max_power: '1 mW' }) },
  ],
  ['many drops', { cell: { channels: 1, power_budget: '1 mW' }, time: undefined, drops: 500 }],
])('with %s the mean settles, leads, and covers the truth', async (_, more) => {
  const { rows, stdout } = await study({ ...TIMED, replications: 8, ...more });
  const [[{ ci_low, ci_high, note }], truth] = [rows('power_mean_dbm'), dbm(invertedMean(NEED, 1e-3))];
  expect([note, ci_low < truth, truth < ci_high]).toEqual(['', true, true]);
  expect(stdout).toMatch(/mean power +median power[^]*has mean power/);
});

test.each([
  ['no fading', { radio: { fading: 'none' } }, ''],
  ['powers that ignore the fading', { cell: { power_budget: '46 dBm' }, station: { power: 'ftpa' } }, ''],
  ['no budget', {}, 'not settled'],
  ['single instants', { cell: { power_budget: '46 dBm' }, time: undefined }, 'not settled'],
])('with %s, the mean has the note "%s"', async (_, more, note) => {
  const { rows } = await study({ replications: 4, time: { duration: '50 ms' }, users: [{ count: 4 }], ...more });
  expect(rows('power_mean_dbm')[0].note).toBe(note);
});

test('the median and p95 are those of all slots together, and the efficiency is all bits over all energy', async () => {
  const cell = { channels: 2, circuit_power: '1 mW' };
  const users = [{ count: 2, mobility: { model: 'straight', speed: '30 km/h' } }];
  const { out, rows } = await study({ ...TIMED, replications: 5, cell, users, record: { slots: true } });
  const slots = readCsv(out, 'index.csv').flatMap(({ folder }) => readCsv(out, folder, 'slots.csv'));
  const powers = slots.map(({ power_w }) => power_w).sort((a, b) => a - b);
  for (const [metric, share] of [
    ['power_median_dbm', 0.5],
    ['power_p95_dbm', 0.95],
  ]) {
    const [{ mean }] = rows(metric);
    expect(Math.abs(powers.findIndex((power) => dbm(power) > mean) / powers.length - share)).toBeLessThan(0.005);
  }
  const sum = (of) => slots.reduce((total, slot) => total + of(slot), 0);
  const efficiency = sum((slot) => slot.throughput_bps) / sum((slot) => slot.power_w + 1e-3);
  expect(rows('energy_efficiency_bpj')[0].mean / efficiency).toBeCloseTo(1, 6);
});

describe('the verdict, where the mean has not settled', () => {
  const runs = (mean, median) => [0, 0.1, 0.2].map((k) => ({ power_mean_dbm: mean + k, power_median_dbm: median + k }));
  const stored = () =>
    storedCampaign({ a: runs(10, 8), b: runs(12, 5) }, {}, { fading: 'independent', fade_limit_w: 40 }).results();

  test('goes by the median', async () => {
    expect(verdict(await stored())[0]).toMatch(
      /^b has the least power: a median of 5.10 .* 3.00 ± 0 dB less than a.* is clear/,
    );
  });

  test('is withheld where there is no median either', async () => {
    const results = await stored();
    for (const run of results.points[0].strategies[0].runs) run.percentiles_w = [0, 0, 0.03];
    const [power, outage] = verdict(results);
    expect(power).toMatch(/^No ranking by power: the mean has not settled/);
    expect(outage).not.toContain('least power');
  });
});

test('results that were stored without their limit are judged too', async () => {
  const { out } = await study({ ...TIMED, replications: 4, cell: { channels: 1, power_budget: '46 dBm' } });
  const manifest = readManifest(out);
  for (const key of ['fading', 'fade_limit_w']) delete manifest.points[0].strategies[0][key];
  const [strategy] = (await readResults(out, manifest)).points[0].strategies;
  for (const run of strategy.runs) delete run.dearest_w;
  expect(estimateOf(strategy, 'power_mean_dbm').settled).toBe(false);
});

test('no interval of a figure that cannot be negative reaches below 0, in any table', async () => {
  const traffic = { model: 'poisson', size: '100 bit', rate: '50 /s' };
  const users = [
    { name: 'a', count: 4 },
    { name: 'b', count: 1, traffic, qos: { rate: 1 } },
  ];
  const { out, rows } = await study({ replications: 2, time: { duration: '0.1 s' }, users, strategies: ['random'] });
  for (const table of ['summary.csv', 'population-summary.csv', 'rank-summary.csv'])
    expect(readCsv(out, table).filter(({ metric, ci_low }) => ci_low < 0 && !metric.endsWith('_dbm'))).toEqual([]);
  expect(['power_mean_w', 'energy_j', 'energy_efficiency_bpj'].map((metric) => rows(metric)[0].ci_low)).toEqual([
    0, 0, 0,
  ]);
});

test.each([
  [{}, true],
  [{ radio: { csi: { delay: '1 ms' } } }, false],
  [{ radio: { csi: { error: 0.01 } } }, false],
  [{ radio: { fading: 'none' } }, false],
])('with %j, the line under the verdict says that reports are exact and instant: %s', async (more, says) => {
  const cell = { channels: 1, power_budget: '46 dBm', margin: '3 dB' };
  const { stdout } = await study({ time: { duration: '20 ms' }, cell, users: alone('120 km/h'), ...more });
  expect(/round-robin has .*\nChannel reports are exact and instant/.test(stdout)).toBe(says);
});
