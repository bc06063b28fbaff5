/** What each cell sends, in W at `channel * cells + cell`. The `version` differs whenever the powers may. */
export interface SentPowers {
  readonly powers: Float64Array;
  readonly version: number;
  readonly channels: number;
}

/** A short part of a leg, over which mean gains are linear. They never change, so readers and a second track can share it. */
export class Section {
  /** The interferers that fade: the strongest at its start. */
  readonly faded: readonly number[];
  /** All that a slot reads, as pairs of a mean gain and its change: for each cell, with 0 for those that serve or fade, and then for each faded one. */
  readonly terms: Float64Array;
  /** For each channel: the interference in W from the cells that do not fade, at its start; the change to its end; and the version of the powers that they are of. */
  private sums?: Float64Array;

  constructor(
    /** When its leg starts, and its number there. */
    readonly legStart: number,
    readonly index: number,
    /** The mean gains at its two ends. */
    readonly from: Float64Array,
    readonly to: Float64Array,
    readonly serving: number,
    fadedCount: number,
  ) {
    this.faded = strongest(from, fadedCount, serving);
    const terms = (this.terms = new Float64Array(2 * (from.length + this.faded.length)));
    for (let cell = 0, link = 0; cell < from.length; cell++) {
      if (cell === serving) continue;
      const term = link < this.faded.length && cell === this.faded[link] ? from.length + link++ : cell;
      terms[2 * term] = from[cell];
      terms[2 * term + 1] = to[cell] - from[cell];
    }
  }

  /**
   * In W on one channel, from the cells that do not fade, once so large a `share` of it lies behind the user. A slot is planned on the
   * powers that the last was decoded against, so every sum serves twice, and for as long as no power changes.
   */
  unfaded(sent: SentPowers, channel: number, share: number): number {
    const sums = (this.sums ??= new Float64Array(3 * sent.channels).fill(NaN));
    if (sums[3 * channel + 2] !== sent.version) this.sum(sent, channel, sums);
    return sums[3 * channel] + share * sums[3 * channel + 1];
  }

  /** The same on every channel, from `offset` on. */
  unfadedOnAll(sent: SentPowers, share: number, out: number[], offset: number): void {
    const { channels, version } = sent;
    const sums = (this.sums ??= new Float64Array(3 * channels).fill(NaN));
    for (let channel = 0; channel < channels; channel++) {
      if (sums[3 * channel + 2] !== version) this.sum(sent, channel, sums);
      out[offset + channel] = sums[3 * channel] + share * sums[3 * channel + 1];
    }
  }

  private sum({ powers, version }: SentPowers, channel: number, sums: Float64Array): void {
    const { terms } = this;
    const cells = this.from.length;
    let level = 0;
    let change = 0;
    for (let cell = 0, row = channel * cells; cell < cells; cell++) {
      level += terms[2 * cell] * powers[row + cell];
      change += terms[2 * cell + 1] * powers[row + cell];
    }
    sums[3 * channel] = level;
    sums[3 * channel + 1] = change;
    sums[3 * channel + 2] = version;
  }
}

/** So many cells with the greatest gains, `except` one, in the order of their numbers. */
function strongest(gains: Float64Array, count: number, except: number): number[] {
  const cells: number[] = [];
  for (let cell = 0; cell < gains.length && count > 0; cell++) {
    let at = cells.length;
    while (at > 0 && gains[cells[at - 1]] < gains[cell]) at--;
    if (at < count && cell !== except) cells.splice(at, 0, cell);
    if (cells.length > count) cells.pop();
  }
  return cells.sort((a, b) => a - b);
}
