import { join } from 'node:path';
import { loadScenario, simulate } from 'nomasim';
import { lastValueFrom } from 'rxjs';
import { expect, test } from 'vitest';
import { folderWith } from '../../support/files.js';
import { load, moving, refusal } from '../../support/runs.js';

const TWO = [
  { use: 'hungarian', label: 'A' },
  { use: 'hungarian', label: 'B' },
];
const BASE = { cell: { power_budget: '1 W' }, users: [{ count: 2 }], strategies: TWO };
const LEAST = { model: 'least', margin: 5, channel_limit: 0.1 };
const station = { power: { ...LEAST, channel_limit: '0.1 W' } };
const B = 'strategies.B.sim.power';
const powersOfB = ({ points }) => points.map(({ entries }) => entries[1].station.power);

test('an entry that is given a limit which never binds keeps its outage target, and so its figures', async () => {
  const scenario = await load({
    time: { duration: '0.3 s', warmup: '0.1 s', epoch: '20 ms' },
    cell: { channels: 4, power_budget: '46 dBm' },
    radio: { csi: { delay: '1 ms', error: 0.001 } },
    station: { predictor: 'wiener', power: { model: 'least', outage: '1 %' } },
    users: moving(8, '4 m/s', { qos: { rate: 1 } }),
    strategies: TWO,
    sweep: { [`${B}.channel_limit`]: ['46 dBm'] },
  });
  const [a, b] = await Promise.all(
    ['A', 'B'].map((strategy) => lastValueFrom(simulate(scenario, { strategy }).summary$)),
  );
  expect(b).toEqual(a);
  expect(b.power_mean_w).toBeGreaterThan(0);
});

test.each([
  ['a sweep', { sweep: { [`${B}.margin`]: [1, 2] } }, {}, [1, 2].map((margin) => ({ ...LEAST, margin }))],
  ['--set', {}, { [`${B}.Margin`]: 1 }, [{ ...LEAST, margin: 1 }]],
  [
    '--set before one to the station',
    {},
    { [`${B}.margin`]: 1, 'station.power.channel_limit': '2 W' },
    [{ margin: 1, channel_limit: 2 }],
  ],
  ...[
    ['a sweep beside one of the station', { [`${B}.margin`]: [1] }, {}],
    ['--set beside a sweep of the station', {}, { [`${B}.margin`]: 1 }],
    ['--set under a sweep of the sim', { 'strategies.B.sim': [{ rounds: 2 }] }, { [`${B}.margin`]: 1 }],
  ].map(([title, sweep, set]) => [
    title,
    { sweep: { ...sweep, 'station.power.channel_limit': ['2 W', '3 W'] } },
    set,
    [2, 3].map((channel_limit) => ({ margin: 1, channel_limit })),
  ]),
  [
    '--set beside a sweep of whole stations',
    { sweep: { station: [station, {}] } },
    { [`${B}.margin`]: 1 },
    [{ margin: 1, channel_limit: 0.1 }, expect.not.objectContaining({ channel_limit: 0.1 })],
  ],
  ['a sweep of the model', { sweep: { [`${B}.model`]: ['least', 'max-min'] } }, {}, [LEAST, { model: 'max-min' }]],
  [
    'a sweep, with a model that is only named',
    { station: { power: 'ftpa' }, sweep: { [`${B}.decay`]: [1] } },
    {},
    [{ model: 'ftpa', decay: 1 }],
  ],
  [
    'a sweep, with the default model',
    { station: { power: { margin: 5 } }, sweep: { [`${B}.model`]: ['least'] } },
    {},
    [{ margin: 5 }],
  ],
])('a path from %s changes one option, in the resolved scenario too', async (_, more, set, expected) => {
  const scenario = await load({ ...BASE, station, ...more }, {}, { set });
  expect(powersOfB(scenario)).toMatchObject(expected);
  const again = await loadScenario(join(folderWith({ 's.yaml': scenario.text }), 's.yaml'));
  expect(powersOfB(again)).toEqual(powersOfB(scenario));
});

test("a key that the entry writes itself replaces the station's, unless it is based on it", async () => {
  const withOwn = (power) => ({ ...BASE, station, strategies: [TWO[0], { ...TWO[1], sim: { power } }] });
  expect(powersOfB(await load(withOwn({ margin: 1 })))).toEqual(
    powersOfB(await load({ ...BASE, station: { power: { margin: 1 } } })),
  );
  expect(powersOfB(await load(withOwn({ based_on: 'station', margin: 1 })))).toMatchObject([{ ...LEAST, margin: 1 }]);
  expect(await refusal(withOwn({ based_on: 'A' }))).toContain('based_on: can only be "station"');
});

test('a point that leaves the entry alone shows the inherited value, and is one with an equal swept point', async () => {
  const sweep = [{ [`${B}.margin`]: [1, 5] }, { 'cell.channels': [2, 3] }];
  const { points } = await load({ ...BASE, cell: { channels: 2 }, station, sweep });
  expect(points.map(({ values }) => values)).toEqual([
    [1, 2],
    [5, 2],
    [5, 3],
  ]);
});
