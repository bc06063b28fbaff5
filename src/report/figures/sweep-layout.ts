import { median } from 'simple-statistics';
import { curveKeys, withCurveLabels, sweptAxis } from '../../campaign/curves.js';
import type { PointResults, Results } from '../../campaign/results.js';
import type { CsvRow } from '../../campaign/store/csv.js';
import type { Scale } from '../../scenario/scenario.js';
import { asWritten, pointTitle } from '../../scenario/sweep/titles.js';
import { withNotes } from '../coverage.js';
import { grouped } from '../grouped.js';
import { varyingKeys, type SweepPart } from '../sweep-views.js';
import { heading } from '../wording.js';
import { DODGED, dodged, inPanels, lineChart, MOST_PANELS, type Dashes } from './charts.js';
import { intervalNote, quantitative, type Figure } from './figure.js';
import { keyTitle, settingTitle, uncapitalised } from './key-titles.js';
import type { Style } from './style.js';
import { logAxis, withAxisNote, type ValueAxis } from './value-axis.js';

/** With 0 among them, values get a log axis where the others span this factor, and lie more evenly on it. */
const LOG_FROM_RATIO = 20;

function suitsLogWithZero(numbers: number[]): boolean {
  const [zero, ...others] = numbers;
  if (zero !== 0 || others.length < 2) return false;
  const [least, most] = [others[0], others.at(-1)!];
  const inner = others.length > 2 ? median(others) : least;
  return most / least >= LOG_FROM_RATIO && inner < (Math.sqrt(least * most) + (least + most) / 2) / 2;
}

/** What one figure over a sweep shows. */
export interface Curves {
  name: string;
  /** What is plotted, in the words that go before "against" in the title. */
  subject: string;
  rows: CsvRow[];
  axis: ValueAxis;
  /** A heading that is drawn in the picture itself. */
  heading?: string;
  lead?: string;
  dashes?: Dashes;
  /** The labels of the entries that each row is a difference from. */
  against?: string[];
  /** Notes on the runs that a point leaves out. `where` names the point. */
  notesAt(point: PointResults, where: string): string[];
}

/** How a sweep's points are spread along an axis and over panels. */
export class SweepLayout {
  /** The sweep's points that lie in a panel that is drawn. */
  readonly points: PointResults[];
  private readonly results: Results;
  private readonly along: number;
  /** The keys that make panels. */
  private readonly across: number[];
  /** Each drawn panel's title, with a line for each key, by the panel's name in the CSV. */
  private readonly panels: Map<unknown, string>;
  private readonly allPanels: number;

  constructor(
    part: SweepPart,
    private readonly style: Style,
    private readonly scale?: Scale,
  ) {
    this.along = part.along;
    const results = (this.results = withCurveLabels(part.results, this.along));
    this.across = varyingKeys(results, curveKeys(results, this.along));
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

  private axisOf(rows: CsvRow[], title: string): ValueAxis {
    const values = [...new Set(rows.map(({ value }) => value))];
    const ticks = values.filter((value) => typeof value === 'number').sort((a, b) => a - b);
    if (ticks.length < values.length) {
      const labelAngle = values.some((value) => String(value).length > 8) ? -30 : 0;
      return { encoding: { field: 'value', type: 'ordinal', title, sort: values, axis: { labelAngle } } };
    }
    const isInDecibels = String(rows[0].unit).startsWith('dB');
    const suitsLog = sweptAxis(this.results, this.along).isLog || (!isInDecibels && suitsLogWithZero(ticks));
    const shown = ticks.length <= 10 ? ticks : undefined;
    if ((this.scale ? this.scale === 'log' : suitsLog) && ticks[0] >= 0 && ticks.at(-1)! > 0)
      return logAxis(rows, 'value', title, shown);
    const format = ticks.at(-1)! >= 1e6 ? '~s' : ticks.every(Number.isInteger) ? 'd' : '.3~r';
    const encoding = quantitative('value', title, { zero: false, nice: false, padding: 12 });
    return { encoding: shown ? { ...encoding, axis: { values: shown, format } } : encoding };
  }

  /** Whether, within a panel, the swept key changes some entry's runs but none of the entries with these labels. */
  private leavesAlone(panel: unknown, labels: unknown[]): boolean {
    const entries = this.points.flatMap((point) => (this.panelOf(point) === panel ? point.strategies : []));
    const keysOf = (label: unknown): string[] => entries.filter((entry) => entry.label === label).map(({ key }) => key);
    const isStill = (label: unknown): boolean => keysOf(label).length > 1 && new Set(keysOf(label)).size === 1;
    return labels.every(isStill) && ![...new Set(entries.map(({ label }) => label))].every(isStill);
  }

  /** The rows as drawn. A curve that the key does not change becomes one `flat` row, the one with most replications. */
  private withBaselinesOnce({ rows, dashes, against }: Curves): CsvRow[] {
    const curves = grouped(rows, (row) => JSON.stringify([row.panel, row.strategy, dashes && row[dashes.field]]));
    return curves.flatMap((curve) => {
      const [{ panel, strategy, value }] = curve;
      if (!this.leavesAlone(panel, [strategy, ...(against ?? [])])) return curve;
      return { ...curve.reduce((most, row) => (Number(row.n) > Number(most.n) ? row : most)), value, flat: 1 };
    });
  }

  figure(curves: Curves): Figure {
    const { name, subject, rows, axis, heading: inPicture, lead, dashes } = curves;
    const { words, unit } = keyTitle(this.results, this.along);
    const x = this.axisOf(rows, heading({ title: words, unit }));
    const drawn = dodged(this.withBaselinesOnce(curves), 'value');
    const chart = {
      ...(inPicture && { title: inPicture }),
      ...lineChart(drawn, this.style, x, axis, { intervals: true, dashes }),
    };
    const caption = [
      lead,
      intervalNote(this.points),
      drawn.some(({ flat }) => flat) && 'A level line with a band is a strategy that the key does not change.',
      drawn.some(({ dodge }) => dodge) && DODGED,
      this.allPanels > this.panels.size && `Only the first ${this.panels.size} of ${this.allPanels} panels are drawn.`,
    ];
    const notes = this.points.flatMap((point) =>
      curves.notesAt(point, `at ${pointTitle(this.results.manifest, point.values)}`),
    );
    return {
      name,
      title: `${subject} against ${uncapitalised(words)}`,
      caption: withNotes(withAxisNote(caption.filter(Boolean).join(' '), x, axis), notes),
      rows,
      spec: this.across.length > 0 ? inPanels(chart, drawn, this.panels) : { ...chart, data: { values: drawn } },
    };
  }
}
