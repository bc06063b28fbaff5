/** @module-tag slow */
import { realpathSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { withWatchedInputs } from '../../src/campaign/watch.js';
import { digestOfBytes } from '../../src/common/digest.js';
import { pythonImports } from '../../src/input/python.js';
import { nomasim, storedRuns, succeed } from '../support/command.js';
import { folderWith, plugin, read, readCsv, ROOT } from '../support/files.js';
import { TOOLS } from '../support/tools.js';

const RUN = 'run s.yaml --no-report --jobs 1 --out o';

test.each([3, 3 << 20])('a change to an input of %i bytes fails the run, even one that is undone', async (size) => {
  const file = join(folderWith(), 'data');
  const write = async (letter) => {
    await sleep(20);
    writeFileSync(file, letter.repeat(size));
    utimesSync(file, 1000, 1000);
  };
  const watched = (run) => withWatchedInputs([{ file, digest: digestOfBytes('a'.repeat(size)) }], run);
  await write('a');
  expect(await watched(async () => 1)).toBe(1);
  await expect(watched(() => write('b'))).rejects.toThrow('data was edited');
  await expect(watched(() => write('a'))).rejects.toThrow('data was edited');
  await write('a');
  await expect(watched(() => write('b').then(() => write('a')))).rejects.toThrow('data was edited');
  expect(await watched(async () => 2)).toBe(2);
  await expect(watched(async () => rmSync(file))).rejects.toThrow('can no longer be read');
});

test("a run that edits its plug-in's helper is not stored", async () => {
  const folder = folderWith({
    's.yaml': { users: [{ count: 2 }], strategies: ['./p.ts'] },
    'h.ts': '',
    'p.ts': `import './h.ts';\nimport { writeFileSync } from 'node:fs';\n${plugin("() => (cell) => { writeFileSync('h.ts', ' '); return cell.users.map(() => 0); }")}`,
  });
  expect(await nomasim(folder, RUN)).toMatchObject({ code: 1, stderr: expect.stringContaining('h.ts was edited') });
  expect(storedRuns(join(folder, 'o'))).toEqual([]);
});

test("a Python script's imports are followed through its own folder", () => {
  const sources = {
    'a.py': 'import main\nif True: import deep',
    'b.py': '',
    'deep.py': 'importlib.import_module("called")',
    'called.py': '',
    'pkg/__init__.py': 'from . import one',
    'pkg/one.py': 'from .sub.two import x',
    'pkg/sub/two.py': 'from ..three import *',
    'pkg/three.py': '',
    'pkg/four.py': '',
    'pkg/five.py': '',
    'star/any.py': '',
  };
  const main =
    'import os, a as x, \\\r\n  b\r\nfrom pkg import (  # both (of them)\n  four as f,\n  five,\n)\nfrom star import *\n# import unused\n';
  const folder = realpathSync(folderWith({ ...sources, 'main.py': main, 'unused.py': '', 'pkg/unused.py': '' }));
  const found = pythonImports(join(folder, 'main.py')).map((file) => relative(folder, file));
  expect(found.sort()).toEqual(Object.keys(sources).sort());
});

test.skipIf(!TOOLS.python)("an edit to a policy's module is run, though its size and mtime stay", async () => {
  const folder = folderWith({
    's.yaml': { cell: { channels: 4 }, users: [{ count: 8 }], strategies: [{ use: './bridge.ts', program: './p.py' }] },
    'bridge.ts': read(ROOT, 'plugins/bridge.ts'),
    'p.py':
      'import json, sys\nsys.dont_write_bytecode = False\nfrom rule import N\nfor line in sys.stdin:\n  print(json.dumps([k % N for k in range(8)]))\n',
  });
  const powerWith = async (channels) => {
    folderWith({ 'rule.py': `N = ${channels}\n` }, folder);
    utimesSync(join(folder, 'rule.py'), 1000, 1000);
    await succeed(folder, RUN);
    return readCsv(folder, 'o/runs.csv')[0].power_mean_w;
  };
  expect(await powerWith(1)).toBeGreaterThan(await powerWith(4));
});
