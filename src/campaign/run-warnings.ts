import { mean } from 'simple-statistics';
import { runtimeText } from '../common/package-info.js';
import { codeOf, type Warning, type WarningCode } from '../common/warnings.js';
import { listed } from '../common/words.js';
import { suggest } from '../input/suggest.js';
import { isOwn, ownMetric, type OwnMetric } from '../metrics/own.js';
import { shortfalls } from './precision/widths.js';
import { storedRuns, type Results } from './results.js';
import { runName } from './store/manifest.js';

/** By how many ms a solver may overrun a run's epochs in total. Compiling its code at the start takes less. */
const TOLERATED_OVERRUN = 50;

/** Names one runtime for each JavaScript engine that made the stored runs, as far as the runs record it. */
export function runtimesOf(results: Results): string[] {
  const known = storedRuns(results).flatMap(({ runtime }) => runtime ?? []);
  return [...new Map(known.map((runtime) => [runtime.engine, runtime])).values()].map(runtimeText).sort();
}

function mixedRuntimes(results: Results): Warning[] {
  const runtimes = runtimesOf(results);
  if (runtimes.length < 2) return [];
  return [
    `the runs were made under ${runtimes.join(' and ')}, whose arithmetic can differ in the last digit and so lead a solver elsewhere; timing.csv tells them apart, and run with --fresh does them all under one [mixed-runtimes]`,
  ];
}

function olderRuns(results: Results): Warning[] {
  if (storedRuns(results).every(({ runtime }) => runtime)) return [];
  return [
    'these runs are from before version 0.3, whose outage counts idle users, whose power counts signals that carried nothing, and which misses some channel changes; run the scenario again to bring them up to date [older-runs]',
  ];
}

/** Warns of solvers slower than the epoch. This alone depends on the clock, so it omits times to read alike always. */
function slowSolvers({ points }: Results): Warning[] {
  const slow = points.flatMap(({ epoch_s: usual, strategies }) =>
    strategies.filter(({ runs, epoch_s = usual, decision_delay_s }) => {
      const timings = runs.flatMap((run) => (run && run.timing.solve_ms !== null ? [run.timing] : []));
      if (epoch_s === undefined || decision_delay_s !== undefined || timings.length === 0) return false;
      return mean(timings.map(({ solve_ms, epochs }) => solve_ms! - epochs * epoch_s * 1000)) > TOLERATED_OVERRUN;
    }),
  );
  const labels = [...new Set(slow.map(({ label }) => label))];
  if (labels.length === 0) return [];
  return [
    `${labels.join(', ')} took longer than the epoch to answer, as timing.csv shows; answers still take effect at once, which flatters a slow solver; give it a "sim: { decision_delay }", of 0 s if that is meant [slow-solver]`,
  ];
}

/** The strategies' diagnostics that the scenario names, for its precision or its report. */
export function ownMetricsAsked({ manifest: { report, points } }: Results): OwnMetric[] {
  const named = [
    ...points.flatMap(({ precision }) => Object.keys(precision?.diagnostics ?? {}).map(ownMetric)),
    ...(report?.crossings ?? []).map(({ metric }) => metric),
    ...(report?.plots ?? []).flatMap(({ x, y }) => ['metric' in x ? x.metric : '', y.metric]),
    ...Object.keys(report?.labels ?? {}),
  ];
  return [...new Set(named.filter(isOwn))];
}

/** Warns of diagnostics that were asked for and never reported. Their names cannot be checked before the runs. */
function unreported(results: Results): Warning[] {
  const reported = results.metrics.filter(isOwn);
  return ownMetricsAsked(results)
    .filter((metric) => results.stored > 0 && !reported.includes(metric))
    .map(
      (metric): Warning =>
        `no strategy gave a number for ${metric} after the warm-up, so what the scenario asks of it is left out; ${suggest(metric, reported)} [own-metric]`,
    );
}

/** The warnings that concern one entry. The campaign adds the entry's label, which a run does not know. */
const OF_AN_ENTRY: readonly (WarningCode | undefined)[] = [
  'power-race',
  'unsettled-powers',
  'full-queue',
  'growing-queues',
  'missed-failure-target',
  'silenced-users',
  'missed-outage-target',
];

function ofEntries({ points }: Results, warnings: string[]): string[] {
  return warnings.flatMap((warning) => {
    const entries = points.flatMap(({ strategies }) => strategies);
    const counts = [...new Set(entries.map(({ label }) => label))].flatMap((label) => {
      // Sweep points that do not change an entry share its runs, which must be counted once.
      const own = entries.flatMap(({ label: other, key, runs }) =>
        other === label ? runs.map((run, k) => [runName(key, k), run] as const) : [],
      );
      const runs = [...new Map(own).values()];
      const warned = runs.filter((run) => run?.warnings?.includes(warning)).length;
      return warned > 0 ? [`${label} (${warned} of ${runs.length})`] : [];
    });
    return counts.length > 0 ? [`in runs of ${listed(counts)}, ${warning}`] : [];
  });
}

/** The warnings that arose during the runs, each once, except `hidden-users` if the scenario already gave it. */
export function runWarnings(results: Results): string[] {
  const told = [...new Set(storedRuns(results).flatMap((run) => run.warnings ?? []))];
  const isOfAnEntry = (warning: string): boolean => OF_AN_ENTRY.includes(codeOf(warning));
  const isKnown = (warning: string): boolean =>
    results.manifest.warnings.some((known) => known.startsWith(warning.replace(/ \[hidden-users\]$/, '')));
  return [
    ...told.filter((warning) => !isOfAnEntry(warning) && !isKnown(warning)),
    ...ofEntries(results, told.filter(isOfAnEntry)),
    ...unreported(results),
    ...olderRuns(results),
    ...mixedRuntimes(results),
    ...slowSolvers(results),
    ...shortfalls(results),
  ];
}
