import type { CsvRow } from '../../campaign/store/csv.js';
import { HEIGHT, intervalLayer, quantitative, WIDTH, type Spec } from './figure.js';
import { MARKER, type Style } from './style.js';

const MARKERS_ON_A_LINE = 8;

/** A line for each strategy. With `sparse`, only every few rows get a marker. */
export function lineChart(
  rows: CsvRow[],
  style: Style,
  x: Spec,
  y: Spec,
  options: { intervals?: boolean; sparse?: boolean } = {},
): Spec {
  const { color, shape } = style.encodings(rows);
  const thinning = [
    { window: [{ op: 'row_number', as: 'row' }], groupby: ['strategy'] },
    { joinaggregate: [{ op: 'count', as: 'rows' }], groupby: ['strategy'] },
    { filter: `(datum.rows - datum.row) % ceil(datum.rows / ${MARKERS_ON_A_LINE}) == 0` },
  ];
  return {
    width: WIDTH,
    height: HEIGHT,
    layer: [
      { mark: { type: 'line', strokeWidth: 1.5 }, encoding: { x, y, color } },
      ...(options.intervals ? [intervalLayer('y', y, { x, color })] : []),
      { transform: options.sparse ? thinning : [], mark: MARKER, encoding: { x, y, color, shape } },
    ],
  };
}

/** A row for each strategy, with its mean and interval; in groups, if `group` names a field. */
export function dotChart(
  rows: CsvRow[],
  style: Style,
  title: string,
  zero: boolean,
  group?: { field: string; title: string },
): Spec {
  const { color, shape } = style.encodings(rows);
  const x = quantitative('mean', title, { zero, padding: zero ? 0 : 12 });
  const place = group
    ? { y: { ...style.axis, ...group }, yOffset: { field: 'strategy', sort: null } }
    : { y: style.axis };
  return {
    width: WIDTH - 70,
    height: { step: group ? 13 : 26 },
    layer: [intervalLayer('x', x, { ...place, color }), { mark: MARKER, encoding: { x, ...place, color, shape } }],
  };
}

/** A point for each strategy, from two estimates whose columns differ in their prefix. */
export function scatterChart(rows: CsvRow[], style: Style, x: Spec, y: Spec): Spec {
  const { color, shape } = style.encodings(rows);
  const prefixOf = ({ field }: Spec): string => String(field).replace(/mean$/, '');
  return {
    width: WIDTH,
    height: HEIGHT,
    layer: [
      intervalLayer('x', x, { y, color }, prefixOf(x)),
      intervalLayer('y', y, { x, color }, prefixOf(y)),
      { mark: { ...MARKER, size: 90 }, encoding: { x, y, color, shape } },
    ],
  };
}
