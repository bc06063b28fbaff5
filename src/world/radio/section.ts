/** What each cell sends, in W at `channel * cells + cell`. The `version` changes whenever the powers may have. */
export interface SentPowers {
  readonly powers: Float64Array;
  readonly version: number;
  readonly channels: number;
}

/** A short part of a leg, over which the mean gains are linear. Its gains never change, so tracks can share it. */
export class Section {
  /** The interfering cells that fade: the strongest at the section's start. */
  readonly faded: readonly number[];
  /** Pairs (mean gain, change over the section): for each cell, 0 if it serves or fades; then for each faded cell. */
  readonly terms: Float64Array;
  /** By channel: the unfaded interference in W at the section's start, its change, and the powers' `version`. */
  private sums?: Float64Array;

  constructor(
    /** `legStart` is when the section's leg starts, in s; `index` is the section's number on that leg. */
    readonly legStart: number,
    readonly index: number,
    /** The mean gain from each cell at the section's start (`from`) and end (`to`). */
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
   * The interference in W on one channel from the cells that do not fade, at a `share` of the way along the section.
   * Sums are cached until a power changes. Each serves twice, as a slot is planned on the powers that the last one met.
   */
  unfaded(sent: SentPowers, channel: number, share: number): number {
    const sums = (this.sums ??= new Float64Array(3 * sent.channels).fill(NaN));
    if (sums[3 * channel + 2] !== sent.version) this.sum(sent, channel, sums);
    return sums[3 * channel] + share * sums[3 * channel + 1];
  }

  /** Writes each channel's interference from the cells that do not fade, in W, from `offset` on. */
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

/** The `count` cells with the greatest gains, leaving out the cell `except`, in the order of their numbers. */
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
