import { Group } from '../noma/group.js';

/** The signals that share a channel by superposition or in turns. Its arrays are its range of the `Signals` columns. */
export class SignalGroup extends Group {
  /** The index in the columns of the group's first signal. */
  start: number = 0;
  rates!: Float64Array;
  thresholds!: Float64Array;
  interference!: Float64Array;
  trueNoiseOverGains!: Float64Array;
  sinrs!: Float64Array;
  decoded!: Uint8Array;

  constructor(readonly channel: number) {
    super();
  }
}

/** Every column is [signal]. */
function columnsOf(signals: number) {
  return {
    /** The signal's grant, which gives its user and its seat. */
    members: new Int32Array(signals),
    /** The noise over the planned gain in W, margin included; and the SINR that the QoS rate needs. */
    noiseOverGains: new Float64Array(signals),
    targets: new Float64Array(signals),
    /** The mean power over the slot in W, and under OMA the share of the slot. */
    powers: new Float64Array(signals),
    turns: new Float64Array(signals),
    /** The rate in bit/s/Hz, or 0 if nothing is sent; and the SINR that decoding this rate needs. */
    rates: new Float64Array(signals),
    thresholds: new Float64Array(signals),
    /** The access scheme's sum over the group's other signals: in W, or in the uplink over the noise. */
    interference: new Float64Array(signals),
    /** The noise over the true gain in W, for a signal that is sent. */
    trueNoiseOverGains: new Float64Array(signals),
    /** The true SINR at the signal's own step of decoding; 0 if its receiver does not get that far. */
    sinrs: new Float64Array(signals),
    /** 1 if the signal was decoded, and else 0. */
    decoded: new Uint8Array(signals),
  };
}

/**
 * A station's signals in one slot, as columns. Each group has the range from its `start`, in decoding order, and uses
 * the first `size` places of it. So a pass can take one group, or all signals at once.
 */
export class Signals {
  columns: ReturnType<typeof columnsOf> = columnsOf(0);
  /** One group for each channel. */
  readonly groups: readonly SignalGroup[];
  /** [group]: the length of its range, and how many grants it has. */
  private readonly rooms: Int32Array;
  private readonly counts: Int32Array;

  constructor(channels: number) {
    this.groups = Array.from({ length: channels }, (_, channel) => new SignalGroup(channel));
    this.rooms = new Int32Array(channels);
    this.counts = new Int32Array(channels);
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
    this.columns = columnsOf(end);
    for (const [name, column] of Object.entries(this.columns)) {
      for (const [at, group] of this.groups.entries())
        Object.assign(group, { [name]: column.subarray(group.start, group.start + rooms[at]) });
    }
  }
}
