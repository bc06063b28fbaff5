import { describe, expect, test, vi } from 'vitest';
import { LIMITS } from '../../src/common/limits.js';
import { Broadcast } from '../../src/network/records.js';
import { StrategySession } from '../../src/simulation/session.js';
import { recordSchema, timeSchema, timingOf } from '../../src/simulation/settings.js';
import { runCell, Simulation } from '../../src/simulation/simulation.js';
import { entrySettingsSchema, radioAndLinkSchema } from '../../src/station/settings.js';
import { isBudgeted } from '../../src/station/power/limit.js';
import { stagesOf } from '../../src/station/stages.js';
import { every } from '../support/runs.js';
import { sendTo, stationWith, TWICE } from '../support/station.js';
import { setupOf, stepped } from '../support/stepping.js';
import { eastwards, roughly, table } from '../support/worked.js';

const ONE = [[1, 1]];
/** Alone on a channel they need 1 W and 12 W; together, 1 W and 15 W. */
const PAIR = [
  [1, 1],
  [4, 2],
];

const timesOf = (records) => records.map(({ time }) => time);
const outcome = (power, outage, throughput, duration) => ({ power, outage, throughput, duration });

describe('how the last epoch went', () => {
  // In 2 Hz the noise is 2 W. The users need 2 W, and 30 W, which is over the budget; the third has no channel.
  const cell = { channel_bandwidth: 2, power_budget: '10 W' };
  const THREE = [...PAIR, [1, 1]];
  const policy = () => [0, 0, -1];

  test('is a mean over its slots, for the cell and for each user', async () => {
    // From 0.5 s the first user needs 6 W.
    const events = [{ at: 0.5, users: 'u0', rate: 2 }];
    const run = await stepped(THREE, { cell, events, time: { duration: 2.25, epoch: 2, slot: 0.5 } }, policy);
    expect(run.cells.map(({ last }) => last)).toEqual(roughly([null, outcome(5, 2 / 3, 3.5, 2)]));
    expect(run.cells.map(({ users }) => users.map(({ last }) => last))).toEqual(
      roughly([
        [null, null, null],
        [outcome(5, 0, 3.5, 2), outcome(0, 1, 0, 2), outcome(0, 1, 0, 2)],
      ]),
    );
    expect(run.outcome).toEqual(roughly(outcome(6, 2 / 3, 4, 0.25)));
    expect(run.users.map(({ slots }) => slots)).toEqual([4.5, 4.5, 4.5]);
  });

  const regrouped = {
    time: { duration: 3, epoch: 2, slot: 1, regroup_on: ['qos'] },
    events: [1.25, 1.5].map((at, k) => ({ at, users: 'u0', rate: 2 + k })),
  };

  test('is the latest slot, with no duration, where no slot began in it', async () => {
    // The fourth user, alone on its channel, is known at 1 m when it is at 2 m: it takes 2 W and fails to decode.
    const { cells } = await stepped(
      [...THREE, [1, 1, { mobility: eastwards(1) }]],
      { ...regrouped, cell: { ...cell, channels: 2 }, radio: { csi: { delay: 1 } } },
      () => [0, 0, -1, 1],
    );
    expect(timesOf(cells)).toEqual([0, 1.25, 1.5, 2]);
    expect([cells[1].last, cells[2].last]).toEqual(roughly([outcome(4, 5 / 8, 3, 2), outcome(4, 3 / 4, 2, 0)]));
    expect(cells[2].users.map(({ last }) => last)).toEqual(
      roughly([outcome(2, 0, 2, 0), outcome(0, 1, 0, 0), outcome(0, 1, 0, 0), outcome(2, 1, 0, 0)]),
    );
  });

  test('has no outage in an empty cell', async () => {
    const events = [1.25, 1.5].map((at) => ({ at, users: 'u0', arrive: 1 }));
    const time = { ...regrouped.time, regroup_on: ['arrival'] };
    const { cells } = await stepped([[1, 1, { count: 0 }]], { time, events });
    expect([cells[1].last, cells[2].last]).toEqual([outcome(0, 0, 0, 2), outcome(0, 0, 0, 0)]);
  });
});

