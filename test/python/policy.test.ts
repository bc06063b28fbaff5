/** @module-tag slow */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { pythonCommands } from '../../src/python/process.js';
import { isRunning, MAIN, start, storedRuns, tablesIn, until } from '../support/command.js';
import { folderWith, plugin, read, readCsv } from '../support/files.js';
import { TOOLS } from '../support/tools.js';

const study = (entry = {}) => ({
  replications: 1,
  time: { duration: '0.2 s', epoch: '50 ms', slot: '10 ms' },
  cell: { channels: 3 },
  users: [{ count: 5, arrivals: '20 /s', session: { exponential: '0.3 s' }, qos: { rate: 1 } }],
  strategies: [{ use: './mine.py', ...entry }],
});
const command = (folder, words, env = {}) =>
  start(folder, [process.execPath, MAIN, ...words.split(' ')], { NOMASIM_PYTHON: TOOLS.numpy || '', ...env });
const RUN = 'run s.yaml --out out --no-report';
const withPolicy = (code, entry = {}, files = {}) => folderWith({ 's.yaml': study(entry), 'mine.py': code, ...files });
const BEST = 'def regroup(cell):\n    return cell.gains.argmax(axis=1)\n';
const CREATE = `${BEST}def create(options, rng):\n    return regroup\n`;

test('a chosen interpreter stands alone, and Windows has its own names', () => {
  expect(pythonCommands({ VIRTUAL_ENV: 'v' }, 'linux')).toEqual([[join('v', 'bin', 'python')]]);
  expect(pythonCommands({ VIRTUAL_ENV: 'v' }, 'win32')).toEqual([[join('v', 'Scripts', 'python.exe')]]);
  expect(pythonCommands({ VIRTUAL_ENV: 'v', NOMASIM_PYTHON: 'p' }, 'linux')).toEqual([['p']]);
  expect(pythonCommands({}, 'win32')).toContainEqual(['py', '-3']);
});

test('a missing interpreter is bad input', async () => {
  const folder = withPolicy(BEST);
  const { code, stderr } = await command(folder, RUN, { NOMASIM_PYTHON: join(folder, 'absent') });
  expect([code, stderr]).toEqual([2, expect.stringContaining('install Python and numpy')]);
});

describe.skipIf(!TOOLS.numpy)('a .py strategy', () => {
  test('gives the tables of its TypeScript twin, whatever it prints', async () => {
    const sim = { power: 'strategy' };
    const python = withPolicy(
      `import os, cell as own
def regroup(cell):
    print("hello"); os.write(1, b"from C")
    channels = cell.gains.argmax(axis=1)
    powers = [cell.group_power(c, [k]) * own.FACTOR for k, c in enumerate(channels)]
    scale = 1 + cell.evaluate(channels, powers).served + (cell.last.outage if cell.last else 0)
    return channels, [p * scale for p in powers]
`,
      { sim },
      { 'cell.py': 'FACTOR = 2', 'json.py': 'raise SystemExit' },
    );
    const twin = folderWith({
      's.yaml': study({ use: './mine.ts', sim }),
      'mine.ts': plugin(`() => (cell) => {
        const channels = cell.users.map((_, k) => [0, 1, 2].reduce((a, b) => (cell.gain(k, b) > cell.gain(k, a) ? b : a)));
        const powers = channels.map((c, k) => cell.groupPower(c, [k]) * 2);
        const scale = 1 + cell.evaluate(channels, powers).served + (cell.last?.outage ?? 0);
        return { channels, powers: powers.map((p) => p * scale) };
      }`),
    });
    const [ran] = await Promise.all([command(python, RUN), command(twin, RUN)]);
    expect([ran.code, ran.stderr]).toEqual([0, expect.stringContaining('from C')]);
    expect(tablesIn(python, 'out')).toEqual(tablesIn(twin, 'out'));
  });

  test('may share out the budget in float32', async () => {
    const folder = folderWith({
      's.yaml': {
        cell: { channels: 2, power_budget: '20 dBm' },
        users: [{ count: 4, qos: { rate: 1 } }],
        strategies: [{ use: './mine.py', sim: { power: 'strategy' } }],
      },
      'mine.py': `import numpy as np
def regroup(cell):
    answer = [0, 1, 0, 1], np.full(4, cell.power_budget / 4, dtype=np.float32)
    assert cell.evaluate(*answer).power <= cell.power_budget
    return answer
`,
    });
    const { code, stderr } = await command(folder, `${RUN} --replications 1`);
    expect(code, stderr).toBe(0);
    expect(readCsv(folder, 'out/runs.csv')[0].power_mean_w).toBeCloseTo(0.1, 12);
  });

  test.each([
    [
      'def regroup(cell):\n    return 1 / 0 if cell.time > 0.07 else [0] * len(cell.ids)',
      {},
      1,
      /mine.py:2\) failed at t = 0\.\d+ s: ZeroDiv/,
    ],
    ['\ndef regroup(cell:\n', {}, 2, /mine.py:2: .*SyntaxError/],
    ['def regroup(cell):\n    cell.evaluate([0])', {}, 1, /mine.py:2\).*1 channels for 5 users/],
    ['def regroup(cell):\n    return cell.gains', {}, 1, /shape \(5, 3\)/],
    ['import os\ndef regroup(cell):\n    os._exit(3)', {}, 1, /t = 0 s: Python ended with exit code 3/],
    [`${BEST}def close():\n    raise OSError("full")`, {}, 1, /mine.py:4\) failed while closing: OSError: full/],
    ['x = 1', {}, 2, /must define regroup/],
    [BEST, { depth: 1 }, 2, /depth/],
    [`OPTIONS = {"depth": 1}\n${CREATE}`, { dept: 1 }, 2, /dept.*depth/],
    [CREATE, { depth: 1 }, 1, /never read its option "depth"/],
  ])('says what is wrong with %j, given %j', async (code, entry, exit, message) => {
    const result = await command(withPolicy(code, entry), RUN);
    expect(result.stderr + result.stdout).toMatch(message);
    expect(result.stderr).not.toMatch(/Traceback|\n +at /);
    expect(result.code).toBe(exit);
  });

  test('is run again when a module or a data file changes, and only then', async () => {
    const head = 'import helper, pathlib\nFILES = ["a.txt"]\nOPTIONS = {"b": pathlib.Path("b.txt")}\n';
    const tail = 'def close():\n    open("log", "a").write("x")\n';
    const folder = withPolicy(head + CREATE + tail, {}, { 'helper.py': '', 'a.txt': '', 'b.txt': '' });
    const counts: number[] = [];
    for (const edit of [{}, {}, { 'helper.py': '#' }, { 'a.txt': '1' }, { 'b.txt': '1' }]) {
      await command(folderWith(edit, folder), RUN);
      counts.push(read(folder, 'log').length);
    }
    expect(counts).toEqual([1, 1, 2, 3, 4]);
  });

  test.each(['SIGKILL', 'SIGINT', 'timeout'] as const)('leaves no process after %s', async (how) => {
    const folder = withPolicy(`import os, subprocess, sys
def regroup(cell):
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"])
    with open("new", "w") as file: file.write(f"{os.getpid()} {child.pid}")
    os.rename("new", "pids")
    while True: pass
`);
    const running = command(folder, how === 'timeout' ? `${RUN} --timeout 3` : RUN);
    await until(() => existsSync(join(folder, 'pids')));
    if (how !== 'timeout') running.child.kill(how);
    expect((await running).code).not.toBe(0);
    const pids = read(folder, 'pids').split(' ').map(Number);
    await expect.poll(() => pids.filter(isRunning), { timeout: 10_000 }).toEqual([]);
  });

  test('from init --python runs at once', async () => {
    const folder = folderWith();
    await command(folder, 'init --python');
    const { code, stderr } = await command(
      folder,
      'run scenario.yaml --out out --strategy policy --replications 1 --no-report',
    );
    expect([code, stderr]).toEqual([0, expect.not.stringContaining('warning')]);
    expect(storedRuns(join(folder, 'out'))).toHaveLength(1);
  });
});

