import { toNanoseconds, toSeconds, type Nanoseconds } from '../engine/time.js';
import { orInfinity } from '../input/fields.js';
import type { AttachedUser } from '../network/attached-user.js';
import type { InterferedUser } from '../network/interference.js';
import type { Network } from '../network/network.js';
import type { Broadcast, Snapshot } from '../network/records.js';
import { snapshotSendingOf } from '../network/snapshot-sending.js';
import { targetSinr } from '../noma/group.js';
import { plannedSinr } from '../noma/grouping.js';
import type { EntrySettings, StationSettings } from '../station/settings.js';
import type { Station } from '../station/station.js';
import type { UserTable } from '../station/users.js';
import type { Observation, Outcome } from '../strategies/contract.js';
import { ROW, UserColumns } from '../strategies/user-columns.js';
import type { CellSettings } from '../world/cell.js';
import { divideBy, GAINS_SHOWN, GAINS_SHOWN_AT_ONCE, lowerBy } from './gains-shown.js';
import { LazyGains } from './lazy-gains.js';
import type { Observer, Question } from './observer.js';
import { Admission } from './places.js';
import type { RunSettings } from './settings.js';
import type { ComingSlots } from './timetable.js';

export function placesIn(cell: CellSettings): number {
  return cell.channels * orInfinity(cell.max_group_size);
}

/** The columns of a station's users as they are now. */
function gather(
  terminals: readonly AttachedUser[],
  { needs, targets, margins }: UserTable,
  now: Nanoseconds,
): UserColumns {
  const columns = new UserColumns(terminals.length);
  const { numbers, count } = columns;
  for (let k = 0; k < count; k++) {
    const terminal = terminals[k];
    const { seat, path, channel, pendingChannel } = terminal;
    const { queue, last } = terminal.account;
    const { x, y } = path.place;
    columns.setLabels(k, terminal.id, terminal.population, last);
    numbers[ROW.priority * count + k] = terminal.priority;
    numbers[ROW.rate * count + k] = needs[seat];
    numbers[ROW.targetSinr * count + k] = targets[seat];
    numbers[ROW.meanGain * count + k] = path.knownMeanGain;
    numbers[ROW.x * count + k] = x;
    numbers[ROW.y * count + k] = y;
    numbers[ROW.speed * count + k] = terminal.handset.track.speed;
    numbers[ROW.channel * count + k] = channel;
    numbers[ROW.backlog * count + k] = queue ? queue.backlog : Infinity;
    numbers[ROW.wait * count + k] = queue ? toSeconds(queue.waitAt(now)) : 0;
    numbers[ROW.pause * count + k] = toSeconds(Math.max(0, terminal.resumes - now));
    numbers[ROW.margin * count + k] = margins[seat];
    numbers[ROW.maxPower * count + k] = terminal.maxPower;
    numbers[ROW.pendingChannel * count + k] = pendingChannel ?? channel;
    if (pendingChannel !== undefined) (columns.isPending ??= [])[k] = true;
  }
  return columns;
}

function snapshotOf(cell: Observation, { radio }: RunSettings, needsBudget: boolean): Snapshot {
  const { noise, maxGroupSize, powerBudget, slot, bandwidth, users, channels, gains } = cell;
  const forScheduler = {
    power_budget_w: powerBudget < Infinity ? powerBudget : undefined,
    slot_s: slot,
    bandwidth_hz: bandwidth,
  };
  return {
    noise_w: noise,
    ...snapshotSendingOf(radio, cell),
    ...(maxGroupSize < Infinity && { max_group_size: maxGroupSize }),
    ...((needsBudget || users.some(({ backlog }) => backlog < Infinity)) && forScheduler),
    users: users.map((user, k) => ({
      id: user.id,
      rate: user.rate,
      ...(user.targetSinr !== targetSinr(user.rate) && { target_sinr: plannedSinr(user) }),
      ...(user.backlog < Infinity && { backlog: user.backlog, wait: user.wait }),
      gains: Array.from(gains.subarray(k * channels, (k + 1) * channels)),
    })),
  };
}

/** The settings of an entry that decide which gains its strategy sees. */
type StrategyView = Pick<EntrySettings, 'sees'> & Pick<StationSettings, 'interference'>;

