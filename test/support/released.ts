import { expect } from 'vitest';
import { readCsv } from './files.js';

/** Figures that an older release averaged run by run, and this one takes over all runs together. */
const JOINT = /^(power_(mean|median|p95)_dbm|energy_efficiency_bpj)$/;

/** A table as an older release wrote it, with what this one must make of the same runs. */
export function corrected(folder, table) {
  const rows = readCsv(folder, table);
  return rows.map((row, k) => {
    if (!('metric' in row) || table === 'crossings.csv') return row;
    const { strategy, metric } = row;
    // The row before is that of the same power in W.
    if (metric === 'power_mean_dbm' && 'mean' in row)
      return { strategy, metric, mean: expect.closeTo(30 + 10 * Math.log10(rows[k - 1].mean), 9) };
    if (JOINT.test(metric)) return { strategy, metric, n: row.n };
    return 'mean' in row && row.ci_low < 0 ? { ...row, ci_low: 0 } : row;
  });
}
