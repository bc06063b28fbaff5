import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  count,
  defaultIfEmpty,
  forkJoin,
  lastValueFrom,
  map,
  of,
  reduce,
  take,
  tap,
  toArray,
  type Observable,
} from 'rxjs';
import { toDb } from '../../common/decibels.js';
import { RunError, shortPath } from '../../common/errors.js';
import { RUNTIME } from '../../common/package-info.js';
import { toNanoseconds } from '../../engine/time.js';
import { byDistance, byPopulation, stretches } from '../../metrics/breakdowns.js';
import { powerLevels } from '../../metrics/gap.js';
import { geometryQuantiles, type GeometryQuantiles } from '../../metrics/geometry.js';
import { Histogram } from '../../metrics/histogram.js';
import { afterWarmup } from '../../metrics/operators.js';
import { topQuantiles } from '../../metrics/settling.js';
import { BY_USER, Folds, PACKETS, populationRow, POWER, summarize } from '../../metrics/table.js';
import { Broadcast, type SlotRecord } from '../../network/records.js';
import { StrategySession } from '../../simulation/session.js';
import { settingsFor } from '../../simulation/settings.js';
import { runCell } from '../../simulation/simulation.js';
import { configure, findStrategy } from '../../strategies/configure.js';
import { cellCount } from '../../world/network.js';
import type { Job } from '../plan.js';
import {
  cellRow,
  EPOCH_COLUMNS,
  PACKET_COLUMNS,
  POPULATION_COLUMNS,
  SLOT_COLUMNS,
  TRACK_COLUMNS,
  USER_COLUMNS,
} from '../store/columns.js';
import { CsvStream, csvText, type CsvCell, type CsvRow } from '../store/csv.js';
import { packedFrames } from '../store/frames.js';
import { EPOCHS_FILE, REPLAY_FILE, type Replay, type RunRecord } from '../store/runs.js';

const STRETCHES = 240;
const [PERCENTILES, PERMILLES] = [100, 1000].map((length) => Array.from({ length }, (_, k) => (k + 0.5) / length));

const TWENTIETHS = Array.from({ length: 19 }, (_, k) => (k + 1) / 20);

function writeNetworkTables(folder: string, cells: CsvRow[], geometry: GeometryQuantiles): void {
  const levels = TWENTIETHS.map((_, k) => ({
    percentile: 5 * (k + 1),
    ...Object.fromEntries(Object.entries(geometry).map(([column, values]) => [column, values[k]])),
  }));
  for (const [file, rows] of Object.entries({ 'cells.csv': cells, 'geometry.csv': levels }))
    writeFileSync(join(folder, file), csvText(Object.keys(rows[0]), rows));
}

/** Writes a stream to a file as it goes, and gives the number of rows. */
function spill<T>(
  source: Observable<T>,
  file: string,
  columns: Record<string, (record: T) => CsvCell>,
): Observable<number> {
  const csv = new CsvStream(file, columns);
  return source.pipe(tap({ next: (record) => csv.add(record), complete: () => csv.flush() }), count());
}

