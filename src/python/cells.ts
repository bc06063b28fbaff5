// Cells as frames of the wire; python/nomasim/cell.py is the other side. Both go by the tables of strategies/fields.ts.
import type { Cell } from '../strategies/contract.js';
import { CELL_FIELDS, namesIn, OUTCOME_FIELDS, USER_FIELDS } from '../strategies/fields.js';
import { columnsOf } from '../strategies/user-columns.js';

const [SHARED, OUTCOME] = [namesIn(CELL_FIELDS), namesIn(OUTCOME_FIELDS)];
const ROWS = namesIn(USER_FIELDS).length + OUTCOME.length;

/** Whether what `facts_of` in cell.py gave is still the cell's. */
export function areFactsOf(cell: Cell, facts: Float64Array): boolean {
  const limits = [cell.channels, cell.noise, cell.maxGroupSize, cell.powerBudget, cell.margin];
  const own = limits.concat(columnsOf(cell).numbers);
  return facts.length === own.length && own.every((value, at) => Object.is(value, facts[at]));
}

/** Writes one cell's numbers from `at` on, and returns their end. */
function writeCell(cell: Cell, inNetwork: boolean, out: Float64Array, at: number): number {
  const [{ numbers, lasts, count }, { gains, channels }] = [columnsOf(cell), cell];
  out.set(numbers, at);
  at += numbers.length;
  for (const name of OUTCOME) for (const last of lasts) out[at++] = last ? last[name] : NaN;
  out.set(gains, at);
  at += gains.length;
  for (let user = 0; inNetwork && user < count; user++)
    for (let channel = 0; channel < channels; channel++) out[at++] = cell.interference(user, channel);
  return at;
}

/**
 * Cells of one run at one instant, as a frame. What they share is sent once, and JSON gives Infinity as null. For each cell
 * in turn, `numbers` has [field][user], then [outcome][user], then [user][channel] of the gains and any interference.
 */
export function encodeCells(
  cells: readonly Cell[],
  inNetwork: boolean,
): [header: object, arrays: { numbers: Float64Array }] {
  const perUser = ROWS + (inNetwork ? 2 : 1) * cells[0].channels;
  const numbers = new Float64Array(perUser * cells.reduce((users, cell) => users + columnsOf(cell).count, 0));
  let at = 0;
  const own = cells.map((cell) => {
    const [{ index, last }, { ids, populations }] = [cell, columnsOf(cell)];
    at = writeCell(cell, inNetwork, numbers, at);
    return [index, last && OUTCOME.map((name) => last[name]), ids, populations];
  });
  return [{ type: 'regroup', shared: SHARED.map((name) => cells[0][name]), cells: own, inNetwork }, { numbers }];
}
