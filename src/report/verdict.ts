import { extent } from 'simple-statistics';
import { differenceOf, allHaveIdenticalReplications, estimateOf, gainOver, staysIn } from '../campaign/estimates.js';
import type { PointResults, Results, StrategyResults } from '../campaign/results.js';
import { counted, listed } from '../common/words.js';
import { isClear, NOT_SETTLED, type Estimate } from '../metrics/interval.js';
import { hasPercent } from '../metrics/table.js';
import { pointTitle } from '../scenario/sweep/titles.js';
import { allStrategies, commonAim, leadingMeasures, outageOrFailures, type Aim, type PlainAim } from './aim.js';
import { isClairvoyant, withoutClairvoyant } from './caveats.js';
import { coverage, DO_NOT_DIFFER, isTie, missingReasonFor, notesOn, over, rank } from './coverage.js';
import { asTabled, type EntryVariant } from './sweep-views.js';
import {
  DELAY,
  FIFTH_PERCENTILE,
  inFittingUnit,
  LOSS,
  MEDIAN_POWER,
  nounOf,
  number,
  PERCEIVED,
  PERCEIVED_P5,
  PERCENT,
  plusMinus,
  powerMeasure,
  THROUGHPUT,
  type Measure,
} from './wording.js';

function negated({ mean, low, high, ...rest }: Estimate): Estimate {
  const minus = (value: number | null): number | null => (value === null ? null : -value);
  return { ...rest, mean: minus(mean), low: minus(high), high: minus(low) };
}

/** A sentence such as "That is 1.20 ± 0.31 dB less than greedy, the next best, and the difference is clear." */
function leadOver(best: StrategyResults, next: StrategyResults, measure: Measure): string {
  const [difference, gain] = [differenceOf(best, next, measure.metric), gainOver(best, next, measure.metric)];
  const isLess = difference.mean! < 0;
  const sized = (estimate: Estimate): Estimate => (isLess ? negated(estimate) : estimate);
  const percent = hasPercent(measure.metric) && gain.mean !== null ? `, or ${plusMinus(sized(gain), PERCENT)} %,` : '';
  const size = `${plusMinus(sized(difference), measure)} ${measure.differenceUnit}${percent}`;
  const doubt = difference.high === null ? 'one replication cannot rule out chance' : 'the difference may be chance';
  const certainty = isClear(difference) ? 'and the difference is clear' : `but ${doubt}`;
  return `That is ${size} ${isLess ? 'less' : 'more'} than ${next.label}, the next best, ${certainty}.`;
}

const NO_COMMON_AIM = 'the strategies do not hold the same thing fixed (power or rates), so no one figure ranks them';

/** What strategies with this aim are ranked by, each with the measure that is quoted beside it. */
function contests(aim: Aim, power: Measure, outage: Measure): [Measure, Measure][] {
  if (aim.startsWith('delay and '))
    return [
      ...contests('delay', power, outage),
      contests(aim.slice('delay and '.length) as PlainAim, power, outage)[0],
    ];
  // The least delay can come from losing the slow packets, so the loss is quoted beside it.
  if (aim === 'delay')
    return [
      [PERCEIVED, power],
      [DELAY, LOSS],
      [PERCEIVED_P5, PERCEIVED],
    ];
  if (aim === 'outage') return [[outage, THROUGHPUT]];
  // The most throughput can come from starving the weak users, so the fifth percentile is ranked too.
  if (aim === 'throughput')
    return [
      [THROUGHPUT, outage],
      [FIFTH_PERCENTILE, THROUGHPUT],
    ];
  return [
    [power, outage],
    [outage, power],
  ];
}

/** The best value of a measure in words, such as "the least power". */
function superlative(measure: Measure): string {
  return `the ${measure.moreIsBetter ? 'most' : 'least'} ${nounOf(measure)}`;
}

/** An estimate with its unit. Any mark that the figure has not settled goes after the unit. */
function withUnit(estimate: Estimate, measure: Measure): string {
  const [, value, mark = ''] = new RegExp(`^(.*?)( \\(${NOT_SETTLED}\\))?$`).exec(plusMinus(estimate, measure))!;
  return `${value} ${measure.unit}${mark}`;
}

