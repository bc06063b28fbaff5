// The plots of `report.plots`: a metric against a swept key, or against another metric.
import type { Warn } from '../../common/warnings.js';
import { curveKeys, withCurveLabels } from '../../campaign/curves.js';
import type { Results, StrategyResults } from '../../campaign/results.js';
import type { CsvRow } from '../../campaign/store/csv.js';
import { listed } from '../../common/words.js';
import type { NamedMetric, Plot, Scale, SweptKey, SweptValue } from '../../scenario/scenario.js';
import { asWritten, inWords } from '../../scenario/sweep/titles.js';
import { plainLabel } from '../caveats.js';
import { notesOn, withNotes } from '../coverage.js';
import { MetricView } from '../measures.js';
import { folded, partAlong, sweepParts, tunedKeys, varyingKeys, type EntryVariant } from '../sweep-views.js';
import type { TextTable } from '../table.js';
import { heading } from '../wording.js';
import { inPanels, MOST_PANELS, scatterChart } from './charts.js';
import { estimateColumns, intervalNote, type Figure } from './figure.js';
import { keyTitle, settingTitle, uncapitalised } from './key-titles.js';
import type { Style } from './style.js';
import { SweepLayout } from './sweep-layout.js';
import { withTagsApart } from './tags.js';
import { logAxis, logOutageAxis, plainAxis, withAxisNote, type ValueAxis } from './value-axis.js';

/** Takes a warning about one plot, worded to follow the plot's name. */
type Remark = (predicate: string) => void;

/** A metric along one axis. Its columns in the rows start with `prefix`. */
class PlottedMetric extends MetricView {
  constructor(
    results: Results,
    named: NamedMetric,
    private readonly scale: Scale | undefined,
    private readonly prefix: string,
    private readonly warn: Remark,
  ) {
    super(results, named);
  }

  columns(strategy: StrategyResults): CsvRow {
    return estimateColumns(this.estimate(strategy), this.fixedMeasure.scale, this.prefix);
  }

  axis(rows: CsvRow[]): ValueAxis {
    const { fixedMeasure: measure, scale, prefix } = this;
    const means = rows.map((row) => Number(row[`${prefix}mean`]));
    const isUpright = prefix !== 'x_';
    const outage =
      isUpright &&
      measure.metric === 'outage' &&
      scale !== 'linear' &&
      logOutageAxis(rows, [], prefix, scale === 'log');
    if (outage) {
      const title =
        this.named.population === undefined ? outage.encoding.title : `Outage probability of ${this.named.population}`;
      return { ...outage, encoding: { ...outage.encoding, title } };
    }
    if (scale === 'log' && means.every((mean) => mean >= 0) && means.some(Boolean))
      return logAxis(rows, `${prefix}mean`, heading(measure));
    if (scale === 'log')
      this.warn(`has a linear axis for ${uncapitalised(measure.title)}, whose values do not lie above 0`);
    return plainAxis(rows, measure, false, [], prefix);
  }
}

/** One panel's entries, each once for every setting of the keys that its curve runs along. */
interface Panel {
  title: string;
  variants: EntryVariant[];
  /** The results whose swept keys the variants' `keys` index. */
  results: Results;
}

function panelsOf(results: Results, keys: number[], lead: string[] = []): Panel[] {
  const whole = folded(results, keys);
  const across = varyingKeys(whole);
  return whole.points.map(({ values, strategies }) => ({
    title: [...lead, ...across.map((key) => settingTitle(whole, key, values[key]))].join('\n'),
    variants: strategies,
    results,
  }));
}

/** The panels for curves along one key, and along the keys that only follow that one. */
function panelsAlong(stored: Results, along: number, lead?: string[]): Panel[] {
  const results = withCurveLabels(stored, along);
  const fixed = curveKeys(results, along);
  return panelsOf(
    results,
    [along, ...[...results.manifest.sweep.keys()].filter((key) => key !== along && !fixed.includes(key))],
    lead,
  );
}

