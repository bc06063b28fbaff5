import seedrandom from 'seedrandom';

/** Draws uniformly from [0, 1). */
export type Random = () => number;

/** The name of a random stream. Equal keys give equal streams, and any two others are independent. */
export interface StreamKey {
  child(...parts: (string | number)[]): StreamKey;
  /** Opens the stream at its beginning. */
  open(): Random;
}

class NamedKey implements StreamKey {
  constructor(private readonly name: string) {}

  child(...parts: (string | number)[]): StreamKey {
    // Unicode normalization makes an accented name the same, whether its accents are composed or decomposed.
    return new NamedKey(this.name + JSON.stringify(parts).normalize());
  }

  /** Tyche-i is fast and, unlike the xorshift family, unrelated for similar keys. */
  open(): Random {
    return seedrandom.tychei(this.name);
  }
}

export const StreamKey = {
  root: (seed: number, replication: number): StreamKey => new NamedKey(`${seed},${replication}`),
};

/** The odd number nearest to 2^32 over the golden ratio. */
const GOLDEN = 0x9e3779b9;

/**
 * A 64-bit key with counter-based streams. A user of a drop draws only a few numbers from each stream, so naming and
 * seeding the streams would take most of a run's time. A key's parts are short words, or numbers below 2^32.
 */
export class HashedKey implements StreamKey {
  private constructor(
    private readonly first: number,
    private readonly second: number,
  ) {}

  static from(key: StreamKey): HashedKey {
    const random = key.open();
    return new HashedKey((random() * 2 ** 32) | 0, (random() * 2 ** 32) | 0);
  }

  child(...parts: (string | number)[]): StreamKey {
    let { first, second } = this;
    for (const part of parts) {
      first = scramble(first + scramble(second ^ wordOf(part)));
      second = scramble((second + GOLDEN) ^ first);
    }
    return new HashedKey(first, second);
  }

  open(): Random {
    const { second } = this;
    let counter = this.first;
    return () => {
      counter = (counter + GOLDEN) | 0;
      return (scramble(scramble(counter) ^ second) >>> 0) / 2 ** 32;
    };
  }
}

/** Turns a part of a key into a 32-bit word: a number stays as it is, and a string becomes its FNV-1a hash. */
function wordOf(part: string | number): number {
  if (typeof part === 'number') return part;
  let hash = 0x811c9dc5 | 0;
  for (let k = 0; k < part.length; k++) hash = Math.imul(hash ^ part.charCodeAt(k), 0x01000193);
  return hash;
}

/** Uniform on (0, 1), for taking a logarithm: the middle of the draw's 2^-32 wide step. */
export function openUniform(random: Random): number {
  return random() + 2 ** -33;
}

/** Exponential with mean 1. */
export function exponential(random: Random): number {
  return -Math.log(openUniform(random));
}

/** Standard normal, by the Box-Muller transform. */
export function normal(random: Random): number {
  return Math.sqrt(2 * exponential(random)) * Math.cos(2 * Math.PI * random());
}

/** An index, drawn in proportion to its weight. */
export function weightedIndex(weights: readonly number[], random: Random): number {
  let rest = random() * weights.reduce((total, weight) => total + weight, 0);
  const index = weights.findIndex((weight) => (rest -= weight) < 0);
  return index >= 0 ? index : weights.findLastIndex((weight) => weight > 0);
}

/** A bijection on 32-bit words in which every input bit affects every output bit (MurmurHash3's finaliser). */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/**
 * Random numbers that are looked up by two indexes, in any order. Opening a stream for each costs a hundred times as
 * much, and fading needs one for every user, channel and instant.
 */
export class RandomTable {
  private readonly first: number;
  private readonly second: number;

  constructor(random: Random) {
    this.first = (random() * 2 ** 32) | 0;
    this.second = (random() * 2 ** 32) | 0;
  }

  /** Uniform on (0, 1). `row` is a whole number below 2^53, and `column` one below 2^31. */
  at(row: number, column: number): number {
    return this.inRow(this.hashOf(row), column);
  }

  /** The row's hash, for `inRow`. `at(row, column)` equals `inRow(hashOf(row), column)`. */
  hashOf(row: number): number {
    return scramble(scramble(scramble(this.first ^ row) + ((row / 2 ** 32) | 0)) ^ this.second);
  }

  inRow(hash: number, column: number): number {
    return ((scramble(hash + scramble(column ^ this.second)) >>> 0) + 0.5) / 2 ** 32;
  }
}
