// The routines that were tuned for a scheduler's pace, against plain ones.
import fc from 'fast-check';
import { startEpisode } from 'nomasim';
import { expect, test } from 'vitest';
import { DownlinkTransmissions } from '../../../src/network/interference.js';
import { readAnswer } from '../../../src/simulation/answer.js';
import { lowerBy } from '../../../src/simulation/gains-shown.js';
import { TrialChannel } from '../../../src/station/trial-channel.js';
import { MAIN, start } from '../../support/command.js';
import { folderWith, plugin, readCsv } from '../../support/files.js';
import { stored } from '../../support/network.js';
import { every, load, moving, recordsOf, refusal } from '../../support/runs.js';
import { twinLink } from '../../support/slot-twin.js';
import { linkOf, near } from '../../support/station.js';
import { TOOLS } from '../../support/tools.js';
import { between, range } from '../../support/twins.js';

const groupings = (users) => fc.array(fc.shuffledSubarray(range(users)), { minLength: 4, maxLength: 4 });
const NETWORK = {
  time: every(0.001, 0.02),
  network: { sectors: 1 },
  cell: { channels: 3, power_budget: '30 dBm', margin: 1 },
  station: { power: 'ftpa', rates: 'adaptive' },
  users: moving(20, 10, { qos: { rate: 0 } }),
};

test.each([
  { model: 'shannon', gap: 2, max_rate: 3 },
  ...[1, 2].map((table) => ({ model: 'nr-mcs', gap: 2.5, table })),
])('the rates of many SINRs under %j are those of each', (model) => {
  const [link, twin] = [linkOf(model), twinLink(model)];
  const sinr = fc.oneof(
    between(-2, 4).map((exponent) => 10 ** exponent),
    fc.constantFrom(0, Infinity, ...(link.steps ?? []).map(link.sinrFor)),
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(sinr, fc.constantFrom(1, 0.99, 1.2))), (drawn) => {
      const sinrs = drawn.flatMap(([first, factor]) => [first, first * factor]);
      const rates = new Float64Array(sinrs.length);
      link.ratesAt(Float64Array.from(sinrs), rates, sinrs.length);
      expect([...rates]).toEqual(sinrs.map(link.rateAt));
      expect([...rates]).toEqual(near(sinrs.map((one) => twin.rate(one * (1 + 1e-10)))));
    }),
  );
});

test('a row with runs of equal values gets the SINRs and the lowered gains of each', () => {
  const link = linkOf({ model: 'shannon' });
  const trial = new TrialChannel(() => ({ noise: 2, margin: 1.5, link, access: { distortion: 0.01 } }));
  const row = fc.array(fc.constantFrom(0.5, 1, 7), { minLength: 8, maxLength: 8 });
  fc.assert(
    fc.property(row, row, (gains, interference) => {
      const [sinrs, lowered] = [new Float64Array(8), Float64Array.from(gains)];
      trial.sinrsAlone(lowered, 4, 5, sinrs, 2, 6);
      expect([...sinrs]).toEqual(near(gains.map((gain, k) => (k < 2 ? 0 : (5 * gain) / (12 + 0.05 * gain)))));
      lowerBy(lowered, interference, new DownlinkTransmissions(2, 4, 2));
      expect([...lowered]).toEqual(near(gains.map((gain, k) => (2 * gain) / (2 + interference[k]))));
    }),
  );
});

test('groups are read into grants in order of user and then of channel', () => {
  const limits = { users: 5, channels: 4, maxGroupSize: Infinity, powerBudget: Infinity };
  fc.assert(
    fc.property(groupings(5), (groups) => {
      const { users, channels } = readAnswer({ groups }, limits);
      const grants = range(5).flatMap((user) => range(4).flatMap((g) => (groups[g].includes(user) ? [[user, g]] : [])));
      expect(users.map((user, k) => [user, channels[k]])).toEqual(grants);
    }),
  );
});

test('a move is a channel that was not among the last that a user had', async () => {
  const answers = fc.sample(groupings(3), 60);
  const last = range(3).map(() => []);
  const expected = answers.map(
    (groups) =>
      range(3).filter((user) => {
        const [before, now] = [last[user], range(4).filter((g) => groups[g].includes(user))];
        if (now.length > 0) last[user] = now;
        return before.length > 0 && now.some((g) => !before.includes(g));
      }).length,
  );
  const strategy = { name: 'given', create: () => (cell) => ({ groups: answers[Math.round(cell.time)] }) };
  const { epochs, summary } = await recordsOf(
    { time: every(1, 60), cell: { channels: 4 }, users: [{ count: 3 }] },
    { strategy },
  );
  expect(epochs.map(({ moves }) => moves)).toEqual(expected);
  expect(summary.moves_per_s).toBe(expected.reduce((a, b) => a + b) / 60);
});

