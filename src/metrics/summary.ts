import { forkJoin, map, type Observable } from 'rxjs';
import { wattsToDbm } from '../common/decibels.js';
import type { SlotRecord, Streams } from '../network/records.js';
import type { RunSettings } from '../simulation/settings.js';
import { eventCounts, fairness, meanOf, moveCount, outageShares, powerStatistics, ratio } from './operators.js';
import { userThroughputs } from './throughput.js';

export const FORMAT_1_METRICS = [
  'users_mean',
  'arrivals',
  'departures',
  'qos_changes',
  'power_mean_w',
  'power_mean_dbm',
  'power_median_dbm',
  'power_p95_dbm',
  'energy_j',
  'outage',
  'outage_unassigned',
  'outage_budget',
  'outage_channel',
  'throughput_bps',
  'fairness',
  'moves_per_s',
] as const;

export const LATER_METRICS = [
  'spectral_efficiency',
  'energy_efficiency_bpj',
  'throughput_p5_bps',
  'throughput_fairness',
  'scheduled',
] as const;

/** The figures of a run, in the order of the columns of runs.csv. */
export const METRICS = [...FORMAT_1_METRICS, ...LATER_METRICS] as const;

/** The fifth percentile over the users of all replications together. No one run has a value of it. */
export const POOLED_P5 = 'throughput_p5_pooled_bps';

/** One run's row of runs.csv. What has no value, such as 0 W in dBm, is null. */
export type Summary = Readonly<Record<(typeof METRICS)[number], number | null>>;

export function summarize(
  { events$, epochs$, slots$, users$ }: Streams,
  { time, cell }: Pick<RunSettings, 'time' | 'cell'>,
): Observable<Summary> {
  return forkJoin({
    users: slots$.pipe(meanOf((slot: SlotRecord) => slot.users)),
    scheduled: slots$.pipe(meanOf((slot: SlotRecord) => slot.scheduled ?? 0)),
    counts: events$.pipe(eventCounts()),
    power: slots$.pipe(powerStatistics()),
    outage: slots$.pipe(outageShares()),
    throughput: slots$.pipe(meanOf((slot: SlotRecord) => slot.throughput)),
    jain: users$.pipe(fairness()),
    byUser: users$.pipe(userThroughputs(time.slot, [0.05])),
    moves: epochs$.pipe(moveCount()),
  }).pipe(
    map(({ users, scheduled, counts, power, outage, throughput, jain, byUser, moves }) => ({
      users_mean: users,
      arrivals: counts.arrivals,
      departures: counts.departures,
      qos_changes: counts.qosChanges,
      power_mean_w: power.mean,
      power_mean_dbm: wattsToDbm(power.mean),
      power_median_dbm: wattsToDbm(power.median),
      power_p95_dbm: wattsToDbm(power.p95),
      energy_j: power.energy,
      outage: outage.total,
      outage_unassigned: outage.unassigned,
      outage_budget: outage.budget,
      outage_channel: outage.channel,
      throughput_bps: throughput,
      fairness: jain,
      moves_per_s: moves / (time.duration - time.warmup),
      spectral_efficiency: throughput === null ? null : throughput / (cell.channels * cell.channel_bandwidth),
      energy_efficiency_bpj: throughput === null ? null : ratio(throughput, power.mean + cell.circuit_power),
      throughput_p5_bps: byUser.quantiles[0] ?? null,
      throughput_fairness: byUser.fairness,
      scheduled: ratio(scheduled ?? 0, users ?? 0),
    })),
  );
}
