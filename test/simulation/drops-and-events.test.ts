import { describe, expect, test, vi } from 'vitest';
import { planCampaign } from '../../src/campaign/plan.js';
import { StreamKey } from '../../src/engine/random.js';
import { Broadcast } from '../../src/network/records.js';
import { StrategySession } from '../../src/simulation/session.js';
import { runCell } from '../../src/simulation/simulation.js';
import { gainTable } from '../support/gain-files.js';
import { every, load } from '../support/runs.js';
import { plainCell, TWICE } from '../support/station.js';
import { setupOf, stepped } from '../support/stepping.js';

const ONE = [[1, 1]];

test('each drop has new users and no past, and only the first has a frame', async () => {
  const users = [{ count: 1, qos: { rate: 1 } }];
  const { cells, frames } = await stepped([], { drops: 3, users });
  expect(new Set(cells.map(({ users }) => users[0].x)).size).toBe(3);
  expect(cells.map(({ last }) => last)).toEqual([null, null, null]);
  expect(frames.map(({ time }) => time)).toEqual([0]);
});

test("a slot's outages have only the three causes, and count nobody who is served", async () => {
  const { slots } = await stepped([...ONE, ...ONE], {}, () => [0, -1]);
  expect(slots[0].outages).toStrictEqual({ unassigned: 1, budget: 0, channel: 0 });
});

test('a change one nanosecond into a run gets its extra epoch', async () => {
  const events = [{ at: 1e-9, users: 'u0', rate: 2 }];
  const { epochs } = await stepped(ONE, { events, time: { ...every(1, 1), regroup_on: ['qos'] } });
  expect(epochs.map(({ time }) => time)).toEqual([0, 1e-9]);
});

test('a strategy is told how the station sends', async () => {
  const { cells } = await stepped(ONE, { radio: { link: { model: 'shannon', gap: TWICE } } });
  expect(cells[0].station()).toMatchObject({
    isLeast: true,
    adapts: false,
    link: { gap: expect.closeTo(2, 12) },
  });
});

describe('users with recorded gains', () => {
  const recorded = (gain, gains = {}) => ({
    users: [{ name: 'rays', gains: { file: 'g', ...gains } }, ...plainCell(ONE).users],
    time: every('1 ms', '2 ms'),
    files: { g: gainTable([[[gain]], [[gain]]]) },
  });

  test('are left out of a frame', async () => {
    const { frames } = await stepped([], recorded(0.5));
    expect(frames[0].users.map(({ id }) => id)).toEqual(['u0/0']);
  });

  test("count in the key by their file's contents and their options", async () => {
    const keyOf = async ({ files, ...rest }) => planCampaign(await load(plainCell([], rest), files)).jobs[0].name;
    const keys = await Promise.all(
      [recorded(0.5), recorded(0.5), recorded(0.25), recorded(0.5, { hold_last: true })].map(keyOf),
    );
    expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 0, 2, 3]);
  });
});

describe('the random streams keep their names, so that a seed gives what it gave', () => {
  const firstOf = (name) => StreamKey.root(7, 0).child(name).open()();

  test("a strategy's", async () => {
    let drawn;
    const create = ({ random }) => ((drawn = random()), () => [0]);
    const session = new StrategySession({ strategy: { name: 'mine', create } });
    await runCell({ ...(await setupOf(ONE, { seed: 7 })), session }, new Broadcast(), new AbortController().signal);
    expect(drawn).toBe(firstOf('strategy'));
  });

  test("a power control's, in the slot and in evaluate", async () => {
    const plugin = `import { definePowerControl } from 'nomasim';
export default definePowerControl({ name: 'mine', create: ({ random }) => () => [random()] });`;
    const { cells, slots } = await stepped(ONE, { seed: 7, station: { power: './p.mjs' }, files: { 'p.mjs': plugin } });
    expect([slots[0].power, cells[0].evaluate([0]).power]).toEqual(['power', 'evaluate'].map(firstOf));
  });
});

test('the event loop gets its turns no sooner than every 20 ms', async () => {
  let now = 1000;
  const turns = [];
  const policy = () => ((now += 8), setImmediate(() => turns.push(now)), [0]);
  const session = new StrategySession({ strategy: { name: 'mine', create: () => policy } });
  const setup = await setupOf(ONE, { time: every(1, 7) });
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  await runCell({ ...setup, session }, new Broadcast(), new AbortController().signal).finally(() =>
    clock.mockRestore(),
  );
  expect([...new Set(turns)]).toEqual([1024, 1048]);
});
