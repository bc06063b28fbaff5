// A cell's users at one epoch, as columns. `cell.users` is a view of them, which is made only if it is read.
import { doubles } from '../common/arrays.js';
import { MEAN_GAINS, type StationFacts } from '../station/facts.js';
import type { CellUser, Outcome } from './contract.js';
import { namesIn, USER_FIELDS } from './fields.js';

type FieldName = keyof typeof USER_FIELDS;

const NAMES = namesIn(USER_FIELDS);

/** Each field's row in `UserColumns.numbers`. */
export const ROW = Object.fromEntries(NAMES.map((name, row) => [name, row])) as Readonly<Record<FieldName, number>>;

/** The key of a user's station, by which built-ins still find it in a copy of the cell that lacks `station`. */
export const OWN_STATION: unique symbol = Symbol('station');

export class UserColumns {
  /** [field][user], with the fields in the order of USER_FIELDS. */
  readonly numbers: number[];
  /** Each is [user]. `isPending` has a true entry for a user whom an answer that has yet to take effect covers. */
  readonly ids: string[];
  readonly populations: string[];
  readonly lasts: (Outcome | null)[];
  isPending?: boolean[];
  /** [user][channel]: the mean gains lowered by interference, only under `order: mean` in a network. */
  meanGains?: number[][];

  constructor(readonly count: number) {
    this.numbers = doubles(NAMES.length * count);
    this.ids = new Array<string>(count);
    this.populations = new Array<string>(count);
    this.lasts = new Array<Outcome | null>(count);
  }

  /** The columns of users who are given one by one, and have no answer pending. */
  static of(users: readonly CellUser[]): UserColumns {
    const columns = new UserColumns(users.length);
    users.forEach((user, k) => {
      columns.setLabels(k, user.id, user.population, user.last);
      for (const name of NAMES) columns.numbers[ROW[name] * users.length + k] = user[name] ?? user.channel;
    });
    return columns;
  }

  /** Sets a user's fields that are not numbers. */
  setLabels(user: number, id: string, population: string, last: Outcome | null): void {
    this.ids[user] = id;
    this.populations[user] = population;
    this.lasts[user] = last;
  }

  /** `row` is one of ROW. */
  at(row: number, user: number): number {
    return this.numbers[row * this.count + user];
  }

  column(row: number): number[] {
    return this.numbers.slice(row * this.count, (row + 1) * this.count);
  }

  /** A new list of plain users, which a strategy may edit, sort and copy. */
  view(station: StationFacts): CellUser[] {
    const users: CellUser[] = [];
    for (let user = 0; user < this.count; user++) users.push(new SeenUser(this, user, station) as CellUser);
    return users;
  }
}

type EditableUser = { -readonly [Key in keyof CellUser]: CellUser[Key] } & {
  [OWN_STATION]: StationFacts;
  [MEAN_GAINS]?: number[];
};

/**
 * One user of the view. A loop over the fields would be ten times slower. It is a class and not an object literal: V8 sees
 * whole batches of a literal survive a collection, takes them for long-lived, and lets a run's heap fill with 50 MB of them.
 */
class SeenUser {
  constructor(columns: UserColumns, user: number, station: StationFacts) {
    const own = this as unknown as EditableUser;
    own.id = columns.ids[user];
    own.population = columns.populations[user];
    own.priority = columns.at(ROW.priority, user);
    own.rate = columns.at(ROW.rate, user);
    own.targetSinr = columns.at(ROW.targetSinr, user);
    own.meanGain = columns.at(ROW.meanGain, user);
    own.x = columns.at(ROW.x, user);
    own.y = columns.at(ROW.y, user);
    own.speed = columns.at(ROW.speed, user);
    own.channel = columns.at(ROW.channel, user) | 0;
    own.backlog = columns.at(ROW.backlog, user);
    own.wait = columns.at(ROW.wait, user);
    own.pause = columns.at(ROW.pause, user);
    own.margin = columns.at(ROW.margin, user);
    own.maxPower = columns.at(ROW.maxPower, user);
    if (columns.isPending?.[user]) own.pendingChannel = columns.at(ROW.pendingChannel, user) | 0;
    own.last = columns.lasts[user];
    own[OWN_STATION] = station;
    if (columns.meanGains) own[MEAN_GAINS] = columns.meanGains[user];
  }
}

/** The key under which a cell that a run shows holds its columns. */
export const COLUMNS: unique symbol = Symbol('columns');

/** The columns of a cell as it was shown, whatever a strategy has since done to its `users`. */
export function columnsOf(cell: object): UserColumns {
  return (cell as { [COLUMNS]: UserColumns })[COLUMNS];
}
