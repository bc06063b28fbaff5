import { KeyError } from '../../common/errors.js';
import { toNanoseconds, type Nanoseconds } from '../../engine/time.js';
import { userLimitFor } from '../../simulation/room.js';
import type { RunSettings } from '../../simulation/settings.js';
import type { EntrySettings } from '../../station/settings.js';
import type { Trace } from '../../world/mobility/trace.js';
import { buildPopulation } from '../../world/population.js';
import { checkSize } from './checks.js';

/** A cache for `peakOf`, since each point of a sweep asks about the same trace. */
const peaks = new WeakMap<Trace, number>();

/** The most of a trace's movers that are present at once. */
function peakOf(trace: Trace): number {
  if (peaks.has(trace)) return peaks.get(trace)!;
  const departures = Float64Array.from(trace.visits, ({ departure }) => departure).sort();
  let [peak, gone] = [0, 0];
  trace.visits.forEach(({ arrival }, k) => {
    while (departures[gone] <= arrival) gone++;
    peak = Math.max(peak, k + 1 - gone);
  });
  peaks.set(trace, peak);
  return peak;
}

/** The most users at once that a population's file brings before the `end`. */
function usersInFile({ traces, recordings }: RunSettings, name: string, end: Nanoseconds): number {
  const trace = traces.get(name);
  const files = recordings.get(name)?.files ?? [];
  return Math.max(
    trace ? peakOf(trace) : 0,
    ...files.map(({ users }) => users.filter(({ arrival }) => arrival < end).length),
  );
}

/** Throws a KeyError if the loaded settings and files bring more users than fit in memory. The run checks too. */
export function checkMemory(settings: RunSettings, entries: EntrySettings[]): void {
  const room = userLimitFor(settings, ...entries);
  checkSize(
    settings,
    settings.users.map((population) => buildPopulation(population, settings)),
    room,
  );
  settings.users.forEach(({ name, trace }, k) => {
    const users = usersInFile(settings, name, toNanoseconds(settings.time.duration));
    if (users > room.users)
      throw new KeyError(['users', k, trace ? 'trace' : 'gains'], `brings ${users} users at once, ${room.excess}`);
  });
}
