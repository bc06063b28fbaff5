/** @module-tag slow */
import { cpSync, existsSync, readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MAIN, start, storedRuns, tablesIn, until } from '../support/command.js';
import { folderWith, plugin, read, readCsv, ROOT } from '../support/files.js';
import { nomasim, succeed } from '../support/in-process.js';
import { corrected } from '../support/released.js';
import { moving, summaryOf } from '../support/runs.js';
import { TOOLS } from '../support/tools.js';

/** It draws random numbers and keeps state at the top of its module, and waits for good in the Nth run of a process. */
const SHUFFLER = `let epochs = 0;\n${plugin(`async ({ random }) => {
  globalThis.runs = (globalThis.runs ?? 0) + 1;
  if (globalThis.runs === Number(process.env.HANG_AT)) await new Promise(() => console.error('hanging'));
  return (cell) => cell.users.map(() => Math.floor(random() * 9 + epochs++) % cell.channels); }`)}`;

const STUDY = {
  replications: 5,
  time: { duration: 0.2, epoch: 0.05, slot: 0.01 },
  cell: { margin: 3, power_budget: '30 dBm' },
  radio: { csi: { delay: 0.001 } },
  users: moving(6, 10, { arrivals: 10, session: 0.1 }),
  strategies: ['greedy', 'anneal', './p.ts'],
  sweep: { 'cell.channels': [2, 3] },
};
const study = (changes = {}) => folderWith({ 's.yaml': { ...STUDY, ...changes }, 'p.ts': SHUFFLER });
const RUN = 'run s.yaml --no-report --out';

let expected;
/** The tables of the study, done in one go by one worker. */
function reference() {
  const folder = study();
  return (expected ??= succeed(folder, `${RUN} o --jobs 1`).then(() => tablesIn(folder, 'o')));
}

test('two jobs give the same bytes as one, and a second start does nothing and says so', async () => {
  const folder = study();
  await succeed(folder, `${RUN} o --jobs 2`);
  expect(tablesIn(folder, 'o')).toEqual(await reference());
  expect(readCsv(folder, 'o/runs.csv')).toHaveLength(30);
  expect((await succeed(folder, `${RUN} o`)).stdout).toContain('0 done now, 30 already stored');
});

test('three shards give the same bytes, in one shared folder or merged from three', async () => {
  const folder = study();
  await Promise.all([1, 2, 3].map((k) => succeed(folder, `${RUN} shared --jobs 1 --shard ${k}/3`)));
  expect(tablesIn(folder, 'shared')).toEqual(await reference());
  for (const k of [1, 2, 3]) await succeed(folder, `${RUN} part${k} --shard ${k}/3`);
  expect(storedRuns(join(folder, 'part2'))).toHaveLength(10);
  await succeed(folder, 'report part1 part2 part3 --out merged');
  expect(tablesIn(folder, 'merged')).toEqual(await reference());
});

test('a campaign that is killed twice, and once interrupted, ends with the same bytes', async () => {
  const folder = study();
  let stored = 0;
  for (const signal of ['SIGKILL', 'SIGKILL', 'SIGINT']) {
    const running = start(folder, [process.execPath, MAIN, ...`${RUN} o --jobs 1`.split(' ')], { HANG_AT: '3' });
    let said = '';
    running.child.stderr.on('data', (text) => (said += text));
    await until(() => said.includes('hanging'));
    running.child.kill(signal);
    expect((await running).code).toBe(signal === 'SIGINT' ? 130 : null);
    expect(storedRuns(join(folder, 'o')).length).toBeGreaterThan(stored);
    stored = storedRuns(join(folder, 'o')).length;
  }
  expect((await succeed(folder, `${RUN} o`)).stdout).toContain(`${30 - stored} done now, ${stored} already stored`);
  expect(tablesIn(folder, 'o')).toEqual(await reference());
  expect(readdirSync(join(folder, 'o/.nomasim/scratch'))).toEqual([]);
});

test('a campaign grows from 2 to 5 replications and by a strategy, and redoes a damaged run', async () => {
  const folder = study();
  await succeed(folder, `${RUN} o --replications 2 --strategy anneal --strategy ./p.ts`);
  truncateSync(join(folder, 'o/runs', storedRuns(join(folder, 'o'))[0], 'slots.csv'));
  expect((await succeed(folder, `${RUN} o`)).stdout).toContain('23 done now, 7 already stored');
  expect(tablesIn(folder, 'o')).toEqual(await reference());
});

