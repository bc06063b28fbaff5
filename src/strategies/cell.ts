import type { Cell } from './contract.js';

/** Everything in a cell but its gains. */
export type CellFacts = Omit<Cell, 'gain' | 'gains'>;

/** Writes one user's gains into the matrix, from `offset` on. */
export type RowWriter = (user: number, gains: Float64Array, offset: number) => void;

/** A cell whose gains are worked out a user at a time, and only if the strategy asks for them. */
export function lazyCell(facts: CellFacts, writeRow: RowWriter): Cell {
  const { channels } = facts;
  const users = facts.users.length;
  const written = new Uint8Array(users);
  let matrix = new Float64Array(0);
  let missing = users;
  const write = (user: number): void => {
    if (missing-- === users) matrix = new Float64Array(users * channels);
    writeRow(user, matrix, user * channels);
    written[user] = 1;
  };
  return {
    ...facts,
    gain(user, channel) {
      if (written[user] !== 1 || channel >>> 0 !== channel || channel >= channels) {
        if (written[user] === undefined || !Number.isInteger(channel) || channel < 0 || channel >= channels) {
          throw new RangeError(
            `gain(${user}, ${channel}) is outside the cell's ${users} users and ${channels} channels`,
          );
        }
        if (written[user] === 0) write(user);
      }
      return matrix[user * channels + channel];
    },
    get gains() {
      for (let user = 0; user < users && missing > 0; user++) if (written[user] === 0) write(user);
      return matrix;
    },
  };
}
