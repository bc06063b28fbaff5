import { defer, filter, map, pipe, reduce, type MonoTypeOperatorFunction, type OperatorFunction } from 'rxjs';
import type { EpochRecord, Outages, SlotRecord, UserRecord, WorldEvent } from '../network/records.js';
import { PowerHistogram } from './histogram.js';

/** Leaves out the warm-up. The statistics below do so by themselves. */
export function afterWarmup<T extends { readonly warmup: boolean }>(): MonoTypeOperatorFunction<T> {
  return filter(({ warmup }) => !warmup);
}

/** Folds a stream into a state that is new for each subscriber, and emits one result at its end. */
export function fold<T, State, Result>(
  start: () => State,
  add: (state: State, value: T) => void,
  result: (state: State) => Result,
): OperatorFunction<T, Result> {
  const step = (state: State, value: T): State => {
    add(state, value);
    return state;
  };
  return (source) => defer(() => source.pipe(reduce(step, start()), map(result)));
}

/** Like `fold`, after the warm-up, with each slot weighed by its duration: the run's end may cut the last one short. */
function foldOverTime<T extends { readonly warmup: boolean; readonly duration?: number }, State, Result>(
  start: () => State,
  add: (state: State, record: T, weight: number) => void,
  result: (state: State) => Result,
): OperatorFunction<T, Result> {
  return pipe(
    afterWarmup<T>(),
    fold(
      // In units of the first slot, so that whole slots add up to whole numbers.
      () => ({ unit: 0, state: start() }),
      (sums, record) => {
        const { duration = 1 } = record;
        sums.unit ||= duration;
        add(sums.state, record, duration / sums.unit);
      },
      ({ state }) => result(state),
    ),
  );
}

/** A ratio, which has no value when there is nothing to divide by. */
export function ratio(part: number, whole: number): number | null {
  return whole > 0 ? part / whole : null;
}

/** The `mean`, `median` and `p95` of the power over the slots, in W, and the `energy` in J. */
export interface PowerStatistics {
  mean: number;
  median: number;
  p95: number;
  energy: number;
}

/** The given quantiles of the power over the slots, in W, to 0.01 dB. */
export function powerQuantiles(shares: readonly number[]): OperatorFunction<SlotRecord, number[]> {
  return pipe(
    powerDistribution(),
    map(({ histogram }) => histogram.quantiles(shares)),
  );
}

export interface PowerDistribution extends PowerStatistics {
  histogram: PowerHistogram;
}

export function powerStatistics(): OperatorFunction<SlotRecord, PowerStatistics> {
  return pipe(
    powerDistribution(),
    map(({ mean, median, p95, energy }) => ({ mean, median, p95, energy })),
  );
}

export function powerDistribution(): OperatorFunction<SlotRecord, PowerDistribution> {
  return foldOverTime(
    () => ({ slots: 0, sum: 0, energy: 0, histogram: new PowerHistogram() }),
    (state, { power, duration }: SlotRecord, weight) => {
      state.slots += weight;
      state.sum += weight * power;
      state.energy += power * duration;
      state.histogram.add(power, weight);
    },
    ({ slots, sum, energy, histogram }) => {
      const [median, p95] = histogram.quantiles([0.5, 0.95]);
      return { mean: ratio(sum, slots) ?? 0, median, p95, energy, histogram };
    },
  );
}

/** Shares of the user-slots with a demand, from 0 to 1. The causes add up to the total. Null if there were none. */
export type OutageShares = Record<Exclude<keyof Outages, 'switching'> | 'total', number | null> & {
  switching?: number | null;
};

export function addOutages(sum: Outages, more: Readonly<Outages>, weight: number = 1): void {
  sum.unassigned += weight * more.unassigned;
  sum.budget += weight * more.budget;
  sum.channel += weight * more.channel;
  if (more.switching !== undefined) sum.switching = (sum.switching ?? 0) + weight * more.switching;
}

export function sharesOf({ unassigned, budget, channel, switching }: Outages, userSlots: number): OutageShares {
  const share = (count: number): number | null => ratio(count, userSlots);
  return {
    total: share(unassigned + budget + channel + (switching ?? 0)),
    unassigned: share(unassigned),
    budget: share(budget),
    channel: share(channel),
    ...(switching !== undefined && { switching: share(switching) }),
  };
}

