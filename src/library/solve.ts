import { wattsToDbm } from '../common/decibels.js';
import { InputError, quote, RunError } from '../common/errors.js';
import type { Warn } from '../common/warnings.js';
import { StreamKey } from '../engine/random.js';
import type { Snapshot, SnapshotUser } from '../network/records.js';
import { targetSinr } from '../noma/group.js';
import { Grouping } from '../noma/grouping.js';
import { groupsOf, type Decision } from '../simulation/answer.js';
import { LazyGains } from '../simulation/lazy-gains.js';
import { Observer, type Question } from '../simulation/observer.js';
import { StrategySession } from '../simulation/session.js';
import { timingOf } from '../simulation/settings.js';
import { limitOf } from '../station/power/limit.js';
import { GROUPER, type Role } from '../station/role.js';
import { entrySettingsSchema, radioAndLinkSchema, stationSchema, type StationSettings } from '../station/settings.js';
import type { Configured } from '../strategies/configure.js';
import type { Diagnostics } from '../strategies/contract.js';
import { costOf, isIdeal } from '../strategies/costs.js';
import { UserColumns } from '../strategies/user-columns.js';
import { cellSchema, type Direction } from '../world/cell.js';
import { maxPowerOf } from '../world/population.js';

/** One instant, solved. The names are those of `solve --json`. */
export interface Solution extends Diagnostics {
  strategy: string;
  /** The least power in W that gives all placed users but the `dropped` their rates, split equally over channels. */
  power_w: number;
  power_dbm: number | null;
  /** The wall time spent in the strategy alone, in ms. */
  solve_ms: number;
  /**
   * The users, in the snapshot's order. One that was left out has the channel -1. Where the answer has groups,
   * `channel` is the lowest of a user's `channels`. Under a scheduler, `sent_rate` is the rate that the budget would
   * carry, in bit/s/Hz. A user is `dropped` where no power serves its whole group.
   */
  users: { id: string; channel: number; power_w: number; channels?: number[]; sent_rate?: number; dropped?: true }[];
}

/** The budget in W for a strategy that needs one where none is given: a macro cell's 46 dBm. */
export const TRIAL_BUDGET = 40;

/** How a strategy is tried without a scenario. Unless it sets powers or weighs rates: least powers, and no budget. */
export interface TrialUse {
  setsPowers?: boolean;
  role?: Role;
  /** In the uplink each user has the usual limit, in place of the budget. */
  direction?: Direction;
}

function stationFor({ setsPowers, role, direction = 'downlink' }: TrialUse): StationSettings {
  const model = setsPowers ? 'strategy' : role?.weighsRates ? limitOf({ direction }).control : 'least';
  return stationSchema.parse({ power: { model }, rates: role?.weighsRates ? 'adaptive' : 'target' });
}

/**
 * A snapshot as an epoch of a cell with the default settings, but for those that it gives. It has no positions, so its users stand at the origin, and
 * their mean gain is the mean over the channels. `present` gives each user's channel so far.
 */
export function questionOf(
  snapshot: Snapshot,
  time: number = 0,
  present: ArrayLike<number> = [],
  use: TrialUse = {},
): Question {
  const { noise_w, max_group_size, power_budget_w = TRIAL_BUDGET, slot_s, bandwidth_hz, users } = snapshot;
  const [radio, entry] = [radioAndLinkSchema.parse({}), entrySettingsSchema.parse({})];
  const { access = entry.access, sic_residual = 0, evm = 0, link = radio.link } = snapshot;
  const channels = users.at(0)?.gains.length ?? 1;
  const usual = cellSchema.parse({ direction: use.direction });
  const maxPower = maxPowerOf({}, usual);
  const powerBudget = (use.setsPowers || use.role?.weighsRates) && maxPower === Infinity ? power_budget_w : Infinity;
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
    { cell, radio: { ...radio, sic_residual, evm, link }, events: [], time: timing },
    { ...entry, access, station: stationFor(use), role: use.role ?? GROUPER },
    StreamKey.root(0, 0),
    bandwidth_hz ?? usual.channel_bandwidth,
  );
  const seen = users.map(({ id, rate, target_sinr, backlog = Infinity, wait = 0, gains }, k) => ({
    id,
    population: 'users',
    priority: 0,
    rate,
    targetSinr: target_sinr ?? observer.stages.link.sinrFor(rate),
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
  }));
  const gains = new LazyGains(users.length, channels, (user, matrix, offset) => matrix.set(users[user].gains, offset));
  // Reading the gains and the users now keeps the copying out of the strategy's time.
  gains.all();
  observer.areUsersRead = true;
  return observer.ask({ index: 0, time, powerBudget, users: UserColumns.of(seen), last: null }, gains);
}

