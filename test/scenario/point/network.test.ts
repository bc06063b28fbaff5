import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tablesIn } from '../../support/command.js';
import { read, readCsv } from '../../support/files.js';
import { succeed } from '../../support/in-process.js';
import { HAND, mirrored, road, stored } from '../../support/network.js';
import { every, load, refusal, summaryOf } from '../../support/runs.js';

const users = [{ count: 3 }];
const time = { duration: 1, epoch: 0.02 };

test.each([
  [{ users: [{ gains: { file: 'g.csv' } }] }, /gains: recorded gains hold one link .* write "trace/],
  [
    { station: { interference: 'priced', power: 'ftpa' }, cell: { power_budget: '1 W' } },
    /station.interference: prices follow from least powers; write "power: least"/,
  ],
  [{ station: { predictor: 'wiener', power: { outage: 0.01 } } }, /outage: an outage target .* write "margin: 3 dB"/],
  [
    { sweep: { 'cell.margin': [1, 2] }, report: { crossings: { gap_db: 1 } } },
    /no gap to the bound, since each strategy meets other/,
  ],
  [{ network: { antenna: 'tr38901' } }, /network.antenna: .* write "radio: { path_loss: uma }"/],
  [{ network: { sectors: 3, antenna: 'omni' } }, /write "antenna: parabolic", or "sectors: 1"/],
  [{ users: [{ count: 1, indoor: 0.5 }] }, /indoor: needs a path loss model that knows buildings/],
  [{ network: { layout: { distance: 70 } } }, /distance: 70 m must be more than twice cell.min_distance/],
  [{ time, cell: { margin: undefined } }, /network: a cell plans on the interference of the last slot.*settle: true/],
  [{ cell: { power_budget: 'none' } }, /network: under least power.*write "cell: { power_budget: 46 dBm }"/],
  [{ events: [{ at: 0, power_budget: 'none' }] }, /network: under least power.*at all times/],
  [{ cell: { direction: 'uplink' }, users: [{ count: 1, max_power: 'none' }] }, /under least power.*write "max_power/],
  [{ cell: { radius: 300 } }, /cell.radius: .*write "network: { layout: { distance: 520 m } }"/],
  [{ network: { handover: { offset: 1 } } }, /network.handover: needs time to pass/],
  [{ network: { layout: { sites: 3 } } }, /sites: cannot be 3/],
  [
    { users: [{ count: 1, placement: { at: [0, 490] } }] },
    /users can be placed only in the sites' hexagons, from 35 m/,
  ],
  [{ users: [{ count: 1, placement: { ring: [100, 400] } }] }, /to 288 m from the nearest site/],
  [{ network: { layout: { sites: 19 }, sectors: 6 }, users: [{ count: 11_000 }] }, /over the limit of 1,200,000 links/],
  [
    { network: { layout: { sites: 19 }, faded_interferers: 'all' }, users: [{ count: 12_000 }] },
    /200,000 fading links.*lower network.faded_interferers/,
  ],
  [{ network: { layout: { sites: 19 }, sectors: 3 }, cell: { channels: 2000 } }, /100,000 channels in a network/],
  [
    { network: { layout: { model: 'sites', at: Array.from({ length: 400 }, (_, k) => [100 * k, 0]) }, sectors: 3 } },
    /gives 1200 cells, over the limit of 1,000/,
  ],
])('refusal %#', async (more, message) => {
  expect(await refusal({ network: {}, users, ...more })).toMatch(new RegExp(`^s.yaml:\\d+.*${message.source}`));
});

test('a limit that arrivals pass fails the run', async () => {
  const network = {
    layout: { model: 'sites', at: Array.from({ length: 500 }, (_, k) => [1000 * k, 0]) },
    faded_interferers: 'all',
  };
  const scenario = {
    time: every(1, 2),
    network,
    cell: { channels: 1 },
    users: [{ name: 'a' }],
    events: [{ at: 1, users: 'a', arrive: 401 }],
  };
  await expect(summaryOf(scenario)).rejects.toThrow(/the network went over the limit of 200,000 fading links/);
});

test.each([
  [{ time, cell: { margin: 3 } }, /^$/],
  [{ time, cell: { margin: undefined }, station: { settle: true } }, /^$/],
  [{ cell: { power_budget: 'none' }, station: { power: { channel_limit: '1 W' } } }, /^$/],
  [{ time: every(0.01, 1), cell: { margin: 3 } }, /^an epoch has too few slots for the cells to regroup in turn/],
  [
    { station: { interference: 'ignored', rounds: 2 } },
    /^station.rounds has no effect without "time" where interference is ignored/,
  ],
  [
    { network: { faded_interferers: 2 }, radio: { fading: 'none' } },
    /^network.faded_interferers has no effect with no fading/,
  ],
  [
    { time: { ...time, regroup_on: ['handover'] }, cell: { margin: 3 }, network: { handover: 'none' } },
    /regroup_on has no effect with no handover/,
  ],
  [
    { network: { layout: { sites: 19, distance: 200 } }, radio: { path_loss: 'inh' } },
    /outside its valid range.* to 503.3 m/,
  ],
  [{ strategies: ['optimal'] }, /no gap to its bound/],
  [{ time, cell: { margin: 3 }, station: { rounds: 2 } }, /^station.rounds has no effect with "time"/],
  [
    { network: undefined, station: { stagger: false, settle: true } },
    /^station.stagger and station.settle have no effect with one cell \[no-effect\]$/,
  ],
  [
    { network: undefined, radio: { shadowing: { sigma: 8, site_correlation: 0.5 } } },
    /site_correlation has no effect with one site \[no-effect\]$/,
  ],
])('warning %#', async (more, message) => {
  expect((await load({ network: {}, users, ...more })).warnings.join('\n')).toMatch(message);
});

test('powers that rise to the budget drop a user', async () => {
  const scenario = mirrored([[1, 0.5]]);
  for (const user of scenario.users) user.qos.rate = 2;
  expect(await summaryOf(scenario)).toMatchObject({ power_mean_w: expect.closeTo(3, 9), outage_budget: 0.5 });
});

test('powers that never settle are warned of', async () => {
  const files = {
    'p.ts':
      "import { definePowerControl } from 'nomasim';\nexport default definePowerControl({ name: 'p', create: ({ random }) => () => [random()] });",
  };
  expect((await stored(mirrored([[1, 0.1]], { station: { power: './p.ts' } }), files)).stderr).toContain(
    'did not settle',
  );
});

test("geometry.csv holds the users' percentiles with every cell at its budget", async () => {
  const { table } = await stored(mirrored(HAND, { cell: { channels: 2, power_budget: '20 W' } }));
  const level = (ratio) => expect.closeTo(10 * Math.log10(ratio), 9);
  const unbudgeted = { cell: { power_budget: 'none' }, station: { power: { channel_limit: '1 kW' } } };
  const rows = table('geometry.csv');
  expect([rows.length, rows[9], rows[10]]).toEqual([
    19,
    { percentile: 50, coupling_gain_db: level(0.25), sir_db: level(5), sinr_db: level(2.5 / 1.5) },
    { percentile: 55, coupling_gain_db: level(1), sir_db: level(10), sinr_db: level(5) },
  ]);
  expect((await stored(mirrored(HAND, unbudgeted))).table('geometry.csv')[0].sinr_db).toBe('');
});

test('each cell has its own snapshot, with the interference in its gains, and there is no gap', async () => {
  const { folder, runs } = await stored(
    mirrored(HAND, {
      time: every(1, 2),
      station: { settle: true, interference: 'priced' },
      record: { snapshots: [1] },
      strategies: ['optimal'],
    }),
  );
  expect(JSON.parse(read(folder, 'out', runs[0].folder, 'snapshot-1s-cell-1.json')).users[0]).toEqual({
    id: 'b0/0',
    rate: 1,
    gains: [expect.closeTo(0.5, 8)],
  });
  expect(readCsv(folder, 'out/runs.csv')[0]).not.toHaveProperty('gap_db');
});

test('the resolved scenario runs as it is, and the report shows the network', { tags: 'slow' }, async () => {
  const scenario = road(
    {},
    { replications: 2, network: { sectors: 3 }, cell: { channels: 1, margin: 1, power_budget: '40 dBm' } },
  );
  const { folder, stdout } = await stored({
    ...scenario,
    users: [{ ...scenario.users[0], placement: { at: [150, 20] } }],
  });
  expect((await succeed(folder, 'run out/scenario.yaml --out again')).stderr).not.toContain('cell.radius');
  expect(tablesIn(folder, 'again')).toEqual(tablesIn(folder, 'out'));
  expect(stdout).toMatch(/switching[^]*handovers[^]*ping-pongs/);
  expect(readdirSync(join(folder, 'again/figures'))).toEqual(
    expect.arrayContaining(['cells.svg', 'sinr-distribution.svg', 'power-by-cell.svg', 'outage-by-cell.svg']),
  );
  expect(read(folder, 'again/report.html')).toContain(
    'The network has a hexagonal grid of 7 sites, 500 m apart, with wrap-around. Each site has 3 cells, each with a parabolic antenna',
  );
  // A bound on the ping-pongs rests on the handovers, of which there may be fewer than stays.
  const { folder: crowded } = await stored(
    // The drawn rate makes the replications differ.
    road(
      {},
      {
        replications: 2,
        users: [
          { ...scenario.users[0], qos: { rate: { uniform: [1, 1.1] } } },
          { name: 'still', count: 50, qos: { rate: 0 } },
        ],
      },
    ),
  );
  expect(readCsv(crowded, 'out/summary.csv').find(({ metric }) => metric === 'ping_pong').ci_high).toBeCloseTo(
    1 - Math.sqrt(0.05),
    9,
  );
});

test('without time, a snapshot is of the last round', async () => {
  const { folder, runs } = await stored(mirrored(HAND), {}, '--snapshot', '0');
  expect(JSON.parse(read(folder, 'out', runs[0].folder, 'snapshot-0s-cell-0.json')).users[0].gains).toEqual([
    expect.closeTo(0.5, 3),
  ]);
});

test('a sweep can set a network against one cell', async () => {
  const { folder, runs } = await stored({
    users,
    cell: { power_budget: '46 dBm' },
    sweep: { network: ['none', { sectors: 3 }] },
  });
  expect(runs.map((run) => readdirSync(join(folder, 'out', run.folder)).includes('cells.csv'))).toEqual([false, true]);
  await succeed(folder, 'report out');
});
