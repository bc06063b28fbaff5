/** @module-tag slow */
import { chmodSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { MAIN, start, storedRuns, tablesIn, until } from '../support/command.js';
import { folderWith, plugin, read, readCsv } from '../support/files.js';
import { nomasim, succeed } from '../support/in-process.js';

/** The two points share their runs. The first is tight at once, and the second never. */
const STUDY = {
  precision: { power: '2 dB', max_replications: 60 },
  users: [{ name: 'all', count: 1 }],
  strategies: ['greedy'],
  sweep: { 'precision.power': ['20 dB', '0.01 dB'] },
};
const RUN = 'run s.yaml --no-report --out';

function counts(...folder) {
  return readCsv(...folder, 'summary.csv')
    .filter(({ metric }) => metric === 'outage')
    .map(({ n }) => n);
}

test('each point stops by itself, whatever is stored, and the maximum is told everywhere', async () => {
  const folder = folderWith({ 's.yaml': STUDY });
  expect((await succeed(folder, 'check s.yaml')).stdout).toContain('# 20 to 60 runs: 2 sweep points');
  const { stdout, stderr } = await succeed(folder, `${RUN} a --json`);
  const notice = 'precision not reached at precision.power = 0.01 dB: max_replications ended it at 60';
  expect(counts(folder, 'a')).toEqual([20, 60]);
  expect(stderr).toContain(notice);
  expect(JSON.parse(stdout)).toMatchObject({ ran: 60, reused: 0, warnings: [expect.stringContaining(notice)] });
  const tables = tablesIn(folder, 'a');
  await succeed(folder, 'report a');
  expect(read(folder, 'a/report.html')).toContain(notice);
  expect(tablesIn(folder, 'a')).toEqual(tables);
  const again = await succeed(folder, 'run a/scenario.yaml --no-report --jobs 2 --out a --json');
  expect(JSON.parse(again.stdout)).toMatchObject({ ran: 0, reused: 60 });
  expect(tablesIn(folder, 'a')).toEqual(tables);
});

test('a point between the least and the most ends as tight as asked, also after --fresh and Ctrl-C', async () => {
  const slow = plugin(
    '({ replication }) => (cell) => { while (replication === 25 && process.env.HANG); return cell.users.map(() => 0); }',
  );
  const study = { ...STUDY, precision: { power: '3 dB' }, strategies: ['./p.ts'], sweep: undefined };
  const folder = folderWith({ 's.yaml': study, 'p.ts': slow });
  expect((await succeed(folder, `${RUN} a`)).stderr).not.toContain('not reached');
  const { n, mean, ci_high } = readCsv(folder, 'a/summary.csv').find(({ metric }) => metric === 'power_median_dbm');
  expect([n > 26, n < 200, ci_high - mean <= 3]).toEqual([true, true, true]);
  const tables = tablesIn(folder, 'a');
  const fresh = start(folder, [process.execPath, MAIN, ...`${RUN} a --fresh --jobs 1`.split(' ')], { HANG: '1' });
  let said = '';
  fresh.child.stderr.on('data', (text) => (said += text));
  await until(() => said.includes('Round 2') && storedRuns(join(folder, 'a')).length >= 25);
  fresh.child.kill('SIGINT');
  expect((await fresh).code).toBe(130);
  expect(JSON.parse((await succeed(folder, `${RUN} a --json`)).stdout)).toMatchObject({ reused: 25, ran: n - 25 });
  expect(tablesIn(folder, 'a')).toEqual(tables);
});

test('a failed run ends its point, and is tried once', async () => {
  const failing = plugin(
    "({ replication }) => (cell) => { if (replication === 3) throw new Error('no luck'); return cell.users.map(() => 0); }",
  );
  const folder = folderWith({ 's.yaml': { ...STUDY, strategies: ['./p.ts'] }, 'p.ts': failing });
  const { code, stdout, stderr } = await nomasim(folder, `${RUN} a --json`);
  expect([code, JSON.parse(stdout).failures.length, counts(folder, 'a')]).toEqual([1, 1, [19, 19]]);
  expect(stderr).toContain('runs of the first 20 replications are missing');
});

test('on Slurm, each round is one array', async () => {
  const folder = folderWith({
    's.yaml': STUDY,
    'bin/sbatch': '#!/bin/sh\nfor script; do :; done\nSLURM_ARRAY_TASK_ID=0 sh "$script" >task.log 2>&1\necho 7\n',
    'bin/squeue': '#!/bin/sh\necho COMPLETED None\n',
    'bin/scontrol': '#!/bin/sh\n',
  });
  for (const name of ['sbatch', 'squeue', 'scontrol']) chmodSync(join(folder, 'bin', name), 0o755);
  const PATH = join(folder, 'bin') + delimiter + process.env.PATH;
  const words = `${RUN} a --slurm --tasks 1`.split(' ');
  const { code, stderr } = await start(folder, [process.execPath, MAIN, ...words], { PATH });
  expect([code, stderr.match(/Submitted/g).length, counts(folder, 'a')]).toEqual([0, 2, [20, 60]]);
});

test.each([
  [`${RUN} a --shard 1/2`, /--shard cannot go with precision/],
  ['check s.yaml --replications 61', /s.yaml:\d+.*60 is less than the 61 replications/],
  ['check s.yaml --set precision.max_replications=60000', /over the limit of 100,000 runs at its max_replications/],
  ['check none.yaml', /none.yaml:\d+.*needs a target/],
  ['check typo.yaml', /typo.yaml:\d+.*powr/],
])('%s is refused', async (words, message) => {
  const plain = { ...STUDY, sweep: undefined };
  const folder = folderWith({
    's.yaml': STUDY,
    'none.yaml': { ...plain, precision: {} },
    'typo.yaml': { ...plain, precision: { powr: 1 } },
  });
  expect(await nomasim(folder, words)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});

test('precision=none gives a fixed number, which may be sharded', async () => {
  const folder = folderWith({ 's.yaml': { ...STUDY, sweep: undefined } });
  await succeed(folder, `${RUN} a --set precision=none --replications 4 --shard 1/2`);
  expect(counts(folder, 'a')).toEqual([2]);
});

test('a shortfall names the strategies that it is about', async () => {
  const run = async (scenario) => (await succeed(folderWith({ 's.yaml': scenario }), 'run s.yaml --no-report')).stderr;
  const same = { cell: { channels: 1 }, users: [{ count: 2 }], strategies: ['near-far', 'random'] };
  expect(await run({ ...same, precision: { power: '0.1 dB', max_replications: 45 } })).toMatch(
    /ended it at 45, where the median power of random is known to ± \d\.\d+ dB, not ± 0.1 dB \[precision-missed\]\n/,
  );
  const starved = { use: 'round-robin', label: 'starved', sim: { power: { model: 'least', margin: '50 dB' } } };
  const warning = await run({
    precision: { outage: '1 %', max_replications: 20 },
    drops: 20,
    cell: { channels: 2, power_budget: '46 dBm' },
    radio: { fading: 'none' },
    users: [{ count: 4, qos: { rate: 1 } }],
    strategies: ['near-far', 'round-robin', starved],
  });
  expect(warning).toContain('where no outage was seen for round-robin or near-far; ');
  expect(warning).toMatch(/outage between starved and near-far is known to ± [\d.]+% of the larger outage, not ± 1%/);
});
