// Which cost of a channel a cell's strategy goes by. The cost reads the cell's `users` and `gains`, so it follows a plug-in
// that hands a built-in an edited copy.
import { AccessCost, type LeastPowers } from '../noma/channel-cost.js';
import { CostedGrouping } from '../noma/costed-grouping.js';
import { idealPower } from '../noma/group.js';
import { Grouping } from '../noma/grouping.js';
import type { StationFacts } from '../station/facts.js';
import type { Cell } from './contract.js';
import { OWN_STATION } from './user-columns.js';

const IDEAL_NOMA: LeastPowers = { leastPower: () => idealPower };

/** The cell's station. Undefined for a made-up cell, which is then planned for as ideal NOMA. */
export function stationOf({ station, users }: Pick<Cell, 'users'> & Partial<Cell>): StationFacts | undefined {
  return station?.() ?? (users.at(0) as { [OWN_STATION]?: StationFacts } | undefined)?.[OWN_STATION];
}

/** Whether the closed forms of ideal NOMA give the station's least powers. They are much the quicker. */
export function isIdeal(cell: Cell): boolean {
  return !stationOf(cell)?.departures.length;
}

export function costOf(cell: Cell): AccessCost {
  return new AccessCost(cell, stationOf(cell)?.access ?? IDEAL_NOMA);
}

/** A grouping whose powers are those that the cell's station needs. */
export function groupingFor(cell: Cell, channels?: ArrayLike<number>): Grouping {
  return isIdeal(cell) ? new Grouping(cell, channels) : new CostedGrouping(cell, costOf(cell), channels);
}