/** The slots of one user, or of several together. */
export type Served = Pick<UserRecord, 'slots' | 'outages'> & { counted?: number };

/** The slots that count in outage. Results of formats 1 and 2 count every slot, and have no `counted`. */
export function countedSlots({ slots, counted = slots }: Served): number {
  return counted;
}

export function outageShares(): OperatorFunction<SlotRecord, OutageShares> {
  return foldOverTime(
    () => ({ userSlots: 0, unassigned: 0, budget: 0, channel: 0 }),
    (state, { counted, outages }: SlotRecord, weight) => {
      state.userSlots += weight * counted;
      addOutages(state, outages, weight);
    },
    (state) => sharesOf(state, state.userSlots),
  );
}

/** The mean of any figure over time or over the epochs, such as `meanOf((slot) => slot.throughput)`; null if there were none. */
export function meanOf<T extends { readonly warmup: boolean }>(
  figure: (record: T) => number,
): OperatorFunction<T, number | null> {
  return foldOverTime(
    () => ({ count: 0, sum: 0 }),
    (state, record: T, weight) => {
      state.count += weight;
      state.sum += weight * figure(record);
    },
    ({ count, sum }) => ratio(sum, count),
  );
}

export interface EventCounts {
  /** Not counting the users who are there when the run begins. */
  arrivals: number;
  departures: number;
  qosChanges: number;
}

export function eventCounts(): OperatorFunction<WorldEvent, EventCounts> {
  return pipe(
    afterWarmup<WorldEvent>(),
    fold(
      () => ({ arrivals: 0, departures: 0, qosChanges: 0 }),
      (counts, event) => {
        counts.arrivals += +(event.type === 'arrival' && !event.initial);
        counts.departures += +(event.type === 'departure');
        counts.qosChanges += +(event.type === 'qos');
      },
      (counts) => counts,
    ),
  );
}

export interface HandoverCounts {
  /** The handovers that succeed. */
  handovers: number;
  pingPongs: number;
  /** The handover failures, radio link failures (RLF) included. */
  failures: number;
}

export function handoverCounts(): OperatorFunction<WorldEvent, HandoverCounts> {
  return pipe(
    afterWarmup<WorldEvent>(),
    fold(
      () => ({ handovers: 0, pingPongs: 0, failures: 0 }),
      (counts, event) => {
        counts.handovers += +(event.type === 'handover');
        counts.pingPongs += +(event.type === 'handover' && event.pingPong);
        counts.failures += +(event.type === 'handover-failure');
      },
      (counts) => counts,
    ),
  );
}

/** How often any user got another channel than the last that it had. */
export function moveCount(): OperatorFunction<EpochRecord, number> {
  return pipe(
    afterWarmup<EpochRecord>(),
    reduce((moves, epoch) => moves + epoch.moves, 0),
  );
}

/** Jain's fairness index (sum x)² / (n sum x²), of Jain, Chiu and Hawe (1984), over values that come one at a time. */
export class JainIndex {
  count: number = 0;
  private sum: number = 0;
  private squares: number = 0;

  add(value: number): void {
    this.count++;
    this.sum += value;
    this.squares += value ** 2;
  }

  /** The index; null if all values are 0. */
  value(): number | null {
    const index = ratio(this.sum ** 2, this.count * this.squares);
    // Equal values must give 1 itself, which rounding in the sums would miss on either side.
    return index !== null && index > 1 - 1e-10 ? 1 : index;
  }
}

/** Jain's index of the share of its slots with a demand in which each user was served; null if nobody was. */
export function fairness(): OperatorFunction<UserRecord, number | null> {
  return pipe(
    filter((user: UserRecord) => countedSlots(user) > 0),
    fold(
      () => new JainIndex(),
      (index, user) => {
        const served = 1 - sharesOf(user.outages, countedSlots(user)).total!;
        // The index ignores scale, so a rounding error from a slot that was cut short would count as service.
        index.add(served > 1e-12 ? served : 0);
      },
      (index) => index.value(),
    ),
  );
}
