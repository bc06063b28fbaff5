import type { z } from 'zod';
import { InputError, KeyError, quote, under, type KeyPath } from '../../common/errors.js';
import type { Warn } from '../../common/warnings.js';
import { parseNumber } from '../../input/numbers.js';
import { childOf, isMap, keysOf } from '../../input/shapes.js';
import { looseName, matchName, suggest } from '../../input/suggest.js';
import { parseQuantity } from '../../input/units.js';
import { asOwnMetric } from '../../metrics/own.js';
import { ALL_METRICS, isShare, POPULATION_METRICS, rowOf } from '../../metrics/table.js';
import { whyNoGap, whyNoGapFor, type NoGap } from '../point/gap.js';
import type { Draft } from '../draft/draft.js';
import { samePlace } from '../draft/paths.js';
import type { NamedMetric, Plot, ReportSettings, Scenario } from '../scenario.js';
import { scenarioSchema, type plotSchema, type reportSchema } from '../schema.js';
import { asWritten } from './titles.js';

export type WrittenReport = z.output<typeof reportSchema>;
type WrittenPlot = z.output<typeof plotSchema>;

/** The names of the report's own tables for LaTeX. A plot's table lies beside them, so no plot may take one. */
const TEX_TABLES = ['summary', 'comparison', 'details', 'populations', 'crossings'];

type Sweep = Pick<Scenario, 'sweep' | 'points'>;

function known(noun: string, name: string, names: readonly string[]): string {
  const match = matchName(name, names);
  if (!match) throw new InputError(`there is no ${noun} ${quote(name)}; ${suggest(name, names)}`);
  return match;
}

function lackOfGap({ cause, cure }: NoGap): InputError {
  return new InputError(
    `there is no gap to the bound, since ${cause}; write "power_mean_dbm" in its place, or ${cure}`,
  );
}

function metricNamed(name: string, { points }: Sweep): NamedMetric {
  const dot = name.lastIndexOf('.');
  if (dot < 0) {
    const metric = known('metric', name, ALL_METRICS);
    const noGap = metric === 'gap_db' && points.map(({ settings }) => whyNoGap(settings)).find(Boolean);
    if (noGap) throw lackOfGap(noGap);
    return { metric };
  }
  const populations = new Set(points.flatMap(({ settings }) => settings.users.map((users) => users.name)));
  const own = asOwnMetric(name);
  // A population may be called diagnostics too.
  const isPopulations =
    matchName(name.slice(0, dot), [...populations]) && matchName(name.slice(dot + 1), POPULATION_METRICS);
  if (own && !isPopulations) return { metric: own };
  return {
    population: known('population', name.slice(0, dot), [...populations]),
    metric: known("population's metric", name.slice(dot + 1), POPULATION_METRICS),
  };
}

function levelOf(metric: string, written: number | string): number {
  if (isShare(metric)) {
    const { value } = parseQuantity(written, 'share');
    if (value > 0 && value < 1) return value;
    throw new InputError(`${quote(written)} must be above 0 and below 1; a share is written 0.01 or 1 %`);
  }
  if (typeof written === 'number') return written;
  const bare = parseNumber(written);
  if (bare !== undefined) return bare;
  if (rowOf(metric).unit === 'bit/s') return parseQuantity(written, 'bitRate').value;
  if (rowOf(metric).unit === 's') return parseQuantity(written, 'time').value;
  throw new InputError(`${quote(written)} must be a plain number, in the unit of the column ${metric}`);
}

/** Why a swept key makes no axis of numbers, if it does not. */
function lackOfAxis({ sweep, points }: Sweep, key: number): string | undefined {
  if (sweep.length === 0) return 'there is no sweep';
  const values = points.map(({ values }) => values[key]);
  if (values.some((value) => typeof value === 'string')) return `the values of ${sweep[key].path} are not numbers`;
  if (new Set(values.filter((value) => value !== null)).size < 2) return `${sweep[key].path} has only one value`;
  return undefined;
}