describe('frames, tracks and snapshots', () => {
  test("a frame has each user's place, power and PCE", async () => {
    const { frames, tracks } = await stepped(PAIR, {});
    const users = table('id x y rate channel power pce', ['u0/0', 1, 0, 1, 0, 1, 4], ['u1/0', 4, 0, 2, 0, 15, 15]);
    expect(frames).toMatchObject(roughly([{ time: 0, warmup: false, power: 16, users }]));
    expect(tracks).toEqual([]);
  });

  test.each([
    [{ duration: 10, warmup: 2.5, epoch: 2, slot: 0.5 }, 2.5, 0.5, 15],
    // 300 slots would take a step of 2, but that, 3 and 4 share a factor with the epoch's 6 slots.
    [{ duration: 151.25, warmup: 1.25, epoch: 3, slot: 0.5 }, 1.5, 2.5, 60],
    [{ duration: 450, warmup: 150, epoch: 5, slot: 1 }, 150, 2, 150],
  ])('with %j, frames come from %f s, every %f s', async (time, first, step, length) => {
    const { frames } = await stepped(ONE, { time });
    expect(timesOf(frames)).toEqual(Array.from({ length }, (_, k) => first + k * step));
  });

  test('tracks come in the first slot at or after each multiple of their period', async () => {
    const { tracks } = await stepped(PAIR, { time: every(1, 9), record: { users: 2.5 } }, () => [-1, 0]);
    expect(timesOf(tracks)).toEqual([0, 0, 3, 3, 5, 5, 8, 8]);
    const points = table(
      'time id x y channel channels gain power rate decodedRate outage',
      [3, 'u0/0', 1, 0, -1, [], null, 0, 1, 0, 'unassigned'],
      [3, 'u1/0', 4, 0, 0, [0], 0.25, 12, 2, 2, undefined],
    );
    expect(tracks.slice(2, 4)).toEqual(roughly(points));
  });

  test('a snapshot is the first epoch at or after its time, once', async () => {
    const more = { time: every(1, 5), cell: { channels: 2 }, record: { snapshots: [0.2, 0.4, 3] } };
    const users = table('id rate gains', ['u0/0', 1, [1, 1]], ['u1/0', 2, [0.25, 0.25]]);
    expect((await stepped(PAIR, more)).snapshots).toStrictEqual(
      roughly([1, 3].map((t) => [t, { noise_w: 1, users }, 0])),
    );
  });

  test("a snapshot has the limit on groups, and the SINR of a link that is not Shannon's", async () => {
    const more = { cell: { max_group_size: 3 }, radio: { link: { gap: TWICE } }, record: { snapshots: [0] } };
    const users = [{ id: 'u0/0', rate: 1, target_sinr: 2, gains: [1] }];
    const link = expect.objectContaining({ model: 'shannon' });
    expect((await stepped(ONE, more)).snapshots).toEqual([
      [0, { ...roughly({ noise_w: 1, max_group_size: 3, users }), link }, 0],
    ]);
  });
});

