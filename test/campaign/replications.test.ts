import { expect, test } from 'vitest';
import { folderWith, plugin, read, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';

/** Two users on two channels, whose gains change in every ms. */
const GAINS = [
  'time,id,g0,g1',
  ...Array.from({ length: 20 }, (_, t) =>
    [0, 1].map((id) => `${t / 1000},u${id},${(1 + id + t) * 1e-12},${(30 - t * id) * 1e-12}`),
  ).flat(),
].join('\n');
const RECORDED = {
  replications: 5,
  time: { duration: '15 ms', epoch: '5 ms' },
  cell: { channels: 2, power_budget: '40 dBm', margin: '0 dB' },
  users: [{ name: 'ue', gains: { file: 'g.csv' }, qos: { rate: 1 } }],
  strategies: ['hungarian', 'round-robin'],
};

async function study(scenario, flags = '', files = {}) {
  const folder = folderWith({ 's.yaml': scenario, 'g.csv': GAINS, ...files });
  return { folder, ...(await succeed(folder, `run s.yaml --out o ${flags}`.trim())) };
}

test('replications that do not differ give no interval, no bound and no verdict, and are not called independent', async () => {
  const { folder, stdout } = await study(RECORDED, '--formats tex');
  for (const table of ['summary', 'comparison', 'population-summary', 'rank-summary']) {
    const rows = readCsv(folder, `o/${table}.csv`).filter(({ n }) => n > 0);
    expect(new Set(rows.map(({ ci_low, ci_high, note }) => `${ci_low}${ci_high}${note}`))).toEqual(
      new Set(['replications do not differ']),
    );
  }
  expect(stdout).toContain('There is no winner: the replications do not differ.');
  expect(stdout).not.toMatch(/±|†|\(<|least|clear/);
  expect(read(folder, 'o/methods.tex')).not.toMatch(/independent replications|Student/);
  expect(read(folder, 'o/report.html')).not.toContain('Bars are');
});

test('nor do they give a crossing an interval, or go on for precision', async () => {
  const more = {
    sweep: { 'cell.margin': [0, 10] },
    report: { crossings: { power_mean_dbm: -3 } },
    precision: { power: '1 dB' },
  };
  const { folder, stderr, stdout } = await study({ ...RECORDED, strategies: ['round-robin'], ...more }, '--no-report');
  const [crossing] = readCsv(folder, 'o/crossings.csv');
  expect(crossing).toMatchObject({
    at: expect.any(Number),
    ci_low: '',
    note: expect.stringContaining('do not differ give no interval'),
  });
  expect(stdout).toContain('20 replications');
  expect(stderr).toContain('the replications do not differ');
});

test('a random strategy on one recording has intervals, but the trials of one replication', async () => {
  const files = { 'p.ts': plugin('({ replication }) => (cell) => cell.users.map((_, n) => (n + replication) % 2)') };
  const { folder } = await study({ ...RECORDED, strategies: ['./p.ts'] }, '--formats tex', files);
  const outage = readCsv(folder, 'o/summary.csv').find(({ metric }) => metric === 'outage');
  expect(outage).toMatchObject({ mean: 0, ci_high: expect.closeTo(1 - 0.05 ** (1 / 2), 9) });
  expect(read(folder, 'o/methods.tex')).toMatch(/over the replications, .* holds for that recording alone/);
});

test('a diagnostic that varies keeps its interval, and lends none to the figures that do not', async () => {
  const answer = '({ channels: cell.users.map((_, n) => n), diagnostics: { took: replication } })';
  const files = { 'p.ts': plugin(`({ replication }) => (cell) => ${answer}`) };
  const { folder, stdout } = await study({ ...RECORDED, strategies: ['hungarian', './p.ts'] }, '--no-report', files);
  const highs = Object.fromEntries(readCsv(folder, 'o/summary.csv').map(({ metric, ci_high }) => [metric, ci_high]));
  // 0 to 4 have a variance of 2.5, and t(4) is 2.776445.
  expect(highs).toMatchObject({
    power_mean_dbm: '',
    'diagnostics.took': expect.closeTo(2 + 2.776445 * Math.sqrt(0.5), 5),
  });
  expect(stdout).toContain('There is no winner');
});

test('fixed powers with no outage agree in every figure, and still are independent trials', async () => {
  const users = [{ count: 1, placement: { at: [50, 0] }, qos: { rate: 0.1 } }];
  const scenario = {
    replications: 3,
    drops: 10,
    cell: { channels: 1, power_budget: '40 W' },
    station: { power: 'ftpa' },
    users,
  };
  const { folder } = await study({ ...scenario, strategies: ['round-robin'] }, '--no-report');
  const outage = readCsv(folder, 'o/summary.csv').find(({ metric }) => metric === 'outage');
  expect(outage).toMatchObject({ mean: 0, ci_high: expect.closeTo(1 - 0.05 ** (1 / 30), 9), note: '' });
});
