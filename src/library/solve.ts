import { sumSimple } from 'simple-statistics';
import { wattsToDbm } from '../common/decibels.js';
import { RunError, type Warn } from '../common/errors.js';
import { StreamKey } from '../engine/random.js';
import type { Snapshot } from '../network/records.js';
import { targetSinr } from '../noma/group.js';
import { Grouping, STATION, TARGET_RATE } from '../noma/grouping.js';
import { groupsOf, type Decision } from '../simulation/answer.js';
import { LazyGains } from '../simulation/lazy-gains.js';
import { Observer, type Question } from '../simulation/observer.js';
import { StrategySession } from '../simulation/session.js';
import { timingOf } from '../simulation/settings.js';
import { ADVICE } from '../station/power/control.js';
import { entrySettingsSchema, radioAndLinkSchema, stationSchema, type StationSettings } from '../station/settings.js';
import type { Configured } from '../strategies/configure.js';
import type { Diagnostics } from '../strategies/contract.js';
import { cellSchema, type Direction } from '../world/cell.js';
import { maxPowerOf } from '../world/population.js';

/** One instant, solved. The names are those of `solve --json`. */
export interface Solution extends Diagnostics {
  strategy: string;
  /** The least that gives each user with a channel its rate, in equal parts if it has several. */
  power_w: number;
  power_dbm: number | null;
  /** The strategy alone. */
  solve_ms: number;
  /**
   * In the snapshot's order. A user that was left out has the channel -1. Where the answer has groups, `channel` is the lowest of its
   * `channels`. A scheduler's users also have the rate that the budget would carry, in bit/s/Hz.
   */
  users: { id: string; channel: number; power_w: number; channels?: number[]; sent_rate?: number }[];
}

/** In W, for a strategy that needs a budget where none is given: a macro cell's 46 dBm. */
export const TRIAL_BUDGET = 40;

/** How a strategy is tried without a scenario. One that does neither has least powers, and no budget. */
export interface TrialUse {
  setsPowers?: boolean;
  schedules?: boolean;
  /** In the uplink each user has the usual limit, in place of the budget. */
  direction?: Direction;
}

function stationFor({ setsPowers, schedules, direction = 'downlink' }: TrialUse): StationSettings {
  const model = setsPowers ? 'strategy' : schedules ? ADVICE[direction].power : 'least';
  return stationSchema.parse({ power: { model }, rates: schedules ? 'adaptive' : 'target' });
}

/**
 * A snapshot as an epoch of a cell with the default settings. It has no positions, so its users stand at the origin, and
 * their mean gain is the mean over the channels. `present` gives each user's channel so far.
 */
export function questionOf(
  { noise_w, max_group_size, power_budget_w = TRIAL_BUDGET, slot_s, bandwidth_hz, users }: Snapshot,
  time: number = 0,
  present: ArrayLike<number> = [],
  use: TrialUse = {},
): Question {
  const channels = users.at(0)?.gains.length ?? 1;
  const usual = cellSchema.parse({ direction: use.direction });
  const maxPower = maxPowerOf({}, usual);
  const powerBudget = (use.setsPowers || use.schedules) && maxPower === Infinity ? power_budget_w : Infinity;
  const cell = {
    ...usual,
    max_group_size: max_group_size ?? Infinity,
    channels,
    noise_density: noise_w,
    channel_bandwidth: 1,
    power_budget: powerBudget,
  };
  const timing = { ...timingOf(undefined), ...(slot_s && { slot: slot_s, epoch: slot_s }) };
  const observer = new Observer(
    { cell, radio: radioAndLinkSchema.parse({}), events: [], time: timing },
    { ...entrySettingsSchema.parse({}), station: stationFor(use) },
    StreamKey.root(0, 0),
    bandwidth_hz ?? usual.channel_bandwidth,
  );
  const seen = users.map(({ id, rate, target_sinr, backlog = Infinity, wait = 0, gains }, k) => ({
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
    backlog,
    wait,
    pause: 0,
    margin: 1,
    maxPower,
    last: null,
    [TARGET_RATE]: rate,
    [STATION]: observer.station,
  }));
  const gains = new LazyGains(users.length, channels, (user, matrix, offset) => matrix.set(users[user].gains, offset));
  // Reading them now keeps the copying out of the strategy's time.
  gains.all();
  return observer.ask({ index: 0, time, powerBudget, users: seen, last: null }, gains);
}

/** Each of so many users' channels, from the lowest. */
export function channelsByUser({ users, channels }: Omit<Decision, 'diagnostics'>, count: number): number[][] {
  const lists = Array.from({ length: count }, (): number[] => []);
  channels.forEach((channel, k) => channel >= 0 && lists[users?.[k] ?? k].push(channel));
  return lists;
}

/** The least power for each user. Each of its channels takes an equal part of its rate, at the same gap to Shannon's SINR. */
function leastPowers(snapshot: Snapshot, lists: number[][]): { total: number; byUser: number[] } {
  const parts = snapshot.users.flatMap((user, k) => {
    const rate = user.rate / lists[k].length;
    const gap = (user.target_sinr ?? 0) / targetSinr(user.rate) || 1;
    return lists[k].map(() => (lists[k].length === 1 ? user : { ...user, rate, target_sinr: gap * targetSinr(rate) }));
  });
  const grouping = new Grouping(questionOf({ ...snapshot, users: parts }).cell, lists.flat());
  let part = 0;
  return { total: grouping.power(), byUser: lists.map((own) => sumSimple(own.map(() => grouping.userPower(part++)))) };
}

/** The strategy's grouping of one instant, scored on a cell that the strategy never saw. */
export async function solveSnapshot(
  snapshot: Snapshot,
  configured: Configured,
  seed: number,
  warn: Warn = () => {},
): Promise<Solution> {
  const session = new StrategySession(configured, warn);
  const { schedules } = session;
  if (schedules && snapshot.power_budget_w === undefined)
    warn(`the snapshot gives no power_budget_w, so the scheduler has ${TRIAL_BUDGET} W`);
  const ask = (): Question => questionOf(snapshot, 0, [], { schedules });
  const decision = await session.closeAfter(async () => {
    await session.open(StreamKey.root(seed, 0).child('strategy').open(), 0);
    return session.decide(ask());
  });
  const lists = channelsByUser(decision, snapshot.users.length);
  const [strategy, { total: power, byUser }] = [configured.strategy.name, leastPowers(snapshot, lists)];
  if (!(power < Infinity)) {
    throw new RunError(
      `the grouping that "${strategy}" found needs more power than a number can hold; it overflows on a crowded channel`,
    );
  }
  const judge = schedules ? ask().cell : undefined;
  const rates = judge?.evaluate({ groups: groupsOf(lists, judge.channels) }).rates;
  const own = { strategy, power_w: power, power_dbm: wattsToDbm(power), solve_ms: session.solveMs };
  const users = snapshot.users.map(({ id }, user) => ({
    id,
    channel: lists[user].at(0) ?? -1,
    power_w: byUser[user],
    ...(decision.users && { channels: lists[user] }),
    ...(rates && { sent_rate: rates[user] }),
  }));
  // Ours come first, and again last, so that no diagnostic can stand in for them.
  return Object.assign({ ...own }, decision.diagnostics, own, { users });
}