/** Checks a report against the sweep. An item whose key or strategy a flag has removed is dropped, with a warning. */
class ReportReader {
  private readonly paths: string[];
  /** The keys that the file itself sweeps. */
  private readonly inFile: string[];

  constructor(
    private readonly table: Sweep,
    private readonly draft: Draft,
    private readonly warn: Warn,
  ) {
    this.paths = table.sweep.map(({ path }) => path);
    this.inFile = [childOf(draft.document.value, 'sweep')].flat().filter(isMap).flatMap(Object.keys);
  }

  private isFromFile(...at: KeyPath): boolean {
    return typeof this.draft.originOf(at, true) !== 'string';
  }

  private among(paths: string[], dotted: string): string | undefined {
    return paths.find(
      (other) => looseName(dotted) === looseName(other) || this.draft.relates(dotted, samePlace, other),
    );
  }

  /** Whether a flag has replaced the strategies, while the report's item at `at` still comes from the file. */
  private areReplaced(at: KeyPath): boolean {
    return typeof this.draft.originOf(['strategies']) === 'string' && this.isFromFile(...at);
  }

  /** Whether an axis has figures. Throws for `gap_db` if no strategy has a gap, unless a flag replaced them. */
  private hasFigures(along: Plot['x'], at: KeyPath, labels?: string[]): boolean {
    if (!('metric' in along) || along.metric !== 'gap_db') return true;
    const reasons = this.table.points.flatMap((point) =>
      point.entries.filter(({ label }) => labels?.includes(label) ?? true).map((entry) => whyNoGapFor(entry, point)),
    );
    if (reasons.length === 0 || reasons.includes(undefined)) return true;
    if (!this.areReplaced(at)) throw lackOfGap(reasons[0]!);
    this.warn(
      `the report leaves out what it asks of gap_db, since none of the strategies that are run has a gap [report-item]`,
    );
    return false;
  }

  labels(written: Record<string, string>): ReportSettings['labels'] {
    const labels: ReportSettings['labels'] = {};
    for (const [dotted, label] of Object.entries(written)) {
      const path = this.among(this.paths, dotted) ?? asOwnMetric(dotted);
      if (path) labels[path] = label;
      else if (this.isFromFile('report', 'labels', dotted) && this.among(this.inFile, dotted))
        this.warn(`${dotted} is not swept, so its label is not used [report-item]`);
      else throw new KeyError(['report', 'labels', dotted], `is not a swept key; ${suggest(dotted, this.paths)}`, true);
    }
    return labels;
  }

  crossings(written: NonNullable<WrittenReport['crossings']>): ReportSettings['crossings'] {
    const crossings = Object.entries(written).flatMap(([name, levels]) =>
      under(['report', 'crossings', name], () => {
        const curve = metricNamed(name, this.table);
        if (!this.hasFigures(curve, ['report', 'crossings', name])) return [];
        const distinct = new Set([levels].flat().map((level) => levelOf(curve.metric, level)));
        return [...distinct].map((level) => ({ ...curve, level }));
      }),
    );
    const lack = crossings.length > 0 && lackOfAxis(this.table, 0);
    if (!lack) return crossings;
    const isOverridden = !this.isFromFile('sweep') || this.inFile[0] !== this.paths[0];
    if (!isOverridden || !this.isFromFile('report', 'crossings'))
      throw new KeyError(
        ['report', 'crossings'],
        `needs two or more numbers in the first swept key, but ${lack}`,
        true,
      );
    this.warn(`no crossings are found, since ${lack} [report-item]`);
    return [];
  }

