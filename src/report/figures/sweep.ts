import { asWritten, pointTitle } from '../../campaign/point-title.js';
import { estimateOf, type Metric, type Results } from '../../campaign/results.js';
import { allStrategies, leadingMeasures, rateMeasures } from '../aim.js';
import { lackOf, notesOn, withNotes } from '../coverage.js';
import { GAP, heading, MOVES, nounOf, OUTAGE, powerMeasure, THROUGHPUT, type Measure } from '../wording.js';
import { lineChart } from './charts.js';
import { estimateColumns, quantitative, type Figure, type Spec } from './figure.js';
import type { Style } from './style.js';

/** Where a figure's file is not named by its measure's noun. */
const FILE_NAMES: Partial<Record<Metric, string>> = { gap_db: 'gap', throughput_p5_bps: 'throughput-p5' };

const MOST_PANELS = 24;
/** Up to this many panels stand in one column, which stays legible on a phone and in a paper's column. */
const MOST_STACKED = 6;

/** The key along the axis, and those that make panels. A key that only follows the first, as N = 2G does, is neither. */
function chooseKeys({ manifest, points }: Results): { along: number; across: number[] } {
  const distinct = (...keys: number[]): number =>
    new Set(points.map(({ values }) => JSON.stringify(keys.map((key) => values[key])))).size;
  const varying = manifest.sweep.map((_, key) => key).filter((key) => distinct(key) > 1);
  const along = varying.find((key) => points.every(({ values }) => typeof values[key] === 'number')) ?? varying[0];
  return { along, across: varying.filter((key) => distinct(along, key) > distinct(along)) };
}

function axisOf(values: (number | string)[], title: string): Spec {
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
  const [least, most] = [numbers.reduce((a, b) => Math.min(a, b)), numbers.reduce((a, b) => Math.max(a, b))];
  const ticks = [...new Set(numbers)].sort((a, b) => a - b);
  const scale = { type: least > 0 && most / least >= 20 ? 'log' : 'linear', zero: false, nice: false, padding: 12 };
  return {
    ...quantitative('value', title, scale),
    axis: ticks.length <= 10 ? { values: ticks, format: most < 1e6 ? '.3~r' : '~s' } : { tickCount: 6 },
  };
}

/** Each main metric against the swept value. */
export function sweepFigures(results: Results, style: Style): Figure[] {
  const { manifest, points } = results;
  const { along, across } = chooseKeys(results);
  const key = manifest.sweep[along];
  const { path } = key;
  const { unit } = asWritten(0, key);
  const panelOf = (values: (typeof points)[number]['values']): string =>
    pointTitle(
      { sweep: across.map((k) => manifest.sweep[k]) },
      across.map((k) => values[k]),
    );
  const panels = [...new Set(points.map(({ values }) => panelOf(values)))];
  const shown = panels.slice(0, MOST_PANELS);
  const drawn = points.filter(({ values }) => shown.includes(panelOf(values)));
  const isNumeric = points.every(({ values }) => typeof values[along] === 'number');
  const figure = (measure: Measure): Figure[] => {
    const rows = drawn.flatMap(({ values, strategies }) =>
      strategies.flatMap((strategy) => {
        const estimate = estimateOf(strategy, measure.metric);
        const swept = values[along] ?? 'none';
        const written = typeof swept === 'number' ? asWritten(swept, key).value : swept;
        const value = isNumeric ? written : String(written);
        return estimate.n > 0
          ? [
              {
                strategy: strategy.label,
                panel: panelOf(values),
                value,
                unit: unit ?? null,
                ...estimateColumns(estimate, measure.scale),
              },
            ]
          : [];
      }),
    );
    if (!rows.some((row: Record<string, unknown>) => row.mean)) return [];
    const x = axisOf(
      rows.map(({ value }) => value),
      unit ? `${path} (${unit})` : path,
    );
    const chart = lineChart(
      rows,
      style,
      x,
      quantitative('mean', heading(measure), { zero: measure.unit !== 'dBm' && measure !== THROUGHPUT }),
      { intervals: true },
    );
    const facets = {
      columns: shown.length > MOST_STACKED ? 2 : 1,
      facet: { field: 'panel', title: null, sort: shown, header: { labelExpr: "split(datum.value, ', ')" } },
      spec: { ...chart, height: 170 },
      resolve: { axis: { x: 'independent' } },
    };
    const cut =
      panels.length > shown.length ? ` Only the first ${shown.length} of ${panels.length} panels are drawn.` : '';
    const caption =
      (points[0].replications > 1 ? 'Bars are 95% intervals.' : 'One replication, so there are no intervals.') + cut;
    const notes = drawn.flatMap(({ values, strategies }) =>
      notesOn(strategies, lackOf(measure.metric), `at ${pointTitle(manifest, values)}`),
    );
    return [
      {
        name: `sweep-${FILE_NAMES[measure.metric] ?? nounOf(measure).replaceAll(' ', '-')}`,
        title: `${measure.title} against ${path}`,
        caption: withNotes(caption, notes),
        rows,
        spec: across.length > 0 ? facets : chart,
      },
    ];
  };
  const [strategies, power] = [allStrategies(results), powerMeasure(results)];
  const hasOutage = figure(OUTAGE).length > 0;
  const measures = new Set([
    ...leadingMeasures(strategies, power),
    ...rateMeasures(strategies),
    power,
    GAP,
    MOVES,
    ...(hasOutage ? [THROUGHPUT] : []),
  ]);
  return [...measures].flatMap(figure);
}
