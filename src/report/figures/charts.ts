import type { CsvRow } from '../../campaign/store/csv.js';
import { HEIGHT, intervalLayer, widthBeside } from './figure.js';
import { MARKER, WIDTH, type Spec, type Style } from './style.js';
import type { ValueAxis } from './value-axis.js';

const MARKERS_ON_A_LINE = 8;
/** What tells populations apart, since colours and markers stand for strategies. */
const DASHES = [[], [6, 3], [1.5, 2.5], [8, 3, 1.5, 3], [12, 4], [8, 3, 1.5, 3, 1.5, 3]];
export const MOST_DASHES = DASHES.length;
/** Towards less, from the rim of a marker whose radius is 1. */
const ARROWS = { y: 'M0,1V3.8M-0.8,2.7L0,3.8L0.8,2.7', x: 'M-1,0H-3.8M-2.7,-0.8L-3.8,0L-2.7,0.8' };

function prefixOf({ field }: Spec): string {
  return String(field).replace(/mean$/, '');
}

function levelLayers(axis: 'x' | 'y', { encoding, levels = [] }: ValueAxis): Spec[] {
  return levels.map((level) => ({
    // One row, so that there is one line.
    transform: [{ aggregate: [{ op: 'count', as: 'rows' }] }, { calculate: String(level), as: 'level' }],
    mark: { type: 'rule', color: '#444', strokeWidth: 0.8 },
    encoding: { [axis]: { ...encoding, field: 'level' } },
  }));
}

/** For the rows with no outage: a hollow marker at the bound, and an arrow to where the truth lies. */
function boundLayers(axis: 'x' | 'y', { encoding, bound }: ValueAxis, place: Spec, color: Spec, shape: Spec): Spec[] {
  if (!bound) return [];
  const transform = [{ filter: { field: bound, valid: true } }];
  const at = { ...place, [axis]: { ...encoding, field: bound } };
  const hollow = { type: 'point', filled: false, size: 45, opacity: 1, strokeWidth: 1 };
  const stroke = { ...color, legend: null };
  return [
    { transform, mark: { ...hollow, shape: ARROWS[axis] }, encoding: { ...at, stroke } },
    { transform, mark: hollow, encoding: { ...at, stroke, shape } },
  ];
}

/** What the whole chart needs for its value axis. The key keeps the figure clear without its caption. */
function frameFor({ transform = [], bound }: ValueAxis): Spec {
  const key = { text: 'Hollow: no outage seen', color: '#444', fontSize: 11 };
  return { transform, ...(bound ? { title: key } : {}) };
}

/** The values of a field that get a line each, such as the populations. */
export interface Dashes {
  field: string;
  values: string[];
}

/** A line for each strategy, and for each of `dashes`. With `sparse`, only every few rows get a marker. */
export function lineChart(
  rows: CsvRow[],
  style: Style,
  x: Spec,
  values: ValueAxis,
  options: { intervals?: boolean; sparse?: boolean; dashes?: Dashes } = {},
): Spec {
  const { color, shape } = style.encodings(rows);
  const y = values.encoding;
  const thinning = [
    { window: [{ op: 'row_number', as: 'row' }], groupby: ['strategy'] },
    { joinaggregate: [{ op: 'count', as: 'rows' }], groupby: ['strategy'] },
    // Staggered, so that a curve that lies under another still shows.
    { window: [{ op: 'dense_rank', as: 'curve' }], sort: [{ field: 'strategy' }] },
    { filter: `(datum.rows - datum.row + 5 * datum.curve) % ceil(datum.rows / ${MARKERS_ON_A_LINE}) == 0` },
  ];
  const dashes = options.dashes && {
    strokeDash: {
      field: options.dashes.field,
      type: 'nominal',
      scale: { domain: options.dashes.values, range: DASHES },
      legend: style.legend(options.dashes.values, 28, {
        symbolType: 'stroke',
        symbolStrokeColor: '#000',
        symbolSize: 750,
      }),
    },
  };
  return {
    width: WIDTH,
    height: HEIGHT,
    ...frameFor(values),
    layer: [
      ...levelLayers('y', values),
      { mark: { type: 'line', strokeWidth: 1.4 }, encoding: { x, y, color, ...dashes } },
      ...(options.intervals ? [intervalLayer('y', y, { x, color }, prefixOf(y))] : []),
      { transform: options.sparse ? thinning : [], mark: MARKER, encoding: { x, y, color, shape } },
      ...boundLayers('y', values, { x }, color, shape),
    ],
  };
}

/** A row for each strategy, with its mean and interval; in groups, if `group` names a field. */
export function dotChart(rows: CsvRow[], style: Style, values: ValueAxis, group?: string): Spec {
  const { color, shape } = style.encodings(rows, group !== undefined);
  const x = values.encoding;
  const place = group
    ? { y: { ...style.axis, field: group }, yOffset: { field: 'strategy', sort: null } }
    : { y: style.axis };
  return {
    width: widthBeside(rows.map((row) => String(row[group ?? 'strategy']))),
    height: { step: group ? 11 : 22 },
    ...frameFor(values),
    layer: [
      ...levelLayers('x', values),
      intervalLayer('x', x, { ...place, color }, prefixOf(x)),
      { mark: MARKER, encoding: { x, ...place, color, shape } },
      ...boundLayers('x', values, place, color, shape),
    ],
  };
}

/** A point for each strategy, from two estimates whose columns differ in their prefix. */
export function scatterChart(rows: CsvRow[], style: Style, x: Spec, values: ValueAxis): Spec {
  const { color, shape } = style.encodings(rows);
  const y = values.encoding;
  return {
    width: WIDTH,
    height: HEIGHT,
    ...frameFor(values),
    layer: [
      intervalLayer('x', x, { y, color }, prefixOf(x)),
      intervalLayer('y', y, { x, color }, prefixOf(y)),
      { mark: { ...MARKER, size: 70 }, encoding: { x, y, color, shape } },
      ...boundLayers('y', values, { x }, color, shape),
    ],
  };
}
