import { startEpisode } from 'nomasim';
import { expect, test } from 'vitest';
import { plugin, readCsv } from '../support/files.js';
import { HAND, mirrored, stored } from '../support/network.js';
import { every, load, moving, recordsOf, summaryOf } from '../support/runs.js';
import { GROUPERS } from '../support/solving.js';
import { TOOLS } from '../support/tools.js';

const SMALL = {
  time: { duration: 0.03, epoch: 0.007 },
  network: {},
  cell: { channels: 3, power_budget: '46 dBm', margin: 3 },
  users: moving(16, 1, { qos: { rate: 0.3 } }),
};

test.each(GROUPERS)('%s groups every cell, empty ones too', async (strategy) => {
  const { epochs, summary } = await recordsOf(SMALL, { strategy });
  expect([epochs.some(({ users }) => users === 0), summary.outage_unassigned]).toEqual([true, 0]);
});

test('each cell has its own load of a strategy, its own random stream, and its index', async () => {
  const files = {
    'p.ts': `let calls = 0;\n${plugin('({ cellIndex, random }) => { const drawn = random(); return (cell) => ({ channels: cell.users.map(() => 0), diagnostics: { cellIndex, index: cell.index, calls: ++calls, drawn } }); }')}`,
  };
  const { epochs } = await recordsOf(mirrored(HAND, { time: every(1, 2), strategies: ['./p.ts'] }), {}, files);
  expect(epochs.map(({ diagnostics: { cellIndex, index, calls } }) => [cellIndex, index, calls])).toEqual([
    [0, 0, 1],
    [1, 1, 1],
    [0, 0, 2],
    [1, 1, 2],
  ]);
  expect(epochs[0].diagnostics.drawn).not.toBe(epochs[1].diagnostics.drawn);
});

test('so it has of a power control', async () => {
  const files = {
    'p.ts': `import { definePowerControl } from 'nomasim';\nlet calls = 0;\nexport default definePowerControl({ name: 'p', create: () => () => [++calls] });`,
  };
  const { slots } = await recordsOf(
    mirrored([[1, 0.1]], { time: every(1, 2), station: { power: './p.ts' } }),
    {},
    files,
  );
  expect(slots.map(({ power }) => power)).toEqual([2, 4]);
});

test('a failure names its cell', async () => {
  const strategy = { name: 'mine', create: () => (cell) => (cell.index ? [] : [0, 0]) };
  await expect(summaryOf(mirrored(HAND), { strategy })).rejects.toThrow(
    'failed at t = 0 s in cell 1: it answered with 0 channels for 2 users',
  );
});

test("a step's outcome is the network's, and a cell's last is its own", async () => {
  const episode = await startEpisode(
    await load(mirrored(HAND, { time: { duration: 4, epoch: 2, slot: 1 }, station: { settle: true } })),
  );
  const seen = [];
  while (episode.cell) {
    const { index, last, users } = episode.cell;
    const { power, duration } = episode.step([0, 0]);
    seen.push([
      index,
      last && [Math.round(last.power), last.duration, users[0].last.duration],
      Math.round(power),
      duration,
    ]);
  }
  expect(seen).toEqual([
    [0, null, 0, 0],
    [1, null, 20, 1],
    [1, [10, 1, 1], 20, 1],
    [0, [10, 2, 2], 20, 1],
    [1, [10, 2, 2], 20, 1],
  ]);
});

test(
  'one Python process serves all cells, each with its own globals, and gives the tables of its twin',
  { tags: 'slow' },
  async ({ skip }) => {
    skip(!TOOLS.numpy, 'it needs numpy');
    process.env.NOMASIM_PYTHON = TOOLS.numpy;
    const files = {
      'count.py': 'calls = 0\n',
      'plain.py': `import os, count
def regroup(cell):
    count.calls += 1
    quiet = cell.interference().argmin(axis=1)
    assert all(cell.interference(n, g) == cell.interference()[n].min() for n, g in enumerate(quiet))
    return {"channels": (quiet + count.calls + cell.index) % 3, "diagnostics": {"pid": os.getpid()}}\n`,
      'made.py': `calls = 0
def create(options, rng, cell_index):
    def regroup(cell):
        global calls
        calls += 1
        return (cell.interference().argmin(axis=1) + calls + cell_index) % 3
    return regroup\n`,
      'twin.ts': plugin(`({ cellIndex }) => { let calls = 0; return (cell) => (calls++, cell.users.map((_, n) => {
      const heard = [0, 1, 2].map((g) => cell.interference(n, g));
      return (heard.indexOf(Math.min(...heard)) + calls + cellIndex) % 3; })); }`),
    };
    const { folder, table } = await stored({ ...SMALL, strategies: ['./plain.py', './made.py', './twin.ts'] }, files);
    const [plain, made, twin] = readCsv(folder, 'out/runs.csv').map((row) => ({ ...row, strategy: '' }));
    expect([plain, made].flat().map((row) => ({ ...row, 'diagnostics.pid': '' }))).toEqual([twin, twin].flat());
    expect(new Set(table('epochs.csv').map(({ diagnostics }) => diagnostics)).size).toBe(1);
  },
);
