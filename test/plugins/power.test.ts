import { join } from 'node:path';
import { loadScenario, startEpisode } from 'nomasim';
import { expect, test } from 'vitest';
import { planCampaign } from '../../src/campaign/plan.js';
import { folderWith, plugin, readCsv, ROOT } from '../support/files.js';
import { nomasim, succeed } from '../support/in-process.js';
import { every, load, recordsOf, refusal, summaryOf } from '../support/runs.js';
import { plainCell } from '../support/station.js';

const control = (create, options = '{}', head = '') =>
  `import { definePowerControl, filePath, z } from 'nomasim';${head}\nexport default definePowerControl({ name: 'mine', options: z.object(${options}),\n  create: ${create} });\n`;
const FLAT = control(
  '({ options }) => (slot) => slot.users.map(() => options.watts)',
  '{ watts: z.number().default(0.1) }',
);
const BASE = { time: every('1 ms', '3 ms'), cell: { channels: 2, power_budget: '10 W' }, users: [{ count: 4 }] };
const OWN = { ...BASE, station: { power: './p.ts' } };
const powersOf = async (...args) => (await recordsOf(...args)).slots.map(({ power }) => +power.toPrecision(10));
const jobsOf = (scenario) => planCampaign(scenario).jobs;

test('a plug-in that applies the least-power recursion equals `least`, margin included', async () => {
  const least = control(`() => ({ users }) => {
    const below = [0, 0], powers = new Map();
    for (const user of users.toSorted((a, b) => a.noiseOverGain - b.noiseOverGain)) {
      powers.set(user, user.targetSinr * (user.noiseOverGain + below[user.channel]));
      below[user.channel] += powers.get(user);
    }
    return users.map((user) => powers.get(user));
  }`);
  const cell = { channels: 2, margin: '3 dB' };
  expect(await powersOf({ ...OWN, cell }, {}, { 'p.ts': least })).toEqual(await powersOf({ ...BASE, cell }));
});

test("with order: 'mean', a plug-in's or a strategy's split by mean gain gives what the built-in one does", async () => {
  const split = (order) =>
    control(`() => ({ users }) => users.map(({ meanGain }) => (meanGain > 0.5 ? 20 : 80)), order: ${order}`);
  const files = { 'mean.ts': split("'mean'"), 'plain.ts': split('undefined'), 'odd.ts': split("'average'") };
  const users = [1, 3].map((a) => [a, 1]);
  const scenario = (power) =>
    plainCell(users, {
      drops: 2000,
      cell: { power_budget: '100 W' },
      radio: { fading: 'rayleigh' },
      station: { power },
    });
  const outageOf = async (power, choice) => (await summaryOf(scenario(power), choice, files)).outage;
  const builtIn = await outageOf({ model: 'fixed', order: 'mean' });
  // Each user's outage is 1 - exp(-0.05).
  expect(builtIn).toBeCloseTo(0.0488, 1.7);
  expect(await outageOf('./mean.ts')).toBe(builtIn);
  expect(await outageOf('./plain.ts')).toBeGreaterThan(0.2);
  const strategy = { name: 'split', create: () => () => ({ channels: [0, 0], powers: [20, 80] }) };
  expect(await outageOf('./plain.ts', { strategy, sim: { power: { model: 'strategy', order: 'mean' } } })).toBe(
    builtIn,
  );
  expect(await refusal(scenario('./odd.ts'), files)).toMatch(/odd\.ts: `order` must be 'instant' or 'mean'/);
});

test('a file stands in the sim of simulate and startEpisode, and sees only users with a channel', async () => {
  const sim = { power: { model: './p.ts', watts: 0.5 } };
  expect(await powersOf(BASE, { sim }, { 'p.ts': FLAT })).toEqual([2, 2, 2]);
  const episode = await startEpisode(await load(BASE, { 'p.ts': FLAT }), { sim, access: 'oma' });
  expect(episode.step([0, -1, 0, 1]).power).toBeCloseTo(1.5, 12);
});

test('evaluate disturbs neither the state of create nor that of the module, and no run that of the next', async () => {
  const counting = control(
    '() => { let own = 0; return (slot) => (own++, shared++, slot.users.splice(0).map(() => (own + shared) / 8)); }',
    '{}',
    'let shared = 0;',
  );
  const strategy = { name: 'asks', create: () => (cell) => (cell.evaluate([0, 0, 1, 1]), [0, 0, 1, 1]) };
  expect(await powersOf(OWN, { strategy }, { 'p.ts': counting })).toEqual([1, 2, 3]);
});

