import { toNanoseconds, toSeconds, type Nanoseconds } from '../engine/time.js';
import { orInfinity } from '../input/fields.js';
import type { AttachedUser } from '../network/network.js';
import type { Broadcast, Snapshot, Timed } from '../network/records.js';
import { Group, idealPower, targetSinr } from '../noma/group.js';
import { plannedSinr, STATION, TARGET_RATE } from '../noma/grouping.js';
import type { EntrySettings } from '../station/settings.js';
import type { Station, UserTable } from '../station/station.js';
import type { CellUser, Observation, Outcome, StationFacts } from '../strategies/contract.js';
import { noisePower, type CellSettings } from '../world/cell.js';
import type { Decision } from './answer.js';
import type { RowWriter } from './lazy-gains.js';
import type { Observer, Question } from './observer.js';
import type { RunSettings } from './settings.js';

/** The users' gains as a strategy sees them now. They are the same however much later they are read. */
type GainsShown = (terminals: readonly AttachedUser[], settings: RunSettings, now: Nanoseconds) => RowWriter;

/** The first and last slot before the next regular epoch; or the next slot, if there is none. */
function comingSlots(
  { time }: RunSettings,
  now: Nanoseconds,
): { first: Nanoseconds; last: Nanoseconds; slot: Nanoseconds } {
  const [slot, epoch] = [time.slot, time.epoch].map(toNanoseconds);
  const first = Math.ceil(now / slot) * slot;
  const nextEpoch = (Math.floor(now / epoch) + 1) * epoch;
  return { first, last: Math.max(first, (Math.ceil(nextEpoch / slot) - 1) * slot), slot };
}

/** For gains that cannot wait until they are read, since the users will have moved on. */
function atOnce(
  terminals: readonly AttachedUser[],
  channels: number,
  write: (terminal: AttachedUser, row: Float64Array) => void,
): RowWriter {
  const matrix = new Float64Array(terminals.length * channels);
  const rowOf = (user: number): Float64Array => matrix.subarray(user * channels, (user + 1) * channels);
  terminals.forEach((terminal, user) => write(terminal, rowOf(user)));
  return (user, gains, offset) => gains.set(rowOf(user), offset);
}

const GAINS_SHOWN: Record<EntrySettings['sees'], GainsShown> = {
  instant(terminals, { cell }) {
    const readers = terminals.map(({ path }) => path.knownGains());
    const scratch = new Float64Array(2 * cell.channels);
    return (user, gains, offset) => readers[user](gains, offset, scratch);
  },
  mean(terminals, { cell }) {
    const meanGains = terminals.map(({ meanGain }) => meanGain);
    return (user, gains, offset) => gains.fill(meanGains[user], offset, offset + cell.channels);
  },
  forecast(terminals, settings, now) {
    const { first, last } = comingSlots(settings, now);
    // A scenario that asks for a forecast with no predictor is refused.
    return atOnce(terminals, settings.cell.channels, ({ predictor }, row) => predictor!.forecast(first, last, row));
  },
  future(terminals, settings, now) {
    const { first, last, slot } = comingSlots(settings, now);
    const slots = Array.from({ length: (last - first) / slot + 1 }, (_, k) => first + k * slot);
    const scratch = new Float64Array(2 * settings.cell.channels);
    return atOnce(terminals, settings.cell.channels, ({ path }, row) => path.futureGains(slots, row, scratch));
  },
};

export function placesIn(cell: CellSettings): number {
  return cell.channels * orInfinity(cell.max_group_size);
}

/** The users that the strategy gets to group. Where places are short: by priority, then earliest arrival. */
function admitted(terminals: readonly AttachedUser[], cell: CellSettings): readonly AttachedUser[] {
  const places = placesIn(cell);
  if (terminals.length <= places) return terminals;
  const chosen = new Set(terminals.toSorted((a, b) => b.priority - a.priority).slice(0, places));
  return terminals.filter((terminal) => chosen.has(terminal));
}

/**
 * A class and not an object literal: V8 sees whole batches of a literal survive a collection, takes them for
 * long-lived, and lets a long run's heap fill with 50 MB of them.
 */
class SeenUser implements CellUser {
  declare id: string;
  declare population: string;
  declare priority: number;
  declare rate: number;
  declare targetSinr: number;
  declare meanGain: number;
  declare x: number;
  declare y: number;
  declare speed: number;
  declare channel: number;
  declare last: Outcome | null;
  declare [STATION]: StationFacts;
  declare [TARGET_RATE]: number;
  declare shownRate: number;

  constructor(terminal: AttachedUser, { needs, targets }: UserTable, station: StationFacts) {
    const { track } = terminal.handset;
    this.id = terminal.id;
    this.population = terminal.population;
    this.priority = terminal.priority;
    this.rate = needs[terminal.seat];
    this.targetSinr = targets[terminal.seat];
    this.meanGain = terminal.meanGain;
    this.x = track.x;
    this.y = track.y;
    this.speed = track.speed;
    this.channel = terminal.channel;
    this.last = terminal.account.last;
    this[STATION] = station;
    this.shownRate = this[TARGET_RATE] = needs[terminal.seat];
  }
}

function snapshotOf({ noise, maxGroupSize, users, channels, gains }: Observation): Snapshot {
  return {
    noise_w: noise,
    ...(maxGroupSize < Infinity && { max_group_size: maxGroupSize }),
    users: users.map((user, k) => ({
      id: user.id,
      rate: user.rate,
      ...(user.targetSinr !== targetSinr(user.rate) && { target_sinr: plannedSinr(user) }),
      gains: Array.from(gains.subarray(k * channels, (k + 1) * channels)),
    })),
  };
}

/** The two halves of each epoch: showing the cell, and taking the new grouping. */
export class Epochs {
  private shown: readonly AttachedUser[] = [];
  private snapshotsDue: Nanoseconds[];
  private readonly groups: Group[];

  constructor(
    private readonly settings: RunSettings,
    private readonly sees: EntrySettings['sees'],
    private readonly observer: Observer,
    private readonly station: Station<AttachedUser>,
    private readonly out: Broadcast,
  ) {
    this.snapshotsDue = settings.record.snapshots.map(toNanoseconds);
    this.groups = Array.from({ length: settings.cell.channels }, () => new Group());
  }

  /** The users must have been moved to `now`. */
  show(now: Nanoseconds, last: Outcome | null): Question {
    this.shown = admitted(this.station.terminals, this.settings.cell);
    if (this.snapshotsDue.some((due) => due <= now)) {
      this.snapshotsDue = this.snapshotsDue.filter((due) => due > now);
      if (this.out.snapshots$.observed)
        this.out.snapshots$.next([toSeconds(now), snapshotOf(this.ask(now, last, 'instant').cell)]);
    }
    return this.ask(now, last, this.sees);
  }

  private ask(now: Nanoseconds, last: Outcome | null, sees: EntrySettings['sees']): Question {
    const { shown } = this;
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
    const { terminals } = this.station;
    this.station.regroup(this.shown, channels, powers);
    let [next, assigned, moves] = [0, 0, 0];
    for (const terminal of terminals) {
      const isShown = terminal === this.shown[next];
      const channel = isShown ? channels[next] : -1;
      if (isShown) next++;
      terminal.isHidden = !isShown;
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