/** The panels of a trade-off plot. Its curves run along any swept options of entries, so that they share a panel. */
function tradeOffPanels(results: Results): Panel[] {
  const [tuned, parts] = [tunedKeys(results), sweepParts(results)];
  if (tuned.length > 0 || parts.length === 0) return panelsOf(results, tuned);
  const leadOf = (along: number): string[] =>
    parts.length > 1 ? [`Along ${uncapitalised(keyTitle(results, along).words)}`] : [];
  return parts.flatMap((part) => panelsAlong(part.results, part.along, leadOf(part.along)));
}

function tableOf(panels: Panel[], dimensions: PlottedMetric[]): TextTable {
  return {
    columns: dimensions.map(({ measure }) => measure),
    sections: panels.map(({ title, variants }) => ({
      title: title.replaceAll('\n', ', '),
      rows: variants.map((variant) => [variant.label, ...dimensions.map((dimension) => dimension.cell(variant))]),
    })),
    notes: notesOf(panels, dimensions).map((note) => `* ${note}`),
  };
}

function notesOf(panels: Panel[], dimensions: PlottedMetric[]): string[] {
  return panels.flatMap(({ title, variants }) =>
    dimensions.flatMap((one) => one.notes(variants, title.replaceAll('\n', ', '))),
  );
}

function againstKey(results: Results, plot: Plot, along: number, y: PlottedMetric, style: Style, warn: Remark): Figure {
  const part = partAlong(results, along);
  const layout = new SweepLayout(part, style, plot.x_scale);
  const rows = layout.rows(({ strategies }) =>
    strategies.filter((one) => y.has(one)).map((one) => ({ strategy: one.label, ...y.columns(one) })),
  );
  const fitsScale = ({ value }: CsvRow): boolean => typeof value === 'number' && (plot.x_scale !== 'log' || value >= 0);
  if (plot.x_scale && !rows.every(fitsScale))
    warn(`has no ${plot.x_scale} axis, since not all swept values can lie on one`);
  const figure = layout.figure({
    name: plot.name,
    subject: y.measure.title,
    rows,
    axis: y.axis(rows),
    notesAt: ({ strategies }, where) => notesOn(strategies, y.lack, where),
  });
  return { ...figure, table: tableOf(panelsAlong(part.results, along), [y]) };
}

function bareValue(value: SweptValue, key: SweptKey): string {
  return inWords(typeof value === 'number' ? asWritten(value, key).value : value, {
    path: key.path,
    digits: key.digits,
  });
}

/** Where each variant of a panel lies on its entry's curve, which runs along the first of its keys. */
function placesOf({ variants, results }: Panel): CsvRow[] {
  return variants.map(({ entry, values, keys }, position) => {
    const texts = keys.map((key) => bareValue(values[key], results.manifest.sweep[key]));
    const own = variants.filter((other) => other.entry === entry);
    // A key that goes one to one with the first makes no new curve.
    const isOne = new Set(own.map((other) => other.values[keys[0]])).size === own.length;
    const isNumeric = own.every((other) => typeof other.values[keys[0]] === 'number');
    return {
      curve: isOne ? '' : texts.slice(1).join(),
      order: isNumeric ? values[keys[0]] : position,
      tag: texts.join(', '),
    };
  });
}

