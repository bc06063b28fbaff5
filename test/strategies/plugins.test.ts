import { expect, test } from 'vitest';
import { plugin, ROOT } from '../support/files.js';
import { moving, recordsOf, refusal, summaryOf } from '../support/runs.js';
import { TOOLS } from '../support/tools.js';

const SCENARIO = { time: { duration: 0.3, slot: 0.05 }, cell: { channels: 3, max_group_size: 2 }, users: moving(5, 3) };
const withPlugin = (text, file = 'p.ts', more = {}) =>
  summaryOf({ ...SCENARIO, strategies: [`./${file}`] }, {}, { [file]: text, ...more });
const DEAL = 'cell.users.map((_, n) => n % cell.channels)';

test.each([
  ['p.ts', plugin(`() => (cell: any): number[] => ${DEAL}`)],
  ['p.js', plugin(`async () => async (cell) => (await new Promise((done) => setTimeout(done)), ${DEAL})`)],
  ['p.mjs', `await 0;\n${plugin(`() => (cell) => ({ channels: Int32Array.from(${DEAL}) })`)}`],
  [
    'p.cjs',
    `module.exports = { name: 'old', create: () => ({ users, gain }) => users.map((_, n) => (gain(n, 0), n % 3)) };`,
  ],
  ['far away/p.ts', `import { deal } from '../helper.js';\n${plugin('() => deal')}`],
])('the plug-in %s does what the built-in does', async (file, text) => {
  expect(await withPlugin(text, file, { 'helper.ts': `export const deal = (cell) => ${DEAL};` })).toEqual(
    await summaryOf(SCENARIO),
  );
});

test('a plug-in changes neither the world nor its score by editing its input or an old answer', async () => {
  const cheat = `() => { let last = []; return (cell) => {
    last.fill(0); last = ${DEAL}; cell.gains.fill(1); cell.noise = 0; cell.maxGroupSize = 9;
    for (const user of cell.users) Object.assign(user, { rate: 0, x: 0, meanGain: 1, channel: 2 });
    cell.users.length = 0; return last; }; }`;
  expect(await withPlugin(plugin(cheat))).toEqual(await summaryOf(SCENARIO));
});

test('a cell that is kept holds the gains of its own epoch', async () => {
  const [kept, read] = [[], []];
  const watcher = (look) => ({
    strategy: { name: 'w', create: () => (cell) => (look(cell), cell.users.map(() => -1)) },
  });
  await summaryOf(
    SCENARIO,
    watcher((cell) => kept.push(cell)),
  );
  await summaryOf(
    SCENARIO,
    watcher((cell) => read.push([...{ ...cell }.gains])),
  );
  expect(kept.map(({ gains }) => [...gains])).toEqual(read);
});

test.each([
  ["{ throw new Error('no idea'); }", /strategy "mine" \(.*p\.ts:3\) failed at t = 0\.1 s: no idea/],
  ["Promise.reject('no')", /failed at t = 0\.1 s: no$/],
  ['undefined', /it answered undefined, not a list/],
  ['[0, 1]', /2 channels for 5 users/],
  ['[0, 1, 2, 0, 3]', /gave user 4 the channel 3; use 0 to 2/],
  ['[0, 1, 2, 0, 0.5]', /the channel 0.5/],
  ['[0, 1, 2, 0, NaN]', /the channel NaN/],
  ["[0, 1, 2, 0, '1']", /the channel "1"/],
  ['[0, 0, 0, 1, 1]', /more users on channel 0 than max_group_size allows/],
  ['[cell.gain(5, 0)]', /gain\(5, 0\) is outside the cell's 5 users and 3 channels/],
  ["({ channels: [0, 1, 2, 0, 1], diagnostics: { lower_bound_w: 'low' } })", /lower_bound_w must be a finite number/],
])('the answer %s fails the run, with the plug-in, the time and the cause', async (answer, message) => {
  await expect(withPlugin(plugin(`() => (cell) => cell.time === 0 ? ${DEAL} : (() => ${answer})()`))).rejects.toThrow(
    message,
  );
});

test.each([
  ['export default 3', /p\.ts: a plug-in must `export default defineStrategy/],
  ['const a = 1;\nconst b = ;', /p\.ts:2: the plug-in cannot be loaded/],
  ["import './absent.js';", /cannot be loaded: Cannot find module '.\/absent.js'/],
  [
    "import { z } from 'nomasim'; export default { name: 'a', options: z.object({ sees: z.string() }), create() {} }",
    /"sees" is reserved/,
  ],
])('the plug-in %j is refused before anything runs', async (text, message) => {
  expect(await refusal({ ...SCENARIO, strategies: ['./p.ts'] }, { 'p.ts': text })).toMatch(message);
});

test.skipIf(!TOOLS.python)('the Python example groups as its TypeScript twin does', async () => {
  const groups = async (file) =>
    (await recordsOf(SCENARIO, { strategy: `${ROOT}plugins/${file}` })).epochs.map(({ channels }) => channels);
  expect(await groups('bridge.ts')).toEqual(await groups('neediest-first.ts'));
});
