/** @module-tag slow */
import { expect, test } from 'vitest';
import { runWarnings } from '../../src/campaign/run-warnings.js';
import { MAIN, start } from '../support/command.js';
import { folderWith, plugin, read, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { stepped } from '../support/stepping.js';
import { storedCampaign } from '../support/stored.js';

test('an unknown key in an answer is warned of once, also from stored runs', async () => {
  const folder = folderWith({
    's.yaml': { replications: 3, time: { duration: 0.3 }, users: [{ count: 1 }], strategies: ['./p.ts'] },
    'p.ts': plugin('() => (cell) => ({ channels: cell.users.map((_, k) => k % cell.channels), weights: [1] })'),
    'one.csv': 'id,rate,noise_w,g0\na,1,1,1\n',
  });
  for (const command of [
    'run s.yaml --out o',
    'run s.yaml --out o',
    'report o',
    'solve one.csv --strategy p.ts',
    'check p.ts',
  ])
    expect((await succeed(folder, command)).stderr.match(/warning: .*"weights"/g), command).toHaveLength(1);
  expect(read(folder, 'o/report.html')).toContain('weights');
});

const HIDDEN = /warning: cell.max_group_size .* hidden from the strategy.*/g;
const ONE_PAIR = {
  time: { duration: 0.1, epoch: 0.01 },
  cell: { channels: 1, max_group_size: 2 },
  strategies: ['random'],
};

test('users whom max_group_size hides for good are warned of once, by check too where that can know', async () => {
  const folder = folderWith({
    'stay.yaml': { ...ONE_PAIR, users: [{ count: 10 }] },
    'come.yaml': { ...ONE_PAIR, users: [{ name: 'a', count: 2 }], events: [{ at: 0.05, users: 'a', arrive: 1 }] },
  });
  const warnings = async (command) => (await succeed(folder, command)).stderr.match(HIDDEN);
  for (const command of ['check stay.yaml', 'run stay.yaml --no-report'])
    expect(await warnings(command)).toEqual([expect.stringContaining('here 10 users stay, and there is room for 2')]);
  expect(await warnings('check come.yaml')).toBeNull();
  expect(await warnings('run come.yaml --no-report')).toHaveLength(1);
});

test.each([
  [
    'gets a place in the end',
    {},
    [
      { count: 2, session: 0.05 },
      { name: 'later', count: 2 },
    ],
  ],
  [
    'leaves within the warm-up',
    { warmup: 0.06 },
    [
      { count: 2, priority: 1 },
      { name: 'brief', count: 2, session: 0.05 },
    ],
  ],
])('a hidden user who %s is not warned of', async (_, more, users) => {
  const time = { ...ONE_PAIR.time, ...more };
  const { stderr } = await succeed(folderWith({ 's.yaml': { ...ONE_PAIR, time, users } }), 'run s.yaml --no-report');
  expect(stderr).not.toMatch(HIDDEN);
});

test("two users at the link's top rate double NOMA's throughput, with a warning", async () => {
  const folder = folderWith({
    's.yaml': {
      cell: { channels: 1, channel_bandwidth: '9 MHz', power_budget: '46 dBm', noise_figure: '9 dB' },
      radio: { fading: 'none', link: { model: 'nr-mcs', table: 2 }, evm: 0 },
      station: { power: 'max-min', rates: 'adaptive' },
      users: [{ count: 2, placement: { at: [60, 0] }, qos: { rate: 0.1 } }],
      strategies: [{ use: 'round-robin', access: 'oma', label: 'oma' }, 'round-robin'],
    },
  });
  expect((await succeed(folder, 'run s.yaml --out o --no-report')).stderr.match(/top rate/g)).toHaveLength(1);
  const rates = readCsv(folder, 'o/runs.csv').map(({ spectral_efficiency }) => spectral_efficiency);
  expect(rates).toEqual([7.4063, 14.8126].map((rate) => expect.closeTo(rate, 9)));
  expect((await succeed(folder, 'run s.yaml --no-report --set radio.link=shannon')).stderr).not.toContain('top rate');
});

// Only the user with a = 1 reaches the top rate: each channel has 1,000 W, and a pair's weaker user an SINR of at most 4.
test.each([
  ['one signal in eight', 8, (k) => k >> 1, {}, 1],
  ['one in ten', 10, (k) => k >> 1, {}, 0],
  ['a user alone on its channel', 3, (k) => Math.min(k, 1), {}, 0],
  ['OMA', 2, () => 0, { access: 'oma' }, 0],
])('the top rate, for %s', async (_, count, channelOf, entry, warnings) => {
  const users = Array.from({ length: count }, (_, k) => [k === 0 ? 1 : 400, 0]);
  const more = {
    cell: { channels: 5, power_budget: '5000 W' },
    radio: { link: { model: 'shannon', max_rate: 4 } },
    station: { power: 'fixed', rates: 'adaptive' },
    entry,
  };
  const run = await stepped(users, more, () => users.map((_, k) => channelOf(k)));
  expect(run.warnings).toHaveLength(warnings);
});

test('a solver is slow if it overruns its epochs by more than its start can take', async () => {
  const taking = (...times) => times.map((solve_ms) => ({ timing: { wall_ms: 1, solve_ms, epochs: 20 }, runtime: {} }));
  const runs = { quick: taking(90, 90), cold: taking(190, 100), slow: taking(200, 110), unknown: taking(null, null) };
  expect(runWarnings(await storedCampaign(runs, { epoch_s: 0.005 }).results())).toEqual([
    expect.stringMatching(/^slow took longer than the epoch/),
  ]);
  expect(runWarnings(await storedCampaign(runs).results())).toEqual([]);
});

test('a slow solver is not warned of where a decision_delay of 0 is written', async () => {
  const slow = plugin(
    '() => () => { for (const end = performance.now() + 40; performance.now() < end; ); return [0]; }',
  );
  const warns = async (station) => {
    const scenario = {
      time: { duration: 0.003, epoch: 0.001 },
      station,
      users: [{ count: 1 }],
      strategies: ['./p.ts'],
    };
    const { stderr } = await succeed(folderWith({ 's.yaml': scenario, 'p.ts': slow }), 'run s.yaml --no-report');
    return stderr.includes('[slow-solver]');
  };
  expect([await warns({}), await warns({ decision_delay: 0 })]).toEqual([true, false]);
});

test('a plug-in that sleeps through its epochs is warned of', async () => {
  const folder = folderWith({
    's.yaml': { time: { duration: '20 ms', epoch: '5 ms' }, users: [{ count: 1 }], strategies: ['./p.ts'] },
    'p.ts': plugin('() => () => new Promise((resolve) => setTimeout(resolve, 50, [0]))'),
  });
  expect((await succeed(folder, 'run s.yaml --no-report')).stderr).toContain('warning: mine took longer');
});

test('runs from two runtimes are never mixed in silence', async () => {
  const folder = folderWith({ 's.yaml': { users: [{ count: 2 }], strategies: ['random'] } });
  /** As under a Node that gives these versions, in its workers too. */
  const under = async (node, v8, command) => {
    const pretend = `Object.defineProperty(process, 'versions', { value: { ...process.versions, node: '${node}', v8: '${v8}' } });`;
    folderWith({ 'pretend.cjs': pretend }, folder);
    const env = { NODE_OPTIONS: '--require ./pretend.cjs' };
    return (await start(folder, [process.execPath, MAIN, ...command.split(' ')], env)).stderr;
  };
  const run = 'run s.yaml --out o --no-report --replications';
  await under('20.19.0', '11.3.244', `${run} 1`);
  expect(await under('20.20.0', '11.3.245', `${run} 2`)).not.toContain('warning');
  const mixed = /warning: the runs were made under Node 20.* \(V8 11.3, .*\) and Node 24.1.0 \(V8 13.6, /;
  expect(await under('24.1.0', '13.6.233', `${run} 3`)).toMatch(mixed);
  expect((await succeed(folder, 'report o')).stderr).toMatch(mixed);
  expect(read(folder, 'o/report.html')).toMatch(/It ran under Node 20.* and Node 24.1.0/);
  expect(readCsv(folder, 'o/timing.csv').map(({ runtime }) => runtime.split(' ')[1])).toEqual([
    '20.19.0',
    '20.20.0',
    '24.1.0',
  ]);
  expect(await under('24.1.0', '13.6.233', `${run} 3 --fresh`)).not.toContain('warning');
});
