import { isDeepStrictEqual } from 'node:util';
import { toDb } from '../common/decibels.js';
import { StreamKey } from '../engine/random.js';
import { messageOf } from '../common/errors.js';
import type { Snapshot } from '../simulation/records.js';
import { configure, findStrategy, type Configured } from '../strategies/configure.js';
import { StrategySession } from '../simulation/session.js';
import { contractCases, paperDrop } from './contract-cases.js';
import { questionOf, solveSnapshot } from '../library/solve.js';

/** Gives the strategy afresh, as a new run would get it. */
type Fresh = () => Promise<Configured>;

type Warn = (message: string) => void;

interface Finding {
  title: string;
  /** Why the strategy failed this check; none if it passed. */
  fault?: string;
}

interface Score {
  users: number;
  channels: number;
  /** None if the strategy left users out. */
  gapDb?: number;
  solveMs: number;
}

/** The strategy's answers over successive epochs of one run. Users keep the channel that it gave them. */
async function answers(fresh: Fresh, snapshots: Snapshot[], warn: Warn): Promise<Int32Array[]> {
  const session = new StrategySession(await fresh(), warn);
  return session.closeAfter(async () => {
    await session.open(StreamKey.root(1, 0).child('strategy').open(), 0);
    const given: Int32Array[] = [];
    for (const [epoch, snapshot] of snapshots.entries()) {
      given.push((await session.decide(questionOf(snapshot, epoch / 10, given.at(-1)))).channels);
    }
    return given;
  });
}

/** Puts a strategy through the contract that every built-in keeps. */
export async function* contractFindings(fresh: Fresh, warn: Warn): AsyncGenerator<Finding> {
  const living = [12, 14, 9, 10].map((users, epoch) => paperDrop(users, 4, epoch));
  const checks: [string, () => Promise<unknown>][] = contractCases().map(({ title, snapshot }) => [
    title,
    () => answers(fresh, [snapshot, snapshot], warn),
  ]);
  checks.push(['users arriving and leaving', () => answers(fresh, living, warn)]);
  checks.push([
    'the same seed gives the same answer',
    async () => {
      if (isDeepStrictEqual(await answers(fresh, living, warn), await answers(fresh, living, warn))) return;
      throw new Error(
        'two runs with one seed answered differently; draw from `random`, never from Math.random or the clock',
      );
    },
  ]);
  for (const [title, check] of checks) {
    yield await check().then(
      () => ({ title }),
      (error: unknown) => ({ title, fault: messageOf(error) }),
    );
  }
}

/** How far a strategy is from the proven optimum, on a few drops of the paper's cell. */
export async function* scores(fresh: Fresh): AsyncGenerator<Score> {
  const optimal = configure(await findStrategy('optimal', '.'), {});
  for (const [users, channels] of [
    [9, 3],
    [24, 8],
    [40, 20],
  ]) {
    const drop = paperDrop(users, channels, 1);
    const solution = await solveSnapshot(drop, await fresh(), 1);
    const best = await solveSnapshot(drop, optimal, 1);
    const everyone = solution.users.every(({ channel }) => channel >= 0);
    yield {
      users,
      channels,
      gapDb: everyone ? toDb(solution.power_w / best.lower_bound_w!) : undefined,
      solveMs: solution.solve_ms,
    };
  }
}
