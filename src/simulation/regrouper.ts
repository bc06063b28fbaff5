import { toNanoseconds, type EventQueue, type Nanoseconds } from '../engine/time.js';
import { NO_CHANNELS } from '../network/accounts.js';
import type { AttachedUser } from '../network/attached-user.js';
import type { Network } from '../network/network.js';
import type { Broadcast } from '../network/records.js';
import { Group, idealPower } from '../noma/group.js';
import type { StationSettings } from '../station/settings.js';
import type { Stages } from '../station/stages.js';
import type { Station } from '../station/station.js';
import { RANK } from '../world/event-order.js';
import { groupsOf, holdersOf, type Decision } from './answer.js';
import { delayAt } from './settings.js';

/** Whether a user changes channel. Getting its first channels is no change, and nor is giving some up. */
function isMove(from: readonly number[], to: readonly number[]): boolean {
  if (from === to || from.length === 0) return false;
  // Both lists are in ascending order.
  for (let k = 0, at = 0; k < to.length; k++) {
    while (at < from.length - 1 && from[at] < to[k]) at++;
    if (from[at] !== to[k]) return true;
  }
  return false;
}

/** Puts one cell's answers into effect, each after the `decision_delay`, and pauses those who change channel. */
export class Regrouper {
  private readonly station: Station<AttachedUser>;
  private readonly switchTime: Nanoseconds;
  /** How many answers have yet to take effect. */
  private pending: number = 0;
  private readonly groups: Group[];
  /** For each channel, the list `[channel]`, shared by the many users who have only that one. */
  private readonly alone: (readonly number[])[];

  constructor(
    private readonly settings: StationSettings,
    private readonly stages: Stages,
    private readonly network: Network,
    private readonly cell: number,
    private readonly queue: EventQueue,
    private readonly out: Broadcast,
    /** Whether the ideal power may be left out where nobody records it, without a change in any later gain. */
    private readonly maySkipIdealPower: boolean,
  ) {
    this.station = network.stations[cell];
    this.switchTime = toNanoseconds(settings.switch_time);
    this.groups = Array.from({ length: stages.channels }, () => new Group());
    this.alone = this.groups.map((_, channel) => [channel]);
  }

  /** Takes the strategy's answer for the users who have just been `shown`, and applies it now or after the delay. */
  take(decision: Decision, shown: readonly AttachedUser[]): void {
    const holders = holdersOf(decision, shown);
    const { queue, station } = this;
    const delay = toNanoseconds(delayAt(queue.now, this.settings));
    const isSkipped = this.maySkipIdealPower && delay === 0 && !this.out.epochs$.observed;
    const power = isSkipped ? NaN : this.idealPower(holders, decision.channels);
    if (delay === 0) return this.apply(holders, decision, power);
    const kept = holders.slice();
    for (const terminal of station.terminals) terminal.pendingChannel = -1;
    for (let k = kept.length - 1; k >= 0; k--) kept[k].pendingChannel = decision.channels[k];
    this.pending++;
    queue.schedule(queue.now + delay, RANK.answer, () => {
      if (--this.pending === 0) for (const terminal of station.terminals) terminal.pendingChannel = undefined;
      const channels = decision.channels.map((channel, k) => (kept[k].isAttached ? channel : -1));
      this.apply(kept, { ...decision, channels }, power);
    });
  }

  private apply(holders: readonly AttachedUser[], decision: Decision, idealPower: number): void {
    const { station, network } = this;
    const { terminals } = station;
    const { time, warmup } = network.now();
    station.regroup(holders, decision.channels, decision.powers);
    const { channels } = station.slot.grants;
    let [grant, assigned, moves] = [0, 0, 0];
    for (const terminal of terminals) {
      // The grants are in the users' order.
      const count = station.table.grants[terminal.seat];
      terminal.channels =
        count === 0 ? NO_CHANNELS : count === 1 ? this.alone[channels[grant]] : channels.slice(grant, grant + count);
      grant += count;
      if (count === 0) continue;
      assigned++;
      const { account } = terminal;
      if (isMove(account.tunedTo, terminal.channels)) {
        moves++;
        if (!warmup) account.moves++;
        network.pauses.begin(terminal, this.queue.now, this.switchTime);
      }
      account.tunedTo = terminal.channels;
    }
    const { diagnostics } = decision;
    if (Object.keys(diagnostics).length > 0) this.out.diagnostics$.next({ warmup, diagnostics });
    if (!this.out.epochs$.observed) return;
    this.out.epochs$.next({
      time,
      warmup,
      cell: this.cell,
      users: terminals.length,
      assigned,
      ids: terminals.map(({ id }) => id),
      channels: terminals.map(({ channel }) => channel),
      moves,
      idealPower,
      diagnostics,
      ...(decision.users && {
        groups: groupsOf(
          terminals.map(({ channels }) => channels),
          this.groups.length,
        ),
      }),
    });
  }

  /** The total power in W under ideal NOMA, on the gains and interference known now, with no margin or budget. */
  private idealPower(holders: readonly AttachedUser[], channels: ArrayLike<number>): number {
    const { groups } = this;
    const { needs, targets } = this.station.table;
    const { noise, link } = this.stages;
    for (const group of groups) group.size = 0;
    for (let first = 0, end = 1; first < holders.length; first = end++) {
      const terminal = holders[first];
      while (end < holders.length && holders[end] === terminal) end++;
      const target = end - first === 1 ? targets[terminal.seat] : link.sinrFor(needs[terminal.seat] / (end - first));
      // A user whose rate the link cannot carry is sent nothing.
      if (channels[first] < 0 || !(target > 0 && target < Infinity)) continue;
      for (let k = first; k < end; k++)
        groups[channels[k]].add(k, noise / this.network.radio.gainOf(terminal, channels[k], 'known'), target);
    }
    return groups.reduce((total, group) => total + idealPower(group), 0);
  }
}