describe('what a strategy can ask of the cell', () => {
  const cellOf = async (users, more) => (await stepped(users, more)).cells[0];

  test('evaluate and groupPower count the margin, in the order first shown', async () => {
    const cell = await cellOf(PAIR, { cell: { channels: 2, margin: TWICE } });
    cell.users.reverse();
    expect(cell.evaluate([0, 0])).toEqual(roughly({ power: 32, rates: [1, 2], served: 2 }));
    expect(cell.evaluate([-1, 1])).toEqual(roughly({ power: 24, rates: [0, 2], served: 1 }));
    expect([[0, 1], [1], []].map((members) => cell.groupPower(1, members))).toEqual(roughly([32, 24, 0]));
    expect(() => cell.evaluate([0, 0], [1, 1])).toThrow('it gave evaluate powers, which go only with');
  });

  test('under OMA, equal gains need the power of the summed rates', async () => {
    const users = [1, 2].map((rate) => [3, rate]);
    expect((await cellOf(users, { entry: { access: 'oma' } })).groupPower(0, [0, 1])).toBeCloseTo(21, 6);
  });

  test("a strategy's own powers are sent, and are judged on the gain shown", async () => {
    const files = { 's.mjs': `export default { name: 'mine', create: () => () => [] };` };
    const more = { entry: { use: './s.mjs', sim: { power: 'strategy' } }, files, cell: { channels: 2 } };
    const { cells, slots } = await stepped(PAIR, more, () => ({ channels: [0, 1], powers: [2, 13] }));
    expect(slots).toMatchObject([{ power: 15, throughput: 3 }]);
    expect(cells[0].evaluate([0, 1], [2, 11])).toEqual({ power: 13, rates: [1, 0], served: 1 });
  });

  test('a rate that the link cannot carry costs no power, and is warned of once', async () => {
    const radio = { link: { max_rate: 1.5 } };
    const { cells, warnings } = await stepped([...PAIR, [5, 2]], { radio });
    expect(cells[0].groupPower(0, [0, 1, 2])).toBeCloseTo(1, 9);
    expect(warnings).toEqual([expect.stringContaining('more than the 1.5 bit/s/Hz that radio.link can carry')]);
    expect((await stepped(ONE, { radio })).warnings).toEqual([]);
  });

  test('`sees: mean` shows no fading, while a snapshot does', async () => {
    const more = { cell: { channels: 2 }, radio: { fading: 'rayleigh' }, record: { snapshots: [0] } };
    const [mean, instant] = [await stepped(PAIR, { ...more, entry: { sees: 'mean' } }), await stepped(PAIR, more)];
    expect([...mean.cells[0].gains]).toEqual(roughly([1, 1, 0.25, 0.25]));
    expect(mean.snapshots[0][1].users.flatMap(({ gains }) => gains)).toEqual([...instant.cells[0].gains]);
  });

  test('`sees: future` shows the inverse of the mean distance over the slots of the epoch', async () => {
    const users = [1, 11].map((start) => [start, 1, { mobility: eastwards(2) }]);
    const more = { time: { duration: 4, epoch: 2, slot: 0.5 }, cell: { channels: 2 }, entry: { sees: 'future' } };
    const distances = (await stepped(users, more)).cells.map(({ gains }) => [...gains].map((gain) => 1 / gain));
    expect(distances.flat()).toEqual(roughly([2.5, 2.5, 12.5, 12.5, 6.5, 6.5, 16.5, 16.5]));
  });
});

describe('power control', () => {
  function controlled(policy) {
    const plugin = `import { definePowerControl } from 'nomasim';
let calls = 0;
export default definePowerControl({ name: 'mine', create: () => ${policy} });`;
    return { station: { power: './p.mjs' }, files: { 'p.mjs': plugin } };
  }

  test("a plug-in's module state is not shared with evaluate", async () => {
    const more = { time: every(1, 2), ...controlled('({ users }) => users.map(() => ++calls)') };
    const imagined = [];
    const { slots } = await stepped(ONE, more, (cell) => (imagined.push(cell.evaluate([0]).power), [0]));
    expect([imagined, slots.map(({ power }) => power)].flat()).toEqual([1, 2, 1, 2]);
  });

  test('a failure names the control and the time, once', async () => {
    const { message } = await stepped(ONE, controlled('() => []')).catch((error) => error);
    expect(message.match(/failed/g)).toHaveLength(1);

    const { settings, entry } = await setupOf(ONE);
    const cause = new Error('oops');
    const user = {
      channel: 0,
      rate: 1,
      a: 1,
      get priority() {
        throw cause;
      },
    };
    const stages = stagesOf(settings, entry);
    const send = async () => sendTo(stationWith(stages), [user], stages.link, 0.5, 3);
    await expect(send()).rejects.toMatchObject({ message: 'power control "least" failed at t = 3 s: oops', cause });
  });

  test('a cell is budgeted only if it is so throughout', () => {
    const budgeted = (...budgets) => {
      const [cell, ...events] = budgets.map((power_budget) => ({ power_budget, direction: 'downlink' }));
      return isBudgeted({ cell, events });
    };
    expect([budgeted(1), budgeted(1, undefined, 2), budgeted('none', 1), budgeted(1, 'none')].join()).toBe(
      'true,true,false,false',
    );
  });

  test('only least power has an outage target, and not a plug-in with an option of that name', async () => {
    const { settings, entry } = await setupOf(ONE);
    const targetOf = (model) =>
      stagesOf(settings, { ...entry, station: { ...entry.station, power: { model, outage: 0.1 } } }).control.outage;
    expect([targetOf('least'), targetOf('./p.mjs')]).toEqual([0.1, undefined]);
  });
});