test('a network that regroups in every slot meets the world of one that does not', async () => {
  const slotsWith = async (epoch) => {
    const scenario = { ...NETWORK, time: { ...NETWORK.time, epoch }, radio: { csi: { delay: 0.002, error: 0.01 } } };
    return (await recordsOf(scenario)).slots.map(({ throughput }) => throughput / 1e6);
  };
  expect(await slotsWith(0.001)).toEqual(near(await slotsWith(0.005), 6));
});

test("a scheduler's epochs in a network are stored only when asked for, which changes no figure", async () => {
  const run = (record) => stored({ ...NETWORK, record, strategies: ['proportional-fair'] });
  const [plain, asked] = await Promise.all([run({}), run({ epochs: true })]);
  expect(() => plain.table('epochs.csv')).toThrow(/ENOENT/);
  expect(asked.table('epochs.csv')).toHaveLength(7 * 20);
  expect(readCsv(plain.folder, 'out/runs.csv')).toEqual(readCsv(asked.folder, 'out/runs.csv'));
  expect(await refusal({ users: [{ count: 2 }], record: { epochs: false }, strategies: ['optimal'] })).toMatch(
    /write "record: { epochs: true }"/,
  );
});

test('a cell that is kept shows what it did, in a network too', async () => {
  const episode = await startEpisode(await load(NETWORK));
  const look = (cell) => [...cell.gains, ...cell.users.map((_, n) => cell.interference(n, 1))];
  const kept = [];
  for (; episode.cell; episode.step(episode.cell.users.map((_, n) => n % 3)))
    kept.push([episode.cell, look(episode.cell)]);
  for (const [cell, seen] of kept) expect(look(cell)).toEqual(seen);
  expect(() => kept[0][0].interference(0, 3)).toThrow(/interference\(0, 3\) is outside/);
});

const python = async (scenario, code, files = {}) => {
  const folder = folderWith({ 's.yaml': scenario, 'mine.py': code, ...files });
  const command = [process.execPath, MAIN, ...'run s.yaml --out out --no-report --jobs 1'.split(' ')];
  return { folder, ...(await start(folder, command, { NOMASIM_PYTHON: TOOLS.numpy })) };
};

test.skipIf(!TOOLS.numpy)(
  'Python answers for the cells of an instant together as TypeScript does in turn',
  { tags: 'slow' },
  async () => {
    const code = `def regroup(cell):
    free = [0] * len(cell.ids)
    other = cell.gains.argmax(axis=1)
    return other if cell.evaluate(other).power < cell.evaluate(free).power else free\n`;
    const twin = plugin(
      `() => (cell) => {
    const free = cell.users.map(() => 0);
    const other = cell.users.map((_, n) => { const row = [...cell.gains.slice(3 * n, 3 * n + 3)]; return row.indexOf(Math.max(...row)); });
    return cell.evaluate(other).power < cell.evaluate(free).power ? other : free; }`,
      'twin',
    );
    const {
      folder,
      code: exit,
      stderr,
    } = await python(
      {
        ...NETWORK,
        time: { duration: 0.04, epoch: 0.004 },
        station: { interference: 'priced', stagger: false, decision_delay: 0.001 },
        users: moving(20, 10, { qos: { rate: 0.5 } }),
        strategies: ['./mine.py', './twin.ts'],
      },
      code,
      { 'twin.ts': twin },
    );
    expect(exit, stderr).toBe(0);
    const [mine, other] = readCsv(folder, 'out/runs.csv').map((row) => ({ ...row, strategy: '' }));
    expect(mine).toEqual(other);
  },
);

test.skipIf(!TOOLS.numpy).each([
  ['1 / 0', /at t = 0 s in cell 4: ZeroDivisionError/],
  ['[9] * 99', /at t = 0 s in cell 4: it answered with 99 channels/],
])('its fault %s is put on the right cell', { tags: 'slow' }, async (answer, message) => {
  const code = `def regroup(cell):\n    return ${answer} if cell.index == 4 else [0] * len(cell.ids)\n`;
  expect((await python({ ...NETWORK, strategies: ['./mine.py'] }, code)).stderr).toMatch(message);
});
