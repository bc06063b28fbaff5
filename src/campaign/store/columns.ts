import { wattsToDbm } from '../../common/decibels.js';
import type { PopulationTotals } from '../../metrics/breakdowns.js';
import { countedSlots, ratio, sharesOf, type Served } from '../../metrics/operators.js';
import type { EpochRecord, SlotRecord, TrackPoint, UserRecord } from '../../network/records.js';
import type { CsvCell, CsvRow } from './csv.js';
import type { RunRecord } from './runs.js';

type CsvColumns<T> = Record<string, (record: T) => CsvCell>;

export const SLOT_COLUMNS: CsvColumns<SlotRecord> = {
  time_s: (slot) => slot.time,
  warmup: (slot) => +slot.warmup,
  users: (slot) => slot.users,
  power_w: (slot) => slot.power,
  users_unassigned: (slot) => slot.outages.unassigned,
  users_budget: (slot) => slot.outages.budget,
  users_channel: (slot) => slot.outages.channel,
  throughput_bps: (slot) => slot.throughput,
  users_counted: (slot) => slot.counted,
  users_scheduled: (slot) => slot.scheduled,
};

/** The first four are named as a trace's are, so that the file can be replayed. */
export const TRACK_COLUMNS: CsvColumns<TrackPoint> = {
  time: (point) => point.time,
  id: (point) => point.id,
  x: (point) => point.x,
  y: (point) => point.y,
  channel: (point) => point.channel,
  gain: (point) => point.gain,
  power: (point) => point.power,
  rate: (point) => point.rate,
  outage: (point) => (point.outage ? 1 : 0),
  cause: (point) => point.outage,
  decoded_rate: (point) => point.decodedRate,
};

const REPORTED = ['iterations', 'all_stable', 'lower_bound_w', 'proven_optimal'];

export const EPOCH_COLUMNS: CsvColumns<EpochRecord> = {
  time_s: (epoch) => epoch.time,
  warmup: (epoch) => +epoch.warmup,
  users: (epoch) => epoch.users,
  assigned: (epoch) => epoch.assigned,
  moves: (epoch) => epoch.moves,
  ideal_power_w: (epoch) => epoch.idealPower,
  ...Object.fromEntries(
    REPORTED.map((key) => [
      key,
      ({ diagnostics }: EpochRecord): CsvCell => (key in diagnostics ? Number(diagnostics[key]) : null),
    ]),
  ),
  diagnostics: ({ diagnostics }) => {
    const others = Object.entries(diagnostics).filter(
      ([key]) => !REPORTED.includes(key) && key !== 'power_by_iteration_w',
    );
    return others.length > 0 ? JSON.stringify(Object.fromEntries(others)) : null;
  },
};

const OUTAGE_COLUMNS: CsvColumns<Served> = Object.fromEntries(
  (['total', 'unassigned', 'budget', 'channel'] as const).map((cause) => [
    cause === 'total' ? 'outage' : `outage_${cause}`,
    (served: Served): CsvCell => sharesOf(served.outages, countedSlots(served))[cause],
  ]),
);

export const USER_COLUMNS: CsvColumns<UserRecord> = {
  id: (user) => user.id,
  population: (user) => user.population,
  arrival_s: (user) => user.arrival,
  departure_s: (user) => user.departure,
  slots: (user) => user.slots,
  ...OUTAGE_COLUMNS,
  energy_j: (user) => user.energy,
  bits: (user) => user.bits,
  moves: (user) => user.moves,
  slots_counted: (user) => user.counted,
};

export const POPULATION_COLUMNS = [
  'population',
  'users_mean',
  'power_mean_w',
  'power_mean_dbm',
  'energy_j',
  ...Object.keys(OUTAGE_COLUMNS),
  'throughput_bps',
  'moves_per_s',
];

/** A population's figures in one run. Its power is what was sent to its users. */
export function populationRow(
  totals: PopulationTotals,
  run: Pick<RunRecord, 'slots' | 'recorded_s' | 'after_warmup_s'>,
): CsvRow {
  const power = totals.energy / run.recorded_s;
  return {
    population: totals.population,
    users_mean: ratio(totals.slots, run.slots),
    power_mean_w: power,
    power_mean_dbm: wattsToDbm(power),
    energy_j: totals.energy,
    ...Object.fromEntries(Object.entries(OUTAGE_COLUMNS).map(([column, get]) => [column, get(totals)])),
    throughput_bps: totals.bits / run.recorded_s,
    moves_per_s: totals.moves / (run.after_warmup_s ?? run.recorded_s),
  };
}
