import { forkJoin, map, merge, reduce, share, type Observable } from 'rxjs';
import { toDb, wattsToDbm } from '../common/decibels.js';
import type { Broadcast, SlotRecord } from '../network/records.js';
import type { RunSettings } from '../simulation/settings.js';
import { countedTime } from '../simulation/timetable.js';
import { cellCount } from '../world/network.js';
import { someTraffic } from '../world/traffic.js';
import { userThroughputs, type PopulationTotals, type UserThroughputs } from './breakdowns.js';
import {
  countedSlots,
  eventCounts,
  fairness,
  handoverCounts,
  meanOf,
  outageShares,
  powerDistribution,
  ratio,
  sharesOf,
  type EventCounts,
  type HandoverCounts,
  type OutageShares,
  type PowerDistribution,
} from './operators.js';
import { ownMeans, type OwnFigures, type OwnMetric } from './own.js';
import { packetTallies, type PacketFigures, type PacketTallies } from './packets.js';

/** What a figure may need to know of its run, besides the streams. */
type FoldFacts = Pick<RunSettings, 'cell' | 'network' | 'users'> & Parameters<typeof countedTime>[0];

/** Boils a run's streams down to one value, which comes when the run ends. */
type Fold<T> = (run: Folds) => Observable<T>;

/** The folds of one run. However many figures rest on one, it is worked out once. */
export class Folds {
  private readonly started: Map<Fold<unknown>, Observable<unknown>> = new Map();

  constructor(
    readonly streams: Broadcast,
    readonly facts: FoldFacts,
  ) {}

  once<T>(fold: Fold<T>): Observable<T> {
    if (!this.started.has(fold)) this.started.set(fold, fold(this).pipe(share()));
    return this.started.get(fold) as Observable<T>;
  }
}

function from<T>(fold: Fold<T>, formula: (value: T, facts: FoldFacts) => number | null): Fold<number | null> {
  return (run) => run.once(fold).pipe(map((value) => formula(value, run.facts)));
}

export const POWER: Fold<PowerDistribution> = ({ streams }) => streams.slots$.pipe(powerDistribution());
export const BY_USER: Fold<UserThroughputs> = ({ streams, facts }) =>
  streams.users$.pipe(userThroughputs(facts.time.slot));
export const PACKETS: Fold<PacketTallies> = ({ streams, facts }) =>
  merge(streams.packets$, streams.users$).pipe(
    packetTallies(facts.users.filter((users) => someTraffic([users], 'hasPackets')).map(({ name }) => name)),
  );
const EVENTS: Fold<EventCounts> = ({ streams }) => streams.events$.pipe(eventCounts());
const OUTAGE: Fold<OutageShares> = ({ streams }) => streams.slots$.pipe(outageShares());
const MOVES = overStays('moves');
const HANDOVERS: Fold<HandoverCounts> = ({ streams }) => streams.events$.pipe(handoverCounts());
const INTERFERENCE: Fold<number> = ({ streams }) =>
  streams.cells$.pipe(reduce((sum, cell) => sum + (cell.interferenceOverNoise ?? 0), 0));
const USERS = overSlots((slot) => slot.users);
const SCHEDULED = overSlots((slot) => slot.scheduled);
const CHANNELS_USED = overSlots((slot) => slot.channelsUsed);
const DECODED = overSlots((slot) => slot.throughput);
const [SIGNALS, FAILURES, PAUSED, USER_SLOTS] = (['signals', 'failures', 'paused', 'slots'] as const).map(overStays);
/** The throughput without the decoded parts of lost packets, which are known only when a stay ends. */
const THROUGHPUT = from(
  both(DECODED, both(overStays('bits'), overStays('decodedBits'))),
  ([bps, [kept, decoded]]) => bps && bps * (ratio(kept, decoded) ?? 1),
);

function overStays(key: 'moves' | 'signals' | 'failures' | 'paused' | 'slots' | 'bits' | 'decodedBits'): Fold<number> {
  return ({ streams }) => streams.users$.pipe(reduce((sum, user) => sum + user[key], 0));
}

