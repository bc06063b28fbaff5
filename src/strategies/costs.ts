// Which cost of a channel a cell's strategy goes by. The cost reads the cell's `users` and `gains`, so it follows a plug-in
// that hands a built-in an edited copy.
import { AccessCost, type LeastPowers } from '../noma/channel-cost.js';
import { CostedGrouping } from '../noma/costed-grouping.js';
import { idealPower } from '../noma/group.js';
import { Grouping, STATION } from '../noma/grouping.js';
import type { Cell, StationFacts } from './contract.js';

const IDEAL_NOMA: LeastPowers = { leastPower: () => idealPower };

/** The cell's station, found through the users if the cell is a partial copy. Undefined for a made-up cell. */
export function stationOf(cell: Cell): StationFacts | undefined {
  return cell[STATION] ?? (cell.users.at(0) as Pick<Cell, typeof STATION> | undefined)?.[STATION];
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
