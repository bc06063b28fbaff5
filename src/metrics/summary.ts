import { forkJoin, map, type Observable } from 'rxjs';
import { wattsToDbm } from '../common/decibels.js';
import type { SlotRecord } from '../simulation/records.js';
import type { Timing } from '../simulation/settings.js';
import type { Streams } from '../simulation/streams.js';
import { eventCounts, fairness, meanOf, moveCount, outageShares, powerStatistics } from './operators.js';

/** The figures of a run, in the order of the columns of runs.csv. */
export const METRICS = [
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

/** One run's row of runs.csv. What has no value, such as 0 W in dBm, is null. */
export type Summary = Readonly<Record<(typeof METRICS)[number], number | null>>;

export function summarize(
  { events$, epochs$, slots$, users$ }: Streams,
  { duration, warmup }: Timing,
): Observable<Summary> {
  return forkJoin({
    users: slots$.pipe(meanOf((slot: SlotRecord) => slot.users)),
    counts: events$.pipe(eventCounts()),
    power: slots$.pipe(powerStatistics()),
    outage: slots$.pipe(outageShares()),
    throughput: slots$.pipe(meanOf((slot: SlotRecord) => slot.throughput)),
    jain: users$.pipe(fairness()),
    moves: epochs$.pipe(moveCount()),
  }).pipe(
    map(({ users, counts, power, outage, throughput, jain, moves }) => ({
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
      moves_per_s: moves / (duration - warmup),
    })),
  );
}
