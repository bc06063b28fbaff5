import { beforeEach, describe, expect, test } from 'vitest';
import { recordsOf } from '../support/runs.js';
import { FILES, SUMMARY, WORKED } from '../support/worked-run.js';
import { roughly, table } from '../support/worked.js';

const outages = (unassigned, budget, channel) => ({ unassigned, budget, channel });

describe('the streams of a run that is worked out by hand', () => {
  let run;
  beforeEach(async () => {
    run = await recordsOf(WORKED, {}, FILES);
  });

  test('the summary', () => {
    expect(run.summary).toMatchObject(roughly(SUMMARY));
  });

  test('events', () => {
    const about = (time, user, rate) => ({ time, warmup: time < 2, user, population: user.split('/')[0], rate });
    expect(run.events).toMatchObject([
      { type: 'arrival', ...about(0, 'near/0', 1), initial: true },
      { type: 'arrival', ...about(0, 'far/0', 2), initial: true },
      { type: 'arrival', ...about(2.5, 'runner/0', 1), initial: false },
      { type: 'qos', ...about(4, 'near/0', 2) },
      { type: 'budget', time: 4.5, warmup: false, powerBudget: 60 },
      { type: 'departure', ...about(5, 'far/0', 2) },
      { type: 'arrival', ...about(5.6, 'runner/1', 1), initial: false },
      { type: 'qos', ...about(5.7, 'runner/0', 3) },
      { type: 'qos', ...about(5.7, 'runner/1', 3) },
    ]);
  });

  test('epochs, whose ideal power has no margin and no budget', () => {
    const [near, far, runner] = ['near/0', 'far/0', 'runner/0'];
    const epochs = table(
      'time warmup users assigned ids channels moves idealPower',
      [0, true, 2, 2, [near, far], [1, 0], 0, 1 + 12],
      [1, true, 2, 2, [near, far], [0, 0], 1, 1 + 15],
      [2, false, 2, 2, [near, far], [1, 1], 2, 1 + 15],
      [3, false, 3, 3, [near, far, runner], [1, 1, 0], 0, 1 + 15 + 1],
      [4, false, 3, 3, [near, far, runner], [1, 1, 0], 0, 3 + 21 + 9],
      [5, false, 2, 2, [near, runner], [0, 0], 1, 3 + 28],
    );
    expect(run.epochs).toMatchObject(roughly(epochs));
    expect(run.epochs[0].diagnostics).toMatchObject({ iterations: 7, note: 'mine', power_by_iteration_w: [20, 13] });
    expect(run.epochs[1].diagnostics).toEqual({});
  });

  test('slots, in which a user who fails to decode costs power and adds no throughput', () => {
    const slots = table(
      'time warmup users power powerBudget outages throughput',
      [0, true, 2, 26, Infinity, outages(0, 0, 0), 300],
      [0.5, true, 2, 26, Infinity, outages(0, 0, 0), 300],
      [1, true, 2, 32, Infinity, outages(0, 0, 0), 300],
      [1.5, true, 2, 32, Infinity, outages(0, 0, 0), 300],
      [2, false, 2, 32, Infinity, outages(0, 0, 0), 300],
      [2.5, false, 3, 32, Infinity, outages(1, 0, 0), 300],
      [3, false, 3, 34, Infinity, outages(0, 0, 1), 300],
      [3.5, false, 3, 40, Infinity, outages(0, 0, 1), 300],
      [4, false, 3, 66, Infinity, outages(0, 0, 0), 500],
      [4.5, false, 3, 38, 60, outages(0, 1, 0), 300],
      [5, false, 2, 6, 60, outages(0, 1, 0), 200],
      [5.5, false, 2, 6, 60, outages(0, 1, 0), 200],
    );
    expect(run.slots).toMatchObject(roughly(slots.map((slot) => ({ ...slot, duration: 0.5 }))));
  });

  test('users', () => {
    const users = table(
      'id population arrival departure slots outages moves energy bits',
      ['far/0', 'far', 0, 5, 6, outages(0, 1, 0), 1, (4 * 30 + 42) / 2, 500],
      ['near/0', 'near', 0, null, 8, outages(0, 0, 0), 2, (4 * 2 + 4 * 6) / 2, 600],
      ['runner/0', 'runner', 2.5, null, 7, outages(1, 2, 2), 0, (2 + 8 + 18 + 32) / 2, 100],
      ['runner/1', 'runner', 5.6, null, 0, outages(0, 0, 0), 0, 0, 0],
    );
    expect(run.users).toMatchObject(roughly(users));
  });

  test('rings, which are 10 m wide and go by the true distance', () => {
    expect(run.users.map(({ rings }) => rings)).toMatchObject([
      { slots: [0, 0, 6, 0, 0, 0, 0, 0, 0, 0], missed: [0, 0, 1, 0, 0, 0, 0, 0, 0, 0] },
      { slots: [0, 8, 0, 0, 0, 0, 0, 0, 0, 0], missed: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0] },
      { slots: [0, 1, 1, 1, 1, 1, 1, 1, 0, 0], missed: [0, 1, 1, 1, 0, 0, 1, 1, 0, 0] },
      { slots: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0], missed: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0] },
    ]);
  });
});
