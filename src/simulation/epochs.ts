import { toNanoseconds, toSeconds, type Nanoseconds } from '../engine/time.js';
import type { Attached } from '../network/network.js';
import type { Broadcast, Timed } from '../network/records.js';
import { Group } from '../noma/group.js';
import { idealPower } from '../noma/power.js';
import type { EntrySettings } from '../station/settings.js';
import { grantsOf, type Station } from '../station/station.js';
import type { Outcome } from '../strategies/contract.js';
import { noisePower } from '../world/cell.js';
import type { Decision } from './answer.js';
import { GAINS_SHOWN } from './gains-shown.js';
import type { Observer, Question } from './observer.js';
import type { RunSettings } from './settings.js';
import { admitted, HIDDEN_USERS, SeenUser, snapshotOf } from './view.js';

/** The two halves of each epoch: showing the cell, and taking the new grouping. */
export class Epochs {
  private shown: readonly Attached[] = [];
  /** The ids of the users for whom the last epoch had no place. */
  private readonly hidden: Set<string> = new Set();
  private snapshotsDue: Nanoseconds[];
  private readonly groups: Group[];

  constructor(
    private readonly settings: RunSettings,
    private readonly sees: EntrySettings['sees'],
    private readonly observer: Observer,
    private readonly station: Station<Attached>,
    private readonly out: Broadcast,
  ) {
    this.snapshotsDue = settings.record.snapshots.map(toNanoseconds);
    this.groups = Array.from({ length: settings.cell.channels }, () => new Group());
    out.users$.subscribe(({ id, slots }) => {
      if (this.hidden.delete(id) && slots > 0) out.warnings$.next(HIDDEN_USERS);
    });
  }

  /** The users must have been moved to `now`. */
  show(now: Nanoseconds, last: Outcome | null): Question {
    const shown = (this.shown = admitted(this.station.terminals, this.settings.cell));
    if (this.snapshotsDue.some((due) => due <= now)) {
      this.snapshotsDue = this.snapshotsDue.filter((due) => due > now);
      if (this.out.snapshots$.observed)
        this.out.snapshots$.next([toSeconds(now), snapshotOf(this.ask(shown, now, last, 'instant').cell)]);
    }
    return this.ask(shown, now, last);
  }

  private ask(
    shown: readonly Attached[],
    now: Nanoseconds,
    last: Outcome | null,
    sees: EntrySettings['sees'] = this.sees,
  ): Question {
    return this.observer.ask(
      {
        time: toSeconds(now),
        powerBudget: this.station.budget,
        users: shown.map((terminal) => new SeenUser(terminal, this.station.table, this.observer.station)),
        last: last && { ...last },
      },
      GAINS_SHOWN[sees](shown, this.settings, now),
    );
  }

  regroup({ channels, powers, diagnostics }: Decision, { time, warmup }: Timed): void {
    const terminals = this.station.terminals;
    this.station.grants = grantsOf(this.shown, channels, powers);
    this.hidden.clear();
    let [next, assigned, moves] = [0, 0, 0];
    for (const terminal of terminals) {
      const isShown = terminal === this.shown[next];
      const channel = isShown ? channels[next] : -1;
      if (isShown) next++;
      else this.hidden.add(terminal.id);
      terminal.channel = channel;
      if (channel < 0) continue;
      assigned++;
      const { account } = terminal;
      if (account.tunedTo >= 0 && channel !== account.tunedTo) {
        moves++;
        if (!warmup) account.moves++;
      }
      account.tunedTo = channel;
    }
    this.out.epochs$.next({
      time,
      warmup,
      users: terminals.length,
      assigned,
      ids: terminals.map(({ id }) => id),
      channels: terminals.map(({ channel }) => channel),
      moves,
      idealPower: this.idealPower(),
      diagnostics,
    });
  }

  /** The total power under ideal NOMA on the known gains, with no margin and no budget. */
  private idealPower(): number {
    const { groups } = this;
    const { targets } = this.station.table;
    const noise = noisePower(this.settings.cell);
    for (const group of groups) group.size = 0;
    this.station.terminals.forEach((terminal, index) => {
      const { channel, path, seat } = terminal;
      // One whose rate the link cannot carry is sent nothing.
      const target = targets[seat] < Infinity ? targets[seat] : 0;
      if (channel >= 0) groups[channel].add(index, noise / path.knownGain(channel), target);
    });
    return groups.reduce((total, group) => total + idealPower(group), 0);
  }
}
