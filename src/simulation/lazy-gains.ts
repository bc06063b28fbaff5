/** Writes one user's gains into the matrix, from `offset` on. */
export type RowWriter = (user: number, gains: Float64Array, offset: number) => void;

const NONE = new Float64Array(0);

export class LazyGains {
  private matrix: Float64Array = NONE;
  private readonly written: boolean[] = [];
  private missing: number;
  /** The user who was read last. Most reads go along a row, and need not check and find it again. */
  private user: number = -1;
  private rowStart: number = 0;

  constructor(
    private readonly users: number,
    private readonly channels: number,
    private readonly writeRow: RowWriter,
  ) {
    this.missing = users;
  }

  get isWhole(): boolean {
    return this.missing === 0;
  }

  one(user: number, channel: number): number {
    if (user !== this.user || user < 0) this.turnTo(user, channel);
    if (channel >>> 0 !== channel || channel >= this.channels) throw this.outside(user, channel);
    return this.matrix[this.rowStart + channel];
  }

  all(): Float64Array {
    for (let user = 0; user < this.users && this.missing > 0; user++) if (!this.written[user]) this.write(user);
    return this.matrix;
  }

  private turnTo(user: number, channel: number): void {
    if (user >>> 0 !== user || user >= this.users) throw this.outside(user, channel);
    if (!this.written[user]) this.write(user);
    this.user = user;
    this.rowStart = user * this.channels;
  }

  /** Throws unless there is such a user and channel. `name` is the calling method's, for the message. */
  check(user: number, channel: number, name: string): void {
    if (user >>> 0 !== user || user >= this.users || channel >>> 0 !== channel || channel >= this.channels)
      throw this.outside(user, channel, name);
  }

  private outside(user: number, channel: number, name: string = 'gain'): RangeError {
    const { users, channels } = this;
    return new RangeError(`${name}(${user}, ${channel}) is outside the cell's ${users} users and ${channels} channels`);
  }

  private write(user: number): void {
    if (this.missing-- === this.users) this.matrix = new Float64Array(this.users * this.channels);
    this.writeRow(user, this.matrix, user * this.channels);
    this.written[user] = true;
  }
}
