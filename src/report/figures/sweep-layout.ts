import { curveKeys, seenAlong, sweptAxis } from '../../campaign/curves.js';
import type { PointResults, Results } from '../../campaign/results.js';
import type { CsvRow } from '../../campaign/store/csv.js';
import { asWritten, pointTitle } from '../../scenario/sweep/titles.js';
import { withNotes } from '../coverage.js';
import { lineChart, type Dashes } from './charts.js';
import { intervalNote, quantitative, type Figure } from './figure.js';
import { keyTitle, settingTitle, uncapitalised } from './key-titles.js';
import type { Spec, Style } from './style.js';
import { withAxisNote, type ValueAxis } from './value-axis.js';

const MOST_PANELS = 24;
/** Up to this many panels stand in one column, which stays legible on a phone and in a paper's column. */
const MOST_STACKED = 6;

function varies({ points }: Results, key: number): boolean {
  return points.some(({ values }) => values[key] !== points[0].values[key]);
}

/** The key along the axis: the first with numbers that vary. */
function chooseAxis(results: Results): number {
  const varying = [...results.manifest.sweep.keys()].filter((key) => varies(results, key));
  return varying.find((key) => results.points.every(({ values }) => typeof values[key] === 'number')) ?? varying[0];
}

function axisOf(values: (number | string)[], title: string, isLog: boolean): Spec {
  const numbers = values.filter((value) => typeof value === 'number');
  if (numbers.length < values.length) {
    return {
      field: 'value',
      type: 'ordinal',
      title,
      sort: null,
      axis: { labelAngle: values.some((value) => String(value).length > 8) ? -30 : 0 },
    };
  }
  const ticks = [...new Set(numbers)].sort((a, b) => a - b);
  const scale = { type: isLog ? 'log' : 'linear', zero: false, nice: false, padding: 12 };
  return {
    ...quantitative('value', title, scale),
    axis:
      ticks.length <= 10
        ? { values: ticks, format: ticks.at(-1)! >= 1e6 ? '~s' : ticks.every(Number.isInteger) ? 'd' : '.3~r' }
        : { tickCount: 6 },
  };
}

/** What one figure over a sweep shows. */
export interface Curves {
  name: string;
  /** Goes before "against" in the title. */
  subject: string;
  rows: CsvRow[];
  axis: ValueAxis;
  /** Stands in the picture itself. */
  heading?: string;
  lead?: string;
  dashes?: Dashes;
  /** On the runs that a point leaves out. `where` names the point. */
  notesAt(point: PointResults, where: string): string[];
}

/** How a sweep's points are spread along an axis and over panels. */
export class SweepLayout {
  /** Those that have a panel. */
  readonly points: PointResults[];
  private readonly results: Results;
  private readonly along: number;
  /** The keys that make panels. */
  private readonly across: number[];
  /** The title of each panel that is drawn, by its name in the CSV. A line break parts its keys. */
  private readonly panels: Map<unknown, string>;
  private readonly allPanels: number;

  constructor(
    stored: Results,
    private readonly style: Style,
  ) {
    this.along = chooseAxis(stored);
    const results = (this.results = seenAlong(stored, this.along));
    this.across = curveKeys(results, this.along).filter((key) => varies(results, key));
    const all = new Map(results.points.map((point) => [this.panelOf(point), point.values]));
    const titleOf = (values: PointResults['values']): string =>
      this.across.map((key) => settingTitle(results, key, values[key])).join('\n');
    this.allPanels = all.size;
    this.panels = new Map([...all].slice(0, MOST_PANELS).map(([panel, values]) => [panel, titleOf(values)]));
    this.points = results.points.filter((point) => this.panels.has(this.panelOf(point)));
  }

  private panelOf({ values }: PointResults): string {
    return pointTitle(
      { sweep: this.across.map((key) => this.results.manifest.sweep[key]) },
      this.across.map((key) => values[key]),
    );
  }

  /** The rows of every point, each with its place in the sweep. */
  rows(rowsAt: (point: PointResults) => CsvRow[]): CsvRow[] {
    const key = this.results.manifest.sweep[this.along];
    const isNumeric = this.results.points.every(({ values }) => typeof values[this.along] === 'number');
    return this.points.flatMap((point) => {
      const swept = point.values[this.along] ?? 'none';
      const written = typeof swept === 'number' ? asWritten(swept, key).value : swept;
      const place = {
        panel: this.panelOf(point),
        value: isNumeric ? written : String(written),
        unit: asWritten(0, key).unit ?? null,
      };
      return rowsAt(point).map(({ strategy, ...rest }) => ({ strategy, ...place, ...rest }));
    });
  }

  figure(curves: Curves): Figure {
    const { name, subject, rows, axis, heading, lead, dashes } = curves;
    const { words, unit } = keyTitle(this.results, this.along);
    const x = axisOf(
      rows.map(({ value }) => value as number | string),
      unit ? `${words} (${unit})` : words,
      sweptAxis(this.results, this.along).isLog,
    );
    const { title = heading, ...chart } = lineChart(rows, this.style, x, axis, { intervals: true, dashes });
    const facets = {
      data: { values: rows.map((row) => ({ ...row, panel: this.panels.get(row.panel) })) },
      columns: this.panels.size > MOST_STACKED ? 2 : 1,
      facet: {
        field: 'panel',
        title: null,
        sort: [...this.panels.values()],
        header: { labelExpr: "split(datum.value, '\\n')", labelPadding: 4 },
      },
      spec: { ...chart, height: 180 },
      resolve: { axis: { x: 'independent' } },
    };
    const caption = [
      lead,
      intervalNote(this.points),
      this.allPanels > this.panels.size && `Only the first ${this.panels.size} of ${this.allPanels} panels are drawn.`,
    ];
    const notes = this.points.flatMap((point) =>
      curves.notesAt(point, `at ${pointTitle(this.results.manifest, point.values)}`),
    );
    return {
      name,
      title: `${subject} against ${uncapitalised(words)}`,
      caption: withNotes(withAxisNote(caption.filter(Boolean).join(' '), axis), notes),
      rows,
      spec: { ...(this.across.length > 0 ? facets : chart), ...(title ? { title } : {}) },
    };
  }
}
