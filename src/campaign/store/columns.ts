import { wattsToDbm } from '../../common/decibels.js';
import { countedSlots, ratio, sharesOf, type Served } from '../../metrics/operators.js';
import { POPULATION_METRICS, type RunSize } from '../../metrics/table.js';
import type {
  CellRecord,
  EpochRecord,
  PacketRecord,
  SlotRecord,
  TrackPoint,
  UserRecord,
} from '../../network/records.js';
import type { CsvCell, CsvRow } from './csv.js';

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
  users_switching: (slot) => slot.outages.switching,
  channels_used: (slot) => slot.channelsUsed,
};

/** The columns of tracks.csv. The first four are named as a trace's are, so that the file can be replayed. */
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
  cell: (point) => point.cell,
  interference: (point) => point.interference,
  channels: (point) => point.channels.join(' '),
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
  cell: (epoch) => epoch.cell,
};

const OUTAGE_COLUMNS: CsvColumns<Served> = Object.fromEntries(
  (['total', 'unassigned', 'budget', 'channel'] as const).map((cause) => [
    cause === 'total' ? 'outage' : `outage_${cause}`,
    (served: Served): CsvCell => sharesOf(served.outages, countedSlots(served))[cause],
  ]),
);

function switchingOutage(served: Served): CsvCell {
  return sharesOf(served.outages, countedSlots(served)).switching;
}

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
  outage_switching: switchingOutage,
  failures: (user) => ratio(user.failures, user.signals),
  interrupted: (user) => ratio(user.paused, user.slots),
};

export const PACKET_COLUMNS: CsvColumns<PacketRecord> = {
  user: (packet) => packet.user,
  population: (packet) => packet.population,
  arrival_s: (packet) => packet.arrival,
  warmup: (packet) => +packet.warmup,
  size_bits: (packet) => packet.size,
  decoded_bits: (packet) => packet.bits,
  fate: (packet) => packet.fate,
  time_s: (packet) => packet.time,
  delay_s: (packet) => packet.delay,
  perceived_throughput_bps: (packet) => packet.throughput,
};

/** A row of cells.csv. */
export function cellRow(cell: CellRecord, { slots, recorded_s }: RunSize): CsvRow {
  return {
    cell: cell.cell,
    site: cell.site,
    sector: cell.sector,
    x: cell.x,
    y: cell.y,
    boresight_deg: cell.boresight,
    users_mean: cell.slots / slots,
    power_mean_w: cell.energy / recorded_s,
    power_mean_dbm: wattsToDbm(cell.energy / recorded_s),
    ...Object.fromEntries(Object.entries(OUTAGE_COLUMNS).map(([column, share]) => [column, share(cell)])),
    outage_switching: switchingOutage(cell),
    throughput_bps: cell.bits / recorded_s,
    handovers_in: cell.handovers,
  };
}

export const POPULATION_COLUMNS = ['population', ...POPULATION_METRICS];
