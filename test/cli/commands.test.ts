/** @module-tag slow */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nomasim, start, succeed } from '../support/command.js';
import { folderWith, plugin, read, readCsv, ROOT } from '../support/files.js';
import { moving } from '../support/runs.js';

const SCENARIO = {
  time: { duration: 0.3, slot: 0.005 },
  cell: { channels: 3 },
  users: moving(7, 3),
  strategies: ['round-robin', 'optimal'],
};
const EXAMPLE = JSON.stringify({
  noise_w: 1,
  users: [
    [0.25, 1],
    [1, 1],
    [0.5, 2],
  ].map(([gain, rate], n) => ({ id: `u${n}`, rate, gains: [gain] })),
});

test('solve prints the worked example as JSON, in the order of the input', async () => {
  const solution = JSON.parse((await succeed(folderWith({ 'e.json': EXAMPLE }), 'solve e.json --json')).stdout);
  expect(solution).toEqual({
    strategy: 'anneal',
    power_w: 24,
    power_dbm: expect.closeTo(43.8021, 4),
    solve_ms: expect.any(Number),
    users: [14, 1, 9].map((power_w, n) => ({ id: `u${n}`, channel: 0, power_w })),
  });
});

test('a run writes the columns that scripts rely on, and --json keeps standard output for the results', async () => {
  const folder = folderWith({
    's.yaml': SCENARIO,
    'p.js': plugin("() => (cell) => (console.log('chatter'), cell.users.map(() => 0))"),
  });
  const { stdout, stderr } = await succeed(
    folder,
    'run s.yaml --json --quiet --no-report --strategy random --strategy p.js',
  );
  expect(JSON.parse(stdout)).toMatchObject({ name: 's', ran: 2, failures: [], report: null });
  expect(stderr).toBe('chatter\n'.repeat(3));
  const header = (name) => read(folder, 'output/s', name).split('\n')[0];
  expect(['runs.csv', 'summary.csv', 'comparison.csv'].map(header)).toEqual([
    'strategy,replication,users_mean,arrivals,departures,qos_changes,power_mean_w,power_mean_dbm,power_median_dbm,power_p95_dbm,' +
      'energy_j,outage,outage_unassigned,outage_budget,outage_channel,throughput_bps,fairness,moves_per_s,' +
      'spectral_efficiency,energy_efficiency_bpj,throughput_p5_bps,throughput_fairness,scheduled,' +
      'outage_switching,handovers_per_s,ping_pong,utilisation,packets_offered,packets_delivered,packets_lost,packets_queued,' +
      'delay_mean_s,delay_p95_s,perceived_throughput_bps,perceived_throughput_p5_bps,packet_loss,failures,interrupted,handover_failures_per_s,interference_over_thermal_db',
    'strategy,metric,n,mean,ci_low,ci_high,note',
    'strategy,baseline,metric,n,difference,ci_low,ci_high,percent,percent_ci_low,percent_ci_high,note',
  ]);
  expect(readCsv(folder, 'output/s/summary.csv')[0]).toMatchObject({ n: 1, mean: 7, ci_low: '', ci_high: '' });
});

test("the gap to the bound is that of the run's epochs, as solve finds them from saved snapshots", async () => {
  const folder = folderWith({ 's.yaml': { ...SCENARIO, time: { ...SCENARIO.time, warmup: 0.15 } } });
  await succeed(folder, 'run s.yaml --no-report --out o --snapshot 150ms');
  const snapshot = join('o', readCsv(folder, 'o/index.csv')[0].folder, 'snapshot-0.2s.json');
  const solved = async (strategy) =>
    JSON.parse((await succeed(folder, `solve ${snapshot} --json --strategy ${strategy}`)).stdout).power_dbm;
  const gap = (await solved('round-robin')) - (await solved('optimal'));
  expect(readCsv(folder, 'o/runs.csv').map((row) => row.gap_db)).toEqual([
    expect.closeTo(gap, 4),
    expect.closeTo(0, 4),
  ]);
});

