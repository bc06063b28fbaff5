import { join } from 'node:path';
import { loadScenario } from 'nomasim';
import { expect, test } from 'vitest';
import { planCampaign } from '../../src/campaign/plan.js';
import { parseQuantity } from '../../src/input/units.js';
import { bundledScenarios } from '../../src/scenario/bundled.js';
import { folderWith, plugin } from '../support/files.js';
import { load, refusal, summaryOf } from '../support/runs.js';

const runsOf = (scenario) => planCampaign(scenario).jobs.map(({ name }) => name);
const BASE = {
  users: [{ name: 'a.b', count: 3, mobility: { model: 'straight', speed: 1 } }],
  strategies: ['random', { use: 'greedy', label: 'g', alpha: 2 }],
};

test.each([
  ['50 ms', 'time', 0.05],
  ['2MIN', 'time', 120],
  [7, 'time', 7],
  ['36 km/h', 'speed', 10],
  ['1.5e-1 Km', 'length', 150],
  ['2 ghz', 'frequency', 2e9],
  ['120 /min', 'perSecond', 2],
  ['\u221230\u00a0dBm', 'power', 1e-6],
  ['250 mW', 'power', 0.25],
  ['64 kbps', 'bitRate', 64_000],
])('%j as %s is %d', (text, kind, expected) => {
  expect(parseQuantity(text, kind).value / expected).toBeCloseTo(1, 14);
});

test("with no keys but the two required, a run is one slot of the paper's cell", async () => {
  const [{ settings, replications }] = (await load(BASE)).points;
  expect([replications, settings.time.duration, settings.time.slot]).toEqual([1, 0.001, 0.001]);
  expect(settings.cell).toMatchObject({
    radius: 500,
    min_distance: 35,
    channels: 20,
    channel_bandwidth: 180e3,
    carrier: 2e9,
    margin: 0,
  });
});

test('a sweep is a product, or a list of products, with its values in the bare unit', async () => {
  const values = async (sweep) => (await load({ ...BASE, sweep })).points.map((point) => point.values);
  expect(await values({ 'cell.power_budget': ['1 W', 'none'], 'users.a.b.mobility.speed': ['36 km/h', 2] })).toEqual([
    [30, 10],
    [30, 2],
    [null, 10],
    [null, 2],
  ]);
  expect(await values([{ 'cell.channels': [1, 2] }, { 'cell.radius': '1 km' }])).toEqual([
    [1, 500],
    [2, 500],
    [20, 1000],
  ]);
});

test("a strategy's own swept option does not rerun the others", async () => {
  expect(runsOf(await load({ ...BASE, sweep: { 'strategies.g.alpha': [1, 2, 3] } }))).toHaveLength(1 + 3);
});

test('overrides go by name, keep the entry of a label, and take a key out of the sweep', async () => {
  const set = { 'users.a.b.count': 9, 'cell.channels': 5, 'strategies.anneal.effort': 2 };
  const { points, warnings } = await load(
    { ...BASE, sweep: { 'cell.channels': [1, 2] } },
    {},
    { strategies: ['g', 'anneal'], set },
  );
  expect(points.map(({ settings }) => [settings.users[0].count, settings.cell.channels])).toEqual([[9, 5]]);
  expect(points[0].entries.map(({ options }) => options)).toMatchObject([{ alpha: 2 }, { effort: 2 }]);
  expect(warnings).toEqual([
    'because of --set cell.channels=5, cell.channels is not swept [overridden]',
    expect.stringContaining('nobody moves'),
  ]);
  expect(await refusal(BASE, {}, { set: { 'cell.radus': 1 } })).toBe(
    '--set cell.radus=1: cell.radus: unknown key "radus"; did you mean "radius"?',
  );
});

test('a change through an alias changes only the place named', async () => {
  const text =
    'users:\n- &a { name: a, count: 1, qos: &q { rate: 1 } }\n- { <<: *a, name: b, qos: *q }\nstrategies: [random]';
  const [{ settings }] = (await load(text, {}, { set: { 'users.b.qos.rate': 2 } })).points;
  expect(settings.users.map(({ count, qos }) => [count, qos.rate])).toEqual([
    [1, 1],
    [1, 2],
  ]);
});

