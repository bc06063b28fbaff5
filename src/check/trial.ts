import { isDeepStrictEqual } from 'node:util';
import { toDb } from '../common/decibels.js';
import { messageOf } from '../common/errors.js';
import type { Warn } from '../common/warnings.js';
import { exponential, StreamKey, type Random } from '../engine/random.js';
import { channelsByUser, questionOf, solveSnapshot, type TrialUse } from '../library/solve.js';
import type { Snapshot } from '../network/records.js';
import type { Decision } from '../simulation/answer.js';
import { StrategySession } from '../simulation/session.js';
import { configure, findStrategy, type Configured } from '../strategies/configure.js';
import type { Answer, Strategy } from '../strategies/contract.js';
import { cellSchema, noisePower, type Direction } from '../world/cell.js';
import { macro } from '../world/radio/path-loss/power-laws.js';
import { discOf, drawPoint } from '../world/region/region.js';

/** A random drop of the paper's cell. */
export function paperDrop(users: number, channels: number, seed: number): Snapshot {
  const cell = cellSchema.parse({});
  const random: Random = StreamKey.root(seed, 0).child('drop', users, channels).open();
  const loss = macro.build({ model: 'macro' }, cell).forUser(random);
  return {
    noise_w: noisePower(cell),
    users: Array.from({ length: users }, (_, user) => {
      const meanGain = 10 ** (-loss(Math.hypot(...drawPoint(discOf(cell), random)), true, 0, 0) / 10);
      return {
        id: `users/${user}`,
        rate: 0.5 + 7.5 * random(),
        gains: Array.from({ length: channels }, () => meanGain * exponential(random)),
      };
    }),
  };
}

function alike(users: number, channels: number, rate: number): Snapshot {
  const drop = paperDrop(users, channels, 1);
  return { ...drop, users: drop.users.map(({ id, gains }) => ({ id, rate, gains: gains.fill(1e-11) })) };
}

/** Cells that every strategy must be able to answer. As in a run, none has more users than places. */
export function contractCases(): { title: string; snapshot: Snapshot }[] {
  return [
    { title: 'no users', snapshot: paperDrop(0, 1, 1) },
    { title: 'one user', snapshot: paperDrop(1, 3, 1) },
    { title: 'one channel', snapshot: paperDrop(4, 1, 1) },
    { title: 'fewer users than channels', snapshot: paperDrop(3, 8, 1) },
    { title: 'users not a multiple of channels', snapshot: paperDrop(11, 4, 1) },
    { title: 'equal gains', snapshot: alike(8, 4, 2) },
    { title: 'every place taken under a group-size limit', snapshot: { ...paperDrop(8, 4, 1), max_group_size: 2 } },
    { title: 'crowded channels whose power overflows', snapshot: alike(60, 2, 40) },
  ];
}

/** Cells that only a scheduler can meet. */
function schedulerCases(): ReturnType<typeof contractCases> {
  const queued = (...backlogs: number[]): Snapshot => {
    const drop = paperDrop(backlogs.length, 3, 1);
    const users = drop.users.map((user, k) => ({
      ...user,
      rate: 0,
      backlog: backlogs[k],
      wait: backlogs[k] ? k / 100 : 0,
    }));
    return { ...drop, users };
  };
  return [
    { title: 'more users than places', snapshot: { ...paperDrop(9, 2, 1), max_group_size: 1 } },
    { title: 'long, short and empty queues', snapshot: queued(8, 4e6, 0, 320, 1e4) },
    { title: 'nobody with data', snapshot: queued(0, 0) },
  ];
}

/** Loads the strategy afresh, as a new run would get it. */
type StrategyLoader = () => Promise<Configured>;

export type Check = [title: string, attempt: () => Promise<unknown>];

/** A check that fails with `fault` unless two attempts give the same answers. */
export function sameAnswers(title: string, fault: string, first: Check[1], second: Check[1] = first): Check {
  const attempt = async (): Promise<void> => {
    if (!isDeepStrictEqual(await first(), await second())) throw new Error(fault);
  };
  return [title, attempt];
}

