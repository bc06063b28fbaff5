import type { RandomTable } from '../../../engine/random.js';

const POINTS = 1024;
const COSINES = Float64Array.from({ length: POINTS }, (_, k) => Math.cos((2 * Math.PI * k) / POINTS));
const SINES = Float64Array.from({ length: POINTS }, (_, k) => Math.sin((2 * Math.PI * k) / POINTS));

/**
 * Writes the cosine and sine of an angle in whole turns to `out[at]` and `out[at + 1]`. A table and a short series are
 * good to 1e-14, at a fraction of the cost of Math.cos and Math.sin.
 */
export function phasor(turns: number, out: Float64Array, at: number): void {
  const scaled = (turns - Math.floor(turns)) * POINTS;
  const point = (scaled + 0.5) | 0;
  const rest = (scaled - point) * ((2 * Math.PI) / POINTS);
  const square = rest * rest;
  const cos = 1 - square * (1 / 2 - square * (1 / 24));
  const sin = rest * (1 - square * (1 / 6));
  const k = point & (POINTS - 1);
  out[at] = COSINES[k] * cos - SINES[k] * sin;
  out[at + 1] = SINES[k] * cos + COSINES[k] * sin;
}

/** Writes the table's unit complex Gaussian for a row, given by its hash, and a channel to `out[0]` and `out[1]`. */
export function complexGaussian(table: RandomTable, rowHash: number, channel: number, out: Float64Array): void {
  const size = Math.sqrt(-Math.log(table.inRow(rowHash, 2 * channel)));
  phasor(table.inRow(rowHash, 2 * channel + 1), out, 0);
  out[0] *= size;
  out[1] *= size;
}