function overSlots(figure: (slot: SlotRecord) => number): Fold<number | null> {
  return ({ streams }) => streams.slots$.pipe(meanOf(figure));
}

function perSecondInNetwork(count: number, run: FoldFacts): number | null {
  const seconds = countedTime(run);
  return run.network && seconds !== null ? count / seconds : null;
}

function both<A, B>(first: Fold<A>, second: Fold<B>): Fold<[A, B]> {
  return (run) => forkJoin([run.once(first), run.once(second)]);
}

/** How much a run covers after its warm-up. */
export interface RunSize {
  slots: number;
  recorded_s: number;
  /** More than `recorded_s` where the warm-up ends within a slot. Format 1 lacks it. */
  after_warmup_s?: number;
}

interface MetricRow {
  /** What a sentence calls the metric. Default: its name, in words. */
  noun?: string;
  unit?: string;
  /** A share lies between 0 and 1, and has intervals to match. An outage is a share that is read on a log scale. */
  kind?: 'share' | 'outage';
  /** Whether a stay that is idle throughout is left out of the metric. */
  skipsIdle?: boolean;
  ofHandovers?: boolean;
  /** Whether the metric has a value only where there are packets. */
  ofPackets?: boolean;
  /** The metric's value in one run, or null, as for 0 W in dBm. A metric without `of` needs several runs. */
  of?: Fold<number | null>;
  /** The metric's value for one population, if it has one. */
  ofPopulation?: (totals: PopulationTotals, size: RunSize) => number | null;
}

function outage(cause: keyof OutageShares): Required<Omit<MetricRow, 'unit' | 'ofHandovers' | 'ofPackets'>> {
  return {
    noun: cause === 'total' ? 'outage' : `${cause} outage`,
    kind: 'outage',
    skipsIdle: true,
    of: from(OUTAGE, (shares) => shares[cause] ?? null),
    ofPopulation: (totals) => sharesOf(totals.outages, countedSlots(totals))[cause] ?? null,
  };
}

function ofPackets(
  figure: (packets: PacketFigures) => number | null,
): Required<Pick<MetricRow, 'ofPackets' | 'of' | 'ofPopulation'>> {
  return {
    ofPackets: true,
    of: from(PACKETS, ({ all }) => (all ? figure(all.figures()) : null)),
    ofPopulation: ({ packets }) => (packets ? figure(packets) : null),
  };
}