const AS_REPORTED: StrategyView = { sees: 'instant', interference: 'reported' };

/** Shows one cell to its strategy at each epoch. */
export class Epochs {
  /** The users of the latest epoch. */
  shown: readonly AttachedUser[] = [];
  private snapshotsDue: Nanoseconds[];
  private readonly station: Station<AttachedUser>;
  private readonly places: Admission;

  constructor(
    private readonly settings: RunSettings,
    private readonly showing: StrategyView & Pick<EntrySettings, 'role'>,
    private readonly observer: Observer,
    private readonly network: Network,
    private readonly cell: number,
    private readonly coming: () => ComingSlots,
    private readonly out: Broadcast,
  ) {
    this.station = network.stations[cell];
    this.places = new Admission(placesIn(settings.cell), observer.stages.sendsUnasked, coming);
    this.snapshotsDue = settings.record.snapshots.map(toNanoseconds);
  }

  /** Builds the question for the cell's strategy. Of an instant's rounds, only the final one gives a snapshot. */
  show(now: Nanoseconds, last: Outcome | null, isFinal: boolean): Question {
    // Prices rest on the users of every cell.
    this.network.moveUsers(now, this.showing.interference === 'priced' ? undefined : [this.station]);
    const { terminals } = this.station;
    this.network.filtered?.hear(terminals);
    this.network.queues?.catchUp(terminals, now);
    this.shown = this.showing.role.choosesUsers ? terminals : this.places.giveOut(terminals, now);
    if (isFinal && this.snapshotsDue.some((due) => due <= now)) {
      this.snapshotsDue = this.snapshotsDue.filter((due) => due > now);
      if (this.out.snapshots$.observed)
        this.out.snapshots$.next([
          toSeconds(now),
          snapshotOf(this.ask(now, last, AS_REPORTED).cell, this.settings, this.showing.role.weighsRates),
          this.cell,
        ]);
    }
    return this.ask(now, last, this.showing);
  }

  /** A forecast weighs each report as it will deserve in the middle of the coming epoch. */
  private filter(gains: LazyGains, sees: EntrySettings['sees'], interference?: readonly number[]): void {
    const span = sees === 'forecast' ? this.coming() : undefined;
    this.network.filtered!.filterAll(this.shown, gains.all(), interference, span && (span.first + span.last) / 2);
  }

  private ask(now: Nanoseconds, last: Outcome | null, { sees, interference: treated }: StrategyView): Question {
    const { shown, cell } = this;
    const { coupling, filtered } = this.network;
    const { channels } = this.settings.cell;
    const isLowered = coupling && treated !== 'ignored';
    const rows = isLowered ? GAINS_SHOWN_AT_ONCE : GAINS_SHOWN;
    const isFiltered = filtered && (sees === 'instant' || sees === 'forecast');
    const gains = new LazyGains(
      shown.length,
      channels,
      rows[isFiltered ? 'instant' : sees](shown, channels, this.coming),
    );
    if (isFiltered && !filtered.sent) this.filter(gains, sees);
    // The other cells' powers will change, so in a network the interference is worked out now and not lazily.
    const interference = coupling?.sent.onAll(shown as InterferedUser[], sees === 'mean' ? 'mean' : 'known');
    const users = gather(shown, this.station.table, now);
    if (isLowered) {
      if (this.observer.stages.control.order === 'mean')
        users.meanGains = shown.map((terminal) =>
          Array.from({ length: channels }, (_, channel) => this.network.radio.gainOf(terminal, channel, 'mean')),
        );
      const { sent } = coupling;
      const prices =
        treated === 'priced' ? coupling.pricesNow().filter((_, at) => at % sent.cells === cell) : undefined;
      lowerBy(gains.all(), interference!, sent);
      if (isFiltered && filtered.sent) this.filter(gains, sees, interference);
      if (prices) divideBy(gains.all(), prices);
    }
    return this.observer.ask(
      {
        index: cell,
        time: toSeconds(now),
        powerBudget: this.station.budget,
        users,
        last: last && { ...last },
      },
      gains,
      interference,
    );
  }
}
