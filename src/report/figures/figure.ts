import type { TopLevelSpec } from 'vega-lite';
import { hasSamples } from '../../campaign/estimates.js';
import type { PointResults, Results } from '../../campaign/results.js';
import type { CsvRow } from '../../campaign/store/csv.js';
import { NOT_SETTLED, type Estimate } from '../../metrics/interval.js';
import type { TextTable } from '../table.js';
import type { Measure } from '../wording.js';
import { FONT_SIZE, textWidth, widest, WIDTH, type Spec, type Style } from './style.js';

export interface Figure {
  /** The name of the figure's files, without the extension. */
  name: string;
  title: string;
  caption: string;
  /** The data, also written as CSV. A user's text may stand only here and in titles, never in a Vega expression. */
  rows: CsvRow[];
  spec: Spec;
  /** The figure's numbers formatted for reading, if it has a table of its own. */
  table?: TextTable;
}

/** What the figures of one sweep point are drawn from. */
export interface Subject {
  results: Results;
  point: PointResults;
  power: Measure;
  style: Style;
}

/** Makes one figure, or returns undefined where the scenario gives the figure no meaning. */
export type FigureMaker = (subject: Subject) => Figure | undefined;

/** The width in pixels that is printed as one journal column, at which text is 8 pt. */
export const COLUMN = 374;
export const HEIGHT = 220;
/** Figures are enlarged by this factor for the screen, where text of the size that suits paper is too small. */
const SCREEN_ZOOM = 1.25;

/** The plot's width in pixels that fills a column beside these labels of a vertical axis. */
export function widthBeside(labels: string[]): number {
  return Math.max(WIDTH / 2, Math.floor(COLUMN - 28 - widest(labels)));
}

/** A caption's sentence on what the error bars over these points are, or on why there are none. */
export function intervalNote(points: PointResults[]): string {
  const drops = [...new Set(points.map((point) => point.drops))];
  const size =
    drops.length === 1 && drops[0] ? ` of ${drops[0].toLocaleString('en-US')} drop${drops[0] > 1 ? 's' : ''}` : '';
  if (points.every(({ replications }) => replications === 1))
    return `One replication${size}, so there are no intervals.`;
  if (!points.some(hasSamples)) return 'The replications do not differ, so there are no intervals.';
  return `Bars are 95% intervals${size && ` over replications${size}`}.`;
}

/** Up to 100 evenly spaced quantiles of several runs' pooled percentiles; none for a single value. */
export function pooledQuantiles(values: number[]): { value: number; percent: number }[] {
  const sorted = [...values].sort((a, b) => a - b);
  const steps = Math.min(sorted.length, 100);
  return Array.from({ length: steps > 1 ? steps : 0 }, (_, k) => ({
    value: sorted[Math.floor(((k + 0.5) / steps) * sorted.length)],
    percent: (100 * (k + 0.5)) / steps,
  }));
}

export function quantitative(field: string, title: string | null, scale: Spec = { zero: false }): Spec {
  return { field, type: 'quantitative', title, scale, axis: { tickCount: 6 } };
}

/** An estimate as the columns `mean`, `ci_low`, `ci_high` and `n`, in the unit shown. A mean of power adds a `note`. */
export function estimateColumns(
  { n, mean, low, high, settled }: Estimate,
  scale: number = 1,
  prefix: string = '',
): CsvRow {
  const shown = (value: number | null): number | null => (value === null ? null : value * scale);
  return {
    [`${prefix}mean`]: shown(mean),
    [`${prefix}ci_low`]: shown(low),
    [`${prefix}ci_high`]: shown(high),
    [`${prefix}n`]: n,
    ...(settled !== undefined && { [`${prefix}note`]: settled ? null : NOT_SETTLED }),
  };
}

/** Interval bars along one axis, for rows from `estimateColumns`. `along` is that axis's encoding of the mean. */
export function intervalLayer(axis: 'x' | 'y', along: Spec, encoding: Spec, prefix: string = ''): Spec {
  return {
    transform: [{ filter: { field: `${prefix}ci_low`, valid: true } }, { filter: `!datum.${prefix}note` }],
    mark: { type: 'rule', strokeWidth: 1.2 },
    encoding: {
      ...encoding,
      [axis]: { ...along, field: `${prefix}ci_low` },
      [`${axis}2`]: { field: `${prefix}ci_high` },
    },
  };
}

const CONFIG = {
  font: 'Helvetica, Arial, Arimo, sans-serif',
  background: 'white',
  padding: 4,
  view: { stroke: null },
  axis: {
    labelFontSize: FONT_SIZE,
    titleFontSize: FONT_SIZE,
    titleFontWeight: 'normal',
    domainColor: '#444',
    tickColor: '#444',
    gridColor: '#e6e6e6',
    labelLimit: 400,
    titleLimit: 800,
    labelOverlap: 'greedy',
    labelSeparation: 4,
    labelFlush: false,
  },
  legend: {
    orient: 'bottom',
    labelFontSize: FONT_SIZE,
    titleFontSize: FONT_SIZE,
    titleFontWeight: 'normal',
    labelLimit: 600,
    symbolLimit: 0,
    columnPadding: 14,
    layout: { bottom: { direction: 'vertical', offset: 8, margin: 4 } },
  },
  header: { labelFontSize: FONT_SIZE, labelLimit: 1200, titleFontSize: FONT_SIZE },
  title: { fontSize: FONT_SIZE, fontWeight: 'normal', anchor: 'start', limit: 2 * COLUMN },
};

/** A character that XML forbids, so it can mark text for `guarded` and be removed from the SVG afterwards. */
const GUARD = '\uffff';

/** Copies a spec, adding `GUARD` to texts such as `constructor`, which Vega would find in its plain-object maps. */
function guarded(part: unknown): unknown {
  if (typeof part === 'string') return part in Object.prototype ? part + GUARD : part;
  if (Array.isArray(part)) return part.map(guarded);
  if (typeof part !== 'object' || part === null) return part;
  return Object.fromEntries(Object.entries(part).map(([key, value]) => [key, guarded(value)]));
}

/** Turns labels such as 10^-3 into superscripts in the SVG, since Vega cannot raise part of a label. */
function withExponentsRaised(svg: string): string {
  return svg.replace(
    />10\^(-?)(\d+)</g,
    (_, sign: string, digits: string) => `>10<tspan dy="-4.5" font-size="9px">${sign && '−'}${digits}</tspan><`,
  );
}

interface TextMetrics {
  width(item: { fontSize?: number }, text?: string | number | null): number;
}

/** A stand-alone SVG. Vega is loaded only here, since it takes longer to load than a short run takes. */
export async function renderFigure({ rows, spec }: Figure): Promise<string> {
  const [vega, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  // Without a canvas, Vega takes text to be half as wide again as it is, and leaves holes.
  (vega as unknown as { textMetrics: TextMetrics }).textMetrics.width = ({ fontSize }, text) =>
    textWidth(String(text ?? '').replace(/^10\^/, '10'), fontSize);
  const logger = vega.logger(vega.None);
  const whole = guarded({ data: { values: rows }, config: CONFIG, ...spec }) as TopLevelSpec;
  const view = new vega.View(vega.parse(compile(whole, { logger }).spec), { renderer: 'none', logger });
  try {
    return withExponentsRaised(await view.toSVG(SCREEN_ZOOM)).replaceAll(GUARD, '');
  } finally {
    view.finalize();
  }
}
