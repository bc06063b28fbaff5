import { extent } from 'simple-statistics';
import {
  differenceOf,
  estimateOf,
  type PointResults,
  type Results,
  type StrategyResults,
} from '../campaign/results.js';
import { isClear, type Estimate } from '../metrics/interval.js';
import { number, OUTAGE, plusMinus, powerMeasure, type Measure } from './wording.js';

/** The strategies that have a value, least first. */
function ranking({ strategies }: PointResults, { metric }: Measure): StrategyResults[] {
  const means = new Map(strategies.map((strategy) => [strategy, estimateOf(strategy, metric).mean]));
  return strategies.filter((strategy) => means.get(strategy) !== null).sort((a, b) => means.get(a)! - means.get(b)!);
}

function isTie({ mean, high }: Estimate): boolean {
  return mean !== null && Math.abs(mean) < 1e-12 && (high ?? 0) < 1e-12;
}

/** Such as "1.20 ± 0.31 dB less (clear)". */
function amount(difference: Estimate, measure: Measure): string {
  const { mean, high } = difference;
  if (mean === null) return 'not comparable';
  if (isTie(difference)) return 'the same';
  const size = plusMinus(
    { ...difference, mean: Math.abs(mean), high: high === null ? null : Math.abs(mean) + high - mean },
    measure,
  );
  const certainty = high === null ? 'one replication, so not clear' : isClear(difference) ? 'clear' : 'not clear';
  return `${size} ${measure.differenceUnit} ${mean < 0 ? 'less' : 'more'} (${certainty})`;
}

/** How a strategy differs from the first. Power always comes with outage, since dropping users saves power. */
export function versusBaseline(strategy: StrategyResults, point: PointResults, power: Measure): string {
  const [baseline] = point.strategies;
  const [inPower, inOutage] = [power, OUTAGE].map((measure) =>
    amount(differenceOf(strategy, baseline, measure.metric), measure),
  );
  return `${strategy.label} against ${baseline.label}: power ${inPower}; outage ${inOutage}`;
}

function leader(point: PointResults, measure: Measure, beside: Measure): string {
  const value = (strategy: StrategyResults, of: Measure): string => {
    const estimate = estimateOf(strategy, of.metric);
    return estimate.mean === null ? 'none' : `${plusMinus(estimate, of)} ${of.unit}`;
  };
  const [best, ...rest] = ranking(point, measure) as [StrategyResults?, ...StrategyResults[]];
  const noun = measure === OUTAGE ? 'outage' : 'power';
  if (!best) return 'No strategy sent any power.';
  const tied = rest.filter((other) => isTie(differenceOf(best, other, measure.metric)));
  const next = rest.find((other) => !tied.includes(other));
  if (!next && tied.length > 0) return `All strategies had the same ${noun}: ${value(best, measure)}.`;
  const who = [best, ...tied].map(({ label }) => label).join(' and ');
  const lead = next
    ? ` Against ${next.label}, the next, that is ${amount(differenceOf(best, next, measure.metric), measure)}.`
    : '';
  const other = tied.length > 0 ? '' : `, with ${beside.title.toLowerCase()} ${value(best, beside)}`;
  return `Least ${noun}: ${who}, at ${value(best, measure)}${other}.${lead}`;
}

/** The answer at one sweep point, in a sentence or two. */
export function pointVerdict(point: PointResults, power: Measure): string[] {
  const stored = point.strategies.filter(({ runs }) => runs.some(Boolean));
  if (stored.length === 0) return ['No run has finished.'];
  if (ranking(point, OUTAGE).length === 0) return ['The cell had no users, so it used no power and had no outage.'];
  if (stored.length > 1) return [leader(point, power, OUTAGE), leader(point, OUTAGE, power)];
  const [only] = stored;
  const [inPower, inOutage] = [power, OUTAGE].map((measure) => plusMinus(estimateOf(only, measure.metric), measure));
  return [
    `${only.label}: ${power.title.toLowerCase()} ${inPower === '-' ? 'none' : `${inPower} dBm`}, with outage ${inOutage} %.`,
  ];
}

/** Such as "by 0.20 to 1.30 dB over the next (clear at 2 of them)". */
function margins(leads: Estimate[], measure: Measure): string {
  const sizes = leads.map(({ mean }) => Math.abs(mean!) * measure.scale);
  const range = [...new Set(extent(sizes).map(number))].join(' to ');
  const clear = leads.filter(isClear).length;
  const certainty = clear === 0 ? 'not clear' : clear === leads.length ? 'clear' : `clear at ${clear} of them`;
  return `by ${range} ${measure.differenceUnit} over the next (${certainty})`;
}

/** Who leads at how many points of a sweep, by how much, and how clearly. */
function tally({ points }: Results, measure: Measure): string {
  const wins = new Map<string, Estimate[]>();
  for (const [best, next] of points.map((point) => ranking(point, measure)).filter(({ length }) => length > 1)) {
    const lead = differenceOf(best, next, measure.metric);
    if (lead.mean === null || isTie(lead)) continue;
    if (!wins.has(best.label)) wins.set(best.label, []);
    wins.get(best.label)!.push(lead);
  }
  const noun = measure === OUTAGE ? 'outage' : 'power';
  const leaders = [...wins]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(
      ([label, leads]) =>
        `${label} at ${leads.length} of the ${points.length} sweep points, ${margins(leads, measure)}`,
    );
  return leaders.length > 0
    ? `Least ${noun}: ${leaders.join('; ')}.`
    : `At no point did one strategy have the least ${noun}.`;
}

/** The answer of a whole campaign. */
export function verdict(results: Results): string[] {
  const power = powerMeasure(results);
  if (results.points.length === 1) return pointVerdict(results.points[0], power);
  if (results.points.every(({ strategies }) => strategies.length === 1))
    return [`One strategy at each of ${results.points.length} points, so there is no ranking.`];
  return [tally(results, power), tally(results, OUTAGE)];
}

/** What the intervals mean, and whether runs are missing. */
export function caveats({ points, stored, planned }: Results): string[] {
  const several = points.some(({ replications }) => replications > 1);
  return [
    ...(stored < planned
      ? [`Incomplete: ${stored} of ${planned} runs are stored, and the figures cover only those.`]
      : []),
    several
      ? '± is half a 95% Student-t interval over replications. A difference is paired, and clear if its interval leaves out 0.'
      : 'One replication gives no interval; ask for more with --replications.',
  ];
}