const FILES = {
  'p.ts': plugin('() => (cell) => cell.users.map(() => 0)'),
  'q.ts': plugin('() => (cell) => cell.users.map(() => 1)'),
  t1: '0 50 0',
  t2: '0 90 0',
};
const TRACED = {
  time: { duration: 1 },
  users: [{ name: 'a', trace: { file: 't1', base_station: [0, 0] } }],
  strategies: ['./p.ts', 'greedy'],
};

async function expectResolvedToRunAsItIs(scenario) {
  const again = await loadScenario(join(folderWith({ 'resolved.yaml': scenario.text }), 'resolved.yaml'));
  const keysOf = (loaded) => planCampaign(loaded).manifest.points.map(({ strategies }) => strategies);
  expect(keysOf(again)).toEqual(keysOf(scenario));
}

test.each([
  {},
  { 'users.a.trace.file': ['t2', 't1'] },
  { 'users.a.trace': [{ file: 't2' }, { file: 't1' }] },
  [{ 'users.a.trace.file': 't2' }, { 'cell.channels': 3 }],
  { 'strategies.mine.use': ['random', './q.ts'] },
  { 'radio.path_loss.model': ['uma', 'macro'] },
  { 'radio.fading': ['none', { model: 'rician', k: 3 }] },
  { 'time.epoch': ['0.5 ms', '10 ms'] },
  { 'cell.power_budget': ['1 W'], 'station.power': ['ftpa', 'max-min'] },
  { 'strategies.mine.use': ['./q.ts', './p.ts'] },
  { strategies: [['./q.ts'], ['anneal', './p.ts']] },
  [
    { 'cell.channels': 3, 'strategies.greedy.alpha': 1 },
    { 'radio.csi.error': 0.1, 'cell.margin': 1 },
    { 'users.a.qos.rate': 2 },
  ],
])('the resolved scenario gives the same runs from another folder, with the sweep %j', async (sweep) => {
  await expectResolvedToRunAsItIs(await load({ ...TRACED, sweep }, FILES));
});

test.each(bundledScenarios())(
  'the bundled scenario $name loads without a warning, and says what it asks',
  async ({ name, question }) => {
    const scenario = await loadScenario(name);
    expect([scenario.warnings, question.includes('?')]).toEqual([[], true]);
    await expectResolvedToRunAsItIs(scenario);
  },
);

test("a run's key holds all that decides it and nothing else", async () => {
  const files = { ...FILES, 'p.ts': `import './helper.js';\n${FILES['p.ts']}`, 'helper.ts': '' };
  const keyOf = async (settings = {}, more = {}) =>
    runsOf(await load({ ...TRACED, ...settings }, { ...files, ...more }))[0];
  const key = await keyOf();
  const same = [
    {},
    { name: 'other', replications: 9 },
    { time: { duration: '1000 ms', epoch: 0.1 } },
    { strategies: [{ use: './p.ts', label: 'x' }] },
  ];
  for (const settings of same) expect(await keyOf(settings)).toBe(key);
  const changes = [
    [{ seed: 2 }],
    [{ cell: { margin: 1 } }],
    [{ strategies: [{ use: './p.ts', access: 'oma' }] }],
    [{}, { t1: '0 51 0' }],
    [{}, { 'helper.ts': '1;' }],
    [{}, { 'p.ts': FILES['q.ts'] }],
  ];
  for (const change of changes) expect(await keyOf(...change)).not.toBe(key);
});

test('names and units may be in any letter case', async () => {
  const shouted = await summaryOf(
    'CELL: { Power-Budget: 10 DBM }\nRadio: { Fading: NONE }\nUsers: [{ Count: 9 }]\nStrategies: [Gale_Shapley]',
  );
  expect(shouted).toEqual(
    await summaryOf({
      cell: { power_budget: '10 dBm' },
      radio: { fading: 'none' },
      users: [{ count: 9 }],
      strategies: ['gale-shapley'],
    }),
  );
});
