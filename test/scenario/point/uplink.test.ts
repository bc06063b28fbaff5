import { join } from 'node:path';
import { loadScenario } from 'nomasim';
import { describe, expect, test } from 'vitest';
import { readResults } from '../../../src/campaign/results.js';
import { readManifest } from '../../../src/campaign/store/manifest.js';
import { methods } from '../../../src/report/methods/methods.js';
import { folderWith, plugin, read, readCsv } from '../../support/files.js';
import { nomasim, succeed } from '../../support/in-process.js';
import { stored } from '../../support/network.js';
import { every, load, moving, recordsOf, refusal, summaryOf } from '../../support/runs.js';
import { inUplink, near, plainCell } from '../../support/station.js';
import { TOOLS } from '../../support/tools.js';

const UP = { time: { duration: 0.1 }, cell: { direction: 'uplink' }, users: [{ count: 2 }] };
const up = ({ cell, ...more }) => ({ ...UP, ...more, cell: { ...UP.cell, ...cell } });
const DOWN = { users: UP.users };
const FAIR = { strategies: ['proportional-fair'] };
const UNLIMITED = [{ count: 1, max_power: 'none' }];

test.each([
  [up({ cell: { power_budget: '1 W' } }), /cell\.power_budget: .*write "max_power: 23 dBm"/],
  [up({ events: [{ at: 0, power_budget: '1 W' }] }), /power_budget: .*write "max_power: 23 dBm"/],
  [up({ cell: { circuit_power: '1 W' } }), /cell\.circuit_power: .*write/],
  [up({ record: { snapshots: [0] } }), /record\.snapshots: .*write "cell: { direction: downlink }"/],
  ...['fixed', 'ftpa', 'sum-rate', 'max-min'].map((power) => [
    up({ station: { power } }),
    /station\.power: .*write "power: full"/,
  ]),
  [up({ station: { interference: 'priced' } }), /write "interference: reported"/],
  [up({ station: { predictor: 'learned', power: { outage: 0.01 } } }), /power\.outage: .*"cell: { margin: 3 dB }"/],
  [up({ station: { rates: { model: 'adaptive', failures: 0.1 } } }), /rates\.failures: .*"power: fractional"/],
  [up({ users: UNLIMITED, station: { power: 'full' } }), /write "max_power: 23 dBm"/],
  [up(FAIR), /write "station: { power: full, rates: adaptive }"/],
  [up({ ...FAIR, station: { power: 'strategy', rates: 'adaptive' } }), /write "power: full"/],
  [up({ ...FAIR, users: UNLIMITED, station: { power: 'fractional', rates: 'adaptive' } }), /write "max_power: 23 dBm"/],
  [{ users: [{ count: 1, max_power: '1 W' }] }, /max_power: .*write "cell: { direction: uplink }"/],
  [{ ...DOWN, cell: { group_margin: 3 } }, /cell\.group_margin: .*write "margin: 3 dB"/],
  ...['full', 'fractional'].map((power) => [{ ...DOWN, station: { power } }, /"cell: { direction: uplink }"/]),
])('%j is refused at its line, with what to write', async (scenario, message) => {
  expect(await refusal(scenario)).toMatch(new RegExp(`^s\\.yaml:\\d+:.*${message.source}`));
});

test.each([
  [{ cell: { margin: 3 }, radio: { csi: { error: 0.01 } } }, /^$/],
  [{ cell: { margin: 3, group_margin: 3 }, radio: { csi: { error: 0.01 } } }, /^$/],
  [{ cell: { group_margin: 3 }, station: { power: 'full' } }, /^cell\.group_margin has no effect/],
  [{ cell: { group_margin: 3 }, strategies: [{ use: 'random', access: 'oma' }] }, /^cell\.group_margin has no effect/],
  [
    { station: { power: 'full' }, users: [{ count: 1 }, { name: 'b', count: 1, priority: 1 }] },
    /since full and fractional power drop nobody/,
  ],
])('%j has the warnings %s', async (more, message) => {
  expect((await load(up(more))).warnings.join('\n')).toMatch(message);
});