/** Does one run, with its series streamed into `folder`. `onProgress` gets the share of simulated time that is done. */
export async function recordRun(
  { settings, entry, replication }: Job,
  folder: string,
  onProgress: (share: number) => void,
): Promise<RunRecord> {
  const found = await findStrategy(entry.use, '.');
  if (found.digest !== entry.codeDigest)
    throw new RunError(`${shortPath(entry.use)} was edited while the campaign ran`);
  onProgress(0);
  const started = performance.now();
  const warnings: string[] = [];
  const warn = (warning: string): void => void warnings.push(warning);
  // The histogram's bins give the solver's times to about 1%.
  const solverTimes = new Histogram((ms) => 25 * toDb(ms));
  const session = new StrategySession(configure(found, entry.options), warn, (ms) => solverTimes.add(ms, 1));
  const own = settingsFor(settings, entry);
  const { time, users, record, network } = own;
  // A run of drops keeps no rows, so that its files do not grow with their number.
  const keepsRows = settings.drops === undefined;
  // A scheduler in a network keeps no epoch rows by default either, as it has an epoch in every cell and slot.
  const keepsEpochs = record.epochs ?? (keepsRows && (entry.role.holdsGroups || cellCount(settings) === 1));
  const broadcast = new Broadcast();
  const { slots$, epochs$, users$, packets$, frames$, tracks$, snapshots$, cells$, ranks$, geometry$ } = broadcast;
  const hasReplay = replication === 0;
  const folds = new Folds(broadcast, own);
  const stop = new AbortController();
  const collected = lastValueFrom(
    forkJoin({
      summary: summarize(folds),
      slots: slots$.pipe(
        tap((slot) => onProgress(slot.time / time.duration)),
        afterWarmup<SlotRecord>(),
        reduce((sum, slot) => sum + toNanoseconds(slot.duration) / toNanoseconds(time.slot), 0),
      ),
      seconds: slots$.pipe(
        afterWarmup(),
        reduce((sum, slot) => sum + slot.duration, 0),
      ),
      powers: folds.once(POWER).pipe(map(({ histogram }) => histogram)),
      byUser: folds.once(BY_USER),
      packets: folds.once(PACKETS),
      frames: hasReplay ? frames$.pipe(packedFrames()) : of(undefined),
      thinned: hasReplay && keepsRows ? slots$.pipe(stretches(time.duration, STRETCHES)) : of([]),
      populations: users$.pipe(byPopulation(users.map(({ name }) => name))),
      cells: cells$.pipe(toArray()),
      ranks: ranks$.pipe(toArray()),
      geometry: network ? geometry$.pipe(geometryQuantiles()) : of(undefined),
      rings: users$.pipe(byDistance()),
      descent: epochs$.pipe(
        take(1),
        map(({ diagnostics }) => diagnostics.power_by_iteration_w),
        defaultIfEmpty(undefined),
      ),
      epochRows: keepsEpochs ? spill(epochs$, join(folder, EPOCHS_FILE), EPOCH_COLUMNS) : of(0),
      levels: keepsRows ? of(undefined) : epochs$.pipe(powerLevels()),
      userRows: keepsRows ? spill(users$, join(folder, 'users.csv'), USER_COLUMNS) : of(0),
      slotRows: (record.slots ?? keepsRows) ? spill(slots$, join(folder, 'slots.csv'), SLOT_COLUMNS) : of(0),
      packetRows: record.packets ? spill(packets$, join(folder, 'packets.csv'), PACKET_COLUMNS) : of(0),
      trackRows: record.users === undefined ? of(0) : spill(tracks$, join(folder, 'tracks.csv'), TRACK_COLUMNS),
      snapshots: snapshots$.pipe(
        tap(([at, snapshot, cell]) =>
          writeFileSync(
            join(folder, `snapshot-${at}s${network ? `-cell-${cell}` : ''}.json`),
            JSON.stringify(snapshot),
          ),
        ),
        count(),
      ),
    }),
  );
  // A write that fails ends the run early; the fault itself comes out where the results are awaited.
  collected.catch(() => stop.abort());
  await runCell({ settings, replication, entry, warn, session }, broadcast, stop.signal);
  const all = await collected;
  const { summary, slots, seconds, powers, byUser, frames, thinned, populations, rings } = all;
  const [solve_ms_p95, solve_ms_max] = solverTimes.quantiles([0.95, 1]);
  const { descent, levels, cells, ranks, geometry, packets } = all;
  for (const totals of populations) totals.packets = packets.byPopulation.get(totals.population)?.figures();
  const size = { slots, recorded_s: seconds, after_warmup_s: time.duration - time.warmup };
  writeFileSync(
    join(folder, 'populations.csv'),
    csvText(
      POPULATION_COLUMNS,
      populations.map((totals) => populationRow(totals, size)),
    ),
  );
  if (geometry)
    writeNetworkTables(
      folder,
      cells.map((cell) => cellRow(cell, size)),
      geometry(TWENTIETHS),
    );
  if (frames)
    writeFileSync(join(folder, REPLAY_FILE), JSON.stringify({ stretches: thinned, ...frames } satisfies Replay));
  return {
    summary,
    ...size,
    populations,
    rings,
    ranks,
    ...(geometry && { cells, geometry: geometry(PERCENTILES) }),
    percentiles_w: powers.quantiles(slots > 1 ? PERCENTILES : [1]),
    dearest_w: topQuantiles(powers, slots),
    throughput_percentiles_bps: byUser.quantiles(PERCENTILES),
    throughput_permilles_bps:
      byUser.stays > PERCENTILES.length ? byUser.quantiles(PERMILLES).map((bps) => +bps.toPrecision(7)) : undefined,
    delay_percentiles_s: packets.all?.delays.quantiles(PERCENTILES) as number[] | undefined,
    perceived_percentiles_bps: packets.all?.throughputs.quantiles(PERCENTILES) as number[] | undefined,
    power_by_iteration_w: descent,
    levels,
    warnings,
    runtime: RUNTIME,
    timing: {
      wall_ms: performance.now() - started,
      solve_ms: session.steadyMs,
      epochs: session.answers,
      solve_ms_p95,
      solve_ms_max,
    },
  };
}
