// Judges an entry's replications as samples: whether they differ at all, and whether their mean power has settled.
import { valuesIn, type ReplicationValue } from '../metrics/interval.js';
import { hasSettled, peakOf, tailOf, type PowerSpread, type Tail } from '../metrics/settling.js';
import { METRICS } from '../metrics/table.js';
import { powerModels } from '../station/power/models.js';
import type { FadingFacts } from './fading-facts.js';
import type { Sending } from './store/manifest.js';
import type { RunRecord } from './store/runs.js';

export interface Replications extends FadingFacts, Pick<Sending, 'power'> {
  /** The runs by replication; undefined where a run is not stored. */
  runs: readonly (RunRecord | undefined)[];
}

/** The power limit in W assumed for results stored without theirs. Too high a limit only withholds a mean. */
const ASSUMED_LIMIT = 1000;

/** Memoizes `work` by its runs. The tables, verdict and plots ask for the same figures, and some sort every sample. */
export function memoized<Runs extends object, T>(work: (runs: Runs) => T): (runs: Runs) => T {
  const known = new WeakMap<Runs, T>();
  return (runs) => (known.has(runs) ? known : known.set(runs, work(runs))).get(runs)!;
}

function stored(runs: Replications['runs']): RunRecord[] {
  return runs.filter((run) => run !== undefined);
}

const haveSameFigures = memoized((runs: Replications['runs']): boolean => {
  const figuresOf = ({ summary, populations, rings, percentiles_w }: RunRecord): string =>
    JSON.stringify([METRICS.map((metric) => summary[metric]), populations, rings, percentiles_w]);
  const [first, ...others] = stored(runs);
  const figures = others.length > 0 && figuresOf(first);
  return !!figures && others.every((run) => figuresOf(run) === figures);
});

/**
 * Whether several replications are all one and the same run, but for what a plug-in reports, such as its solver's time.
 * Fixed powers with no outage give the same figures under
 * different fading or shadowing too, and those are independent trials. Least powers would show any difference.
 */
export function hasIdenticalReplications({ runs, power, fading, random_links }: Replications): boolean {
  if (fading === 'independent' || random_links || !haveSameFigures(runs)) return false;
  return fading !== undefined || (!!powerModels.traitsOf(power).isLeast && !!stored(runs)[0].summary.power_mean_w);
}

function spreadOf({ percentiles_w, dearest_w }: RunRecord): PowerSpread {
  return { percentiles: percentiles_w, dearest: dearest_w };
}

const tailOfAll = memoized((runs: Replications['runs']): Tail => tailOf(stored(runs).map(spreadOf)));

/** Whether deeper fades call for more power. A plug-in is assumed to invert them, unless all runs have one peak. */
export function invertsFading({ runs, power, fading }: Replications): boolean {
  const { isLeast, spendsBudget, raisesRates } = powerModels.traitsOf(power);
  // A recording that every replication replays has no fades but those that were met.
  // At the link's top rate, a control that raises the rates sends only what that takes.
  if ((spendsBudget && !raisesRates) || fading === 'none' || fading === 'replayed') return false;
  const peaks = stored(runs).map((run) => peakOf(spreadOf(run)));
  return !!isLeast || peaks.some((peak) => Math.abs(peak - peaks[0]) > 1e-6 * peak);
}

/** Whether an entry's mean power has settled, or the mean of `part` of that power, given in W by replication. */
export function meanHasSettled(entry: Replications, part?: readonly ReplicationValue[]): boolean {
  const runs = stored(entry.runs);
  // A single run of one slot gives the power of an instant, so there is no mean to settle.
  if (!invertsFading(entry) || (runs.length === 1 && runs[0].slots <= 1) || hasIdenticalReplications(entry))
    return true;
  const limit = entry.fade_limit_w === undefined ? ASSUMED_LIMIT : (entry.fade_limit_w ?? Infinity);
  const totals = valuesIn(runs.map(({ summary }) => summary.power_mean_w));
  return hasSettled(tailOfAll(entry.runs), limit, totals, part && valuesIn(part));
}
