const MOST_LABELS = 2 ** 22;

/** Thrown when pricing gives up: with dozens of users in a group, the envelopes can outgrow any memory. */
export class TooManyLabels extends Error {}

/**
 * Sets of labels (power, prize), one label for each subset of a channel's strongest users that could begin its best
 * group. Weaker users added later multiply the power by their product of 2^r, so a label is worth
 * `growth * power - prize` for some growth of at least 1, and only the lower envelope of those lines need be kept.
 *
 * A set is a range of one arena, named by its start; the label before the start holds the range's end.
 */
export class Envelopes {
  /** The set that holds only the empty subset. */
  static readonly EMPTY: number = 1;
  private powers: Float64Array = new Float64Array(1024);
  private prizes: Float64Array = new Float64Array(1024);
  private end: number = 0;

  get size(): number {
    return this.end;
  }

  /** Forgets every set but EMPTY. */
  clear(): void {
    this.powers[0] = this.end = 2;
  }

  /** The least `growth * power - prize` in a set. */
  least(set: number, growth: number): number {
    const { powers, prizes } = this;
    let least = -prizes[set];
    for (let label = set + 1, end = powers[set - 1]; label < end; label++) {
      const value = growth * powers[label] - prizes[label];
      if (!(value < least)) break;
      least = value;
    }
    return least;
  }

  /** The envelope of the labels in `without`, and of those in `before` joined by one weaker user. */
  extend(without: number, before: number, noiseOverGain: number, target: number, price: number): number {
    if (!(target * noiseOverGain < price)) return without;
    const [keptEnd, joinedEnd] = [this.powers[without - 1], this.powers[before - 1]];
    this.reserve(keptEnd - without + joinedEnd - before + 1);
    const { powers, prizes } = this;
    const set = ++this.end;
    for (let kept = without, joined = before; kept < keptEnd || joined < joinedEnd;) {
      const power = joined < joinedEnd ? powers[joined] + target * (noiseOverGain + powers[joined]) : Infinity;
      if (kept < keptEnd && powers[kept] <= power) this.append(set, powers[kept], prizes[kept++]);
      else this.append(set, power, prizes[joined++] + price);
    }
    powers[set - 1] = this.end;
    return set;
  }

  /** Adds a label of no less power than those before it, and drops what the envelope no longer needs. */
  private append(set: number, power: number, prize: number): void {
    const { powers, prizes } = this;
    let last = this.end - 1;
    if (last >= set && !(prize - prizes[last] > power - powers[last])) return;
    while (last > set) {
      const earlier = (prizes[last] - prizes[last - 1]) * (power - powers[last]);
      if (earlier > (prize - prizes[last]) * (powers[last] - powers[last - 1])) break;
      last--;
    }
    if (last === set && power === powers[last]) last--;
    powers[last + 1] = power;
    prizes[last + 1] = prize;
    this.end = last + 2;
  }

  private reserve(labels: number): void {
    if (this.end + labels <= this.powers.length) return;
    if (this.end > MOST_LABELS) throw new TooManyLabels();
    const { powers, prizes } = this;
    this.powers = new Float64Array(2 * (this.end + labels));
    this.prizes = new Float64Array(this.powers.length);
    this.powers.set(powers);
    this.prizes.set(prizes);
  }
}
