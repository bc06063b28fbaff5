import type { CsvRow } from '../../campaign/store/csv.js';
import { grouped } from '../grouped.js';
import { HEIGHT, intervalLayer, widthBeside } from './figure.js';
import { MARKER, WIDTH, type Spec, type Style } from './style.js';
import { TAG_SIZE } from './tags.js';
import { markerLayers } from './unsettled.js';
import type { ValueAxis } from './value-axis.js';

const MARKERS_ON_A_LINE = 8;
/** The dash patterns that tell populations apart, since colours and markers stand for strategies. */
const DASHES = [[], [6, 3], [1.5, 2.5], [8, 3, 1.5, 3], [12, 4], [8, 3, 1.5, 3, 1.5, 3]];
export const MOST_DASHES = DASHES.length;
/** SVG paths of an arrow towards lower values on each axis, from the rim of a marker of radius 1. */
const ARROWS = { y: 'M0,1V3.8M-0.8,2.7L0,3.8L0.8,2.7', x: 'M-1,0H-3.8M-2.7,-0.8L-3.8,0L-2.7,0.8' };

function prefixOf({ field }: Spec): string {
  return String(field).replace(/mean$/, '');
}

function levelLayers(axis: 'x' | 'y', { encoding, levels = [] }: ValueAxis): Spec[] {
  return levels.map((level) => ({
    // The data is reduced to one row, so that the line is drawn once.
    transform: [{ aggregate: [{ op: 'count', as: 'rows' }] }, { calculate: String(level), as: 'level' }],
    mark: { type: 'rule', color: '#444', strokeWidth: 0.8 },
    encoding: { [axis]: { ...encoding, field: 'level' } },
  }));
}

/** Layers for the rows with no outage: a hollow marker at the upper confidence bound, and an arrow to lower values. */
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

/** The chart-level parts of a value axis: its transforms, and a key so that the figure is clear without its caption. */
function frameFor({ transform = [], bound }: ValueAxis, along?: ValueAxis): Spec {
  const key = { text: 'Hollow: no outage seen', color: '#444', fontSize: 11 };
  return { transform: [...(along?.transform ?? []), ...transform], ...(bound ? { title: key } : {}) };
}

/** The values of a field that get a line each, such as the populations. */
export interface Dashes {
  field: string;
  values: string[];
}

/** The sideways shift of curves whose error bars overlap, in pixels: between neighbours, and between the outermost. */
const DODGE = { step: 5, most: 20 };

/** Whether two error bars at one place along the axis overlap. The rows are from `estimateColumns`. */
export function isCrowded(rows: CsvRow[], along: string): boolean {
  const bars = rows.filter(
    ({ ci_low, ci_high, flat, note }) => !flat && !note && ci_low !== null && ci_low !== ci_high,
  );
  const meet = (one: CsvRow, other: CsvRow): boolean =>
    Number(other.ci_low) <= Number(one.ci_high) && Number(one.ci_low) <= Number(other.ci_high);
  return grouped(bars, (row) => JSON.stringify([row.panel, row[along]])).some((here) =>
    here.some((one, k) => here.slice(0, k).some((other) => meet(one, other))),
  );
}

export const DODGED: string = 'Curves are moved a little sideways, so that no bar hides another.';

/** The rows, each with the pixels by which its strategy's curve is moved sideways. */
export function dodged(rows: CsvRow[], along: string): CsvRow[] {
  const labels = isCrowded(rows, along)
    ? [...new Set(rows.filter(({ flat }) => !flat).map(({ strategy }) => strategy))]
    : [];
  const step = Math.min(DODGE.step, DODGE.most / (labels.length - 1));
  const offsetOf = ({ strategy }: CsvRow): number => step * (labels.indexOf(strategy) - (labels.length - 1) / 2);
  return rows.map((row) => ({ ...row, dodge: labels.includes(row.strategy) ? offsetOf(row) : 0 }));
}

/** Keeps the lines of `fields` apart, and those on either side of an axis's break. */
function separateLines(axes: ValueAxis[], ...fields: string[]): { transform: Spec[]; detail: Spec } {
  const parts = [
    ...axes.flatMap(({ apart }) => (apart ? `(datum.${apart} > 0)` : [])),
    ...fields.map((field) => `datum.${field}`),
  ];
  return { transform: [{ as: 'line', calculate: ["''", ...parts].join(' + ') }], detail: { field: 'line' } };
}

/** Layers for the `flat` rows, which hold for the whole axis: a horizontal line, with its interval as a band. */
function flatLayers(y: Spec, color: Spec, dashes?: Spec): Spec[] {
  const [flat, prefix] = [{ filter: 'datum.flat' }, prefixOf(y)];
  return [
    {
      transform: [flat, { filter: { field: `${prefix}ci_low`, valid: true } }, { filter: `!datum.${prefix}note` }],
      mark: { type: 'rect', opacity: 0.13 },
      encoding: {
        y: { ...y, field: `${prefix}ci_low` },
        y2: { field: `${prefix}ci_high` },
        color,
      },
    },
    { transform: [flat], mark: { type: 'rule', strokeWidth: 1.4 }, encoding: { y, color, ...dashes } },
  ];
}

