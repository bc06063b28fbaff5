import { wattsToDbm } from '../common/decibels.js';
import { StreamKey } from '../engine/random.js';
import { RunError } from '../common/errors.js';
import { Grouping } from '../noma/grouping.js';
import type { Snapshot } from '../simulation/records.js';
import { lazyCell } from '../strategies/cell.js';
import type { Cell, Diagnostics } from '../strategies/contract.js';
import { StrategySession, type Configured } from '../strategies/session.js';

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

/** A snapshot has no positions, so its users stand at the origin, and their mean gain is the mean over the channels. */
export function cellOfSnapshot({ noise_w: noise, max_group_size: maxGroupSize = Infinity, users }: Snapshot): Cell {
  const channels = users.at(0)?.gains.length ?? 1;
  const seen = users.map(({ id, rate, gains }) => {
    const meanGain = gains.reduce((sum, gain) => sum + gain, 0) / channels;
    return { id, population: 'users', priority: 0, rate, meanGain, x: 0, y: 0, speed: 0, channel: -1 };
  });
  const facts = { time: 0, channels, noise, maxGroupSize, powerBudget: Infinity, margin: 1, users: seen };
  const cell = lazyCell(facts, (user, gains, offset) => gains.set(users[user].gains, offset));
  // Reading them now keeps the copying out of the strategy's time.
  void cell.gains;
  return cell;
}

/** The strategy's grouping of one instant, scored on a cell that the strategy never saw. */
export async function solveSnapshot(
  snapshot: Snapshot,
  configured: Configured,
  seed: number,
  warn: (message: string) => void = () => {},
): Promise<Solution> {
  const session = new StrategySession(configured, warn);
  const { channels, diagnostics } = await session.closeAfter(async () => {
    await session.open(StreamKey.root(seed, 0).child('strategy').open());
    return session.decide(cellOfSnapshot(snapshot));
  });
  const grouping = new Grouping(cellOfSnapshot(snapshot), channels);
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
