import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { widthsOf } from '../../src/campaign/precision/widths.js';
import { readResults } from '../../src/campaign/results.js';
import { readManifest } from '../../src/campaign/store/manifest.js';
import { caveats } from '../../src/report/caveats.js';
import { tablesOf } from '../../src/campaign/tables.js';
import { methods } from '../../src/report/methods/methods.js';
import { scenesOf } from '../../src/report/replay.js';
import { cellsOf, columnsOf, tableNotes } from '../../src/report/table.js';
import { verdict } from '../../src/report/verdict.js';
import { folderWith, read, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { every } from '../support/runs.js';
import { plainCell } from '../support/station.js';
import { storedCampaign } from '../support/stored.js';

// On two channels of 3 W, 1 bit/s at the QoS rate and 2 at the adaptive one. The files take 4 and 8 slots, or 2 and 4.
const file = (bits) => ({ traffic: { model: 'download', size: `${bits} bit` } });
const scenario = plainCell(
  [
    [1, 1, file(4)],
    [1, 1, file(8)],
  ],
  {
    replications: 2,
    time: every(1, 10),
    cell: { channels: 2, power_budget: '6 W' },
    station: { power: 'ftpa' },
    strategies: [
      { use: 'round-robin', label: 'slow' },
      { use: 'round-robin', label: 'quick', sim: { rates: 'adaptive' } },
    ],
  },
);

async function study(more) {
  const folder = folderWith({ 's.yaml': { ...scenario, ...more } });
  await succeed(folder, 'run s.yaml --out out');
  const stored = await readResults(join(folder, 'out'), readManifest(join(folder, 'out')));
  // Nothing here is random. The replications stand for independent ones that happen to agree.
  for (const { strategies } of stored.points) for (const strategy of strategies) strategy.fading = 'independent';
  return stored;
}

let results;
beforeAll(async () => void (results = await study()));

test('packets head the table, with gains in percent too', () => {
  const cells = columnsOf(results).map((column) => [column.title, column.unit, cellsOf(results.points[0], column)[1]]);
  expect(cells.slice(0, 7)).toEqual([
    ['Perceived throughput', 'bit/s', '2.00 ± 0'],
    ['Difference', 'bit/s', '+1.00 ± 0 †'],
    ['Difference', '%', '+100.00 ± 0 †'],
    ['Mean delay', 'ms', '3000 ± 0'],
    ['Difference', 'ms', '-3000 ± 0 †'],
    ['Difference', '%', '-50.00 ± 0 †'],
    ['Packet loss', '%', '0 (< 53)'],
  ]);
  expect(cells).toContainEqual(['Utilisation', '%', '30.00 ± 0']);
  expect(verdict(results)[1]).toMatch(
    /^quick has the least mean delay: 3000 .* with packet loss .* or 50.00 ± 0 %, less than slow/,
  );
  const percents = tablesOf(results)['comparison.csv'].rows.filter(({ percent }) => percent !== null);
  expect(percents.find(({ metric }) => metric === 'delay_mean_s')).toMatchObject({
    percent: -50,
    percent_ci_high: -50,
  });
  expect(percents.map(({ metric }) => metric).join()).not.toMatch(/dbm|outage|loss/);
});

test('the report draws their distributions, and the means by population', () => {
  const rows = readCsv(results.folder, 'figures/delay-distribution.csv').filter(({ strategy }) => strategy === 'slow');
  expect([25, 75].map((share) => rows.find(({ share_percent }) => share_percent > share).delay_ms)).toEqual([
    4000, 8000,
  ]);
  expect(readCsv(results.folder, 'figures/delay-by-population.csv').map(({ mean }) => mean)).toEqual([
    4000, 8000, 2000, 4000,
  ]);
  expect(readdirSync(join(results.folder, 'figures'))).toEqual(
    expect.arrayContaining(['perceived-throughput-distribution.svg', 'utilisation.svg']),
  );
  expect(read(results.folder, 'report.html')).toMatch(/count every packet alike[^]*no soft combining/);
  expect(methods(results).join(' ')).toContain('Fieller');
});

test('the replay knows each user by one index, though strategies keep different users', async () => {
  // A frame is kept of every other slot, so the quick strategy is never seen with the second user.
  const users = plainCell([
    [1, 1, { ...file(2), count: 0 }],
    [1, 1, { ...file(900), count: 0 }],
  ]).users;
  const events = [
    { at: 1, users: 'u0', arrive: 1 },
    { at: 9, users: 'u1', arrive: 1 },
  ];
  const [{ strategies }] = scenesOf(await study({ time: every(1, 300), users, events, replications: 1 }), 1e6);
  const present = (frame) => strategies.map(({ ids, frames }) => frames[frame].users.map(([id]) => ids[id]));
  expect([present(1), present(5), strategies[1].ids]).toEqual([
    [['u0/0'], []],
    [['u1/0'], ['u1/0']],
    strategies[0].ids,
  ]);
});

test('in a sweep, a point with no packets is judged by throughput, and lacks nothing', async () => {
  const traffics = [file(4).traffic, 'full-buffer'];
  const swept = await study({
    users: scenario.users.slice(0, 1),
    station: { power: 'ftpa', rates: 'adaptive' },
    sweep: { 'users.u0.traffic': traffics },
  });
  expect(verdict(swept).join(' ')).toMatch(/judged by delay[^]*judged by throughput/);
  expect(swept.points.flatMap((point) => tableNotes(point, columnsOf(swept)))).toEqual([]);
});

test('where only some users have packets, throughput is judged too', async () => {
  const users = [scenario.users[0], { ...scenario.users[1], traffic: 'full-buffer' }];
  const mixed = await study({
    users,
    strategies: [scenario.strategies[1], { ...scenario.strategies[1], use: 'random', label: 'other' }],
  });
  expect(verdict(mixed).join('\n')).toMatch(/perceived throughput[^]*(most|same) throughput/);
  expect(
    columnsOf(mixed)
      .filter(({ inPercent }) => inPercent)
      .map(({ measure }) => measure.metric),
  ).toContain('throughput_bps');
  expect(caveats(mixed)[0]).toMatch(/^Only some populations have packets/);
});

test('precision judges the perceived throughput, and older runs that count the bits of lost packets are pointed out', async () => {
  const users = [{ ...scenario.users[0], traffic: { ...file(4).traffic, deadline: 3 } }];
  const lossy = await study({ users, precision: { throughput: 0.05, max_replications: 2 } });
  expect(widthsOf(lossy.points[0])[0].metric).toBe('perceived_throughput_bps');
  expect(caveats(lossy).join()).not.toContain('then lost');
  delete lossy.points[0].strategies[0].runs[0].populations[0].signals;
  expect(caveats(lossy)[0]).toMatch(/also those of packets that were then lost/);
});

test('a percentage of a figure that may be 0 says that it has no bounds', async () => {
  const runs = (...values) => values.map((throughput_bps) => ({ throughput_bps }));
  const stored = await storedCampaign({ a: runs(1, 5), b: runs(3, 6) }).results();
  for (const strategy of stored.points[0].strategies) Object.assign(strategy, { power: 'ftpa', rates: 'adaptive' });
  expect(cellsOf(stored.points[0], columnsOf(stored)[2])[1]).toBe('+50.00 (unbounded)');
});
