import { describe, expect, test, vi } from 'vitest';
import { readAnswer, unusedKeys } from '../../src/simulation/answer.js';
import { LazyGains } from '../../src/simulation/lazy-gains.js';
import { StrategySession } from '../../src/simulation/session.js';
import { PowerControlError } from '../../src/station/power/control.js';

const FITS = { users: 3, channels: 2, maxGroupSize: 2, powerBudget: 10, needsPowers: false };
const POWERED = { ...FITS, needsPowers: true };
const channels = [0, 0, 1];
const USE = 'use 0 to 1, or -1 for none';

describe('an answer', () => {
  test.each([
    [undefined, 'it answered undefined, not a list with one channel for each user'],
    [null, 'it answered null, not a list with one channel for each user'],
    [{ channels: new DataView(new ArrayBuffer(3)) }, 'not a list with one channel for each user'],
    [[0, 1], 'it answered with 2 channels for 3 users'],
    [[0, 2, 0], `it gave user 1 the channel 2; ${USE}`],
    [[0, 0, -2], `it gave user 2 the channel -2; ${USE}`],
    [[0.5, 0, 0], `it gave user 0 the channel 0.5; ${USE}`],
    [['1', 0, 0], `it gave user 0 the channel "1"; ${USE}`],
    [[0, 0, 0], 'it put more users on channel 0 than max_group_size allows (2)'],
    ...[
      [7, 'its diagnostics are 7, not an object'],
      [[1], 'its diagnostics are [1], not an object'],
      [{ iterations: NaN }, 'its diagnostics.iterations must be a finite number'],
      [{ lower_bound_w: '1' }, 'its diagnostics.lower_bound_w must be a finite number'],
      [{ all_stable: 1 }, 'its diagnostics.all_stable must be true or false'],
      [{ proven_optimal: 'yes' }, 'its diagnostics.proven_optimal must be true or false'],
      [{ power_by_iteration_w: 1 }, 'its diagnostics.power_by_iteration_w must be a list of finite numbers'],
      [{ power_by_iteration_w: [1, NaN] }, 'its diagnostics.power_by_iteration_w must be a list of finite numbers'],
    ].map(([diagnostics, message]) => [{ channels, diagnostics }, message]),
  ])('of %j is refused', (answer, message) => {
    expect(() => readAnswer(answer, FITS)).toThrow(message);
  });

  test('may be a typed array, and may leave any number of users out', () => {
    const none = Int32Array.of(-1, -1, -1);
    expect(readAnswer(none, FITS)).toEqual({ channels: none, diagnostics: {} });
    expect(readAnswer({ channels, diagnostics: null }, FITS).diagnostics).toEqual({});
  });

  test('has its diagnostics copied as plain data', () => {
    const plain = { iterations: 2, lower_bound_w: 1, all_stable: true, proven_optimal: false };
    const diagnostics = { ...plain, power_by_iteration_w: Float64Array.of(2, 1) };
    expect(readAnswer({ channels, diagnostics }, FITS).diagnostics).toEqual({
      ...plain,
      power_by_iteration_w: [2, 1],
    });
  });

  test('has powers where they are needed, and only those of users with a channel count against the budget', () => {
    expect(() => readAnswer(channels, POWERED)).toThrow('it gave no powers; with "power: strategy"');
    const answer = (powers) => readAnswer({ channels: [0, 1, -1], powers }, POWERED);
    expect([...answer([4, 6, 50]).powers]).toEqual([4, 6, 50]);
    expect(() => answer([5, 6, 0])).toThrow('add up to 11 W, over the budget of 10 W');
  });

  test('has its unused keys named', () => {
    const answer = { channels, diagnostics: {}, powers: [], score: 1, absent: undefined };
    const score = '"score", which is not used; figures of your own go under "diagnostics"';
    const powers = '"powers", which is not used; to send them, give its entry "sim: { power: strategy }"';
    expect(unusedKeys(answer, FITS)).toEqual([powers, score]);
    expect(unusedKeys(answer, POWERED)).toEqual([score]);
    expect(unusedKeys(channels, FITS)).toEqual([]);
  });
});

