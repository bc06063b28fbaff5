import { doubles } from '../common/arrays.js';
import type { Nanoseconds } from '../engine/time.js';
import type { Station } from '../station/station.js';
import { Transmissions, type InterferedUser, type LinkView } from './interference.js';

/** One user's signal on one channel, as the other stations hear it. */
class Signal {
  /** The signal's share of its cell's total power on the channel. */
  share: number = 0;
  private readonly views: Partial<Record<LinkView, { time: Nanoseconds; gains: Float64Array }>> = {};

  constructor(
    readonly user: InterferedUser,
    private readonly channel: number,
  ) {}

  /** The linear gains from the user to every cell, indexed by cell. A link is the same in both directions. */
  gainsAt(time: Nanoseconds, view: LinkView, cells: number): Float64Array {
    const kept = (this.views[view] ??= { time: NaN, gains: new Float64Array(cells) });
    if (kept.time === time) return kept.gains;
    const { handset } = this.user;
    // At an epoch only the users of one cell have been moved.
    handset.moveTo((kept.time = time));
    const neighbours = view === 'true' ? handset.neighbours : handset.knownNeighbours;
    if (view === 'mean') neighbours.meanGains(kept.gains)[handset.path.cell] = 0;
    else neighbours.gainsOn(this.channel, kept.gains);
    return kept.gains;
  }
}

/** The interference in W at `channel * cells + cell`, with the powers' version and the time for which it holds. */
class InterferenceCache {
  readonly watts: Float64Array;
  readonly versions: Float64Array;
  readonly times: Float64Array;

  constructor(length: number) {
    [this.watts, this.versions, this.times] = [0, 1, 2].map(() => new Float64Array(length).fill(NaN));
  }
}

/**
 * The users send, and each station hears all of them. Interference scales the least powers of a group alike, so
 * settling can still go by each cell's total on a channel, while the users keep their shares of it.
 */
export class UplinkTransmissions extends Transmissions {
  /** The signals of each cell on each channel, at `channel * cells + cell`. */
  private readonly signals: Signal[][] = Array.from(this.powers, () => []);
  private readonly levels: Partial<Record<LinkView, InterferenceCache>> = {};
  /** The interference in W as of the last report, at `channel * cells + cell`. Empty unless reports have a period. */
  private readonly reported: Partial<Record<LinkView, Float64Array>> = {};

  report(time: Nanoseconds): void {
    const { cells, powers } = this;
    for (const view of ['known', 'mean'] as const)
      this.reported[view] = powers.map((_, at) => this.sumAt(at % cells, at - (at % cells), time, view));
  }

  override take(cell: number, station: Station): number {
    const change = super.take(cell, station);
    // The version changes even if the cell's total has not, since different users may now send that total.
    this.version++;
    const { groups, grants } = station.slot;
    let count = 0;
    for (const { channel, beam, size, members, powers } of groups) {
      const at = channel * this.cells + cell;
      const signals = this.signals[at];
      if (beam === 0) count = 0;
      for (let k = 0; k < size; k++) {
        if (powers[k] === 0) continue;
        const user = grants.terminals[members[k]] as InterferedUser;
        if (signals.at(count)?.user !== user) signals[count] = new Signal(user, channel);
        signals[count++].share = powers[k] / this.powers[at];
      }
      signals.length = count;
    }
    return change;
  }

  override atStation(cell: number, time: Nanoseconds): number {
    let sum = 0;
    for (let channel = 0; channel < this.channels; channel++) sum += this.heardAt(cell, channel, time, 'true');
    return sum / this.channels;
  }

  onAll(users: readonly InterferedUser[], view: LinkView): number[] {
    const { channels } = this;
    const matrix = doubles(users.length * channels);
    for (let at = 0; at < matrix.length; at++)
      matrix[at] = at < channels ? this.at(users[0], at, view) : matrix[at - channels];
    return matrix;
  }

  /** The interference in W at the user's station, which is the same for all users of that cell. */
  at({ path: { cell }, handset }: InterferedUser, channel: number, view: LinkView): number {
    return this.heardAt(cell, channel, handset.track.time, view);
  }

  private heardAt(cell: number, channel: number, time: Nanoseconds, view: LinkView): number {
    const { cells, powers, version } = this;
    const row = channel * cells;
    const reported = this.reported[view];
    if (reported) return reported[row + cell];
    const { watts, versions, times } = (this.levels[view] ??= new InterferenceCache(powers.length));
    if (versions[row + cell] === version && times[row + cell] === time) return watts[row + cell];
    versions[row + cell] = version;
    times[row + cell] = time;
    return (watts[row + cell] = this.sumAt(cell, row, time, view));
  }

  /** The interference in W at `cell`, summed over other cells' signals on the channel whose powers start at `row`. */
  private sumAt(cell: number, row: number, time: Nanoseconds, view: LinkView): number {
    const { cells, powers } = this;
    let sum = 0;
    for (let other = 0; other < cells; other++) {
      if (other === cell || powers[row + other] === 0) continue;
      for (const signal of this.signals[row + other])
        sum += powers[row + other] * signal.share * signal.gainsAt(time, view, cells)[cell];
    }
    return sum;
  }
}
