import { expect, test, vi } from 'vitest';
import { questionOf } from '../../src/library/solve.js';
import { StrategySession } from '../../src/simulation/session.js';
import { ROOT } from '../support/files.js';
import { moving, recordsOf } from '../support/runs.js';
import { TOOLS } from '../support/tools.js';

test.skipIf(!TOOLS.octave)(
  'the Octave example groups as its TypeScript twin, from no users to full channels',
  async () => {
    const scenario = {
      time: { duration: 0.4, epoch: 0.05 },
      cell: { channels: 3, max_group_size: 2 },
      users: moving(0, 3),
      events: [1, 1, 3, 2].map((arrive, k) => ({ at: 0.05 * (k + 1), users: 'users', arrive })),
    };
    const groups = async (choice) => (await recordsOf(scenario, choice)).epochs.map(({ channels }) => channels);
    const expected = await groups({ strategy: `${ROOT}plugins/neediest-first.ts` });
    expect(expected.map(({ length }) => length)).toEqual([0, 1, 2, 5, 7, 7, 7, 7]);
    expect(
      await groups({ strategy: `${ROOT}plugins/bridge.ts`, options: { program: `${ROOT}plugins/policy.m` } }),
    ).toEqual(expected);
  },
);

test.each([
  [true, [500, 2, 4], 9],
  [true, [500], null],
  [false, [500, 2, 4], 506],
])(
  "solver time leaves out a program's start (%s), for answers that take %j ms",
  async (startsProgram, times, expected) => {
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
    const left = [...times];
    const create = () => () => ((now += left.shift()), []);
    const session = new StrategySession({ strategy: { name: 'slow', startsProgram, create }, options: {} }, () => {});
    await session.open(() => 0, 0);
    while (left.length > 0) await session.decide(questionOf({ noise_w: 1, users: [] }));
    clock.mockRestore();
    expect(session.steadyMs).toBe(expected);
  },
);
