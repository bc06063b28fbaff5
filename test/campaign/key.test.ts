import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runKey, worldDigest } from '../../src/campaign/keys.js';
import { planCampaign } from '../../src/campaign/plan.js';
import { simulatorDigest, sourceDigest } from '../../src/common/code-digest.js';
import { loadScenario } from '../../src/scenario/load.js';
import { folderWith } from '../support/files.js';

const READER = `import { defineStrategy, filePath, z } from 'nomasim';
import './helper.ts';
export default defineStrategy({ name: 'reader', options: z.object({ data: filePath(), n: z.number().default(1) }), create: () => () => [] });`;
const FILES = { 'p.ts': READER, 'helper.ts': '', 'a.py': 'import b', 'b.py': '', 'c.py': 'import b' };

/** Each scenario lies in a folder of its own. */
function load({ entry = {}, files = {}, ...rest } = {}) {
  const scenario = { users: [{ count: 2 }], strategies: [{ use: './p.ts', data: './a.py', ...entry }], ...rest };
  return loadScenario(join(folderWith({ ...FILES, ...files, 's.yaml': scenario }), 's.yaml'));
}
const keyOf = async (changes) => planCampaign(await load(changes)).manifest.points[0].strategies[0].key;

test.each([
  ['sees', { entry: { sees: 'mean' } }],
  ['access', { entry: { access: 'oma' } }],
  ['an option', { entry: { n: 2 } }],
  ["a file's contents", { files: { 'a.py': 'import b # new' } }],
  ['what a Python file imports', { files: { 'b.py': 'x = 1' } }],
  ['what a plug-in imports', { files: { 'helper.ts': 'export const x = 1;' } }],
  ['the seed', { seed: 7 }],
  ['the users', { users: [{ count: 3 }] }],
])('the key changes with %s', async (_, changes) => {
  expect(await keyOf(changes)).not.toBe(await keyOf());
});

test('the key does not change with labels, names, paths or the number of replications', async () => {
  const key = await keyOf({ name: 'other', replications: 3, entry: { label: 'other', data: './c.py' } });
  expect(key).toBe(await keyOf());
  expect(key).toMatch(/^[0-9a-f]{20}$/);
});

test('two built-ins have different keys', async () => {
  expect(await keyOf({ strategies: ['random'] })).not.toBe(await keyOf({ strategies: ['round-robin'] }));
});

test("a trace counts by its motion, and not by its file's name", async () => {
  const traced = (file, x, id = 'a') =>
    keyOf({
      time: { duration: 1 },
      users: [{ trace: { file, base_station: [0, 0] } }],
      files: { [file]: `time,id,x,y\n0,${id},50,0\n1,${id},${x},0\n` },
    });
  const key = await traced('a.csv', 60);
  expect(await traced('b.csv', 60)).toBe(key);
  expect(await traced('a.csv', 61)).not.toBe(key);
  expect(await traced('a.csv', 60, 'b')).not.toBe(key);
});

test("the key changes with the simulator's code", async () => {
  const [{ settings, entries }] = (await load()).points;
  expect(runKey(simulatorDigest(), worldDigest(settings), entries[0])).toBe(await keyOf());
  expect(runKey('other code', worldDigest(settings), entries[0])).not.toBe(await keyOf());
});

test("the code's digest covers what decides results, whatever its place and line endings", () => {
  const digest = (changes) =>
    sourceDigest(
      folderWith({
        'package.json': '{"dependencies":{"seedrandom":"*","vega":"*"}}',
        'asconfig.json': '{}',
        'node_modules/seedrandom/package.json': '{"version":"1"}',
        'node_modules/vega/package.json': '{"version":"1"}',
        'src/noma/a.ts': 'a\nb\n',
        ...changes,
      }),
    );
  const changes = (file, text = '{"version":"2"}') => digest({ [file]: text }) !== digest();
  for (const file of [
    'src/noma/a.ts',
    'src/x/kernel/index.ts',
    'asconfig.json',
    'node_modules/seedrandom/package.json',
  ])
    expect(changes(file), file).toBe(true);
  for (const file of ['src/cli/a.ts', 'src/report/a.ts', 'src/noma/.#a.ts', 'node_modules/vega/package.json'])
    expect(changes(file), file).toBe(false);
  expect(changes('src/noma/a.ts', 'a\r\nb\r\n')).toBe(false);
});