test.skipIf(!TOOLS.numpy)('is shown a cell with every field of its class, and no other', async () => {
  const policy = `import dataclasses
def regroup(cell):
    assert set(vars(cell)) == {field.name for field in dataclasses.fields(cell)}
    return [0] * len(cell.ids)`;
  const folder = folderWith({ 'p.py': policy, 's.json': '{ "users": [{ "rate": 1, "gains": [1e-10] }] }' });
  expect(await command(folder, 'solve s.json --strategy p.py')).toMatchObject({ code: 0 });
});

describe.skipIf(!TOOLS.numpy)('a policy that starts from a built-in', () => {
  const borrowing = (call, edit = 'pass') => `"""Passes
  the cell on.

  More."""
from nomasim import built_in
def create(options, rng):
    inner = ${call}
    def regroup(cell):
        ${edit}
        return inner(cell)
    return regroup\n`;
  const figures = (folder) => readCsv(folder, 'out/runs.csv').map((row) => ({ ...row, strategy: '' }));

  test('gives what the built-in does, in each cell of a network, also as a scheduler', async () => {
    const sim = { power: 'strategy', rates: 'adaptive' };
    const strategies = [
      { use: 'anneal', effort: 0.5 },
      './a.py',
      { use: 'proportional-fair', window: '20 ms', sim },
      { use: './b.py', sim },
    ];
    const folder = folderWith({
      's.yaml': {
        ...study(),
        network: {},
        cell: { channels: 3, power_budget: '30 dBm', margin: 0 },
        users: [{ count: 30, qos: { rate: 0.2 } }],
        strategies,
      },
      'a.py': borrowing('built_in("anneal", effort=0.5)'),
      'b.py': `${borrowing('built_in("proportional-fair", window="20 ms")')}SCHEDULES = True`,
    });
    const { code, stderr } = await command(folder, RUN);
    expect([code, stderr]).toEqual([0, expect.not.stringContaining('edits')]);
    const [anneal, a, fair, b] = figures(folder);
    expect([a, b]).toEqual([anneal, fair]);
    expect(JSON.parse(read(folder, 'out/manifest.json')).plugins[0]).toEqual({
      file: './a.py',
      name: 'a',
      description: 'Passes the cell on.',
    });
  });

  test('can show it other gains, and is refused any other edit and a wrong option', async () => {
    const folder = folderWith({
      's.json': '{ "users": [{ "rate": 1, "gains": [2e-10, 1e-10] }] }',
      'a.py': borrowing('built_in("best-channel")', 'cell.gains[0, 1] *= 3'),
      'c.py': borrowing('built_in("best-channel")', 'cell.max_group_size = 2'),
      'b.py': borrowing('built_in("anneal", efort=2)'),
    });
    const [edited, wrong, limited] = await Promise.all(
      ['a', 'b', 'c'].map((name) => command(folder, `solve s.json --json --strategy ${name}.py`)),
    );
    expect(JSON.parse(edited.stdout).users[0].channel).toBe(1);
    expect([limited.code, limited.stderr]).toEqual([1, expect.stringContaining('sees no edit but')]);
    expect([wrong.code, wrong.stderr]).toEqual([
      1,
      expect.stringMatching(/b.py:10.*anneal.efort.*did you mean "effort"/),
    ]);
  });
});