test.each([
  ['run absent.yaml', 'absent.yaml: no such file'],
  ['run rush-our', 'did you mean "rush-hour"?'],
  ['run s.yaml --set cell.chanels=2', 'did you mean "channels"?'],
  ['run s.yaml --jobs 0', 'whole number from 1'],
  ['run s.yaml --shard 0/3', 'I from 1 to N'],
  ['run s.yaml --partition a', '--partition goes with --slurm'],
  ['run s.yaml --slurm --sbatch=--array=0-3', 'set its size with --tasks'],
  ['run s.yaml --sede 3', "unknown option '--sede'"],
  ['solve s.yaml', 'a snapshot is JSON, or a table'],
  ['solve e.json --set alpha=2', 'for the strategy anneal: unknown key "alpha"'],
  ['report .', 'no results here'],
])('%s is bad input, and writes nothing', async (command, message) => {
  const folder = folderWith({ 's.yaml': SCENARIO, 'e.json': EXAMPLE });
  const { code, stdout, stderr } = await nomasim(folder, command);
  expect([code, stdout, readdirSync(folder).length]).toEqual([2, '', 2]);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('check says what a trace holds and how many runs there are', async () => {
  const folder = folderWith({
    's.yaml': { replications: 3, users: [{ trace: { file: 't', base_station: [0, 0] } }], strategies: ['random'] },
    t: '0 0 0 9 90 -5\n2 900 0',
  });
  expect((await succeed(folder, 'check s.yaml')).stdout).toContain(
    'BonnMotion; 2 users; time 0 to 9 s; x 0 to 900 m, y -5 to 0 m; 1 ever enter the cell, 1 of them during the run\n# 3 runs',
  );
});

test.each([
  [
    '() => (cell) => cell.users.map(() => Math.floor(Math.random() * cell.channels))',
    'FAIL  the same seed gives the same answer',
  ],
  ['() => (cell) => cell.users.map(() => 0)', 'FAIL  every place taken under a group-size limit'],
  ['() => (cell) => cell.users.map((_, n) => (n + cell.users[1].id.length) % cell.channels)', 'FAIL  one user'],
])('check finds the fault in %s', async (create, finding) => {
  expect(await nomasim(folderWith({ 'p.ts': plugin(create) }), 'check p.ts')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining(finding),
  });
});

test('init writes a plug-in that passes check, and never overwrites', async () => {
  const folder = folderWith({ 'taken/policy.ts': 'mine' });
  await succeed(folder, 'init new');
  expect((await succeed(folder, 'check new/policy.ts')).stdout).toMatch(
    /gap to the optimum \(dB\).*\n +9 +3 +\d+\.\d\d/,
  );
  expect((await nomasim(folder, 'init taken')).code).toBe(2);
  expect([readdirSync(join(folder, 'taken')), read(folder, 'taken/policy.ts')]).toEqual([['policy.ts'], 'mine']);
});

test('list names the strategies, models and scenarios with their options', async () => {
  expect((await succeed(ROOT, 'list')).stdout).toMatch(
    /greedy[^]*alpha = 5[^]*uma[^]*manhattan[^]*rush-hour[^]*paper\/alpha/,
  );
});

test('npm run dev runs from source, workers and plug-ins included', async () => {
  const folder = folderWith({ 's.yaml': { ...SCENARIO, strategies: [`${ROOT}plugins/sticky.ts`] } });
  const args = ['run', join(folder, 's.yaml'), '--no-report', '--jobs', '1', '--out'];
  expect((await start(ROOT, ['npm', 'run', 'dev', '--', ...args, join(folder, 'source')])).code).toBe(0);
  await succeed(folder, ...args, 'built');
  expect(read(folder, 'source/runs.csv')).toBe(read(folder, 'built/runs.csv'));
});
