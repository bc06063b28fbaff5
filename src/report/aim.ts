import { storedRuns, type PointResults, type Results, type RunMetric } from '../campaign/results.js';
import type { Sending } from '../campaign/store/manifest.js';
import { powerModels } from '../station/power/models.js';
import { adapts } from '../station/rates.js';
import { roleOf } from '../station/role.js';
import { ownMeasures } from './measures.js';
import {
  samplingOf,
  secondaryPowerMeasures,
  causesIn,
  DELAY,
  DELAY_P95,
  ENERGY_EFFICIENCY,
  FAILURES,
  FAIRNESS,
  FIFTH_PERCENTILE,
  GAP,
  HANDOVER_FAILURES,
  HANDOVERS,
  OVER_THERMAL,
  INTERRUPTED,
  LOSS,
  MEDIAN_POWER,
  MOVES,
  OUTAGE,
  PERCEIVED,
  PERCEIVED_P5,
  PING_PONG,
  powerMeasure,
  SCHEDULED,
  SPECTRAL_EFFICIENCY,
  THROUGHPUT,
  UTILISATION,
  type Measure,
} from './wording.js';

const PLAIN_AIMS = ['throughput', 'power', 'outage'] as const;

/** The quantity that an entry leaves free, and so is judged by, where users always have data (full buffer). */
export type PlainAim = (typeof PLAIN_AIMS)[number];

export type Aim = PlainAim | 'delay' | `delay and ${PlainAim}`;

/** The entries' aims other than delay. If all users have packets, traffic sets the throughput, so only power counts. */
function plainAimsOf(strategies: readonly Sending[]): PlainAim[] {
  return PLAIN_AIMS.filter((aim) =>
    strategies.some((sending) => aimWithoutPackets(sending) === aim && (aim === 'power' || sending.packets !== 'all')),
  );
}

function aimOf(sending: Sending): Aim {
  const plain = plainAimsOf([sending]).at(0);
  return sending.packets ? (plain ? `delay and ${plain}` : 'delay') : plain!;
}

function aimWithoutPackets({ power, rates, serves_all_or_nobody }: Sending): PlainAim {
  const { isLeast, spendsBudget } = powerModels.traitsOf(power);
  // An overloaded slot then counts as 0 W, so ranking by power would reward the entry that is silent most often.
  if (isLeast) return serves_all_or_nobody ? 'outage' : 'power';
  if (adapts(rates)) return 'throughput';
  // A strategy or a plug-in that sets the powers may well try to save them.
  return spendsBudget ? 'outage' : 'power';
}

/** Whether changes of channel mean anything for some entry. A scheduler changes them in every slot. */
export function someHoldGroups(strategies: readonly Sending[]): boolean {
  return strategies.some((entry) => roleOf(entry).holdsGroups);
}

/** Whether an entry is one of a study of ordered users, whose groups last and split a power that is given. */
export function ordersUsers(entry: Sending): boolean {
  return roleOf(entry).holdsGroups && !powerModels.traitsOf(entry.power).isLeast;
}

export function aimsOf(strategies: readonly Sending[]): Aim[] {
  return [...new Set(strategies.map(aimOf))];
}

/** The aim that all of a point's strategies share, if they do. Only then can one of them be called the best. */
export function commonAim({ strategies }: PointResults): Aim | undefined {
  const aims = aimsOf(strategies);
  return aims.length === 1 ? aims[0] : undefined;
}

/** Where nobody has a QoS rate there is no outage, and the signals that fail take its place. */
export function outageOrFailures(strategies: readonly Sending[]): typeof OUTAGE | typeof FAILURES {
  return strategies.every(({ no_demand, rates }) => no_demand && adapts(rates)) ? FAILURES : OUTAGE;
}

/** The measures to compare by, foremost first. Without packets they include outage, which can buy the other figures. */
export function leadingMeasures(strategies: readonly Sending[], power: Measure): Measure[] {
  const aims = plainAimsOf(strategies.filter(({ packets }) => packets !== 'all'));
  const outage = outageOrFailures(strategies);
  const withoutPackets =
    aims.length > 1
      ? [...(aims.includes('throughput') ? [THROUGHPUT] : []), power, outage]
      : aims.flatMap(
          (aim) => ({ throughput: [THROUGHPUT, outage], power: [power, outage], outage: [outage, THROUGHPUT] })[aim],
        );
  return [
    ...new Set([
      ...(strategies.some(({ packets }) => packets) ? [PERCEIVED, DELAY, LOSS] : []),
      ...(aimsOf(strategies).includes('delay and power') ? [power] : []),
      ...withoutPackets,
    ]),
  ];
}

