import { filter, pipe, type OperatorFunction } from 'rxjs';
import { toDb } from '../common/decibels.js';
import type { Outages, SlotRecord, UserRecord } from '../network/records.js';
import { Histogram } from './histogram.js';
import { addOutages, countedSlots, fold, JainIndex } from './operators.js';
import type { PacketFigures } from './packets.js';

/** The totals of one population's users, after the warm-up. */
export interface PopulationTotals {
  population: string;
  /** Stays with at least one slot. */
  users: number;
  slots: number;
  /** `countedUsers` and `counted` are the stays and the slots that count in outage. Before format 3, all did. */
  countedUsers?: number;
  counted?: number;
  outages: Outages;
  moves: number;
  energy: number;
  bits: number;
  /** `signals`, `failures` and `paused` are sums of a UserRecord's fields. Runs from before version 0.4 lack them. */
  signals?: number;
  failures?: number;
  paused?: number;
  /** Only a population with packets has these figures. */
  packets?: PacketFigures;
}

export function byPopulation(names: readonly string[]): OperatorFunction<UserRecord, PopulationTotals[]> {
  return fold(
    () =>
      names.map((population) => ({
        population,
        users: 0,
        slots: 0,
        countedUsers: 0,
        counted: 0,
        outages: { unassigned: 0, budget: 0, channel: 0 },
        moves: 0,
        energy: 0,
        bits: 0,
        signals: 0,
        failures: 0,
        paused: 0,
      })),
    (populations, user) => {
      const totals = populations[names.indexOf(user.population)];
      totals.users += +(user.slots > 0);
      totals.slots += user.slots;
      totals.countedUsers += +(countedSlots(user) > 0);
      totals.counted += countedSlots(user);
      totals.moves += user.moves;
      totals.energy += user.energy;
      totals.bits += user.bits;
      totals.signals += user.signals;
      totals.failures += user.failures;
      totals.paused += user.paused;
      addOutages(totals.outages, user.outages);
    },
    (populations) => populations,
  );
}

export function byDistance(): OperatorFunction<UserRecord, UserRecord['rings']> {
  return fold(
    () => ({ slots: [] as number[], missed: [] as number[] }),
    (sums, { rings }) => {
      for (let ring = 0; ring < rings.slots.length; ring++) {
        sums.slots[ring] = (sums.slots[ring] ?? 0) + rings.slots[ring];
        sums.missed[ring] = (sums.missed[ring] ?? 0) + rings.missed[ring];
      }
    },
    (sums) => sums,
  );
}

/** A stretch of slots. Powers are in W, and the budget is the first slot's, or null. */
export interface Stretch {
  time: number;
  least: number;
  /** The geometric mean of the powers above 0: the middle of the stretch on a scale of dB. */
  typical: number;
  most: number;
  users: number;
  budget: number | null;
}

/** The whole run, warm-up included, in at most `count` stretches that keep its peaks. */
export function stretches(duration: number, count: number): OperatorFunction<SlotRecord, Stretch[]> {
  return fold(
    () => new Map<number, Omit<Stretch, 'typical'> & { slots: number; active: number; logSum: number }>(),
    (all, { time, power, users, powerBudget }) => {
      const index = Math.floor((time / duration) * count + 1e-9);
      const budget = powerBudget < Infinity ? powerBudget : null;
      const stretch = all.get(index) ?? {
        time,
        least: power,
        most: power,
        users: 0,
        budget,
        slots: 0,
        active: 0,
        logSum: 0,
      };
      if (stretch.slots++ === 0) all.set(index, stretch);
      stretch.least = Math.min(stretch.least, power);
      stretch.most = Math.max(stretch.most, power);
      stretch.users += users;
      stretch.active += +(power > 0);
      stretch.logSum += power > 0 ? Math.log(power) : 0;
    },
    (all) =>
      [...all.values()].map(({ slots, active, logSum, users, ...rest }) => ({
        ...rest,
        typical: active > 0 ? Math.exp(logSum / active) : 0,
        users: users / slots,
      })),
  );
}

/** The histogram's resolution, which makes a bin 0.023% wide. */
const BINS_PER_DB = 1000;

/** The distribution of the users' mean throughputs. Each stay counts once, however long it is. */
export interface UserThroughputs {
  stays: number;
  /** The throughput at each of these shares of the stays, in bit/s. Empty if there were no users. */
  quantiles(shares: readonly number[]): number[];
  /** Jain's index; null if nobody received anything. */
  fairness: number | null;
}

/** Folds the users' records into the distribution of their throughputs. `slot` is the length of a slot, in s. */
export function userThroughputs(slot: number): OperatorFunction<UserRecord, UserThroughputs> {
  return pipe(
    filter(({ slots }: UserRecord) => slots > 0),
    fold(
      () => ({ index: new JainIndex(), histogram: new Histogram((value) => toDb(value) * BINS_PER_DB) }),
      (state, { bits, slots }) => {
        const throughput = bits / (slots * slot);
        state.index.add(throughput);
        state.histogram.add(throughput, 1);
      },
      ({ index, histogram }) => ({
        stays: index.count,
        quantiles: (shares) => histogram.quantiles(shares).filter((value) => value !== undefined),
        fairness: index.value(),
      }),
    ),
  );
}
