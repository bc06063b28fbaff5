import { join } from 'node:path';
import { expect, test } from 'vitest';
import { curveKeys } from '../../src/campaign/curves.js';
import { folderWith, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { plainCell } from '../support/station.js';
import { dbm } from '../support/worked.js';

test.each([
  ['a grid', { x: '1122', k: '1212' }, 'k'],
  ['a key in step with the axis', { x: '123', k: '246' }, ''],
  ['two series that share no place on the axis', { x: '1234', k: '2266' }, 'k'],
  ['drops that grow along the axis', { x: '123', drops: '119' }, ''],
  ['drops that grow along one curve of two', { x: '1212', k: '0055', Drops: '1911' }, 'k'],
  ['drops that are compared', { x: '1122', drops: '1919' }, 'drops'],
])('%s', (_, columns, expected) => {
  const sweep = Object.keys(columns).map((path) => ({ path }));
  const points = [...columns.x].map((_, at) => ({ values: Object.values(columns).map((values) => +values[at]) }));
  expect(
    curveKeys({ manifest: { sweep }, points }, 0)
      .map((key) => sweep[key].path)
      .join(),
  ).toBe(expected);
});

async function run(sweep, level) {
  const report = { crossings: { power_mean_dbm: level } };
  const folder = folderWith({ 's.yaml': plainCell([[1, 1]], { strategies: ['random'], sweep, report }) });
  const { stdout } = await succeed(folder, 'run s.yaml --out o --jobs 1');
  const plotted = readCsv(folder, 'o/figures/sweep-power.csv').map(({ panel, value }) => `${panel}: ${value}`);
  return { out: join(folder, 'o'), stdout, plotted };
}

test(
  'a rate in bit/s is one curve over a swept bandwidth, in the plots and the crossings',
  { tags: 'slow' },
  async () => {
    // R bit/s in B Hz takes B (2^(R / B) - 1) W: 3 and 2 W for 2 bit/s, and 15 and 6 W for 4 bit/s.
    const sweep = { 'cell.channel_bandwidth': [1, 2], 'users.u0.qos.rate': ['2 bit/s', '4 bit/s'] };
    const { out, stdout, plotted } = await run(sweep, (dbm(15) + dbm(6)) / 2);
    expect(readCsv(out, 'crossings.csv').map((row) => [row['users.u0.qos.rate'], row.at])).toEqual([
      ['2 bit/s', ''],
      ['4 bit/s', expect.closeTo(1.5, 9)],
    ]);
    expect(stdout).toContain('with users.u0.qos.rate = 4 bit/s. ');
    expect(plotted.toSorted()).toEqual(
      ['2 bit/s: 1', '2 bit/s: 2', '4 bit/s: 1', '4 bit/s: 2'].map((text) => `users.u0.qos.rate = ${text}`),
    );
    expect(readCsv(out, 'runs.csv').map((row) => row['users.u0.qos.rate'])).toEqual([2, 4, 1, 2]);
  },
);

test('two systems that share no place on the axis are not drawn as one curve', { tags: 'slow' }, async () => {
  const sweep = [
    { 'users.u0.qos.rate': [1, 3], 'users.u0.count': 1 },
    { 'users.u0.qos.rate': [2, 4], 'users.u0.count': 2 },
  ];
  expect((await run(sweep, 35)).plotted).toEqual(
    ['1: 1', '1: 3', '2: 2', '2: 4'].map((text) => `users.u0.count = ${text}`),
  );
});