test.skipIf(!TOOLS.slurm)('a Slurm array gives the same bytes, and its failed tasks are reported', async () => {
  const folder = study();
  const args = `${RUN} o --slurm --tasks 4 --partition main --time 10`.split(' ');
  // The user's standing filter must not hide the job.
  const { stderr } = await start(folder, [process.execPath, MAIN, ...args], { SQUEUE_PARTITION: 'other' });
  expect(stderr).toMatch(/Submitted Slurm job \d+ with 4 tasks/);
  expect(tablesIn(folder, 'o')).toEqual(await reference());

  folderWith(
    {
      'dies.ts': plugin("() => process.kill(process.pid, 'SIGKILL')", 'dies'),
      'throws.ts': plugin("() => { throw new Error('no luck'); }"),
    },
    folder,
  );
  const failed = await nomasim(
    folder,
    `${RUN} f --slurm --replications 1 --set cell.channels=2 --strategy greedy --strategy dies.ts --strategy throws.ts`,
  );
  expect([failed.code, readCsv(folder, 'f/runs.csv').map(({ strategy }) => strategy)]).toEqual([1, ['greedy']]);
  expect(failed.stderr).toMatch(
    /dies, replication 0: Slurm task \d+_1: it ended before this run did[^]*Slurm task \d+_2: .*no luck/,
  );
  expect(await nomasim(folder, `${RUN} g --slurm --partition nowhere`)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/sbatch failed: .*partition/),
  });
});

test("the command's numbers are the library's, and its intervals and differences follow from them", async () => {
  const folder = folderWith(Object.fromEntries((await reference()).map((text, k) => [k, text])));
  const [runs, summary, comparison] = ['0', '1', '2'].map((name) =>
    readCsv(folder, name).filter((row) => row['cell.channels'] === 3),
  );
  const own = await summaryOf({ ...STUDY, strategies: ['anneal'] }, { point: 1, replication: 4 });
  expect(runs.find(({ strategy, replication }) => strategy === 'anneal' && replication === 4)).toMatchObject(
    Object.fromEntries(Object.entries(own).map(([metric, value]) => [metric, value ?? ''])),
  );

  const powers = (label) => runs.filter(({ strategy }) => strategy === label).map((run) => run.power_mean_w);
  const find = (rows) => rows.find(({ strategy, metric }) => strategy === 'anneal' && metric === 'power_mean_dbm');
  const upperEnd = (values) => {
    const mean = values.reduce((sum, value) => sum + value) / 5;
    return mean + 2.776445 * Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / 4 / 5);
  };
  // By the delta method: a run's level is that of the mean, plus 10 / ln 10 times its relative excess.
  const levels = (label) => {
    const mean = powers(label).reduce((sum, watts) => sum + watts) / 5;
    return powers(label).map((watts) => 30 + 10 * Math.log10(mean) + 4.3429448 * (watts / mean - 1));
  };
  expect(find(summary).ci_high).toBeCloseTo(upperEnd(levels('anneal')), 5);
  expect(find(comparison).ci_high).toBeCloseTo(
    upperEnd(levels('anneal').map((level, k) => level - levels('greedy')[k])),
    5,
  );
});

const TINY = { users: [{ count: 2 }], strategies: ['random'] };

test("a changed scenario's tables hold only its own runs, and the user's files stay", async () => {
  const folder = folderWith({ 's.yaml': TINY });
  await succeed(folder, 'run s.yaml --out o --replications 3');
  const mine = { 'o/notes.txt': 'a', 'o/figures/mine.svg': 'b', 'o/runs/mine/x': 'c' };
  folderWith({ ...mine, 'o/summary.csv': 'edited' }, folder);
  await succeed(folder, `${RUN} o --set users.users.count=5`);
  expect(readCsv(folder, 'o/runs.csv').map((row) => row.users_mean)).toEqual([5]);
  expect([...Object.keys(mine), 'o/summary.yours-1.csv'].map((name) => read(folder, name))).toEqual([
    'a',
    'b',
    'c',
    'edited',
  ]);
  expect(existsSync(join(folder, 'o/report.html'))).toBe(false);
  expect((await succeed(folder, `${RUN} o --replications 3`)).stdout).toContain('3 already stored');
});