/**
 * A line for each strategy, and for each of `dashes`. With `sparse`, only every few rows get a marker. With
 * `intervals`, the rows are those of `dodged`, and may be `flat`.
 */
export function lineChart(
  rows: CsvRow[],
  style: Style,
  along: ValueAxis,
  values: ValueAxis,
  options: { intervals?: boolean; sparse?: boolean; dashes?: Dashes } = {},
): Spec {
  const { color, shape } = style.encodings(rows);
  const [x, y] = [along.encoding, values.encoding];
  const thinning = [
    { window: [{ op: 'row_number', as: 'row' }], groupby: ['strategy'] },
    { joinaggregate: [{ op: 'count', as: 'rows' }], groupby: ['strategy'] },
    // Markers are staggered between curves, so that a curve that lies under another still shows.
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
  const aside = (layer: Spec): Spec =>
    options.intervals ? { ...layer, mark: { ...(layer.mark as Spec), xOffset: { expr: 'datum.dodge' } } } : layer;
  const { transform, detail } = separateLines([along, values]);
  const bars = intervalLayer('y', y, { x, color }, prefixOf(y));
  return {
    width: WIDTH,
    height: HEIGHT,
    ...frameFor(values, along),
    layer: [
      ...levelLayers('y', values),
      ...(rows.some(({ flat }) => flat) ? flatLayers(y, color, dashes) : []),
      ...[
        { transform, mark: { type: 'line', strokeWidth: 1.4 }, encoding: { x, y, color, detail, ...dashes } },
        ...(options.intervals
          ? [{ ...bars, transform: [{ filter: '!datum.flat' }, ...(bars.transform as Spec[])] }]
          : []),
        ...markerLayers(rows, {
          transform: options.sparse ? thinning : [],
          mark: MARKER,
          encoding: { x, y, color, shape },
        }),
        ...boundLayers('y', values, { x }, color, shape),
      ].map(aside),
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
      ...markerLayers(rows, { mark: MARKER, encoding: { x, ...place, color, shape } }),
      ...boundLayers('x', values, place, color, shape),
    ],
  };
}

/**
 * A point for each row, from two estimates whose columns differ in their prefix. With `joined`, the rows of one `curve`
 * have a line in their order, and each has its `tag` beside it.
 */
export function scatterChart(
  rows: CsvRow[],
  style: Style,
  along: ValueAxis,
  values: ValueAxis,
  joined: boolean = false,
): Spec {
  const { color, shape } = style.encodings(rows);
  const [x, y] = [along.encoding, values.encoding];
  const { transform, detail } = separateLines([along, values], 'curve');
  const faint = (layer: Spec): Spec =>
    joined ? { ...layer, mark: { ...(layer.mark as Spec), opacity: 0.45 } } : layer;
  const line = {
    transform,
    mark: { type: 'line', strokeWidth: 1.4 },
    encoding: { x, y, color, detail, order: { field: 'order' } },
  };
  const tags = {
    mark: { type: 'text', align: 'left', baseline: 'bottom', dx: 4, dy: -3, fontSize: TAG_SIZE },
    encoding: { x, y, text: { field: 'tag' } },
  };
  return {
    width: WIDTH,
    height: HEIGHT,
    ...frameFor(values, along),
    layer: [
      faint(intervalLayer('x', x, { y, color }, prefixOf(x))),
      faint(intervalLayer('y', y, { x, color }, prefixOf(y))),
      ...(joined ? [line] : []),
      ...markerLayers(rows, { mark: { ...MARKER, size: joined ? 45 : 70 }, encoding: { x, y, color, shape } }),
      ...boundLayers('y', values, { x }, color, shape),
      ...(joined ? [tags] : []),
    ],
  };
}

/** Up to this many panels stand in one column, which stays legible on a phone and in a paper's column. */
const MOST_STACKED = 6;
export const MOST_PANELS = 24;

/** Repeats a chart for each `panel` of the rows. `titles` maps that field to a title, with a line for each key. */
export function inPanels({ title, ...chart }: Spec, rows: CsvRow[], titles: Map<unknown, string>): Spec {
  return {
    data: { values: rows.map((row) => ({ ...row, panel: titles.get(row.panel) })) },
    columns: titles.size > MOST_STACKED ? 2 : 1,
    facet: {
      field: 'panel',
      title: null,
      sort: [...titles.values()],
      header: { labelExpr: "split(datum.value, '\\n')", labelPadding: 4 },
    },
    spec: { ...chart, height: 180 },
    resolve: { axis: { x: 'independent' } },
    ...(title ? { title } : {}),
  };
}