test.each([
  ['() => (slot) => slot.users.map(() => -1)', /"mine" \(.*p\.ts\) failed at t = 0 s: it gave user 0 the power -1/],
  ['() => (slot) => (slot.budget = 99, slot.users.map(() => 3))', /12 W, over the budget of 10 W/],
  [
    '() => (slot) => { if (slot.time) throw new Error("no"); return [0, 0, 0, 0]; }',
    /p\.ts:3\) failed at t = 0.001 s: no/,
  ],
  ['() => async () => { throw new Error("no"); }', /it returned a promise/],
  ['async () => () => []', /in create, at t = 0 s: create returned a promise/],
])('%s fails the run', async (create, message) => {
  await expect(recordsOf(OWN, {}, { 'p.ts': control(create) })).rejects.toThrow(message);
});

test.each([
  ['station:\n  power:\n    model: ./p.ts\n    wats: 1', /s\.yaml:6:5: station\.power\.wats: unknown key/],
  ['station: { power: ./s.ts }', /s\.yaml:3.*this is a strategy.*definePowerControl/],
  ['station: { power: ./absent.ts }', /s\.yaml:3.*absent\.ts: no such file/],
  ['station: { power: ./p.py }', /neither a model nor a \.ts or \.js file/],
  ['sweep: { strategies: [[./p.ts]] }', /this is a power control, which goes under "station.power"/],
])('%j is refused', async (text, message) => {
  const files = { 'p.ts': FLAT, 's.ts': plugin('() => () => []') };
  expect(await refusal(`users: [{ count: 2 }]\nstrategies: [random]\n${text}`, files)).toMatch(message);
});

test("a run's key follows the code, the options and their files, but not their place", async () => {
  const code = control('() => () => []', '{ table: filePath(), k: z.number().default(1) }');
  const jobOf = async (files, more = {}) => {
    const strategies = [{ use: 'random', sim: { power: { model: './p.ts', table: 't.txt', ...more } } }];
    return jobsOf(await load({ ...BASE, strategies }, { 'p.ts': code, 't.txt': 'a', ...files }))[0];
  };
  const jobs = [
    await jobOf({}),
    await jobOf({}, { k: 1 }),
    await jobOf({}, { k: 2 }),
    await jobOf({ 't.txt': 'b' }),
    await jobOf({ 'p.ts': `${code};` }),
  ];
  const names = jobs.map(({ name }) => name);
  expect(names.map((name) => names.indexOf(name))).toEqual([0, 0, 2, 3, 4]);
  expect(jobs[0].inputs.map(({ file }) => file.split('/').at(-1))).toEqual(['p.ts', 't.txt']);
});

test.each([
  { sweep: { 'station.power': ['least', './p.ts', { model: './p.ts', watts: 1 }] } },
  { station: { power: 'ftpa' }, sweep: { 'station.power.model': ['ftpa', './p.ts'] } },
  { station: { power: './p.ts' }, sweep: [{ 'station.power': ['ftpa'] }, { 'station.power.watts': [1, 2] }] },
])('the resolved text of %j gives the same runs from another folder', async (more) => {
  const scenario = await load({ ...BASE, ...more }, { 'p.ts': FLAT });
  const again = await loadScenario(join(folderWith({ 's.yaml': scenario.text }), 's.yaml'));
  expect(jobsOf(again).map(({ name }) => name)).toEqual(jobsOf(scenario).map(({ name }) => name));
});

test('workers run a plug-in that --set names', async () => {
  const folder = folderWith({ 's.yaml': { ...BASE, strategies: ['random'] }, 'p.ts': FLAT });
  await succeed(folder, 'run s.yaml --out out --set station.power=./p.ts --set station.power.watts=0.25');
  expect(readCsv(folder, 'out/runs.csv')[0].power_mean_w).toBeCloseTo(1, 9);
});

test.each([
  [`${ROOT}plugins/inversion.ts`, 0, /ok +OMA/],
  ['p.ts --set watts=1', 1, /FAIL +crowded.*60 W, over the budget of 40 W/],
  ['s.ts', 1, /FAIL +one user.*the power -1/],
])('check %s', { tags: 'slow' }, async (words, code, message) => {
  const wrong = plugin('() => ({ users }) => ({ channels: users.map(() => -1), powers: users.map(() => -1) })');
  const result = await nomasim(folderWith({ 'p.ts': FLAT, 's.ts': wrong }), `check ${words}`);
  expect(result).toMatchObject({ code, stdout: expect.stringMatching(message) });
});
