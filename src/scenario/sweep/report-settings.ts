import type { z } from 'zod';
import { InputError, KeyError, quote, under, type Warn } from '../../common/errors.js';
import { parseNumber } from '../../input/numbers.js';
import { looseName, matchName, suggest } from '../../input/suggest.js';
import { parseQuantity } from '../../input/units.js';
import { ALL_METRICS, isShare, POPULATION_METRICS, rowOf } from '../../metrics/table.js';
import { whyNoGap } from '../../simulation/settings.js';
import type { Draft } from '../draft/draft.js';
import { samePlace } from '../draft/paths.js';
import type { CrossingLevel, ReportSettings, Scenario } from '../scenario.js';
import type { reportSchema } from '../schema.js';
import { sweepMaps } from './sweep.js';

export type WrittenReport = z.output<typeof reportSchema>;

type Sweep = Pick<Scenario, 'sweep' | 'points'>;

function known(noun: string, name: string, names: readonly string[]): string {
  const match = matchName(name, names);
  if (!match) throw new InputError(`there is no ${noun} ${quote(name)}; ${suggest(name, names)}`);
  return match;
}

function curveOf(name: string, { points }: Sweep): Omit<CrossingLevel, 'level'> {
  const dot = name.lastIndexOf('.');
  if (dot < 0) {
    const metric = known('metric', name, ALL_METRICS);
    const noGap = metric === 'gap_db' && points.map(({ settings }) => whyNoGap(settings)).find(Boolean);
    if (noGap)
      throw new InputError(
        `there is no gap to the bound, since ${noGap.cause}; write "power_mean_dbm" in its place, or ${noGap.cure}`,
      );
    return { metric };
  }
  const populations = new Set(points.flatMap(({ settings }) => settings.users.map((users) => users.name)));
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

/** Why there is no axis to find a crossing on, if there is none. */
function lackOfAxis({ sweep, points }: Sweep): string | undefined {
  if (sweep.length === 0) return 'there is no sweep';
  const values = points.map(({ values }) => values[0]);
  if (values.some((value) => typeof value === 'string')) return `the values of ${sweep[0].path} are not numbers`;
  if (new Set(values.filter((value) => value !== null)).size < 2) return `${sweep[0].path} has only one value`;
  return undefined;
}

/**
 * Checks the report against the sweep, and gives it back with what can still be written of it. Where a flag has taken
 * a key out of the file's sweep, what the file asked of that key is left out with a warning.
 */
export function resolveReport(
  { formats, labels = {}, crossings = {} }: WrittenReport,
  table: Sweep,
  draft: Draft,
  warn: Warn,
): { report: ReportSettings; written: WrittenReport } {
  const paths = table.sweep.map(({ path }) => path);
  const isSame = (one: string, other: string): boolean =>
    looseName(one) === looseName(other) || draft.relates(one, samePlace, other);
  const inFile = (): string[] => sweepMaps(draft.document.value).flatMap(({ map }) => Object.keys(map));
  const isFromFile = (...at: string[]): boolean => typeof draft.originOf(['report', ...at], true) !== 'string';
  const report: ReportSettings = { formats: formats && [...new Set(formats)], labels: {}, crossings: [] };

  for (const [dotted, label] of Object.entries(labels)) {
    const path = paths.find((other) => isSame(dotted, other));
    if (path) report.labels[path] = label;
    else if (isFromFile('labels', dotted) && inFile().some((other) => isSame(dotted, other)))
      warn(`${dotted} is not swept, so its label is not used`);
    else throw new KeyError(['report', 'labels', dotted], `is not a swept key; ${suggest(dotted, paths)}`, true);
  }

  report.crossings = Object.entries(crossings).flatMap(([name, levels]) =>
    under(['report', 'crossings', name], () => {
      const curve = curveOf(name, table);
      const distinct = new Set([levels].flat().map((level) => levelOf(curve.metric, level)));
      return [...distinct].map((level) => ({ ...curve, level }));
    }),
  );
  const lack = report.crossings.length > 0 && lackOfAxis(table);
  if (lack) {
    const isOverridden = typeof draft.originOf(['sweep'], true) === 'string' || inFile()[0] !== paths[0];
    if (!isOverridden || !isFromFile('crossings'))
      throw new KeyError(
        ['report', 'crossings'],
        `needs two or more numbers in the first swept key, but ${lack}`,
        true,
      );
    warn(`no crossings are found, since ${lack}`);
    report.crossings = [];
  }
  return { report, written: { formats: report.formats, labels: report.labels, crossings: lack ? {} : crossings } };
}
