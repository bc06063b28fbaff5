import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { loadPlugin } from '../../src/plugins/load.js';
import { folderWith, read, ROOT } from '../support/files.js';
import { summaryOf } from '../support/runs.js';

/** The value of an expression in a plug-in, at each of two loads. */
async function twice(head, expression, files) {
  const text = `${head}\nexport default { name: 'p', create: async () => ${expression} };`;
  const file = join(folderWith({ ...files, 'p.ts': text }), 'p.ts');
  const once = async () => (await loadPlugin(file)).plugin.create();
  return [await once(), await once()];
}

const ES = 'export default { n: 0 };';
const COMMON = 'module.exports = { n: 0 };';
const HELPERS = [
  ['h.mjs', ES],
  ['h.mjs', `await 0; ${ES}`],
  ['h.js', `await 0; ${ES}`],
  ['h.js', COMMON],
  ['h.cjs', COMMON],
  ['h.cjs', "module.exports = require('./deep.cjs');"],
  ['h.cjs', "module.exports = require('./deep.mjs').default;"],
  ['h.ts', ES],
  ['h.ts', "export { default } from './deep.mjs'; await 0;"],
  ['h.json', '{ "n": 0 }'],
];
test.each(HELPERS)('the helper %s (%s) is shared within a load, and fresh at the next', async (name, text) => {
  const files = { [name]: text, 'deep.cjs': COMMON, 'deep.mjs': `import os from 'node:os'; os.type(); ${ES}` };
  const later = `(await import('./h' + '${name.slice(1)}')).default.n++`;
  for (const head of [`import h from './${name}';`, `import h from './${name}'; await 0;`])
    expect((await twice(head, `[h.n++, ${later}]`, files)).flat()).toEqual([0, 1, 0, 1]);
  expect(await twice('', later, files)).toEqual([0, 0]);
});

test("default and named imports of Node's modules and of packages work", async () => {
  const head = `import path from 'node:path'; import os from 'os'; import add, { two } from 'common';
    import compiled from 'compiled'; import es from 'es';`;
  const [seen] = await twice(
    head,
    "[path.basename('a/b'), typeof os.type, add(two), compiled.default(), compiled(), es]",
    {
      'node_modules/common/index.js': 'module.exports = Object.assign((n) => n + 1, { two: 2 });',
      'node_modules/compiled/index.js': 'exports.__esModule = true; exports.default = () => 4;',
      'node_modules/es/package.json': '{ "type": "module", "exports": "./i.js" }',
      'node_modules/es/i.js': 'export default await 5;',
    },
  );
  expect(seen).toEqual(['b', 'function', 3, 4, 4, 5]);
});

test('helpers that import each other load, even both at once', async () => {
  const files = {
    'a.mjs': "import { b } from './b.mjs'; export const one = 1; export const a = () => b();",
    'b.mjs': "import { one } from './a.mjs'; await 0; export const b = () => one;",
  };
  expect(await twice('', "(await Promise.all([import('./a.mjs'), import('./b.mjs')]))[0].a()", files)).toEqual([1, 1]);
});

function bridged(script, name = 'policy.sh') {
  const folder = folderWith({ [name]: `#!/bin/sh\ncd "$(dirname "$0")"\n${script}\n` });
  chmodSync(join(folder, name), 0o755);
  const strategies = [{ use: `${ROOT}plugins/bridge.ts`, program: join(folder, name) }];
  return { folder, run: () => summaryOf({ users: [{ count: 1 }], strategies }) };
}
const ANSWERS = 'while read cell; do echo [0]; done';

test('the bridge waits for a program that is saving', { tags: 'slow' }, async () => {
  const { folder, run } = bridged(`${ANSWERS}; sleep 1.3; echo whole > model`);
  await run();
  expect(read(folder, 'model')).toBe('whole\n');
});

test.each([
  [`${ANSWERS}; echo disk full >&2; exit 4`, /while closing: policy.sh ended with exit code 4: disk full/],
  ['read cell; echo [99]; sleep 600', /the channel 99/],
])('the bridged program %j fails its run', { tags: 'slow' }, async (script, message) => {
  await expect(bridged(script).run()).rejects.toThrow(message);
});

test('a process that keeps the pipes open does not hold the bridge', { tags: 'slow' }, async () => {
  const leave = `const child = require('child_process').spawn('sleep', ['600'], { detached: true, stdio: 'inherit' });
    child.unref(); require('fs').writeFileSync('id', String(child.pid));`;
  const { folder, run } = bridged(`${ANSWERS}; "${process.execPath}" -e "${leave}"`);
  await run();
  expect(process.kill(Number(read(folder, 'id')))).toBe(true);
});

test('the bridge passes over a python3 that is not Python', async () => {
  const scripts = { python3: 'exit 49', python: `[ "$1" = --version ] && echo Python 3.12.0 && exit; ${ANSWERS}` };
  const bin = folderWith(
    Object.fromEntries(Object.entries(scripts).map(([name, text]) => [name, `#!/bin/sh\n${text}\n`])),
  );
  for (const name of Object.keys(scripts)) chmodSync(join(bin, name), 0o755);
  vi.stubEnv('PATH', bin);
  await expect(bridged('', 'policy.py').run().finally(vi.unstubAllEnvs)).resolves.toBeDefined();
});