/** Every figure, in the order of the tables' columns. A new one goes last, so that a script that counts them keeps working. */
const TABLE = {
  users_mean: {
    noun: 'the mean number of users',
    of: (run) => run.once(USERS),
    ofPopulation: (own, run) => ratio(own.slots, run.slots),
  },
  arrivals: { of: from(EVENTS, (counts) => counts.arrivals) },
  departures: { of: from(EVENTS, (counts) => counts.departures) },
  qos_changes: { of: from(EVENTS, (counts) => counts.qosChanges) },
  power_mean_w: {
    noun: 'mean power',
    unit: 'W',
    of: from(POWER, ({ mean }) => mean),
    ofPopulation: (own, run) => own.energy / run.recorded_s,
  },
  power_mean_dbm: {
    noun: 'mean power',
    unit: 'dBm',
    of: from(POWER, ({ mean }) => wattsToDbm(mean)),
    ofPopulation: (own, run) => wattsToDbm(own.energy / run.recorded_s),
  },
  power_median_dbm: { noun: 'median power', unit: 'dBm', of: from(POWER, ({ median }) => wattsToDbm(median)) },
  power_p95_dbm: { noun: 'p95 power', unit: 'dBm', of: from(POWER, ({ p95 }) => wattsToDbm(p95)) },
  energy_j: { noun: 'energy', unit: 'J', of: from(POWER, ({ energy }) => energy), ofPopulation: (own) => own.energy },
  outage: outage('total'),
  outage_unassigned: outage('unassigned'),
  outage_budget: outage('budget'),
  outage_channel: outage('channel'),
  throughput_bps: {
    noun: 'throughput',
    unit: 'bit/s',
    of: (run) => run.once(THROUGHPUT),
    ofPopulation: (own, run) => own.bits / run.recorded_s,
  },
  fairness: { kind: 'share', skipsIdle: true, of: ({ streams }) => streams.users$.pipe(fairness()) },
  moves_per_s: {
    noun: 'the rate of channel changes',
    unit: 'per s',
    of: from(MOVES, (moves, { time }) => moves / (time.duration - time.warmup)),
    ofPopulation: (own, run) => own.moves / (run.after_warmup_s ?? run.recorded_s),
  },
  /** The gap to the lower bound, which needs both a run and the yardstick's run; see gap.ts. */
  gap_db: { noun: 'the gap to the bound', unit: 'dB' },
  spectral_efficiency: {
    unit: 'bit/s/Hz',
    of: from(THROUGHPUT, (bps, run) => bps && bps / (cellCount(run) * run.cell.channels * run.cell.channel_bandwidth)),
  },
  energy_efficiency_bpj: {
    noun: 'energy efficiency',
    unit: 'bit/J',
    of: from(both(THROUGHPUT, POWER), ([bps, power], run) =>
      bps === null ? null : ratio(bps, power.mean + cellCount(run) * run.cell.circuit_power),
    ),
  },
  throughput_p5_bps: {
    noun: 'p5 throughput within a run',
    unit: 'bit/s',
    of: from(BY_USER, (users) => users.quantiles([0.05])[0] ?? null),
  },
  throughput_fairness: { kind: 'share', of: from(BY_USER, (users) => users.fairness) },
  scheduled: {
    noun: 'the scheduled share',
    kind: 'share',
    of: from(both(SCHEDULED, USERS), ([sent, users]) => ratio(sent ?? 0, users ?? 0)),
  },
  /** The 5th percentile (cell-edge) throughput over the users of all replications together; see pooled.ts. */
  throughput_p5_pooled_bps: { noun: 'p5 throughput', unit: 'bit/s' },
  outage_switching: outage('switching'),
  handovers_per_s: {
    noun: 'the rate of handovers',
    unit: 'per s',
    of: from(HANDOVERS, ({ handovers }, run) => perSecondInNetwork(handovers, run)),
  },
  ping_pong: {
    noun: 'the share of ping-pongs',
    kind: 'share',
    ofHandovers: true,
    of: from(HANDOVERS, ({ handovers, pingPongs }) => ratio(pingPongs, handovers)),
  },
  utilisation: {
    kind: 'share',
    of: from(CHANNELS_USED, (used, run) => used && used / (cellCount(run) * run.cell.channels)),
  },
  packets_offered: ofPackets(({ offered }) => offered),
  packets_delivered: ofPackets(({ delivered }) => delivered),
  packets_lost: ofPackets(({ lost }) => lost),
  packets_queued: ofPackets(({ queued }) => queued),
  delay_mean_s: { noun: 'mean delay', unit: 's', ...ofPackets(({ delayMean }) => delayMean) },
  delay_p95_s: { noun: 'p95 delay', unit: 's', ...ofPackets(({ delayP95 }) => delayP95) },
  perceived_throughput_bps: {
    noun: 'perceived throughput',
    unit: 'bit/s',
    ...ofPackets(({ perceivedMean }) => perceivedMean),
  },
  perceived_throughput_p5_bps: {
    noun: 'p5 perceived throughput',
    unit: 'bit/s',
    ...ofPackets(({ perceivedP5 }) => perceivedP5),
  },
  packet_loss: { kind: 'share', ...ofPackets(({ lost, offered }) => ratio(lost, offered)) },
  failures: {
    noun: 'the share of blocks that fail',
    kind: 'outage',
    of: from(both(FAILURES, SIGNALS), ([failures, signals]) => ratio(failures, signals)),
    ofPopulation: ({ failures = 0, signals = 0 }) => ratio(failures, signals),
  },
  interrupted: {
    noun: 'the share of time in a pause',
    kind: 'share',
    of: from(both(PAUSED, USER_SLOTS), ([paused, slots]) => ratio(paused, slots)),
    ofPopulation: ({ paused, slots }) => (paused === undefined ? null : ratio(paused, slots)),
  },
  handover_failures_per_s: {
    noun: 'the rate of handover failures',
    unit: 'per s',
    of: from(HANDOVERS, ({ failures }, run) => perSecondInNetwork(failures, run)),
  },
  /** Interference over thermal (IoT), in the uplink only: 10 log10(1 + the cells' mean of interference / noise). */
  interference_over_thermal_db: {
    noun: 'interference over thermal',
    unit: 'dB',
    of: from(INTERFERENCE, (sum, run) => (run.cell.direction === 'uplink' ? toDb(1 + sum / cellCount(run)) : null)),
  },
} satisfies Record<string, MetricRow>;

