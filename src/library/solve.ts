import { wattsToDbm } from '../common/decibels.js';
import { RunError, type Warn } from '../common/errors.js';
import { StreamKey } from '../engine/random.js';
import type { Snapshot } from '../network/records.js';
import { targetSinr } from '../noma/group.js';
import { Grouping, STATION, TARGET_RATE } from '../noma/grouping.js';
import { Observer, type Question } from '../simulation/observer.js';
import { StrategySession } from '../simulation/session.js';
import { timingOf } from '../simulation/settings.js';
import { entrySettingsSchema, radioAndLinkSchema, stationSchema } from '../station/settings.js';
import type { Configured } from '../strategies/configure.js';
import type { Diagnostics } from '../strategies/contract.js';
import { cellSchema } from '../world/cell.js';

/** One instant, solved. The names are those of `solve --json`. */
export interface Solution extends Diagnostics {
  strategy: string;
  power_w: number;
  power_dbm: number | null;
  /** The strategy alone. */
  solve_ms: number;
  /** In the snapshot's order. A user that was left out has the channel -1. */
  users: { id: string; channel: number; power_w: number }[];
}

/**
 * A snapshot as an epoch of a cell with the default settings. It has no positions, so its users stand at the origin, and
 * their mean gain is the mean over the channels. `present` gives each user's channel so far. With a
 * `budgetForPowers`, in W, the strategy must set the powers too.
 */
export function questionOf(
  { noise_w, max_group_size, users }: Snapshot,
  time: number = 0,
  present: ArrayLike<number> = [],
  budgetForPowers?: number,
): Question {
  const channels = users.at(0)?.gains.length ?? 1;
  const cell = {
    ...cellSchema.parse({}),
    max_group_size: max_group_size ?? Infinity,
    channels,
    noise_density: noise_w,
    channel_bandwidth: 1,
  };
  const settings = { cell, radio: radioAndLinkSchema.parse({}), events: [], time: timingOf(undefined) };
  const observer = new Observer(
    settings,
    {
      ...entrySettingsSchema.parse({}),
      station: stationSchema.parse(budgetForPowers === undefined ? {} : { power: { model: 'strategy' } }),
    },
    StreamKey.root(0, 0),
  );
  const seen = users.map(({ id, rate, target_sinr, gains }, k) => ({
    id,
    population: 'users',
    priority: 0,
    rate,
    targetSinr: target_sinr ?? targetSinr(rate),
    meanGain: gains.reduce((sum, gain) => sum + gain, 0) / channels,
    x: 0,
    y: 0,
    speed: 0,
    channel: present[k] ?? -1,
    backlog: Infinity,
    wait: 0,
    pause: 0,
    last: null,
    [TARGET_RATE]: rate,
    [STATION]: observer.station,
  }));
  const question = observer.ask(
    { index: 0, time, powerBudget: budgetForPowers ?? Infinity, users: seen, last: null },
    (user, gains, offset) => gains.set(users[user].gains, offset),
  );
  // Reading them now keeps the copying out of the strategy's time.
  void question.cell.gains;
  return question;
}

/** The strategy's grouping of one instant, scored on a cell that the strategy never saw. */
export async function solveSnapshot(
  snapshot: Snapshot,
  configured: Configured,
  seed: number,
  warn: Warn = () => {},
): Promise<Solution> {
  const session = new StrategySession(configured, warn);
  const { channels, diagnostics } = await session.closeAfter(async () => {
    await session.open(StreamKey.root(seed, 0).child('strategy').open(), 0);
    return session.decide(questionOf(snapshot));
  });
  const grouping = new Grouping(questionOf(snapshot).cell, channels);
  const [strategy, power] = [configured.strategy.name, grouping.power()];
  if (!(power < Infinity)) {
    throw new RunError(
      `the grouping that "${strategy}" found needs more power than a number can hold; it overflows on a crowded channel`,
    );
  }
  const own = { strategy, power_w: power, power_dbm: wattsToDbm(power), solve_ms: session.solveMs };
  const users = snapshot.users.map(({ id }, user) => ({
    id,
    channel: channels[user],
    power_w: grouping.userPower(user),
  }));
  // Ours come first, and again last, so that no diagnostic can stand in for them.
  return Object.assign({ ...own }, diagnostics, own, { users });
}