/** A strategy's figure in words, such as "outage 1.20 ± 0.31 %", with the runs that it rests on if not all. */
function figureOf(strategy: StrategyResults, measure: Measure): string {
  const [estimate, title] = [estimateOf(strategy, measure.metric), measure.title.toLowerCase()];
  const figure = estimate.mean === null ? `no ${title}` : `${title} ${withUnit(estimate, measure)}`;
  return figure + over([strategy], measure.metric);
}

function leader(point: PointResults, measure: Measure, beside: Measure, whom: string = 'strategies'): string {
  const { order, entrants, reasons, obstacle } = rank(point, measure);
  const noun = nounOf(measure);
  if (entrants.length === 0)
    return `No strategy has a figure for ${noun}. ${notesOn(point.strategies, missingReasonFor(measure.metric)).join(' ')}`;
  if (obstacle) return `No ranking by ${noun}: ${obstacle}.`;
  const common = coverage(reasons);
  if (order.length === 0) {
    const why = reasons.every(Boolean) ? '' : ', and the order changes with the runs that are counted';
    return `No ranking by ${noun}: the strategies have ${common} in common${why}.`;
  }
  const [best, ...rest] = order;
  const absent = notesOn(
    point.strategies.filter((strategy) => !entrants.includes(strategy)),
    missingReasonFor(measure.metric),
  );
  const unranked = absent.map((note) => ` Not ranked: ${note}`).join('');
  const basis = common ? `, over the common ${common}` : '';
  const value = `${measure === MEDIAN_POWER ? 'a median of ' : ''}${plusMinus(estimateOf(best, measure.metric), measure)} ${measure.unit}`;
  const tied = rest.filter((other) => isTie(differenceOf(best, other, measure.metric), measure));
  const next = rest.find((other) => !tied.includes(other));
  if (!next && tied.length > 0)
    return `All ${unranked && 'ranked '}${whom} have the same ${noun}${basis}: ${value}.${unranked}`;
  const who = `${listed([best, ...tied].map(({ label }) => label))} ${tied.length > 0 ? 'have' : 'has'}`;
  const lead = next ? ` ${leadOver(best, next, measure)}` : '';
  // The figure beside it is over all the winner's runs, since those left out at 0 W have the most outage.
  const whole = entrants.find(({ label }) => label === best.label)!;
  const all = common && !over([whole], beside.metric) ? ' over all runs' : '';
  const other = tied.length > 0 ? '' : `, with ${figureOf(whole, beside)}${all}`;
  return `${who} ${superlative(measure)}${basis}: ${value}${other}.${lead}${unranked}`;
}

function fitted(measures: Measure[], point: PointResults): Measure[] {
  return measures.map((measure) => inFittingUnit(measure, [point]));
}

function leadingFigures(strategy: StrategyResults, measures: Measure[]): string {
  return `${strategy.label} has ${listed(measures.map((measure) => figureOf(strategy, measure)))}.`;
}

function hasUsers({ runs }: StrategyResults): boolean {
  return runs.some((run) => run && staysIn(run) > 0);
}

/** The answer at one sweep point, in a sentence or two. A clairvoyant entry is quoted, but not ranked. */
function pointVerdict(point: PointResults, power: Measure): string[] {
  const yardsticks = point.strategies
    .filter((strategy) => isClairvoyant(strategy) && hasUsers(strategy))
    .map((strategy) => `The yardstick ${leadingFigures(strategy, fitted(leadingMeasures([strategy], power), point))}`);
  if (yardsticks.length === 0 && point.strategies.every(isClairvoyant)) return ranked(point, power);
  const contenders = withoutClairvoyant(point);
  const isAlone = yardsticks.length > 0 && !contenders.strategies.some(({ runs }) => runs.some(Boolean));
  return [...(isAlone ? [] : ranked(contenders, power)), ...yardsticks];
}