/** The channels of each of `count` users, in ascending order. */
export function channelsByUser({ users, channels }: Omit<Decision, 'diagnostics'>, count: number): number[][] {
  const lists = Array.from({ length: count }, (): number[] => []);
  channels.forEach((channel, k) => channel >= 0 && lists[users?.[k] ?? k].push(channel));
  return lists;
}

/** The user on one of its `parts` channels, with rate / parts: on the snapshot's link, or else at the same SNR gap. */
function partOf(user: SnapshotUser, parts: number, { link }: Snapshot): SnapshotUser {
  if (parts === 1) return user;
  const rate = user.rate / parts;
  const gap = (user.target_sinr ?? 0) / targetSinr(user.rate) || 1;
  return { ...user, rate, target_sinr: link ? undefined : gap * targetSinr(rate) };
}

/** The least power for each user, and who is dropped since no power serves its whole group. */
function leastPowers(snapshot: Snapshot, lists: number[][]): { total: number; byUser: number[]; dropped: Set<number> } {
  const owners = lists.flatMap((own, user) => own.map(() => user));
  const users = owners.map((user) => partOf(snapshot.users[user], lists[user].length, snapshot));
  const { cell } = questionOf({ ...snapshot, users });
  const grouping = new Grouping(cell, lists.flat());
  const [byUser, dropped] = [lists.map(() => 0), new Set<number>()];
  if (isIdeal(cell)) {
    owners.forEach((user, part) => (byUser[user] += grouping.userPower(part)));
    return { total: grouping.power(), byUser, dropped };
  }
  const cost = costOf(cell);
  let total = 0;
  for (let channel = 0; channel < cell.channels; channel++) {
    const members = grouping.members(channel);
    total += cost.keptPower(channel, members);
    const kept = [...cost.kept.members.subarray(0, cost.kept.size)];
    kept.forEach((part, k) => (byUser[owners[part]] += cost.kept.powers[k]));
    for (const part of members) if (cost.targets[part] > 0 && !kept.includes(part)) dropped.add(owners[part]);
  }
  return { total, byUser, dropped };
}

/** Under OMA, refuses a `target_sinr` that is not the link's: a turn runs above the user's rate, so needs the link. */
function checkTargets(snapshot: Snapshot): void {
  const { link, superposes } = questionOf({ ...snapshot, users: [] }).cell.station();
  if (superposes) return;
  for (const { id, rate, target_sinr } of snapshot.users) {
    const needed = link.sinrFor(rate);
    if (target_sinr !== undefined && Math.abs(target_sinr - (needed < Infinity ? needed : 0)) > 1e-6 * target_sinr)
      throw new InputError(
        `the target_sinr of ${quote(id)} is not what its rate needs on the snapshot's link, from which OMA's turns are worked out; remove it, and write a link such as "link": { "model": "shannon", "gap": "3 dB" }`,
      );
  }
}

/** The strategy's grouping of one instant, scored on a cell that the strategy never saw. */
export async function solveSnapshot(
  snapshot: Snapshot,
  configured: Configured,
  seed: number,
  warn: Warn = () => {},
): Promise<Solution> {
  checkTargets(snapshot);
  const session = new StrategySession(configured, warn);
  const { role } = session;
  if (role.weighsRates && snapshot.power_budget_w === undefined)
    warn(`the snapshot gives no power_budget_w, so the scheduler has ${TRIAL_BUDGET} W [assumed-value]`);
  const ask = (): Question => questionOf(snapshot, 0, [], { role });
  const decision = await session.closeAfter(async () => {
    await session.open(StreamKey.root(seed, 0).child('strategy').open(), 0);
    return session.decide(ask());
  });
  const lists = channelsByUser(decision, snapshot.users.length);
  const [strategy, { total: power, byUser, dropped }] = [configured.strategy.name, leastPowers(snapshot, lists)];
  if (!(power < Infinity)) {
    throw new RunError(
      `the grouping that "${strategy}" found needs more power than a number can hold; it overflows on a crowded channel`,
    );
  }
  if (dropped.size > 0)
    warn(
      `${dropped.size} of ${lists.length} users are dropped, since no power serves their whole groups; the power does not cover them [left-out]`,
    );
  const judge = role.weighsRates ? ask().cell : undefined;
  const rates = judge?.evaluate({ groups: groupsOf(lists, judge.channels) }).rates;
  const own = { strategy, power_w: power, power_dbm: wattsToDbm(power), solve_ms: session.solveMs };
  const users = snapshot.users.map(({ id }, user) => ({
    id,
    channel: lists[user].at(0) ?? -1,
    power_w: byUser[user],
    ...(decision.users && { channels: lists[user] }),
    ...(dropped.has(user) && { dropped: true as const }),
    ...(rates && { sent_rate: rates[user] }),
  }));
  // Our own fields come first for the order of the keys, and again last so that no diagnostic overwrites them.
  return Object.assign({ ...own }, decision.diagnostics, own, { users });
}
