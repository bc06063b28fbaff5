import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { MAIN, nomasim, start, succeed, tablesIn } from '../../support/command.js';
import { folderWith, plugin, read, readCsv, ROOT } from '../../support/files.js';
import { stored } from '../../support/network.js';
import { moving, recordsOf } from '../../support/runs.js';
import { near } from '../../support/station.js';
import { TOOLS } from '../../support/tools.js';

const mobility = { model: 'straight', speed: 30 };
const BUSY = {
  replications: 2,
  time: { duration: 0.15, epoch: 0.001 },
  network: {
    layout: { distance: 100 },
    handover: { offset: 0, time_to_trigger: 0, period: 0.01, interruption: 0.005 },
  },
  cell: { channels: 3, max_group_size: 1, min_distance: 5, power_budget: '30 dBm' },
  radio: { link: 'nr-mcs', evm: 0.05, csi: { delay: 0.001 } },
  station: { power: 'ftpa', rates: { model: 'adaptive', failures: 0.1 } },
  users: [
    { name: 'voice', count: 30, mobility, traffic: { model: 'periodic', period: 0.01, size: '40 B', deadline: 0.01 } },
    { name: 'files', arrivals: 100, mobility, traffic: { model: 'download', size: { exponential: '1 kB' } } },
    { name: 'full', count: 3, mobility, traffic: 'full-buffer' },
  ],
};

describe.skipIf(!TOOLS.numpy)('in Python', () => {
  const run = (folder, ...args) => start(folder, [process.execPath, MAIN, ...args], { NOMASIM_PYTHON: TOOLS.numpy });

  test('the delay-aware scheduler gives the tables of its TypeScript twin', { tags: 'slow' }, async () => {
    const [ts, py] = await Promise.all(
      ['longest-wait.ts', 'longest_wait.py'].map(async (file) => {
        const folder = folderWith({
          's.yaml': { ...BUSY, strategies: [{ use: `${ROOT}plugins/${file}`, label: 'same' }] },
        });
        expect((await run(folder, 'run', 's.yaml', '--out', 'out', '--no-report', '--jobs', '1')).code).toBe(0);
        return folder;
      }),
    );
    expect(tablesIn(py, 'out')).toEqual(tablesIn(ts, 'out'));
    const [{ packets_lost, packets_delivered, handovers_per_s }] = readCsv(ts, 'out/runs.csv');
    expect(Math.min(packets_lost, packets_delivered, handovers_per_s)).toBeGreaterThan(0);
  });

  const solved = async (body, ...flags) => {
    const snapshot = {
      noise_w: 1,
      power_budget_w: 4,
      users: [
        { rate: 2, gains: [1, 1], backlog: 8, wait: 0.5 },
        { rate: 1, gains: [0.25, 0.25] },
      ],
    };
    const folder = folderWith({
      'mine.py': `import numpy as np\nSCHEDULES = True\ndef regroup(cell):\n${body}`,
      's.json': JSON.stringify(snapshot),
    });
    return run(folder, ...(flags.length > 0 ? flags : ['solve', 's.json', '--strategy', 'mine.py', '--json']));
  };

  test('evaluate takes groups in each form, and the cell has the queues', async () => {
    const { stdout } = await solved(`    groups = [[0], np.array([0])]
    rates = [e.rates[0] for e in (cell.evaluate(groups), cell.evaluate(groups=groups), cell.evaluate({"groups": groups}))]
    seen = [cell.backlog[0], cell.wait[0], float(np.isinf(cell.backlogs[1])), cell.slot, cell.bandwidth, cell.margins[0], cell.evm]
    return {"groups": groups, "diagnostics": {"rates": rates, "seen": seen}}`);
    expect(JSON.parse(stdout)).toMatchObject({
      rates: near([1, 1, 1].map(() => 2 * Math.log2(3))),
      seen: [8, 0.5, 1, 0.001, 180e3, 1, 0],
    });
  });

  test('groups may come with powers, which check then tries', { tags: 'slow' }, async () => {
    const body =
      '    groups = [[0] if cell.ids else [] for _ in range(cell.channels)]\n    return {"groups": groups, "powers": [[1.0] * len(group) for group in groups]}';
    const { code, stdout } = await solved(body, 'check', 'mine.py');
    expect([code, stdout.split('\n')[0]]).toEqual([
      0,
      'The contract, for the scheduler "mine", with its powers and a budget of 40 W:',
    ]);
  });

  test.each([
    ['{"groups": [0, 1]}', /groups must hold a list for each channel/],
    ['{"groups": cell.gains > 0}', /dtype bool/],
    ['{"groups": [[0], [2]]}', /put 2 on channel 1/],
    ['{"diagnostics": {}}', /returned no channels/],
  ])('the answer %s is refused', { tags: 'slow' }, async (answer, message) => {
    const { code, stderr } = await solved(`    return ${answer}`);
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
  });
});

test.each(['proportional-fair', `${ROOT}plugins/longest-wait.ts`])(
  'check passes %s, and gives it no gap',
  async (use) => {
    const { stdout } = await succeed(folderWith(), 'check', use);
    expect(stdout).toMatch(/ok +more users than places[^]*ok +nobody with data/);
    expect(stdout).not.toContain('gap');
  },
);

