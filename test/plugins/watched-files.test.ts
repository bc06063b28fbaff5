import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadScenario } from 'nomasim';
import { expect, test } from 'vitest';
import { planCampaign } from '../../src/campaign/plan.js';
import { folderWith } from '../support/files.js';

/** Whether the run's key changes with the file `edited`, which the plug-in in lib/pol reaches in some way. */
async function noticed(edited, { head = '', body = '0', options = 'z.object({})', entry = {} }) {
  const folder = folderWith();
  const plugin = `import { defineStrategy, filePath, z } from 'nomasim';
import { createRequire } from 'node:module';
${head.replace('FOLDER', pathToFileURL(folder).href)}
export default defineStrategy({ name: 'p', options: ${options}, create: async () => (${body}, () => []) });`;
  const scenario = { users: [{ count: 1 }], strategies: [{ use: './lib/pol/p.ts', ...entry }] };
  folderWith(
    { 's.yaml': scenario, 'lib/pol/p.ts': plugin, 'lib/pol/far.ts': "export default () => import('..');" },
    folder,
  );
  const loadWith = (text) => {
    folderWith({ 'lib/index.ts': '0', 'lib/k.json': '0', [edited]: text }, folder);
    return loadScenario(join(folder, 's.yaml'));
  };
  const [before, after] = [await loadWith('1'), await loadWith('3')];
  const [one, other] = [before, after].map((loaded) => planCampaign(loaded).jobs[0]);
  const isWatched = one.inputs.some(({ file }) => file === join(folder, edited));
  expect(isWatched).toBe(one.name !== other.name);
  return { isWatched, warnings: before.warnings };
}

const WATCHED = { isWatched: true, warnings: [] };

test.each([
  ['lib/index.ts', { head: "import '..';" }],
  ['lib/index.ts', { head: "import 'FOLDER/lib/index.ts';" }],
  ['lib/index.ts', { head: "await import('../' + 'index.ts');" }],
  ['lib/index.ts', { head: "await import(`./${'far'}.ts`);" }],
  ['lib/index.ts', { body: "await import(new URL('../index.ts', import.meta.url))" }],
  ['lib/index.ts', { body: "await import(/* later */ // and lazily\n '../index.ts')" }],
  ['lib/k.json', { body: "createRequire(import.meta.url)('../k.json')" }],
  ['lib/k.json', { head: 'const load = createRequire(import.meta.url);', body: "load('../k.json')" }],
])('%s is watched through %j', async (edited, plugin) => {
  expect(await noticed(edited, plugin)).toEqual(WATCHED);
});

test('a path that is only written to is not watched', async () => {
  const head = "const log = new URL('../k.json', import.meta.url);";
  expect(await noticed('lib/k.json', { head })).toEqual({ isWatched: false, warnings: [] });
});

const FILE = './lib/k.json';

test.each([
  [`z.object({ f: filePath().default('${FILE}').transform((file) => [file]) })`, {}],
  [`z.object({ f: filePath().default('${FILE}').optional() })`, {}],
  [`z.object({ f: filePath().prefault('${FILE}').nullable() })`, {}],
  [`z.object({ f: z.array(filePath()).default(['${FILE}']).readonly() })`, {}],
  ["z.object({ f: filePath().endsWith('.json').refine(Boolean).describe('Weights') })", { f: FILE }],
  ['z.object({ f: filePath() }).and(z.object({ n: z.number().default(1) }))', { f: FILE }],
  ['z.object({}).catchall(filePath())', { any: FILE }],
  ['z.object({ f: z.record(z.string(), z.tuple([filePath()])) })', { f: { a: [FILE] } }],
])('the file in %s is watched', async (options, entry) => {
  expect(await noticed('lib/k.json', { options, entry })).toEqual(WATCHED);
});

test.each([
  ['z.object({ f: z.preprocess(String, filePath()) })', { f: FILE }],
  ['z.object({ f: z.lazy(() => filePath()) })', { f: FILE }],
  ['z.object({ f: z.tuple([], filePath()) })', { f: [FILE] }],
  [`z.object({ f: filePath().catch('${FILE}') })`, {}],
  [`z.object({ f: filePath().transform((file) => [file]).default(['${FILE}']) })`, {}],
])('the file in %s cannot be seen, and is refused', async (options, entry) => {
  await expect(noticed('lib/k.json', { options, entry })).rejects.toThrow(
    'the plug-in "p" has a filePath() where it cannot be seen',
  );
});

test('options that refer to themselves are read', async () => {
  const head =
    'const tree = () => z.lazy(() => z.array(tree())); const node = z.object({ get next() { return node.optional(); } });';
  const plugin = { head, options: 'z.object({ tree: tree(), node })', entry: { tree: [[]], node: { next: {} } } };
  expect(await noticed('lib/k.json', plugin)).toEqual({ isWatched: false, warnings: [] });
});