type BuiltInMetric = keyof typeof TABLE;
export type Metric = BuiltInMetric | OwnMetric;
type MetricWith<Key extends keyof MetricRow> = {
  [M in BuiltInMetric]: (typeof TABLE)[M] extends Record<Key, unknown> ? M : never;
}[BuiltInMetric];
export type PopulationMetric = MetricWith<'ofPopulation'>;

/** One run's row of runs.csv. What has no value, such as 0 W in dBm, is null. */
export type Summary = Readonly<Record<MetricWith<'of'>, number | null>> & OwnFigures;

export const ALL_METRICS = Object.keys(TABLE) as BuiltInMetric[];
/** METRICS have a value in each run, and POPULATION_METRICS have one for each population. */
export const METRICS = ALL_METRICS.filter((metric) => 'of' in TABLE[metric]) as MetricWith<'of'>[];
export const POPULATION_METRICS = ALL_METRICS.filter((metric) => 'ofPopulation' in TABLE[metric]) as PopulationMetric[];
export const POOLED_P5 = 'throughput_p5_pooled_bps';

/** A metric's row of the table, or an empty one for an unknown name, which stored results may hold. */
export function rowOf(metric: string): MetricRow {
  return Object.hasOwn(TABLE, metric) ? TABLE[metric as BuiltInMetric] : {};
}

export function isOutage(metric: string): boolean {
  return rowOf(metric).kind === 'outage';
}

export function isShare(metric: string): boolean {
  return rowOf(metric).kind !== undefined;
}

/** The stays that a figure rests on. */
export function staysFor(metric: string, { users, countedUsers = users, packets }: PopulationTotals): number {
  if (rowOf(metric).ofPackets) return Math.min(users, packets?.offered ?? 0);
  return rowOf(metric).skipsIdle ? countedUsers : users;
}

export function summarize(run: Folds): Observable<Summary> {
  const { diagnostics$, warnings$ } = run.streams;
  const builtIn = forkJoin(Object.fromEntries(METRICS.map((metric) => [metric, TABLE[metric].of(run)])));
  const own = diagnostics$.pipe(ownMeans((warning) => warnings$.next(warning)));
  return forkJoin([builtIn, own], (figures, more) => ({ ...figures, ...more }) as Summary);
}

/** A population's row of populations.csv. Its power is what was sent to its users. */
export function populationRow(
  totals: PopulationTotals,
  size: RunSize,
): { population: string } & Record<PopulationMetric, number | null> {
  const figures = POPULATION_METRICS.map((metric) => [metric, TABLE[metric].ofPopulation(totals, size)]);
  return { population: totals.population, ...(Object.fromEntries(figures) as Record<PopulationMetric, number | null>) };
}

/** Whether a difference in the metric also makes sense in percent, which one in dB or in a share does not. */
export function hasPercent(metric: string): boolean {
  return /^(bit|s$)/.test(rowOf(metric).unit ?? '');
}
