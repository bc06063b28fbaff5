// The bytes that some short scenarios store. A change that is meant to alter no result must leave them as they are.
import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { RUNTIME } from '../../src/common/package-info.js';
import { MAIN, start } from '../support/command.js';
import { folderWith, read, readCsv, ROOT } from '../support/files.js';
import { gainTable } from '../support/gain-files.js';
import { TOOLS } from '../support/tools.js';
import { range } from '../support/twins.js';

/** Another engine's arithmetic differs in the last digit. */
const ENGINE = 'V8 11.3, linux x64';
const SCENARIOS = parse(read(ROOT, 'test/pinned/scenarios.yaml'));
const COPIED = [
  ...['errands', 'hata', 'inversion', 'sticky'].map((name) => `plugins/${name}.ts`),
  'scenarios/crossroads.csv',
  'templates/policy.py',
  'test/pinned/witness.py',
  'test/pinned/witness.ts',
];
const rays = range(40).map((t) =>
  range(3).map((n) => range(2).map((g) => (1 + ((7 * t + 5 * n + 3 * g) % 11)) / 1e13)),
);
const FILES = {
  ...Object.fromEntries(COPIED.map((file) => [basename(file), read(ROOT, file)])),
  'rays.csv': gainTable(rays),
};
/** These hold wall times, or keys, which change with the code. */
const UNPINNED = ['timing.csv', 'index.csv', 'manifest.json', 'run.json'];

/** A digest for each table, and for each kind of file over all runs. */
function digestsIn(out) {
  const hashes = {};
  for (const folder of ['.', ...readCsv(out, 'index.csv').map((run) => run.folder)]) {
    for (const file of readdirSync(join(out, folder)).sort()) {
      if (!/\.(csv|json)$/.test(file) || UNPINNED.includes(file)) continue;
      (hashes[folder === '.' ? file : `runs/${file}`] ??= createHash('sha256')).update(read(out, folder, file));
    }
  }
  return Object.fromEntries(Object.entries(hashes).map(([file, hash]) => [file, hash.digest('hex').slice(0, 16)]));
}

test.for(Object.keys(SCENARIOS))('%s', async (name, { skip }) => {
  skip(RUNTIME.engine !== ENGINE, `the bytes are those of ${ENGINE}`);
  skip(name.startsWith('python') && !TOOLS.numpy, 'it needs numpy');
  const folder = folderWith({ ...FILES, 's.yaml': SCENARIOS[name] });
  const command = [process.execPath, MAIN, 'run', 's.yaml', '--out', 'out', '--no-report', '--jobs', '1'];
  const { code, stderr } = await start(folder, command, { NOMASIM_PYTHON: TOOLS.numpy });
  expect(code, stderr).toBe(0);
  expect(digestsIn(join(folder, 'out'))).toMatchSnapshot();
});