  plots(written: WrittenPlot[]): Plot[] {
    const taken = new Set(TEX_TABLES);
    return written.flatMap(({ name: given, ...plot }, k) => {
      const [at, name] = [['report', 'plots', k], given ?? `plot-${k + 1}`];
      if (taken.has(name.toLowerCase()))
        throw new KeyError([...at, 'name'], `${quote(name)} is the name of another plot or table; choose another`);
      taken.add(name.toLowerCase());
      const x = under([...at, 'x'], () => this.alongX(plot.x, at));
      const y = under([...at, 'y'], () => this.alongY(plot.y));
      if (x) under([...at, 'x_scale'], () => this.checkScale(x, plot.x_scale));
      under([...at, 'y_scale'], () => this.checkScale(y, plot.y_scale));
      const strategies = plot.strategies && this.labelsOf(plot.strategies, at, name);
      const hasFigures = (axis: 'x' | 'y', along?: Plot['x']): boolean =>
        !along || under([...at, axis], () => this.hasFigures(along, at, strategies));
      if (!hasFigures('x', x) || !hasFigures('y', y)) return [];
      if (x && strategies?.length !== 0) return { ...plot, name, x, y, strategies };
      this.warn(
        `the plot ${name} is not drawn, since ${x ? 'none of its strategies is run' : `${plot.x} is not swept`} [report-item]`,
      );
      return [];
    });
  }

  private alongX(name: string, at: KeyPath): Plot['x'] | undefined {
    const key = this.among(this.paths, name);
    if (key) return { key };
    if (this.isFromFile(...at) && this.among(this.inFile, name)) return undefined;
    try {
      return metricNamed(name, this.table);
    } catch (error) {
      const isKey = matchName(name.split('.')[0], keysOf(scenarioSchema));
      throw isKey ? new InputError(`${name} is not swept; ${suggest(name, this.paths)}`) : error;
    }
  }

  private alongY(name: string): NamedMetric {
    if (this.among(this.paths, name)) throw new InputError('must be a metric; a swept key goes along x');
    return metricNamed(name, this.table);
  }

  private checkScale(along: Plot['x'], scale: Plot['x_scale']): void {
    const key = 'key' in along ? this.paths.indexOf(along.key) : -1;
    const lack = scale && key >= 0 && lackOfAxis(this.table, key);
    if (lack) throw new InputError(`needs two or more numbers, but ${lack}; leave it out`);
    if (scale !== 'log') return;
    const unit = 'key' in along ? asWritten(0, this.table.sweep[key]).unit : rowOf(along.metric).unit;
    if (unit?.startsWith('dB')) throw new InputError(`a value in ${unit} is a logarithm already; write "linear"`);
  }

  private labelsOf(names: string[], at: KeyPath, plot: string): string[] {
    const labels = [...new Set(this.table.points.flatMap(({ strategies }) => strategies))];
    const areReplaced = this.areReplaced(at);
    return names.flatMap((name, k) => {
      if (!areReplaced || matchName(name, labels))
        return under([...at, 'strategies', k], () => known('strategy', name, labels));
      this.warn(`${name} is not run, so the plot ${plot} lacks it [report-item]`);
      return [];
    });
  }
}

function writtenAxis(along: Plot['x']): string {
  return 'key' in along ? along.key : [along.population, along.metric].filter(Boolean).join('.');
}

/** Returns the checked report, and its written form without the items that were dropped. */
export function resolveReport(
  { formats, labels = {}, crossings = {}, plots }: WrittenReport,
  table: Sweep,
  draft: Draft,
  warn: Warn,
): { report: ReportSettings; written: WrittenReport } {
  const reader = new ReportReader(table, draft, warn);
  const report: ReportSettings = {
    formats: formats && [...new Set(formats)],
    labels: reader.labels(labels),
    crossings: reader.crossings(crossings),
    plots: plots && reader.plots(plots),
  };
  const written = {
    ...report,
    crossings: Object.fromEntries(
      Object.entries(crossings).filter(([name]) =>
        report.crossings.some(({ metric }) => metric === metricNamed(name, table).metric),
      ),
    ),
    plots: report.plots?.map((plot) => ({ ...plot, x: writtenAxis(plot.x), y: writtenAxis(plot.y) })),
  };
  return { report, written };
}
