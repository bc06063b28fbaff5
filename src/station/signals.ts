import { widenAll } from '../common/arrays.js';
import { Group } from '../noma/group.js';

/** The signals that share a beam of a channel, by superposition or in turns. Its arrays are its range of the `Signals` columns. */
export class SignalGroup extends Group implements SignalColumns {
  /** The index in the columns of the group's first signal. */
  start: number = 0;
  rates!: Float64Array;
  thresholds!: Float64Array;
  interference!: Float64Array;
  trueNoiseOverGains!: Float64Array;
  sinrs!: Float64Array;
  decoded!: Uint8Array;

  constructor(
    readonly channel: number,
    readonly beam: number,
  ) {
    super();
  }
}

/** Every column is [signal]. The lean slot of stages.ts leaves `thresholds`, `interference` and `sinrs` unwritten. */
class SignalColumns {
  /** The signal's grant, which gives its user and its seat. */
  members: Int32Array = new Int32Array(0);
  /** The noise over the planned gain in W, margin included; and the SINR that the QoS rate needs. */
  noiseOverGains: Float64Array = new Float64Array(0);
  targets: Float64Array = new Float64Array(0);
  /** The mean power over the slot in W, and under OMA the share of the slot. */
  powers: Float64Array = new Float64Array(0);
  turns: Float64Array = new Float64Array(0);
  /** The rate in bit/s/Hz, or 0 if nothing is sent; and the SINR that decoding this rate needs. */
  rates: Float64Array = new Float64Array(0);
  thresholds: Float64Array = new Float64Array(0);
  /** The downlink's interference from the rest of the group, in W. The uplink uses it as scratch space. */
  interference: Float64Array = new Float64Array(0);
  /** The noise over the true gain in W, for a signal that is sent. */
  trueNoiseOverGains: Float64Array = new Float64Array(0);
  /** The true SINR at the signal's own step of decoding; 0 if its receiver does not get that far. */
  sinrs: Float64Array = new Float64Array(0);
  /** 1 if the signal was decoded, and else 0. */
  decoded: Uint8Array = new Uint8Array(0);
}

/**
 * A station's signals in one slot, as columns. Each group has the range from its `start`, in decoding order, and uses
 * the first `size` places of it. So a pass can take one group, or all signals at once.
 */
export class Signals {
  readonly columns: SignalColumns = new SignalColumns();
  /** [channel][beam]. */
  readonly groups: readonly SignalGroup[];
  /** [group]: the length of its range, and how many grants it has. */
  private readonly rooms: Int32Array;
  private readonly counts: Int32Array;

  constructor(channels: number, beams: number = 1) {
    const length = channels * beams;
    this.groups = Array.from({ length }, (_, group) => new SignalGroup(Math.floor(group / beams), group % beams));
    this.rooms = new Int32Array(length);
    this.counts = new Int32Array(length);
    this.layOut();
  }

  /** Makes room for grants in these groups. Ranges only grow, so a run soon stops allocating. */
  fit(groupOfGrant: readonly number[]): void {
    const { rooms, counts } = this;
    let fits = true;
    for (let group = 0; group < counts.length; group++) counts[group] = 0;
    for (const group of groupOfGrant) if (++counts[group] > rooms[group]) fits = false;
    if (!fits) this.layOut();
  }

  private layOut(): void {
    const { rooms, counts } = this;
    let end = 0;
    for (const [at, group] of this.groups.entries()) {
      rooms[at] = Math.max(rooms[at], 2 * counts[at], 4);
      [group.start, group.size] = [end, 0];
      end += rooms[at];
    }
    widenAll(this.columns, end);
    for (const [name, column] of Object.entries(this.columns) as [string, Float64Array][]) {
      for (const [at, group] of this.groups.entries())
        Object.assign(group, { [name]: column.subarray(group.start, group.start + rooms[at]) });
    }
  }
}
