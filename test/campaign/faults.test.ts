/** @module-tag slow */
import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { isRunning, MAIN, nomasim, start, succeed, until } from '../support/command.js';
import { folderWith, plugin, read, readCsv, ROOT } from '../support/files.js';

const SCENARIO = {
  time: { duration: 0.3, slot: 0.05 },
  users: [{ count: 3 }],
  strategies: ['greedy', './p.ts', 'random'],
};
const RUN = 'run s.yaml --no-report --out o --jobs 1';
const finished = (folder) => readCsv(folder, 'o/runs.csv').map(({ strategy }) => strategy);

test.each([
  ['throws', "throw new Error('no luck')", /strategy "mine" \(p.ts:3\) failed at t = 0.1 s: no luck/],
  ['loops for ever', 'for (;;);', /timed out.*--timeout/],
  ['never answers', 'return new Promise(() => {})', /timed out/],
  ['runs out of memory', 'for (const all = []; ; ) all.push(new Array(1e4).fill(0.5))', /ran out of memory/],
  ['ends its process', 'process.exit(0)', /its worker died/],
  [
    'throws from a timer',
    "return new Promise(() => setTimeout(() => { throw new Error('late'); }))",
    /its worker died.*late/,
  ],
])('a plug-in that %s fails its run alone, and the next start completes the work', async (what, fault, message) => {
  const create = `() => (cell) => { if (process.env.BROKEN && cell.time > 0) { ${fault} } return cell.users.map(() => 0); }`;
  const folder = folderWith({ 's.yaml': SCENARIO, 'p.ts': plugin(create) });
  const timeout = message.source.includes('timed out') ? ['--timeout', '3s'] : [];
  const { code, stderr } = await start(folder, [process.execPath, MAIN, ...RUN.split(' '), ...timeout], {
    BROKEN: what,
    NODE_OPTIONS: '--max-old-space-size=200',
  });
  expect([code, finished(folder)]).toEqual([1, ['greedy', 'random']]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect((await succeed(folder, RUN)).stdout).toContain('1 done now, 2 already stored');
});

test('a run whose files cannot be written is listed and not counted, and the others finish', async () => {
  const folder = folderWith({
    's.yaml': { ...SCENARIO, strategies: ['random'], sweep: { 'time.duration': [1000, 1] } },
  });
  // A limit on the size of a file stands in for a full disk.
  const { code, stderr } = await start(folder, [
    'sh',
    '-c',
    'ulimit -f 200 && exec "$@"',
    'sh',
    process.execPath,
    MAIN,
    ...RUN.split(' '),
  ]);
  expect([code, readCsv(folder, 'o/runs.csv').map((row) => row['time.duration'])]).toEqual([1, [1]]);
  expect(stderr).toContain('time.duration = 1000 s: its results could not be written');
  expect((await succeed(folder, RUN)).stdout).toContain('1 done now, 1 already stored');
});

/** A shell program behind the bridge. It starts a child of its own, and notes both process ids. */
function bridged(script) {
  const strategies = [{ use: `${ROOT}plugins/bridge.ts`, program: './policy.sh' }];
  const folder = folderWith({
    's.yaml': { ...SCENARIO, strategies },
    'policy.sh': `#!/bin/sh\nsleep 600 &\necho $$ $! > ids.part\nmv ids.part ids\n${script}\n`,
  });
  chmodSync(join(folder, 'policy.sh'), 0o755);
  const leftRunning = () => read(folder, 'ids').trim().split(' ').map(Number).filter(isRunning);
  return { folder, expectNoneLeft: () => expect.poll(leftRunning, { timeout: 30_000 }).toEqual([]) };
}

test.each([
  ['dies', 'read cell; echo gave up >&2; exit 3', /failed at t = 0 s: policy.sh ended with exit code 3: gave up/],
  ['prints rubbish', 'read cell; echo hello; wait', /policy.sh printed "hello", which is not JSON/],
  ['answers twice', "while read cell; do printf '[0,0,0]\\n[1,1,1]\\n'; done", /besides its one answer an epoch/],
  ['answers wrongly', 'read cell; echo [0]; wait', /1 channels for 3 users/],
  ['never answers', 'wait', /timed out/],
])('a bridged program that %s gives a clear error and leaves no process behind', async (what, script, message) => {
  const { folder, expectNoneLeft } = bridged(script);
  expect(await nomasim(folder, `${RUN} --timeout ${what === 'never answers' ? 3 : 200}`)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(message),
  });
  await expectNoneLeft();
});

test.each([RUN, `check ${ROOT}plugins/bridge.ts --set program=policy.sh`])(
  'Ctrl-C leaves no bridged program behind: %s',
  async (command) => {
    const { folder, expectNoneLeft } = bridged('wait');
    const running = nomasim(folder, command);
    await until(() => existsSync(join(folder, 'ids')));
    running.child.kill('SIGINT');
    expect((await running).code).toBe(130);
    await expectNoneLeft();
  },
);

const BUSY = "note(spawn('sleep', ['600'], { detached: true, stdio: 'ignore' }).pid); for (;;);";
// Node sets `pid` once the program runs, and before `spawn` returns. The worker stays there until well after the signal.
const STALLED = `subscribe('child_process', ({ process: child }) => Object.defineProperty(child, 'pid', {
  set(value) {
    Object.defineProperty(child, 'pid', { value });
    note(value);
    while (!existsSync('signalled'));
    for (const end = Date.now() + 1000; Date.now() < end; );
  },
  configurable: true,
}));
spawn('sleep', ['600'], { detached: true, stdio: 'ignore' });
return new Promise(() => {});`;

test.each([
  ['Ctrl-C', 'is still starting', ['SIGINT'], STALLED],
  ['Ctrl-C twice', 'is still starting', ['SIGINT', 'SIGINT'], STALLED],
  ['Ctrl-C', 'was started by a plug-in that is still computing', ['SIGINT'], BUSY],
  ['a timeout', 'was started by a plug-in that is still computing', [], BUSY],
])('%s ends a program that %s', async (_, __, signals, code) => {
  const folder = folderWith({
    's.yaml': { ...SCENARIO, strategies: ['./p.ts'] },
    'p.ts': `import { spawn } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';
import { existsSync, renameSync, writeFileSync } from 'node:fs';
const note = (pid) => { writeFileSync('pid.part', String(pid)); renameSync('pid.part', 'pid'); };
${plugin(`() => () => { ${code} }`)}`,
  });
  const running = nomasim(folder, `${RUN} --timeout ${signals.length > 0 ? 200 : 3}`);
  await until(() => existsSync(join(folder, 'pid')));
  const pid = Number(read(folder, 'pid'));
  onTestFinished(() => void (isRunning(pid) && process.kill(pid)));
  for (const signal of signals) {
    running.child.kill(signal);
    // Two signals at once would count as one.
    await sleep(100);
  }
  folderWith({ signalled: '' }, folder);
  expect((await running).code).not.toBe(0);
  await expect.poll(() => isRunning(pid), { timeout: 10_000 }).toBe(false);
});