function ranked(point: PointResults, power: Measure): string[] {
  const stored = point.strategies.filter(({ runs }) => runs.some(Boolean));
  if (stored.length === 0) return ['No run has finished.'];
  if (!stored.some(hasUsers)) return ['The cell had no users, so it used no power and had no outage.'];
  const aim = commonAim(point);
  if (aim && stored.length > 1 && !allHaveIdenticalReplications(stored))
    return contests(aim, power, outageOrFailures(stored))
      .map((pair) => fitted(pair, point))
      .map(([measure, beside]) =>
        leader(
          atBest(point, measure),
          measure,
          beside,
          tunedIn([point]).size > 0 ? 'strategies, at their best settings,' : undefined,
        ),
      );
  const lines = stored.map((strategy) =>
    leadingFigures(strategy, fitted(leadingMeasures(point.strategies, power), point)),
  );
  return stored.length > 1 ? [`There is no winner: ${aim ? DO_NOT_DIFFER : NO_COMMON_AIM}.`, ...lines] : lines;
}

/** A strategy's leads in words, such as "by 0.20 to 1.30 dB over the next best; the lead is clear at 2 of them". */
function margins(leads: Estimate[], measure: Measure): string {
  const sizes = leads.map(({ mean }) => Math.abs(mean!) * measure.scale);
  const range = [...new Set(extent(sizes).map((size) => number(size)))].join(' to ');
  const clear = leads.filter(isClear).length;
  const certainty =
    clear === 0 ? 'may be chance' : clear === leads.length ? 'is clear' : `is clear at ${clear} of them`;
  return `by ${range} ${measure.differenceUnit} over the next best; the lead ${certainty}`;
}

/** Who leads at how many points of a sweep, by how much, and how clearly. */
function tally(points: PointResults[], measure: Measure, which: string): string {
  const wins = new Map<string, Estimate[]>();
  const rankings = points.map((point) => ({ point, ...rank(point, measure) }));
  const made = rankings.filter(({ order }) => order.length > 1);
  for (const [best, next] of made.map(({ order }) => order)) {
    const lead = differenceOf(best, next, measure.metric);
    if (isTie(lead, measure)) continue;
    if (!wins.has(best.label)) wins.set(best.label, []);
    wins.get(best.label)!.push(lead);
  }
  const leaders = [...wins]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(
      ([label, leads]) =>
        `${label} has ${superlative(measure)} at ${leads.length} of the ${points.length} sweep points${which}${measure === MEDIAN_POWER ? ', going by the median' : ''}, ${margins(leads, measure)}.`,
    );
  const partial = made.filter(({ reasons }) => reasons.some(Boolean));
  const short = made.filter(({ point, order }) => order.length < point.strategies.length).length;
  const obstacles = rankings.flatMap(({ obstacle }) => obstacle ?? []);
  const unmade = points.length - made.length - obstacles.length;
  return [
    leaders.length > 0
      ? leaders.join(' ')
      : obstacles.length < points.length && `At no point${which} does one strategy alone have ${superlative(measure)}.`,
    partial.length > 0 &&
      `At ${counted(partial.length, 'point')} the ranking rests on common runs only, in all ${coverage(partial.flatMap(({ reasons }) => reasons))}.`,
    short > 0 && `At ${counted(short, 'point')} it leaves out a strategy that has no figure.`,
    ...[...new Set(obstacles)].map(
      (obstacle) =>
        `No ranking by ${nounOf(measure)} at ${counted(obstacles.filter((other) => other === obstacle).length, 'point')}: ${obstacle}.`,
    ),
    unmade > 0 && `At ${counted(unmade, 'point')} too few runs are common to rank the strategies.`,
  ]
    .filter(Boolean)
    .join(' ');
}

const MOST_TUNINGS = 8;
const PICKED = 'A best setting is picked on these same runs, which flatters it a little; confirm it with another seed.';

/** A point's strategies grouped by entry. A tuned entry has a variant for each setting, and any other has one. */
function entriesOf({ strategies }: PointResults): EntryVariant[][] {
  const entryOf = (strategy: StrategyResults): string => (strategy as Partial<EntryVariant>).entry ?? strategy.label;
  return [...new Set(strategies.map(entryOf))].map(
    (entry) => strategies.filter((one) => entryOf(one) === entry) as EntryVariant[],
  );
}

/** The point with each tuned entry at its best setting for this measure. `labelOf` may give that another label. */
function atBest(
  point: PointResults,
  measure: Measure,
  labelOf = ({ label }: EntryVariant): string => label,
): PointResults {
  const strategies = entriesOf(point).flatMap((settings) => {
    const best = settings.length > 1 ? rank({ ...point, strategies: settings }, measure).order.at(0) : settings[0];
    const whole = settings.find(({ label }) => label === best?.label);
    return whole ? { ...whole, label: labelOf(whole) } : settings;
  });
  return { ...point, strategies };
}