describe('lazy gains', () => {
  function lazy() {
    const written = [];
    const write = (user, gains, offset) => (written.push(user), gains.set([10 * user + 1, 10 * user + 2], offset));
    return { written, gains: new LazyGains(3, 2, write) };
  }

  test('work out each row once, when it is first read', () => {
    const { written, gains } = lazy();
    expect([gains.one(1, 0), gains.one(1, 1), written]).toEqual([11, 12, [1]]);
    expect(gains.all()).toEqual(Float64Array.of(1, 2, 11, 12, 21, 22));
    expect([gains.one(2, 1), gains.all().length, written]).toEqual([22, 6, [1, 0, 2]]);
  });

  test.each([
    [3, 0],
    [-1, 0],
    [0.5, 0],
    [0, 2],
    [0, -1],
    [0, 0.5],
  ])('refuse user %f on channel %f', (user, channel) => {
    expect(() => lazy().gains.one(user, channel)).toThrow(
      new RangeError(`gain(${user}, ${channel}) is outside the cell's 3 users and 2 channels`),
    );
  });
});

describe("a strategy's session", () => {
  const QUESTION = { cell: { time: 2 }, index: 0, limits: FITS };
  const fail = (message) => () => {
    throw new Error(message);
  };

  async function opened(create, { file, startsProgram, warn } = {}) {
    const session = new StrategySession({ strategy: { name: 'mine', create, startsProgram }, file }, warn);
    await session.open(() => 0, 0);
    return session;
  }

  test('names the strategy, its file, the time and the cause of a failure', async () => {
    await expect(opened(() => 1)).rejects.toThrow(
      'strategy "mine" failed in create, before t = 0 s: create must return a function of the cell',
    );
    const session = await opened(() => fail('oops'), { file: 'mine.ts' });
    await expect(session.decide(QUESTION)).rejects.toMatchObject({
      name: 'RunError',
      message: 'strategy "mine" (mine.ts) failed at t = 2 s: oops',
      cause: { message: 'oops' },
    });
  });

  test("passes on a power control's failure as it is", async () => {
    const error = new PowerControlError('named already');
    await expect((await opened(() => () => Promise.reject(error))).decide(QUESTION)).rejects.toBe(error);
  });

  test('warns of an unused key once, and passes on each warning once, under its name', async () => {
    const warnings = [];
    const create = (context) => () => (context.warn('is slow'), { channels, score: 1 });
    const session = await opened(create, { warn: (message) => warnings.push(message) });
    await session.decide(QUESTION);
    await session.decide(QUESTION);
    expect(warnings).toEqual([
      'strategy "mine" is slow [plug-in]',
      expect.stringContaining('strategy "mine" answers with "score"'),
    ]);
  });

  test.each([
    [false, [100, 104, 106]],
    [true, [null, 8, 9]],
  ])('with startsProgram %s, answers of 100, 4 and 2 ms count as %j', async (startsProgram, expected) => {
    let now = 1000;
    const takes = [100, 4, 2];
    const session = await opened(() => () => ((now += takes.shift()), channels), { startsProgram });
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
    try {
      for (const steady of expected) {
        await session.decide(QUESTION);
        expect(session.steadyMs).toBe(steady);
      }
    } finally {
      clock.mockRestore();
    }
  });

  test.each([false, true])('cleans up once, last first, and tells whether the run failed (%s)', async (failed) => {
    const calls = [];
    const session = await opened(({ onClose }) => {
      for (const name of 'ab') onClose((run) => calls.push(name, run));
      return () => channels;
    });
    const result = await session.closeAfter(async () => (failed ? fail('work')() : 7)).catch(({ message }) => message);
    await session.closeAfter(async () => {});
    expect([result, calls]).toEqual([failed ? 'work' : 7, ['b', { failed }, 'a', { failed }]]);
  });

  test("reports a clean-up's error, unless the work failed", async () => {
    const create = ({ onClose }) => (onClose(fail('later')), onClose(fail('sooner')), () => channels);
    await expect((await opened(create)).closeAfter(async () => {})).rejects.toThrow(
      'strategy "mine" failed while closing: sooner',
    );
    await expect((await opened(create)).closeAfter(async () => fail('work')())).rejects.toThrow(/^work$/);
  });
});
