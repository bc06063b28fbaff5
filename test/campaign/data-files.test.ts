/** @module-tag slow */
import { cpSync, existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { nomasim, storedRuns, succeed } from '../support/command.js';
import { folderWith, plugin, readCsv } from '../support/files.js';
import { TOOLS } from '../support/tools.js';

const RUN = 'run s.yaml --no-report --out o';
const SCENARIO = { cell: { channels: 4 }, users: [{ count: 4 }], strategies: ['./p.ts'] };
const HEAD = `import * as fs from 'node:fs';
import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
const beside = (name) => new URL(name, import.meta.url);
`;
/** Serves the first k of the users. */
const serving = (k) =>
  HEAD + plugin(`async () => { const k = Number(${k}); return (cell) => cell.users.map((_, n) => (n < k ? n : -1)); }`);
const READER = serving("readFileSync(beside('k.txt'))");
const served = (folder) => readCsv(folder, 'o/runs.csv').map(({ outage }) => 4 * (1 - outage));

/** Runs, runs again, and runs after the edit. */
async function expectRedone(files, edit, figure = served) {
  const folder = folderWith({ 's.yaml': SCENARIO, 'k.txt': '4', ...files });
  await succeed(folder, RUN);
  const before = figure(folder);
  expect((await succeed(folder, RUN)).stdout).toContain('0 done now');
  await succeed(folderWith(edit, folder), RUN);
  return [before, figure(folder)];
}

test.each([
  ['readFileSync', READER],
  ['a promise, by a path from the working folder', serving("await readFile('k.txt', 'utf8')")],
  ['a stream', serving("await text(fs.createReadStream(beside('k.txt')))")],
  ['the top of the module', `${serving('K')}const K = readFileSync(beside('k.txt'));`],
])('a run is done again when a file changes that its strategy read through %s', async (_, code) => {
  expect(await expectRedone({ 'p.ts': code }, { 'k.txt': '1' })).toEqual([[4], [1]]);
});

test('so it is when a missing file appears, or a listed folder gains one', async () => {
  const fallback = serving("await readFile(beside('new.txt')).catch(() => 4)");
  expect(await expectRedone({ 'p.ts': fallback }, { 'new.txt': '2' })).toEqual([[4], [2]]);
  const listing = serving("fs.readdirSync(beside('saved')).length");
  expect(await expectRedone({ 'p.ts': listing, 'saved/1': '' }, { 'saved/2': '' })).toEqual([[1], [2]]);
});

test('so it is for a plug-in that stands for a model', async () => {
  const files = {
    's.yaml': { ...SCENARIO, strategies: ['round-robin'], radio: { path_loss: './loss.ts' } },
    'loss.ts': `${HEAD}import { definePathLoss } from 'nomasim';
      export default definePathLoss({ name: 'flat', create() { const db = +readFileSync(beside('k.txt')); return () => db; } });`,
    'k.txt': '100',
  };
  const power = (folder) => readCsv(folder, 'o/runs.csv')[0].power_mean_dbm;
  const [before, after] = await expectRedone(files, { 'k.txt': '110' }, power);
  expect(after - before).toBeCloseTo(10, 9);
});

test('a moved project keeps its runs, and a copy goes by its own data', async () => {
  const root = folderWith({ 'a/s.yaml': SCENARIO, 'a/p.ts': READER, 'a/k.txt': '4' });
  const [a, b, c] = ['a', 'b', 'c'].map((name) => join(root, name));
  await succeed(a, RUN);
  renameSync(a, b);
  expect((await succeed(b, RUN)).stdout).toContain('0 done now');
  await succeed(b, `${RUN} --fresh`);
  cpSync(b, c, { recursive: true });
  await succeed(folderWith({ 'k.txt': '1' }, c), RUN);
  expect(served(c)).toEqual([1]);
});

test('two copies of a plug-in, each with its own data, share no runs', async () => {
  const strategies = ['a', 'b'].map((label) => ({ use: `./${label}/p.ts`, label }));
  const files = { 's.yaml': { ...SCENARIO, strategies }, 'a/p.ts': READER, 'b/p.ts': READER };
  const folder = folderWith({ ...files, 'a/k.txt': '4', 'b/k.txt': '1' });
  await succeed(folder, RUN);
  expect(served(folder)).toEqual([4, 1]);
  expect((await succeed(folder, 'run o/scenario.yaml --no-report --out o')).stdout).toContain('0 done now');
});

test('what a plug-in writes and reads back is no data', async () => {
  const code = serving("(fs.writeFileSync('scratch', '3'), fs.appendFileSync('log', '.'), readFileSync('scratch'))");
  const folder = folderWith({ 's.yaml': SCENARIO, 'p.ts': code });
  await succeed(folder, RUN);
  expect(existsSync(join(folder, 'o/runs', storedRuns(join(folder, 'o'))[0], 'data-files.json'))).toBe(false);
});

test('an edit during the campaign fails the runs that had the old data', async () => {
  // Another program edits the file after the first replication has read it.
  const edit = "process.getBuiltinModule('child_process').execFileSync(process.execPath, ['edit.cjs'])";
  const folder = folderWith({
    's.yaml': { ...SCENARIO, replications: 2 },
    'p.ts': serving(`((k) => (k == 4 && ${edit}, k))(readFileSync('k.txt', 'utf8'))`),
    'edit.cjs': "require('fs').writeFileSync('k.txt', '1')",
    'k.txt': '4',
  });
  const { code, stderr } = await nomasim(folder, RUN);
  expect([code, served(folder)]).toEqual([1, [1]]);
  expect(stderr).toContain('replication 0: k.txt was edited while the campaign ran');
});

test('shards never mix old and new data', async () => {
  const folder = folderWith({ 's.yaml': { ...SCENARIO, replications: 2 }, 'p.ts': READER, 'k.txt': '4' });
  await succeed(folder, `${RUN} --shard 1/2`);
  await succeed(folderWith({ 'k.txt': '1' }, folder), 'run s.yaml --no-report --out p --shard 2/2');
  expect((await nomasim(folder, 'report o p --out q')).stderr).toMatch(/different versions of .*k.txt/);
  await succeed(folder, `${RUN} --shard 2/2`);
  expect(served(folder)).toEqual([1]);
});

test('nor runs from before and after a missing file appeared', async () => {
  const reader = serving("await readFile(beside('k.txt'), 'utf8').catch(() => 4)");
  const folder = folderWith({ 's.yaml': { ...SCENARIO, replications: 2 }, 'p.ts': reader });
  await succeed(folder, `${RUN} --shard 1/2`);
  await succeed(folderWith({ 'k.txt': '1' }, folder), 'run s.yaml --no-report --out p --shard 2/2');
  expect((await nomasim(folder, 'report o p --out q')).stderr).toMatch(/different versions of .*k.txt/);
});

describe.runIf(TOOLS.numpy)('a Python policy is run again', () => {
  const policy = (k, head = '') => ({
    's.yaml': { ...SCENARIO, strategies: ['./p.py'] },
    'p.py': `import glob, importlib, os, numpy\n${head}\ndef create(options, rng):\n    k = int(${k})\n    return lambda cell: [n if n < k else -1 for n in range(4)]\n`,
  });

  test.each([
    ['a file that it opens', policy('open(os.path.join(os.path.dirname(__file__), "k.txt")).read()'), { 'k.txt': '1' }],
    ['one that numpy loads', policy('numpy.loadtxt("k.txt")'), { 'k.txt': '1' }],
    ['a folder that it lists', { ...policy('7 - 3 * len(glob.glob("saved/*"))'), 'saved/1': '' }, { 'saved/2': '' }],
    [
      'a module with a computed name',
      { ...policy('importlib.import_module("k" * 2).K'), 'kk.py': 'K = 4' },
      { 'kk.py': 'K = 1' },
    ],
  ])('after a change to %s', async (_, files, edit) => {
    expect(await expectRedone(files, { ...edit, 'unread.txt': '' })).toEqual([[4], [1]]);
  });
});
