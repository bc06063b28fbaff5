/** A candidate group: some users together on one channel. */
export interface Column {
  channel: number;
  users: number[];
  power: number;
}

/** The same for equal groups, whatever the order of their users. */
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
