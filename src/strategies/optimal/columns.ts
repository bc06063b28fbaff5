/** A candidate group: some users together on one channel. */
export interface Column {
  channel: number;
  users: number[];
  power: number;
}

/** A key that is equal for equal groups, whatever the order of their users. */
export function columnKey({ channel, users }: Column): string {
  return `${channel}:${users.toSorted((a, b) => a - b).join()}`;
}

export function totalPower(columns: Column[]): number {
  return columns.reduce((sum, { power }) => sum + power, 0);
}

/** Each user's channel in the chosen columns, or -1. */
export function channelsIn(columns: Column[], users: number): Int32Array {
  const channels = new Int32Array(users).fill(-1);
  for (const column of columns) for (const user of column.users) channels[user] = column.channel;
  return channels;
}

/**
 * Counts the search's work, so that it stops at the same point on any machine. The unit is one label of the pricing
 * step; the weights make the other steps count about as much as they take.
 */
export class Work {
  done: number = 0;

  /** Past `limit`, even the solve of an LP is cut short. */
  constructor(private readonly limit: number) {}

  get spent(): boolean {
    return this.done > this.limit;
  }

  labels(count: number): void {
    this.done += count;
  }

  /** One call of HiGHS, on a model with this many rows. */
  simplex(iterations: number, rows: number): void {
    this.done += (iterations + 100) * rows * 30;
  }
}