test('a user sends 23 dBm by default', async () => {
  expect((await summaryOf(up({ station: { power: 'full' }, users: [{ count: 1 }] }))).power_mean_dbm).toBeCloseTo(
    23,
    9,
  );
});

test('with no limits, a sweep of the direction gives every built-in the same power, and the same gap to the bound', async () => {
  const scenario = {
    time: { duration: 0.04, epoch: 0.02 },
    cell: { channels: 3, margin: 2, group_margin: 0 },
    users: moving(8, 5),
    strategies: ['anneal', 'greedy', 'optimal', { use: 'swap-matching', access: 'oma' }],
    sweep: [{ 'cell.direction': ['downlink'] }, { 'cell.direction': ['uplink'], 'users.0.max_power': ['none'] }],
  };
  const { folder } = await stored(scenario);
  const runs = readCsv(folder, 'out/runs.csv').map((run) => [
    run.power_mean_dbm,
    run.outage,
    ...(run.strategy === 'swap-matching' ? [] : [run.gap_db]),
  ]);
  expect(runs.slice(4)).toEqual(runs.slice(0, 4).map((figures) => near(figures)));
  expect((await loadScenario(join(folder, 'out/scenario.yaml'))).points).toHaveLength(2);
});

test('a predictor cuts the outage of moving users, and an outage target is met under OMA', async () => {
  const scenario = up({
    time: { duration: 1, warmup: 0.2, epoch: 0.02 },
    cell: { channels: 5, margin: 2, group_margin: 2 },
    radio: { csi: { delay: 0.001, error: 0.001 } },
    users: moving(10, 8, { qos: { rate: 1 } }),
    strategies: [
      { use: 'near-far', label: 'plain' },
      { use: 'near-far', label: 'wiener', sim: { predictor: 'wiener' } },
      { use: 'near-far', label: 'oma', access: 'oma', sim: { predictor: 'wiener', power: { outage: 0.05 } } },
    ],
  });
  const [plain, wiener, oma] = await Promise.all(
    ['plain', 'wiener', 'oma'].map((strategy) => summaryOf(scenario, { strategy })),
  );
  expect(wiener.outage).toBeLessThan(plain.outage / 3);
  expect(Math.abs(oma.outage_channel - 0.05)).toBeLessThan(0.015);
});