function againstMetric(results: Results, plot: Plot, [x, y]: PlottedMetric[], style: Style): Figure {
  const all = tradeOffPanels(results).map((panel) => ({
    ...panel,
    variants: panel.variants.filter((one) => x.has(one) && y.has(one)),
  }));
  const panels = all.filter(({ variants }) => variants.length > 0).slice(0, MOST_PANELS);
  const rows = panels.flatMap(({ title, variants }) =>
    variants.map((variant) => ({
      strategy: variant.entry,
      panel: title.replaceAll('\n', ', '),
      setting: variant.setting,
      ...x.columns(variant),
      ...y.columns(variant),
    })),
  );
  const places = panels.flatMap(placesOf);
  const keys = panels.flatMap(({ variants, results: own }) =>
    variants.flatMap((variant) =>
      variant.keys.map((key) => {
        const { words, unit } = keyTitle(own, key);
        return heading({ title: uncapitalised(words), unit });
      }),
    ),
  );
  const axes = [x.axis(rows), y.axis(rows)] as const;
  const drawn = withTagsApart(
    rows.map((row, k) => ({ ...row, ...places[k] })),
    axes,
  );
  const { title: bound, ...chart } = scatterChart(rows, style, ...axes, keys.length > 0);
  const legend = [
    places.some(({ tag }) => tag) && `Beside each point: ${listed([...new Set(keys)])}`,
    (bound as { text?: string } | undefined)?.text,
  ];
  const titled = {
    ...chart,
    ...(legend.some(Boolean) && { title: { text: legend.filter(Boolean), color: '#444', fontSize: 11 } }),
  };
  const titles = new Map(panels.map(({ title }) => [title.replaceAll('\n', ', '), title]));
  const untagged = drawn.some(({ tag }, k) => !tag && places[k].tag)
    ? ' A setting is left unwritten where it would cover another.'
    : '';
  const cut = all.length > MOST_PANELS ? ` Only the first ${MOST_PANELS} of ${all.length} panels are drawn.` : '';
  return {
    name: plot.name,
    title: `${y.measure.title} against ${uncapitalised(x.measure.title)}`,
    caption: withNotes(withAxisNote(intervalNote(results.points) + cut + untagged, ...axes), notesOf(panels, [x, y])),
    rows,
    spec: all.length > 1 ? inPanels(titled, drawn, titles) : { ...titled, data: { values: drawn } },
    table: tableOf(panels, [x, y]),
  };
}

function withOnly(results: Results, isKept: (strategy: StrategyResults) => boolean): Results {
  return {
    ...results,
    points: results.points.map((point) => ({ ...point, strategies: point.strategies.filter(isKept) })),
  };
}

function figureOf(all: Results, plot: Plot, style: Style, warn: Remark): Figure[] {
  const results = withOnly(all, (strategy) => plot.strategies?.includes(plainLabel(strategy)) ?? true);
  const dimensions =
    'key' in plot.x
      ? [new PlottedMetric(results, plot.y, plot.y_scale, '', warn)]
      : [
          new PlottedMetric(results, plot.x, plot.x_scale, 'x_', warn),
          new PlottedMetric(results, plot.y, plot.y_scale, 'y_', warn),
        ];
  const along = 'key' in plot.x ? all.manifest.sweep.map(({ path }) => path).indexOf(plot.x.key) : -1;
  const entries = (along < 0 ? results : partAlong(results, along).results).points.flatMap(
    ({ strategies }) => strategies,
  );
  const isDrawn = (label: string): boolean =>
    entries.some((entry) => entry.label === label && dimensions.every((one) => one.has(entry)));
  const labels = [...new Set(entries.map(({ label }) => label))];
  const absent = labels.filter((label) => !isDrawn(label));
  const isLacked = (one: PlottedMetric): boolean =>
    entries.some((entry) => absent.includes(entry.label) && !one.has(entry));
  const what = dimensions
    .filter(isLacked)
    .map(({ measure }) => measure.metric)
    .join(' or for ');
  if (absent.length === labels.length) {
    warn(`is not drawn, since its strategies have no value for ${what}`);
    return [];
  }
  const lack = absent.length > 0 ? `${listed(absent)} ${absent.length > 1 ? 'have' : 'has'} no value for ${what}` : '';
  if (lack && plot.strategies) warn(`lacks a strategy, since ${lack}`);
  const figure =
    along < 0
      ? againstMetric(results, plot, dimensions, style)
      : againstKey(results, plot, along, dimensions[0], style, warn);
  return [{ ...figure, caption: lack ? `${figure.caption} ${lack}.` : figure.caption }];
}

export function ownPlots(results: Results, style: Style, warn: Warn): Figure[] {
  return (results.manifest.report?.plots ?? []).flatMap((plot) =>
    figureOf(results, plot, style, (text) => warn(`the plot ${plot.name} ${text} [report-item]`)),
  );
}
