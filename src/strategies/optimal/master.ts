import type { Highs, Model } from 'highs';
import { columnKey, type Column, type Work } from './columns.js';

/** Powers are scaled so that the first grouping's total is this: large beside the tolerances of HiGHS, and no more. */
export const SCALE: number = 1e4;

/** Values of the HiGHS option `simplex_strategy`. */
const DUAL_SIMPLEX = 1;
const PRIMAL_SIMPLEX = 4;

/** What one solve of the LP gives. */
export interface Relaxation {
  value: number;
  /** The dual values: `prices` for covering each user, and `rents` for each channel's limit of one column. */
  prices: Float64Array;
  rents: Float64Array;
  /** How much of each column is taken. */
  shares: Float64Array;
}

/**
 * The restricted master LP, over the columns found so far: every user is covered, and a channel takes at most one
 * column. Covering a user twice never pays, and allowing it keeps prices from going negative. A user may go uncovered
 * at a ruinous cost, so that the LP stays feasible during a dive.
 */
export class Master {
  columns: Column[] = [];
  private readonly keys: Set<string> = new Set();
  private readonly model: Model;
  private gainedColumns: boolean = false;
  private solved: boolean = false;

  constructor(
    private readonly highs: Highs,
    private readonly users: number,
    private readonly channels: number,
    private readonly work: Work,
  ) {
    const model = (this.model = highs.createModel());
    // Crowded groups make the LP so degenerate that the simplex method can stall, so each solve has a limit.
    model.options.set({
      output_flag: false,
      ipm_iteration_limit: 200,
      simplex_iteration_limit: 100 * (users + channels),
    });
    const none = { indices: [], values: [] };
    for (let user = 0; user < users; user++) model.addRow(1, highs.infinity, none);
    for (let channel = 0; channel < channels; channel++) model.addRow(-highs.infinity, 1, none);
    for (let user = 0; user < users; user++)
      model.addCol(10 * SCALE, 0, highs.infinity, { indices: [user], values: [1] });
  }

  /** Adds the columns that are new, and returns how many were. */
  add(columns: Column[]): number {
    const before = this.columns.length;
    for (const column of columns) {
      const key = columnKey(column);
      if (this.keys.has(key)) continue;
      this.keys.add(key);
      const indices = [...column.users, this.users + column.channel];
      this.model.addCol(column.power, 0, this.highs.infinity, { indices, values: indices.map(() => 1) });
      this.columns.push(column);
      this.gainedColumns = true;
    }
    return this.columns.length - before;
  }

  keep(wanted: (column: Column) => boolean): void {
    const kept = this.columns.map(wanted);
    const dropped = kept.flatMap((keep, index) => (keep ? [] : [index]));
    if (dropped.length === 0) return;
    for (const index of dropped) this.keys.delete(columnKey(this.columns[index]));
    this.model.deleteCols({ kind: 'set', indices: dropped.map((index) => this.users + index) });
    this.columns = this.columns.filter((_, index) => kept[index]);
  }

  /** Fixes a column in the solution: its users need no more covering, and its channel has no place left. */
  settle({ channel, users }: Column): void {
    for (const user of users) this.model.changeRowBounds(user, 0, this.highs.infinity);
    this.model.changeRowBounds(this.users + channel, -this.highs.infinity, 0);
    this.gainedColumns = false;
  }

  /** Solves the LP. New columns leave the last basis primal feasible, and new bounds leave it dual feasible. */
  relax(): Relaxation | undefined {
    const { model, users } = this;
    model.options.set({
      solver: this.solved ? 'simplex' : 'ipm',
      simplex_strategy: this.gainedColumns ? PRIMAL_SIMPLEX : DUAL_SIMPLEX,
    });
    this.solved = true;
    this.gainedColumns = false;
    const { modelStatus } = model.run();
    this.work.simplex(Number(model.info.get('simplex_iteration_count')), users + this.channels);
    if (modelStatus !== this.highs.constants.modelStatus.optimal) return undefined;
    const { rowDual, colValue } = model.getSolution();
    const prices = rowDual.slice(0, users).map((price) => Math.max(0, price));
    return { value: model.getObjectiveValue(), prices, rents: rowDual.slice(users), shares: colValue.slice(users) };
  }

  /** Frees the model, whose memory HiGHS would otherwise keep. */
  dispose(): void {
    this.model.dispose();
  }
}

interface ChosenColumns {
  /** The best choice found, if any. */
  columns?: Column[];
  /** A lower bound on the cost of any choice among the given columns, capped at the cutoff. */
  bound: number;
}

interface Partition {
  columns: Column[];
  users: number;
  /** For each channel, the channels that its columns may go on: those with the very same gains. */
  twins: number[][];
  cutoff: number;
}

/**
 * Chooses columns, at most one a channel, so that each user is in exactly one, at a total under the cutoff. The search
 * stops after `nodes` branch-and-bound nodes.
 */
export function chooseColumns(
  highs: Highs,
  { columns, users, twins, cutoff }: Partition,
  nodes: number,
  work: Work,
): ChosenColumns {
  if (columns.length === 0) return { bound: cutoff };
  const starts = [0];
  const indices: number[] = [];
  for (const column of columns) {
    indices.push(...column.users, users + column.channel);
    starts.push(indices.length);
  }
  const size = { numCols: columns.length, numRows: users + twins.length };
  const once = new Array<number>(users).fill(1);
  const model = highs.createModel({
    ...size,
    colCost: columns.map(({ power }) => power),
    colLower: columns.map(() => 0),
    colUpper: columns.map(() => 1),
    rowLower: [...once, ...twins.map(() => 0)],
    rowUpper: [...once, ...twins.map(({ length }) => length)],
    matrix: { ...size, format: 'csc', starts, indices, values: indices.map(() => 1) },
    integrality: columns.map(() => highs.constants.variableType.integer),
  });
  try {
    model.options.set({
      output_flag: false,
      mip_rel_gap: 0,
      mip_abs_gap: 1e-6,
      mip_max_nodes: nodes,
      objective_bound: cutoff,
    });
    const { modelStatus } = model.run();
    work.simplex(Math.max(0, Number(model.info.get('simplex_iteration_count'))) + 20 * columns.length, size.numRows);
    const { infeasible, optimal } = highs.constants.modelStatus;
    if (modelStatus === infeasible) return { bound: cutoff };
    const { colValue } = model.getSolution();
    const found = model.info.get('primal_solution_status') === highs.constants.solutionStatus.feasible;
    const bound = modelStatus === optimal ? model.getObjectiveValue() : Number(model.info.get('mip_dual_bound'));
    const used = twins.map(() => 0);
    const chosen = columns
      .filter((_, index) => colValue[index] > 0.5)
      .map((column) => ({ ...column, channel: twins[column.channel][used[column.channel]++] }));
    return { columns: found ? chosen : undefined, bound: Math.min(cutoff, bound) };
  } finally {
    model.dispose();
  }
}