/** The entries that have several settings at any of these points. */
function tunedIn(points: PointResults[]): Set<string> {
  return new Set(points.flatMap(entriesOf).flatMap((settings) => (settings.length > 1 ? settings[0].entry : [])));
}

/** Which setting is best, for each tuned entry of a point. */
function bestSettings(point: PointResults, power: Measure, where: string): string[] {
  return entriesOf(point).flatMap((settings) => {
    const own = { ...point, strategies: settings.map((variant) => ({ ...variant, label: variant.setting })) };
    const aim = commonAim(own);
    if (settings.length < 2 || !aim || !settings.some(hasUsers)) return [];
    const lead = `${where ? `At ${where}, of` : 'Of'} the ${settings.length} settings of ${settings[0].entry}`;
    return contests(aim, power, outageOrFailures(settings))
      .map((pair) => fitted(pair, own))
      .map(([measure, beside]) => `${lead}: ${leader(own, measure, beside, 'settings')}`);
  });
}

/** A sentence on an assumption that a reader may not expect: that channel reports are exact and instant. */
function premises({ points }: Results): string[] {
  const entries = points.flatMap(({ strategies }) => strategies);
  const exact = entries.filter(({ exact_reports }) => exact_reports);
  if (exact.length === 0) return [];
  const labels = [...new Set(exact.map(({ label }) => label))];
  const isEverywhere = entries.every(({ label, exact_reports }) => exact_reports || !labels.includes(label));
  const where = exact.length === entries.length ? '' : isEverywhere ? ` for ${listed(labels)}` : ' at some points';
  return [
    `Channel reports are exact and instant${where}, so no signal fails through a stale report, however fast the users move; radio.csi.delay makes reports age.`,
  ];
}

/** The answer of a whole campaign. An entry whose options are swept competes with its best setting. */
export function verdict(stored: Results): string[] {
  return [...answer(asTabled(stored)), ...premises(stored)];
}

function answer(results: Results): string[] {
  const { manifest, points } = results;
  const tunings = points.flatMap((point) =>
    bestSettings(point, powerMeasure(results), pointTitle(manifest, point.values)),
  );
  if (tunings.length === 0) return ranking(results);
  return [
    ...tunings.slice(0, MOST_TUNINGS),
    ...(tunings.length > MOST_TUNINGS ? ['The table has the settings at the other points.'] : []),
    ...(points.some((point) => entriesOf(point).length > 1) ? ranking(results) : []),
    ...(points.every(({ strategies }) => allHaveIdenticalReplications(strategies)) ? [] : [PICKED]),
  ];
}

function ranking(results: Results): string[] {
  const power = powerMeasure(results);
  if (results.points.length === 1) return pointVerdict(results.points[0], power);
  if (results.points.every(({ strategies }) => strategies.length === 1))
    return [`One strategy at each of ${results.points.length} points, so there is no ranking.`];
  const contested = results.points.map(withoutClairvoyant).filter(({ strategies }) => strategies.length > 1);
  const tuned = tunedIn(contested);
  // A tuned entry's best setting may differ from point to point, so one label gathers all its wins.
  const overAllPoints = ({ label, entry = label }: Partial<EntryVariant> & StrategyResults): string =>
    tuned.has(entry) ? `${entry} at its best setting` : entry;
  const tallies = [...new Set(contested.map(commonAim))].flatMap((aim) => {
    const points = contested.filter((point) => commonAim(point) === aim);
    if (!aim)
      return [`There is no winner at ${points.length} of the ${results.points.length} sweep points: ${NO_COMMON_AIM}.`];
    const which = points.length < contested.length ? ` judged by ${aim}` : '';
    return contests(aim, power, outageOrFailures(allStrategies({ points }))).map(([measure]) =>
      tally(
        points.map((point) => atBest(point, measure, overAllPoints)),
        inFittingUnit(measure, points),
        which,
      ),
    );
  });
  const lone = results.points.length - contested.length;
  if (lone === 0) return tallies;
  return [
    ...tallies,
    `No ranking at ${lone} of the ${results.points.length} sweep points: fewer than two strategies compete.`,
  ];
}
