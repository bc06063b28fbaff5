import type { OperatorFunction } from 'rxjs';
import { toDb } from '../common/decibels.js';
import type { Geometry } from '../network/records.js';
import { Histogram } from './histogram.js';
import { fold } from './operators.js';

/** The columns of geometry.csv. */
export const GEOMETRY = { coupling_gain_db: 'couplingGain', sir_db: 'sir', sinr_db: 'sinr' } as const;

/** For each column, its value in dB at each of some shares of the users; empty if it has none. */
export type GeometryQuantiles = Record<keyof typeof GEOMETRY, number[]>;

/** Quantiles over the users of the coupling gain, the geometry SIR and the geometry SINR, good to 0.01 dB. */
export function geometryQuantiles(): OperatorFunction<Geometry, (shares: readonly number[]) => GeometryQuantiles> {
  return fold(
    () =>
      Object.entries(GEOMETRY).map(([column, field]) => ({
        column,
        field,
        levels: new Histogram((level) => 100 * level),
      })),
    (columns, user) => {
      for (const { field, levels } of columns) if (Number.isFinite(toDb(user[field]))) levels.add(toDb(user[field]), 1);
    },
    (columns) => (shares) =>
      Object.fromEntries(columns.map(({ column, levels }) => [column, levels.quantiles(shares)])) as GeometryQuantiles,
  );
}