/** The check that a plug-in which is handed `random` draws from nothing else. */
export function seededCheck(run: Check[1]): Check {
  const fault = 'two runs with one seed answered differently; draw from `random`, never from Math.random or the clock';
  return sameAnswers('the same seed gives the same answer', fault, run);
}

/** The check that a plug-in keeps no state. Both attempts give their answers in the same order, however they ask. */
export function orderCheck(forwards: Check[1], backwards: Check[1]): Check {
  const fault = 'its answers depend on earlier calls or on chance; keep no state, and never use Math.random';
  return sameAnswers('the same answers in another order', fault, forwards, backwards);
}

export interface Finding {
  title: string;
  /** Why the plug-in failed this check; none if it passed. */
  fault?: string;
}

interface Score {
  users: number;
  channels: number;
  /** The power over the optimum's lower bound, in dB; undefined if the strategy left users out. */
  gapDb?: number;
  solveMs: number;
}

/** The strategy's answers over successive epochs of one run. Users keep the channel that it gave them. */
async function answers(
  fresh: StrategyLoader,
  snapshots: Snapshot[],
  warn: Warn,
  use: TrialUse,
): Promise<Omit<Decision, 'diagnostics'>[]> {
  const session = new StrategySession(await fresh(), warn);
  return session.closeAfter(async () => {
    await session.open(StreamKey.root(1, 0).child('strategy').open(), 0);
    const given: Omit<Decision, 'diagnostics'>[] = [];
    let present: number[] = [];
    for (const [epoch, snapshot] of snapshots.entries()) {
      const { users, channels, powers } = await session.decide(
        questionOf(snapshot, epoch / 10, present, { ...use, role: session.role }),
      );
      given.push({ users, channels, powers });
      present = channelsByUser({ users, channels }, snapshot.users.length).map((own) => own.at(0) ?? -1);
    }
    return given;
  });
}

/** Whether the strategy answers with `powers` when it may, be they right or wrong. */
export async function setsPowers(fresh: StrategyLoader, direction?: Direction): Promise<boolean> {
  const configured = await fresh();
  let answer: Answer | undefined;
  const create: Strategy['create'] = async (context) => {
    const policy = await configured.strategy.create(context);
    return async (cell) => (answer = await policy(cell));
  };
  const watched = { ...configured, strategy: { ...configured.strategy, create } };
  // The contract's checks report any fault.
  await answers(
    () => Promise.resolve(watched),
    [paperDrop(12, 4, 0)],
    () => {},
    { setsPowers: true, direction },
  ).catch(() => {});
  return (answer as { powers?: unknown } | undefined)?.powers !== undefined;
}

/** Puts a strategy through the contract that every built-in keeps. Any powers that it sets are tried too. */
export function contractFindings(fresh: StrategyLoader, warn: Warn, use: TrialUse = {}): AsyncGenerator<Finding> {
  const living = [12, 14, 9, 10].map((users, epoch) => paperDrop(users, 4, epoch));
  const run = (snapshots: Snapshot[]): Promise<unknown> => answers(fresh, snapshots, warn, use);
  return findingsOf([
    ...[...contractCases(), ...(use.role?.choosesUsers ? schedulerCases() : [])].map(({ title, snapshot }): Check => [
      title,
      () => run([snapshot, snapshot]),
    ]),
    ['users arriving and leaving', () => run(living)],
    seededCheck(() => run(living)),
  ]);
}

export async function* findingsOf(checks: Check[]): AsyncGenerator<Finding> {
  for (const [title, check] of checks) {
    yield await check().then(
      () => ({ title }),
      (error: unknown) => ({ title, fault: messageOf(error) }),
    );
  }
}

/** How far a strategy is from the proven optimum, on a few drops of the paper's cell. */
export async function* scores(fresh: StrategyLoader): AsyncGenerator<Score> {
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