export function packetMeasures(strategies: readonly Sending[]): Measure[] {
  return strategies.some(({ packets }) => packets)
    ? [PERCEIVED_P5, DELAY_P95, UTILISATION, THROUGHPUT, outageOrFailures(strategies)]
    : [];
}

/** The measures of throughput, which add to outage only where rates are adaptive and some users always have data. */
export function rateMeasures(strategies: readonly Sending[]): Measure[] {
  const isAdaptive = strategies.some(({ rates, packets }) => adapts(rates) && packets !== 'all');
  return isAdaptive ? [THROUGHPUT, SPECTRAL_EFFICIENCY, ENERGY_EFFICIENCY, FIFTH_PERCENTILE, FAIRNESS] : [];
}

export function allStrategies({ points }: Pick<Results, 'points'>): Sending[] {
  return points.flatMap(({ strategies }) => strategies);
}

/** The causes of outage and the scheduled share, only where informative, as adaptive rates already fill the table. */
function besideAdaptiveOutage(results: Results): Measure[] {
  const runs = storedRuns(results);
  const isAlways = (metric: RunMetric, value: number): boolean =>
    runs.every((run) => (run.figures[metric] ?? value) === value);
  const causes = outageOrFailures(allStrategies(results)) === OUTAGE ? causesIn(results.points) : [];
  if (!isAlways('scheduled', 1)) return [...causes, SCHEDULED];
  return isAlways('outage', 0) ? [] : causes;
}

/** The measures of failed signals (at adaptive rates) and of pauses, where they differ from their cause of outage. */
export function linkMeasures(results: Pick<Results, 'points'>): Measure[] {
  const runs = storedRuns(results);
  const differs = (metric: RunMetric, cause: RunMetric): boolean =>
    runs.some(
      ({ figures }) => figures[metric] && Math.abs(figures[metric] - (figures[cause] ?? 0)) > 0.1 * figures[metric],
    );
  return [
    ...(allStrategies(results).some(({ rates }) => adapts(rates)) && differs('failures', 'outage_channel')
      ? [FAILURES]
      : []),
    ...(differs('interrupted', 'outage_switching') ? [INTERRUPTED] : []),
  ];
}

/** Handover failures and interference over thermal, each only if some run has a value other than 0. */
export function networkMeasures(results: Pick<Results, 'points'>): Measure[] {
  const runs = storedRuns(results);
  return [HANDOVER_FAILURES, OVER_THERMAL].filter(({ metric }) =>
    runs.some(({ figures }) => figures[metric as RunMetric]),
  );
}

/** The measures of the main table, in the terminal and on the page. */
export function mainMeasures(results: Results): Measure[] {
  const [strategies, power] = [allStrategies(results), powerMeasure(results)];
  const rates = rateMeasures(strategies);
  const outage = outageOrFailures(strategies);
  const outages = [outage, ...(rates.length > 0 ? besideAdaptiveOutage(results) : causesIn(results.points))];
  const measures = new Set([
    ...leadingMeasures(strategies, power).flatMap((measure) => (measure === outage ? outages : [measure])),
    ...packetMeasures(strategies),
    ...linkMeasures(results),
    ...rates,
    power,
    ...(results.points.some((point) => samplingOf(point).isSeries) && someHoldGroups(strategies) ? [MOVES] : []),
    ...(storedRuns(results).some(({ figures }) => figures.handovers_per_s) ? [HANDOVERS, PING_PONG] : []),
    ...networkMeasures(results),
    ...(results.metrics.includes('gap_db') ? [GAP] : []),
    ...ownMeasures(results),
  ]);
  // A budget that is always spent needs no second figure.
  const hasBoth = power === MEDIAN_POWER || strategies.some((one) => !powerModels.traitsOf(one.power).spendsBudget);
  return [...measures].flatMap((measure) =>
    measure === power && hasBoth ? [power, ...secondaryPowerMeasures(power)] : [measure],
  );
}
