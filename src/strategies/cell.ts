import type { Cell } from './contract.js';

/** Everything in a cell but its gains. */
type CellFacts = Omit<Cell, 'gain' | 'gains'>;

/** Writes one user's gains into the matrix, from `offset` on. */
type RowWriter = (user: number, gains: Float64Array, offset: number) => void;

/** A matrix of gains whose rows are worked out when they are first asked for. */
class LazyGains {
  private matrix: Float64Array = new Float64Array(0);
  private readonly written: Uint8Array;
  private missing: number;

  constructor(
    private readonly users: number,
    private readonly channels: number,
    private readonly writeRow: RowWriter,
  ) {
    this.written = new Uint8Array(users);
    this.missing = users;
  }

  one(user: number, channel: number): number {
    const { users, channels } = this;
    if (user >>> 0 !== user || user >= users || channel >>> 0 !== channel || channel >= channels) {
      throw new RangeError(`gain(${user}, ${channel}) is outside the cell's ${users} users and ${channels} channels`);
    }
    if (this.written[user] === 0) this.write(user);
    return this.matrix[user * channels + channel];
  }

  all(): Float64Array {
    for (let user = 0; user < this.users && this.missing > 0; user++) if (this.written[user] === 0) this.write(user);
    return this.matrix;
  }

  private write(user: number): void {
    if (this.missing-- === this.users) this.matrix = new Float64Array(this.users * this.channels);
    this.writeRow(user, this.matrix, user * this.channels);
    this.written[user] = 1;
  }
}

const GAINS = Symbol('gains');

/** One getter for all cells. With one each, V8 would look up every field of a cell by name, several times slower. */
const SHARED_GETTER: PropertyDescriptor = {
  enumerable: true,
  get(this: { [GAINS]: LazyGains }): Float64Array {
    return this[GAINS].all();
  },
};

/** A cell whose gains are worked out a user at a time, and only if the strategy asks for them. */
export function lazyCell(facts: CellFacts, writeRow: RowWriter): Cell {
  const { time, channels, noise, maxGroupSize, powerBudget, margin, users } = facts;
  const gains = new LazyGains(users.length, channels, writeRow);
  const gain = (user: number, channel: number): number => gains.one(user, channel);
  const cell = { time, channels, noise, maxGroupSize, powerBudget, margin, users, gain };
  return Object.defineProperties(cell, { [GAINS]: { value: gains }, gains: SHARED_GETTER }) as Cell;
}
