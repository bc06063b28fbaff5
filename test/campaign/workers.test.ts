import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { workersWithin } from '../../src/campaign/execution/address-space.js';
import { isRunning, MAIN, start, succeed, tablesIn, until } from '../support/command.js';
import { folderWith, plugin, read } from '../support/files.js';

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
  const limited = (folder, words) =>
    start(folder, ['sh', '-c', 'ulimit -v 16777216; exec "$@"', 'sh', process.execPath, MAIN, ...words.split(' ')]);

  test('run gives the same tables', async () => {
    const folder = folderWith({ 's.yaml': SCENARIO });
    const [{ code }] = await Promise.all([limited(folder, `${RUN} a`), succeed(folder, `${RUN} b`)]);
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