describe('stepping', () => {
  test('advance takes at most the events that it is given', async () => {
    const slots = [];
    const setup = await setupOf(ONE, {
      time: { duration: 9, epoch: 9, slot: 1 },
      record: { users: 1, snapshots: [0] },
    });
    const out = new Broadcast();
    out.slots$.subscribe((slot) => slots.push(slot));
    const simulation = new Simulation(setup, out);
    simulation.advance();
    simulation.answer({ channels: [0], diagnostics: {} });
    simulation.advance(3);
    expect([timesOf(slots), simulation.ended]).toEqual([[0, 1, 2], false]);
  });

  test('a run that passes the limit on events fails', async () => {
    const simulation = new Simulation(await setupOf(ONE, { time: every(1, 2) }), new Broadcast());
    simulation.advance();
    simulation.answer({ channels: [0], diagnostics: {} });
    simulation.queue.steps = LIMITS.events - 1;
    simulation.advance(1);
    expect(() => simulation.advance(1)).toThrow('at t = 1 s the run went over the limit of 1,000,000,000 events');
  });

  /** What happens in a run of three epochs, each of which takes `ms` on a mocked clock. */
  async function logOf(ms, controller = new AbortController(), onEpoch = () => {}) {
    const log = [];
    let now = 1000;
    const policy = ({ time }) => {
      log.push(time);
      now += ms;
      if (time < 2) setImmediate(() => log.push('turn'));
      onEpoch();
      return [0];
    };
    const session = new StrategySession({ strategy: { name: 'mine', create: () => (log.push('open'), policy) } });
    const setup = await setupOf(ONE, { time: every(1, 3) });
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
    await runCell({ ...setup, session }, new Broadcast(), controller.signal).finally(() => clock.mockRestore());
    return [...log];
  }

  test('the event loop gets a turn every 20 ms', async () => {
    expect(await logOf(1)).toEqual(['open', 0, 1, 2]);
    expect(await logOf(10)).toEqual(['open', 0, 1, 'turn', 'turn', 2]);
    expect(await logOf(20)).toEqual(['open', 0, 'turn', 1, 'turn', 2]);
  });

  test('a signal stops a run, or keeps it from starting', async () => {
    const controller = new AbortController();
    expect(await logOf(0, controller, () => controller.abort())).toEqual(['open', 0]);
    expect(await logOf(0, controller)).toEqual([]);
  });
});

describe('settings', () => {
  test('their defaults', () => {
    const timing = (time) => timingOf(timeSchema.parse(time));
    expect(timing({ duration: '100 d' })).toEqual({
      duration: 864e4,
      warmup: 0,
      epoch: 0.1,
      slot: 1e-3,
      regroup_on: [],
    });
    expect(timing({ duration: 1, epoch: 1e-4 }).slot).toBe(1e-4);
    expect(timingOf(undefined)).toEqual({ duration: 1e-3, warmup: 0, epoch: 1e-3, slot: 1e-3, regroup_on: [] });
    expect(entrySettingsSchema.parse({})).toEqual({ sees: 'instant', access: 'noma' });
    expect(recordSchema.parse({}).snapshots).toEqual([]);
  });

  test('times have bounds', () => {
    for (const time of [{ duration: 0 }, { duration: '101 d' }, { duration: 1, warmup: -1 }])
      expect(timeSchema.safeParse(time).success).toBe(false);
    expect(recordSchema.safeParse({ snapshots: [-1] }).success).toBe(false);
  });

  test('every key is described for the reference', () => {
    const keys = {
      ...timeSchema.shape,
      ...recordSchema.shape,
      ...entrySettingsSchema.shape,
      link: radioAndLinkSchema.shape.link,
    };
    expect(Object.keys(keys).filter((key) => !keys[key].description)).toEqual([]);
  });
});
