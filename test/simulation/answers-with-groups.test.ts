import { startEpisode } from 'nomasim';
import { describe, expect, test } from 'vitest';
import { readAnswer, unusedKeys } from '../../src/simulation/answer.js';
import { roleOf } from '../../src/station/role.js';
import { plugin, read } from '../support/files.js';
import { road, stored } from '../support/network.js';
import { every, load, moving, recordsOf, refusal, warnings } from '../support/runs.js';
import { episodeOf, near, plainCell } from '../support/station.js';
import { stepped } from '../support/stepping.js';

const FITS = { users: 3, channels: 2, maxGroupSize: 2, powerBudget: 10, needsPowers: false };
const POWERED = { ...FITS, needsPowers: true };
const groups = [[2, 0], [0]];

describe('an answer with groups', () => {
  test.each([
    [{ groups: 3 }, 'not a list with a group for each channel'],
    [{ groups: [[0]] }, 'it answered with 1 groups for 2 channels'],
    [{ groups: [0, 1] }, 'its group on channel 0 is 0, not a list of users'],
    [{ groups: [[], [3]] }, "it put 3 on channel 1, which is no index of the cell's 3 users"],
    [{ groups: [[-1], []] }, 'it put -1 on channel 0'],
    [{ groups: [[0.5], []] }, 'it put 0.5 on channel 0'],
    [{ groups: [[], [1, 1]] }, 'it put user 1 on channel 1 twice'],
    [{ groups: [[0, 1, 2], []] }, 'more users on channel 0 than max_group_size allows (2)'],
    [[[0], [1], [0]], 'for several, answer { groups }'],
  ])('of %j is refused', (answer, message) => {
    expect(() => readAnswer(answer, FITS)).toThrow(message);
  });

  test.each([
    [undefined, 'answer { groups, powers }'],
    [[1, 2, 3], 'the shape of its groups'],
    [[[1], [2]], 'the shape of its groups'],
    [[[-1, 1], [1]], 'it gave user 2 the power -1'],
    [[[4, 4], [4]], 'add up to 12 W'],
  ])('with the powers %j is refused', (powers, message) => {
    expect(() => readAnswer({ groups, powers }, POWERED)).toThrow(message);
  });

  test('becomes grants by user, each with its own power', () => {
    const { users, channels, powers } = readAnswer({ groups, powers: [[1, 2], Float64Array.of(3)] }, POWERED);
    expect([users, channels, powers].map((column) => [...column])).toEqual([
      [0, 0, 2],
      [0, 1, 0],
      [2, 3, 1],
    ]);
    expect(unusedKeys({ groups, powers }, POWERED)).toEqual([]);
  });

  test('is not read beside channels, as a released plug-in may give both', () => {
    const answer = { channels: [1, 1, -1], groups: 'mine' };
    expect([...readAnswer(answer, FITS).channels]).toEqual([1, 1, -1]);
    expect(unusedKeys(answer, FITS)).toEqual(['"groups", which is not used; to send them, leave "channels" out']);
  });

  test('gives the records of the same channels', async () => {
    const scenario = { time: { duration: 0.1, epoch: 0.02 }, cell: { channels: 3 }, users: moving(7, 5) };
    const channelsOf = ({ users, time }) => users.map((_, n) => ((n + Math.round(50 * time)) % 4) - 1);
    const asGroups = (cell) => ({
      groups: [0, 1, 2].map((g) =>
        channelsOf(cell)
          .flatMap((own, n) => (own === g ? n : []))
          .reverse(),
      ),
    });
    const [plain, grouped] = await Promise.all(
      [channelsOf, asGroups].map((policy) => recordsOf(scenario, { strategy: { name: 'x', create: () => policy } })),
    );
    expect(grouped).toMatchObject(plain);
    expect(grouped.epochs[0].groups).toEqual([[1, 5], [2, 6], [3]]);
  });
});

// The first user needs 1 bit/s/Hz on each of its two channels: 1 W on each. The second then needs 4 + 1 W.
const TWO = [
  [1, 2],
  [4, 1],
];
const SHARED = [[0], [0, 1], []];

test('evaluate takes groups, alone or in an answer, and foretells the slot', async () => {
  const episode = await episodeOf(TWO, { cell: { channels: 3 } });
  const expected = { power: expect.closeTo(7, 9), rates: [2, 1], served: 2 };
  expect([episode.cell.evaluate(SHARED), episode.cell.evaluate({ groups: SHARED })]).toEqual([expected, expected]);
  expect(episode.step({ groups: SHARED })).toMatchObject({ power: expect.closeTo(7, 9), throughput: 3, outage: 0 });
  expect(episode.summary.utilisation).toBeCloseTo(2 / 3, 12);
  const sim = { power: 'strategy', rates: 'adaptive' };
  const { cell } = await episodeOf(TWO, { cell: { channels: 3 } }, { sim });
  const powers = [[3], [1, 15], []];
  for (const { rates } of [cell.evaluate(SHARED, powers), cell.evaluate({ groups: SHARED, powers })])
    expect(rates).toEqual(near([3, 2]));
});