test("a folder with the user's own scenario.yaml is not written to, and folders of two scenarios are not merged", async () => {
  const folder = folderWith({ 'scenario.yaml': TINY });
  expect(await nomasim(folder, 'run scenario.yaml --out .')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('would be overwritten'),
  });
  expect(readdirSync(folder)).toEqual(['scenario.yaml']);
  for (const seed of [1, 2]) await succeed(folder, `run scenario.yaml --no-report --seed ${seed} --out o${seed}`);
  expect(await nomasim(folder, 'report o1 o2')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('cannot be merged'),
  });
});

test('2,000 tiny runs finish with 256 open files', async () => {
  const folder = folderWith({ 's.yaml': { ...TINY, replications: 2000 } });
  const { code } = await start(folder, [
    'sh',
    '-c',
    'ulimit -n 256 && exec "$@"',
    'sh',
    process.execPath,
    MAIN,
    ...'run s.yaml --out o --jobs 2'.split(' '),
  ]);
  expect([code, readCsv(folder, 'o/runs.csv').length]).toEqual([0, 2000]);
});

test('names and sweep values with slashes, quotes or colons make safe file names, and come back whole', async () => {
  const names = ['../../up', 'a "b", c: d', "C:\\x'y"];
  const folder = folderWith({ 's.yaml': { ...TINY, name: '../a/b: "c"', sweep: { 'users.0.name': names } } });
  await succeed(folder, 'run s.yaml');
  expect(
    readdirSync(folder, { recursive: true }).filter((path) => !/^(s\.yaml|output(\/[\w./-]+)?)$/.test(path)),
  ).toEqual([]);
  expect(readCsv(folder, 'output/a-b-c-/runs.csv').map((row) => row['users.0.name'])).toEqual(names);
});

test('a table that cannot be written is named', async () => {
  const scenario = { users: [{ count: 2 }], strategies: ['random'], replications: 100, record: { slots: false } };
  const folder = folderWith({ 's.yaml': scenario });
  const limited = ['sh', '-c', 'ulimit -f 16 && exec "$@"', 'sh', process.execPath, MAIN];
  const { code, stderr } = await start(folder, [...limited, ...'run s.yaml --out o --no-report'.split(' ')]);
  expect([code, stderr.trimEnd().split('\n').at(-1)]).toEqual([
    1,
    expect.stringMatching(/^error: o\/runs.csv: the file is larger/),
  ]);
});

/** The fixture's tables have plain Student-t intervals for shares. Two causes of outage never occur in its 6 stays. */
function withBoundedShares(row) {
  if (!/^outage|^fairness/.test(row.metric ?? '')) return row;
  const [bound, least] = [1 - 0.05 ** (1 / 6), 'difference' in row ? -1 : 0];
  if (['outage_unassigned', 'outage_channel'].includes(row.metric))
    return { ...row, ci_low: least && -bound, ci_high: bound };
  return { ...row, ci_low: Math.max(least, row.ci_low), ci_high: Math.min(1, row.ci_high) };
}

test('a folder of format version 1 opens whole, and one from a later release is refused', async () => {
  const [stored, folder] = [join(ROOT, 'test/fixtures/format-1'), folderWith()];
  for (const name of ['manifest.json', 'runs'])
    cpSync(join(stored, name), join(folder, 'old', name), { recursive: true });
  await succeed(folder, 'report old --out new');
  for (const table of ['runs.csv', 'summary.csv', 'comparison.csv', 'populations.csv', 'timing.csv']) {
    const released = readCsv(folder, 'new', table).filter(({ metric }) =>
      readCsv(stored, table).some((row) => row.metric === metric),
    );
    expect(released).toMatchObject(corrected(stored, table).map(withBoundedShares));
  }
  expect(read(folder, 'new/report.html')).toContain('The cell from above');
  folderWith(
    { 'old/manifest.json': read(stored, 'manifest.json').replace('"format_version": 1', '"format_version": 99') },
    folder,
  );
  expect(await nomasim(folder, 'report old')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('need a newer nomasim'),
  });
});
