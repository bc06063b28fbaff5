// The one way in which gains reach a station: its GainSource fills columns, one pass for each view.
import type { Terminal } from './users.js';

/**
 * `planned` is what the station plans on, and `true` decides what is decoded. `known` is the last report of channel
 * state information (CSI), whatever the predictor, which prices go by. `mean` is that without fading.
 */
export type GainView = 'planned' | 'known' | 'true' | 'mean';

/** Pairs of a user and a channel, such as a station's grants. Both columns are [link]. */
export interface Links<T extends Terminal = Terminal> {
  readonly terminals: readonly T[];
  readonly channels: ArrayLike<number>;
}

/** One view of some links' linear power gains. The gains' columns are [link], and valid for the `wanted` links only. */
export class LinkGains {
  /** The first `count` entries list the links to work out, since each costs time. */
  wanted: Int32Array = new Int32Array(0);
  count: number = 0;
  /** The gain between the user and its serving station. */
  serving: Float64Array = new Float64Array(0);
  /** The inter-cell interference at the receiver, in W. */
  interference: Float64Array = new Float64Array(0);
  /** serving x noise / (noise + interference). With this gain, a station plans and decodes just as it does alone. */
  effective: Float64Array = this.serving;

  constructor(
    readonly view: GainView,
    private readonly source: GainSource,
  ) {}

  /** Makes room for this many links, and leaves the columns blank if they have to grow. */
  fit(links: number): void {
    if (links <= this.wanted.length) return;
    this.wanted = new Int32Array(2 * links);
    this.serving = new Float64Array(2 * links);
    this.interference = new Float64Array(2 * links);
    this.effective = this.source.writeInterference ? new Float64Array(2 * links) : this.serving;
  }

  readServing(links: Links): void {
    this.source.writeServing(links, this);
  }

  /** Call this after `readServing`, and again whenever the other cells' powers have changed. */
  readInterference(links: Links): void {
    this.source.writeInterference?.(links, this);
  }
}

export interface GainSource<T extends Terminal = Terminal> {
  writeServing(links: Links<T>, gains: LinkGains): void;
  /** Writes `interference` and `effective`. Absent where there is no other cell. */
  writeInterference?(links: Links<T>, gains: LinkGains): void;
}

/** A source that asks `gainOf` for each gain, and adds no interference, as for a slot that is only imagined. */
export function givenGains<T extends Terminal>(
  gainOf: (user: T, channel: number, view: GainView) => number,
): GainSource<T> {
  return {
    writeServing({ terminals, channels }, { view, wanted, count, serving }) {
      for (let k = 0; k < count; k++) serving[wanted[k]] = gainOf(terminals[wanted[k]], channels[wanted[k]], view);
    },
  };
}