test('a change of channel is one that the user did not last have', async () => {
  const answers = [[0, 1], [1], [], [1], [1, 2], [2, 1], [0]];
  const episode = await episodeOf([[1, 1]], { cell: { channels: 3 }, time: every(1, answers.length) });
  const seen = answers.map((own) => {
    const { channel } = episode.cell.users[0];
    episode.step({ groups: [0, 1, 2].map((g) => (own.includes(g) ? [0] : [])) });
    return channel;
  });
  expect(seen).toEqual([-1, 0, 1, -1, 1, 1, 1]);
  expect(episode.summary.moves_per_s).toBe(2 / 7);
});

test.each([
  ['channel', 3, 1 / 8],
  ['user', 0, 1 / 2],
])(
  'a user that needs no rate has failures, with a block for each %s, and no outage',
  async (blocks, left, failures) => {
    const gains = 'time,user,g0,g1,g2,g3\n0,u,1,1,1,1\n1,u,0.5,1,1,1\n2,u,0.5,1,1,1\n';
    const scenario = {
      time: every(1, 2),
      cell: { channels: 4, channel_bandwidth: 1, noise_density: '1 W/Hz', power_budget: '4 W' },
      radio: { csi: { delay: 1 } },
      station: { power: 'ftpa', rates: 'adaptive', blocks },
      users: [{ gains: { file: 'g.csv' }, qos: { rate: 0 } }],
    };
    const strategy = { name: 'all', create: () => () => ({ groups: [[0], [0], [0], [0]] }) };
    const { slots, users, summary } = await recordsOf(scenario, { strategy }, { 'g.csv': gains });
    expect(slots.map(({ outages, throughput }) => [outages.channel, throughput])).toEqual([
      near([0, 4]),
      near([0, left]),
    ]);
    expect([summary.failures, summary.outage, users[0].failures, users[0].counted]).toEqual([failures, null, 1, 0]);
  },
);

test('epochs, tracks and the replay hold all of the channels', async () => {
  const { table, folder, runs } = await stored(
    plainCell(TWO, { cell: { channels: 3 }, record: { users: 0.001 }, strategies: ['./mine.ts'] }),
    { 'mine.ts': plugin(`() => () => ({ groups: ${JSON.stringify(SHARED)} })`) },
  );
  expect(table('tracks.csv')).toMatchObject([
    { channel: 0, channels: '0 1', power: 2 },
    { channel: 1, channels: 1, power: expect.closeTo(5, 9) },
  ]);
  expect(table('epochs.csv')).toMatchObject([{ assigned: 2, ideal_power_w: expect.closeTo(7, 9) }]);
  const [first, second] = JSON.parse(read(folder, 'out', runs[0].folder, 'replay.json')).frames[0].users;
  // Its PCEs are 1 W alone, and 2 W beside the weaker user.
  expect([first.slice(6), second.length]).toEqual([[34.77, null, null, [0, 1]], 7]);
});

describe('a strategy that schedules', () => {
  const crowd = { cell: { channels: 1, max_group_size: 2 }, users: moving(5, 1), time: every(0.001, 0.002) };
  const files = { 'mine.ts': plugin('() => (cell) => ({ groups: [[cell.users.length - 1]] }), schedules: true') };

  test('is shown every user, and one slot an epoch gets no warning', async () => {
    const scenario = { ...crowd, strategies: ['./mine.ts'] };
    expect((await load(scenario, files)).warnings).toEqual([]);
    expect((await recordsOf(scenario, {}, files)).epochs[0].channels).toEqual([-1, -1, -1, -1, 0]);
    const shown = async (schedules) => (await startEpisode(await load(crowd), { schedules })).cell.users.length;
    expect([await shown(true), await shown(false)]).toEqual([5, 2]);
  });

  test('leaves the warnings to an entry that does not, and has its own for a long epoch', async () => {
    const warned = async (more) => (await load({ ...crowd, ...more }, files)).warnings.join('\n');
    expect(await warned({ strategies: ['./mine.ts', 'anneal'] })).toMatch(/hidden/);
    expect(await warned({ strategies: ['./mine.ts'], time: { duration: 1, epoch: 0.1 } })).toMatch(
      /^a scheduler.*epoch: 0.001 s.*is 0.1 s/,
    );
    const wrong = { 'mine.ts': plugin("() => () => [], schedules: 'yes'") };
    expect(await refusal({ ...crowd, strategies: ['./mine.ts'] }, wrong)).toMatch(/must be true or false/);
  });

  test('is warned of if it gives channels to a user whom a handover has paused', async () => {
    const told = warnings();
    const scenario = road({ offset: 0, time_to_trigger: 0, period: 0.01, interruption: 0.1 });
    for (const heeds of [true, false]) {
      const create = () => (cell) => cell.users.map(({ pause }) => (heeds && pause > 0 ? -1 : 0));
      await recordsOf(scenario, { strategy: { name: 'x', schedules: true, create } });
      expect(told().includes('"pause" is above 0')).toBe(!heeds);
    }
  });

  test('may give a user more than one channel carries, with no warning', async () => {
    const radio = { link: { model: 'shannon', max_rate: 1 } };
    const warned = async (schedules) => {
      const { settings, entries } = (await load(plainCell([[1, 2]], { radio }))).points[0];
      return (await stepped([], { setup: { settings, entry: { ...entries[0], role: roleOf({ schedules }) } } }))
        .warnings.length;
    };
    expect([await warned(true), await warned(false)]).toEqual([0, 1]);
  });
});
