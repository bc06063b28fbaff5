import type { TopLevelSpec } from 'vega-lite';
import type { PointResults, Results } from '../../campaign/results.js';
import type { CsvRow } from '../../campaign/store/csv.js';
import type { Estimate } from '../../metrics/interval.js';
import type { Measure } from '../wording.js';
import type { Style } from './style.js';

/** A part of a Vega-Lite specification. */
export type Spec = Record<string, unknown>;

export interface Figure {
  /** Of its files, without the extension. */
  name: string;
  title: string;
  caption: string;
  /** Its data, which is also written as CSV. A user's text stands only here and in titles, never in an expression. */
  rows: CsvRow[];
  spec: Spec;
}

/** What the figures of one sweep point are drawn from. */
export interface Subject {
  results: Results;
  point: PointResults;
  power: Measure;
  style: Style;
}

/** Returns nothing where the scenario gives the figure no meaning. */
export type FigureMaker = (subject: Subject) => Figure | undefined;

export const WIDTH = 400;
export const HEIGHT = 250;

export function quantitative(field: string, title: string | null, scale: Spec = { zero: false }): Spec {
  return { field, type: 'quantitative', title, scale, axis: { tickCount: 6 } };
}

/** An estimate as the columns `mean`, `ci_low`, `ci_high` and `n`, in the unit shown. */
export function estimateColumns({ n, mean, low, high }: Estimate, scale: number = 1, prefix: string = ''): CsvRow {
  const shown = (value: number | null): number | null => (value === null ? null : value * scale);
  return {
    [`${prefix}mean`]: shown(mean),
    [`${prefix}ci_low`]: shown(low),
    [`${prefix}ci_high`]: shown(high),
    [`${prefix}n`]: n,
  };
}

/** Interval bars along one axis, for rows from `estimateColumns`. `along` is that axis's encoding of the mean. */
export function intervalLayer(axis: 'x' | 'y', along: Spec, encoding: Spec, prefix: string = ''): Spec {
  return {
    transform: [{ filter: { field: `${prefix}ci_low`, valid: true } }],
    mark: { type: 'rule', strokeWidth: 1.2 },
    encoding: {
      ...encoding,
      [axis]: { ...along, field: `${prefix}ci_low` },
      [`${axis}2`]: { field: `${prefix}ci_high` },
    },
  };
}

/** Without a canvas, Vega takes text to be half as wide again as it is, so the limits are generous. */
const CONFIG = {
  font: 'Helvetica, Arial, sans-serif',
  background: 'white',
  padding: 10,
  view: { stroke: null },
  axis: {
    labelFontSize: 12,
    titleFontSize: 13,
    titleFontWeight: 'normal',
    gridColor: '#e6e6e6',
    labelLimit: 400,
    titleLimit: 800,
    labelOverlap: 'greedy',
    labelSeparation: 4,
  },
  legend: {
    orient: 'bottom',
    labelFontSize: 12,
    titleFontSize: 12,
    titleFontWeight: 'normal',
    labelLimit: 600,
    symbolLimit: 0,
    columnPadding: 14,
  },
  header: { labelFontSize: 12, labelLimit: 1200, titleFontSize: 13 },
  title: { fontSize: 12, fontWeight: 'normal', anchor: 'start', limit: 1.5 * WIDTH },
};

/** Not allowed in XML, so no text that is drawn can need it. */
const GUARD = '\uffff';

/** A copy in which no text is a name such as `constructor`, which Vega would find in the plain objects that it uses as maps. */
function guarded(part: unknown): unknown {
  if (typeof part === 'string') return part in Object.prototype ? part + GUARD : part;
  if (Array.isArray(part)) return part.map(guarded);
  if (typeof part !== 'object' || part === null) return part;
  return Object.fromEntries(Object.entries(part).map(([key, value]) => [key, guarded(value)]));
}

/** A stand-alone SVG. Vega is loaded only here, since it takes longer to load than a short run takes. */
export async function renderFigure({ rows, spec }: Figure): Promise<string> {
  const [vega, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  const logger = vega.logger(vega.None);
  const whole = guarded({ data: { values: rows }, config: CONFIG, ...spec }) as TopLevelSpec;
  const view = new vega.View(vega.parse(compile(whole, { logger }).spec), { renderer: 'none', logger });
  try {
    return (await view.toSVG()).replaceAll(GUARD, '');
  } finally {
    view.finalize();
  }
}