test('check finds a scheduler that cannot cope with empty queues', async () => {
  const create =
    '() => ({ users, channels }) => ({ groups: Array.from({ length: channels }, () => users.length ? [users.findIndex(({ backlog }) => backlog > 0)] : []) }), schedules: true';
  const { code, stdout } = await nomasim(folderWith({ 'mine.ts': plugin(create) }), 'check mine.ts');
  expect([code, stdout.match(/FAIL +[\w ]+/g)]).toEqual([1, ['FAIL  nobody with data']]);
});

describe('solve', () => {
  const snapshot = {
    noise_w: 1,
    users: [
      { id: 'a', rate: 2, gains: [1, 1] },
      { id: 'b', rate: 1, gains: [0.25, 0.25] },
    ],
  };
  const solve = (more, declared = '', users = snapshot.users) =>
    nomasim(
      folderWith({
        's.json': JSON.stringify({ ...snapshot, users, ...more }),
        'mine.ts': plugin(`() => () => ({ groups: [[0], [0, 1]] })${declared}`),
      }),
      'solve s.json --strategy mine.ts --json',
    );

  test(
    "scores groups by the least power for equal parts of each rate, at the user's own gap",
    { tags: 'slow' },
    async () => {
      expect(JSON.parse((await solve({})).stdout)).toMatchObject({
        power_w: 7,
        users: [
          { channel: 0, channels: [0, 1], power_w: 2 },
          { channel: 1, channels: [1], power_w: 5 },
        ],
      });
      const gapped = snapshot.users.with(0, { ...snapshot.users[0], target_sinr: 6 });
      expect(JSON.parse((await solve({}, '', gapped)).stdout).power_w).toBe(2 + 2 + 6);
    },
  );

  test(
    'gives a scheduler a budget, says so if the snapshot has none, and tells the rates that it carries',
    { tags: 'slow' },
    async () => {
      const { stdout, stderr } = await solve({ power_budget_w: 6 }, ', schedules: true');
      const strong = 3 / (1 + 4 ** 0.4);
      const rates = [2 + Math.log2(1 + strong), Math.log2(7 / (4 + strong))];
      expect([stderr, ...JSON.parse(stdout).users.map(({ sent_rate }) => sent_rate)]).toEqual(['', ...near(rates)]);
      expect((await solve({}, ', schedules: true')).stderr).toMatch(/no power_budget_w, so the scheduler has 40 W/);
      expect((await solve({ slot_s: 0 })).stderr).toMatch(/s.json:1.*slot_s is 0, but must be above 0/);
      expect((await solve({}, '', [{ ...snapshot.users[0], backlog: -1 }])).stderr).toMatch(/backlog is -1/);
    },
  );

  test("reads a scheduler's own snapshot, with its queues and more users than places", { tags: 'slow' }, async () => {
    const { folder, runs } = await stored({
      ...BUSY,
      network: 'none',
      replications: 1,
      record: { snapshots: [0.05] },
      strategies: ['proportional-fair'],
    });
    const file = join(folder, 'out', runs[0].folder, 'snapshot-0.05s.json');
    const saved = JSON.parse(read(file));
    expect(saved).toMatchObject({ power_budget_w: 1, slot_s: 0.001, bandwidth_hz: 180e3, max_group_size: 1 });
    const { users } = JSON.parse(
      (await succeed(folder, 'solve', file, '--strategy', 'proportional-fair', '--json')).stdout,
    );
    const sent = saved.users.filter((_, n) => users[n].channel >= 0);
    expect([
      sent.length > 0,
      sent.some(({ backlog }) => backlog === 0),
      saved.users.some(({ backlog }) => backlog === 0),
    ]).toEqual([true, false, true]);
    expect((await nomasim(folder, 'solve', file, '--strategy', 'anneal')).stderr).toMatch(/too few places/);
  });
});

test.each([
  [
    'the downlink',
    { cell: { channels: 3, power_budget: '30 dBm' }, station: { power: 'strategy', rates: 'adaptive' } },
  ],
  [
    'a network ranked by mean SINR',
    {
      network: { sectors: 1 },
      cell: { channels: 3, power_budget: '30 dBm' },
      station: { power: { model: 'ftpa', order: 'mean' }, rates: 'adaptive' },
    },
  ],
  ['the uplink', { cell: { channels: 8, direction: 'uplink' }, station: { power: 'fractional', rates: 'adaptive' } }],
])('the code of proportional-fair, copied out as a plug-in, gives its records in %s', async (_, more) => {
  const source = join(ROOT, 'src/strategies/scheduling');
  const copied = readdirSync(source).filter((file) => file !== 'proportional-fair.ts');
  const files = {
    ...Object.fromEntries(copied.map((file) => [file, read(source, file)])),
    'mine.ts': `import { fairPolicy } from './policy.js';
      export default { name: 'mine', schedules: true, create: () => fairPolicy(2, 0.1) };`,
  };
  const scenario = {
    time: { duration: '20 ms' },
    radio: { link: 'nr-mcs' },
    users: moving(14, 3, { qos: { rate: 0 } }),
  };
  const [own, builtIn] = await Promise.all(
    ['./mine.ts', 'proportional-fair'].map((use) => recordsOf({ ...scenario, ...more, strategies: [use] }, {}, files)),
  );
  expect(own).toEqual(builtIn);
  expect(own.epochs.some(({ groups }) => groups.some((group) => group.length === 2))).toBe(true);
});
