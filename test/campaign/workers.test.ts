/** @module-tag slow */
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { workersWithin } from '../../src/campaign/execution/address-space.js';
import { isRunning, MAIN, start, succeed, tablesIn, until } from '../support/command.js';
import { folderWith, plugin, read, ROOT } from '../support/files.js';

const SCENARIO = {
  time: { duration: 0.2, slot: 0.05 },
  users: [{ count: 3 }],
  strategies: ['anneal'],
  replications: 6,
};
const RUN = 'run s.yaml --no-report --jobs 2 --out';

test.each([
  ["throw new Error('no room')", 'no room'],
  ['process.exit(3)', 'it ended without a message'],
])('workers that start with %s stop the command, with the cause', async (fault, cause) => {
  const folder = folderWith({
    's.yaml': SCENARIO,
    'fault.cjs': `if (!require('node:worker_threads').isMainThread) ${fault};`,
  });
  const { code, stderr } = await start(folder, [process.execPath, '-r', './fault.cjs', MAIN, ...`${RUN} o`.split(' ')]);
  expect(stderr).toContain(`error: a worker could not start: ${cause}`);
  expect(code).toBe(1);
});

test('16 GiB of addresses hold 11 workers of 1.25 GiB beside the main thread, and one is always tried', () => {
  expect([2 ** 34, 2 ** 30, Infinity].map(workersWithin)).toEqual([11, 1, Infinity]);
});

describe.runIf(process.platform === 'linux')('under ulimit -v', () => {
  const node = (folder, args, gibibytes = 4) =>
    start(folder, ['sh', '-c', `ulimit -v ${gibibytes * 2 ** 20}; exec "$@"`, 'sh', process.execPath, ...args]);
  const limited = (folder, words, gibibytes) => node(folder, [MAIN, ...words.split(' ')], gibibytes);
  const SOLVED = { cell: { channels: 3 }, users: [{ count: 7 }], strategies: ['anneal', 'optimal'] };

  test.each(['--version', 'list', 'check anneal', 'solve snapshot.csv --strategy optimal'])(
    '%s works',
    async (words) => {
      const folder = folderWith({ 'snapshot.csv': 'id,rate,g0,g1\na,1,1e-9,2e-9\nb,1,3e-9,1e-9\n' });
      const { code, stderr } = await limited(folder, words);
      expect(code, stderr).toBe(0);
    },
  );

  test('both kernels, HiGHS and a report with PNG figures fit in 4 GiB', async () => {
    const folder = folderWith({ 's.yaml': { ...SOLVED, replications: 2, report: { formats: ['png'] } } });
    const { code, stderr } = await limited(folder, 'run s.yaml --out o --jobs 8');
    expect(code, stderr).toBe(0);
    expect(readdirSync(join(folder, 'o/figures')).filter((name) => name.endsWith('.png'))).not.toEqual([]);
  });

  test('the library can be imported, and runs with the options that the guide gives', async () => {
    const program = `import { loadScenario, simulate } from '${pathToFileURL(join(ROOT, 'dist/index.js'))}';
      const scenario = await loadScenario('s.yaml');
      for (const strategy of process.argv.slice(2))
        simulate(scenario, { strategy }).summary$.subscribe(({ users_mean }) => console.log(users_mean));`;
    const folder = folderWith({ 's.yaml': SOLVED, 'p.mjs': program });
    expect((await node(folder, ['p.mjs'])).code).toBe(0);
    const options = /`node (--disable-wasm-trap-handler \S+)`/.exec(read(ROOT, 'docs/guides/running.md'))[1].split(' ');
    expect((await node(folder, [...options, 'p.mjs', 'anneal', 'optimal'])).stdout).toBe('7\n7\n');
  });

  test.each([4, 16])('run gives the same tables in %d GiB', async (gibibytes) => {
    const folder = folderWith({ 's.yaml': SCENARIO });
    const [{ code }] = await Promise.all([limited(folder, `${RUN} a`, gibibytes), succeed(folder, `${RUN} b`)]);
    expect(code).toBe(0);
    expect(tablesIn(folder, 'a')).toEqual(tablesIn(folder, 'b'));
  });

  test('bad input is still exit 2', async () => {
    expect((await limited(folderWith(), 'run missing.yaml')).code).toBe(2);
  });

  test.each([
    ['SIGINT', 130],
    ['SIGKILL', null],
  ])('%s stops the runs, and leaves no process', async (signal, exitCode) => {
    const create = `() => () => { process.getBuiltinModule('fs').writeFileSync('pid', String(process.pid)); for (;;); }`;
    const folder = folderWith({ 's.yaml': { ...SCENARIO, strategies: ['./p.ts'] }, 'p.ts': plugin(create) });
    const running = limited(folder, 'run s.yaml --jobs 1');
    await until(() => existsSync(join(folder, 'pid')) && read(folder, 'pid'));
    running.child.kill(signal);
    const { code, stderr } = await running;
    expect(code).toBe(exitCode);
    expect(stderr).toContain('Interrupted.');
    await until(() => !isRunning(Number(read(folder, 'pid'))));
  });
});
