import type { Highs } from 'highs';
import type { Column, Work } from './columns.js';

export interface ChosenColumns {
  /** The best choice found, if any. */
  columns?: Column[];
  /** No choice among the given columns costs less than this and less than the cutoff. */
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
