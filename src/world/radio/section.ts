/** What each cell sends, in W at `channel * cells + cell`. The `version` differs whenever the powers may. */
export interface SentPowers {
  readonly powers: Float64Array;
  readonly version: number;
}

/** A short part of a leg, over which mean gains are linear. They never change, so readers and a second track can share it. */
export class Section {
  /** The interferers that fade: the strongest at its start. */
  readonly faded: readonly number[];
  /** All that a slot reads, as pairs of a mean gain and its change: for each cell, with 0 for those that serve or fade, and then for each faded one. */
  readonly terms: Float64Array;
  /** In W, from the cells that do not fade: the interference at its start and the change to its end, and what they were summed for. */
  level: number = 0;
  change: number = 0;
  private version: number = NaN;
  private channel: number = -1;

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
    const cells = [...from.keys(), ...this.faded];
    const terms = (this.terms = new Float64Array(2 * cells.length));
    cells.forEach((cell, term) => {
      if (term < from.length && (cell === serving || this.faded.includes(cell))) return;
      terms[2 * term] = from[cell];
      terms[2 * term + 1] = to[cell] - from[cell];
    });
  }

  /** A slot is planned on the powers that the last was decoded against, so every sum serves twice. */
  sumUnfaded({ powers, version }: SentPowers, channel: number): void {
    if (version === this.version && channel === this.channel) return;
    const { terms } = this;
    const cells = this.from.length;
    let level = 0;
    let change = 0;
    for (let cell = 0, row = channel * cells; cell < cells; cell++) {
      level += terms[2 * cell] * powers[row + cell];
      change += terms[2 * cell + 1] * powers[row + cell];
    }
    this.level = level;
    this.change = change;
    this.version = version;
    this.channel = channel;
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