describe('plug-ins', () => {
  const control = (create, order) =>
    `import { definePowerControl } from 'nomasim';\nexport default definePowerControl({ name: 'mine', order: ${order}, create: () => ${create} });\n`;
  const FULL = control(
    `({ users, direction }) => users.map((user) => (direction === 'uplink' ? user.maxPower / user.channels : NaN))`,
  );
  const pair = (station) =>
    inUplink(
      plainCell(
        [1, 4].map((a) => [a, 1]),
        { time: every(1, 1), cell: { channels: 2 }, station },
      ),
      '4 W',
    );
  const answering = (answer) => ({ strategy: { name: 'own', create: () => () => answer } });
  const OWN = pair({ power: 'strategy' });

  test("a strategy's powers are sent, each user's within its limit", async () => {
    const sent = async (answer) =>
      (await recordsOf(pair(), { ...answering(answer), sim: OWN.station })).users.map(({ energy, bits }) => [
        energy,
        bits,
      ]);
    expect(await sent({ channels: [0, 0], powers: [2, 4] })).toEqual([
      [2, 1],
      [4, 1],
    ]);
    expect(await sent({ channels: [0, 0], powers: [1.9, 4] })).toEqual([
      [1.9, 0],
      [4, 0],
    ]);
    expect(await sent({ channels: [0, -1], powers: [1, 9] })).toEqual([
      [1, 1],
      [0, 0],
    ]);
    expect((await sent({ channels: [0, 1], powers: [1, 4.000001] }))[1][0]).toBeLessThanOrEqual(4);
    await expect(sent({ groups: [[0, 1], [1]], powers: [[2, 3], [2]] })).rejects.toThrow(
      /powers for "u1\/0" add up to 5 W, over its max_power of 4 W/,
    );
  });

  test("a power plug-in can do what `full` does, and cannot pass a user's limit", async () => {
    const several = answering({ groups: [[0, 1], [1]] });
    const scenario = pair({ power: './p.ts', rates: 'adaptive' });
    expect(await summaryOf(scenario, several, { 'p.ts': FULL })).toEqual(
      await summaryOf(pair({ power: 'full', rates: 'adaptive' }), several),
    );
    const greedy = control('({ users }) => users.map(({ maxPower }) => maxPower)');
    await expect(summaryOf(scenario, several, { 'p.ts': greedy })).rejects.toThrow(/8 W, over its max_power of 4 W/);
  });

  test('proportional-fair finds its pairs under one', async () => {
    const scenario = { ...pair({ power: './p.ts', rates: 'adaptive' }), cell: { ...OWN.cell, channels: 1 } };
    expect((await summaryOf(scenario, { strategy: 'proportional-fair' }, { 'p.ts': FULL })).throughput_bps).toBeCloseTo(
      Math.log2(6),
    );
  });

  test.each([
    ['p.ts', 1, /FAIL +one user/],
    ['p.ts --uplink', 0, /23 dBm for each user[^]*ok +OMA/],
    ['s.ts --uplink', 1, /FAIL +one user.*over its max_power/],
    ['proportional-fair --uplink', 0, /ok +nobody with data/],
  ])('check %s', { tags: 'slow' }, async (words, code, message) => {
    const loud = plugin(
      '() => ({ users }) => ({ channels: users.map((_, k) => (k ? -1 : 0)), powers: users.map(() => 1) })',
    );
    const result = await nomasim(folderWith({ 'p.ts': FULL, 's.ts': loud }), `check ${words}`);
    expect(result).toMatchObject({ code, stdout: expect.stringMatching(message) });
  });

  test.skipIf(!TOOLS.numpy)('Python is shown the direction and the limits', async () => {
    process.env.NOMASIM_PYTHON = TOOLS.numpy;
    const policy =
      'def regroup(cell):\n    assert cell.direction == "uplink"\n    return {"channels": [0, 0], "powers": cell.max_powers}\n';
    const { folder } = await stored({ ...OWN, strategies: ['./mine.py'] }, { 'mine.py': policy });
    expect(readCsv(folder, 'out/runs.csv')[0]).toMatchObject({ power_mean_w: 8, outage: 0 });
  });
});

test('classic/uplink ends on its error floor, and the report says whose power it shows', { tags: 'slow' }, async () => {
  const folder = folderWith();
  const flags = [
    '--set',
    'sweep={ users.near.max_power: [50 dBW], users.far.max_power: [50 dBW] }',
    '--set',
    'drops=4000',
    '--formats',
    'svg',
  ];
  const { stdout, stderr } = await succeed(folder, 'run classic/uplink --out out --replications 3', ...flags);
  const outages = readCsv(folder, 'out/population-summary.csv').filter(({ metric }) => metric === 'outage');
  expect(outages).toHaveLength(4);
  for (const { strategy, mean } of outages)
    expect(Math.abs(mean - (strategy === 'noma' ? 1 / 28 : 0))).toBeLessThan(0.007);
  expect(stderr).not.toContain('warning');
  expect(stdout).toContain('This is the uplink: power is that sent by all users together.');
  expect(read(folder, 'out/report.html')).toMatch(/The uplink of one cell was simulated.*a power limit of 50 dBW/);
});

test('the methods tell of a limit that only some sweep points have', async () => {
  const { folder } = await stored(up({ sweep: { 'users.0.max_power': ['-5 dBm', 'none'] } }));
  const [, text] = methods(await readResults(join(folder, 'out'), readManifest(join(folder, 'out'))));
  expect(text).toContain('a power limit of -5 dBm or no power limit (swept)');
});
