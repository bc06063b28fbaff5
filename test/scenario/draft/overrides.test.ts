import { join } from 'node:path';
import { loadScenario } from 'nomasim';
import { expect, test } from 'vitest';
import { overridesOf } from '../../../src/cli/flags.js';
import { withValue } from '../../../src/scenario/draft/paths.js';
import { MODEL_KEYS } from '../../../src/scenario/reference.js';
import { pointTitle } from '../../../src/scenario/sweep/titles.js';
import { folderWith } from '../../support/files.js';
import { load, refusal } from '../../support/runs.js';

const BASE = { users: [{ name: 'a', count: 3 }], strategies: ['anneal', 'greedy'] };
const titles = (scenario) => scenario.points.map(({ values }) => pointTitle(scenario, values));
// The resolved scenario names its power control.
const runs = ({ points }) =>
  points.map(({ settings, entries }) => [settings, entries.map((entry) => ({ ...entry, hasDefaultPower: null }))]);
const LOS = ['uma', 'umi'].map((model) => ({ model, los: true }));
const named = (name, count) => ({ name, count });

test.each([
  [{ 'radio.path_loss': ['uma', 'umi'] }, ['radio.path_loss.los=true'], { 'radio.path_loss': LOS }],
  [{ 'Radio.Path-Loss': ['uma', 'umi'] }, ['radio.path_loss.LOS=true'], { 'radio.path_loss': LOS }],
  [{}, ['radio.path_loss.los=true', 'sweep.radio.path_loss=[uma, umi]'], { 'radio.path_loss': LOS }],
  [{}, ['radio.path_loss.los=true', 'sweep={radio.path_loss: [uma, umi]}'], { 'radio.path_loss': LOS }],
  [{}, ['radio.path_loss.los=true', 'radio.path_loss=uma'], { 'radio.path_loss': LOS[0] }],
  [{ 'users.0.count': [1, 2] }, ['users.a.count=7'], { 'users.a.count': 7 }],
  [{ 'users.A.count': [1, 2] }, ['users.0.count=7'], { 'users.a.count': 7 }],
  [{ 'users.a.count': [1, 2] }, ['sweep.users.0.count=[7, 8]'], { 'users.a.count': [7, 8] }],
  [
    { users: [[named('b', 1)], [named('c', 1), named('b', 2)]] },
    ['users.b.count=7'],
    { users: [[named('b', 7)], [named('c', 1), named('b', 7)]] },
  ],
  [
    [{ 'radio.path_loss': 'umi' }, { 'cell.channels': 2 }],
    ['radio.path_loss.model=uma', 'radio.path_loss.los=true'],
    [{ 'radio.path_loss': LOS[0] }, { 'cell.channels': 2, 'radio.path_loss': LOS[0] }],
  ],
])('the sweep %j with --set %j is the sweep %j, and is stored as such', async (sweep, set, meant) => {
  const scenario = await load({ ...BASE, sweep }, {}, overridesOf({ set }));
  const expected = runs(await load({ ...BASE, sweep: meant }));
  expect(runs(scenario)).toEqual(expected);
  expect(runs(await loadScenario(join(folderWith({ 's.yaml': scenario.text }), 's.yaml')))).toEqual(expected);
});

test.each([
  ['cell.channels=2', 'cell.channels=3'],
  ['users.0.count=2', 'users.a.count=3'],
  ['cell.channels=2', 'sweep.cell.channels=3'],
  ['sweep.cell.channels=2', 'sweep.Cell.channels=3'],
])('--set %s gives way to --set %s with a warning', async (...set) => {
  expect((await load(BASE, {}, overridesOf({ set }))).warnings).toEqual([
    `--set ${set[1]} replaces --set ${set[0]} [overridden]`,
  ]);
});

test('what cannot hold is refused', async () => {
  expect(await refusal({ ...BASE, sweep: { 'users.a.count': [1, 2], 'users.0.count': [3, 4] } })).toMatch(
    /s.yaml:\d+:\d+: the sweep's users.0.count and users.a.count set the same key/,
  );
  expect(await refusal({ ...BASE, sweep: { users: [[named('b', 1)]] } }, {}, { set: { 'users.a.count': 2 } })).toMatch(
    /--set users.a.count=2: the sweep replaces users/,
  );
});

test('a key swept by position follows its entry through --strategy', async () => {
  const scenario = { ...BASE, sweep: { 'strategies.1.alpha': [1, 2] } };
  const { points } = await load(scenario, {}, { strategies: ['greedy', 'anneal'] });
  expect(points.map(({ entries }) => entries[0].options.alpha)).toEqual([1, 2]);
  expect((await load(scenario, {}, { strategies: ['anneal'] })).points).toHaveLength(1);
});

test.each([
  ['strategies.anneal.move_cost', [0, '1 mW', '10 mW', '0 dBm', 0], ['0', '1 mW', '10 mW']],
  ['strategies.anneal.move_cost', [0, '10 mW'], ['0', '10 mW']],
  ['cell.power_budget', ['1 W', '30 dBm', 'none'], ['30 dBm', 'none']],
  ['cell.radius', [500.0001, 500.0002, '0.5000001 km'], ['500.0001 m', '500.0002 m']],
])('the sweep of %s over %j has the points %j', async (key, values, shown) => {
  expect(titles(await load({ ...BASE, sweep: { [key]: values } }))).toEqual(shown.map((text) => `${key} = ${text}`));
});

test('a column follows a named entry to its position at each point', async () => {
  const users = [
    [named('a', 1), named('b', 1)],
    [named('b', 1), named('a', 1)],
  ];
  const { points } = await load({ ...BASE, sweep: { users, 'users.a.count': [4, 5] } });
  expect(points.map(({ values }) => values[1])).toEqual([4, 5, 4, 5]);
});

test.each(Object.keys(MODEL_KEYS))('an option that is set under %s keeps the model that a bare word names', (path) => {
  const key = path.split('.').at(-1);
  expect(withValue({ [key]: 'mine' }, [key, 'option'], 1)).toEqual({ [key]: { model: 'mine', option: 1 } });
});
