import { digestOf, digestOfBytes, type WatchedInput } from '../common/digest.js';
import { modelsIn, withModelKeys } from '../plugins/models.js';
import type { StrategyEntry } from '../scenario/scenario.js';
import type { RunSettings } from '../simulation/settings.js';
import type { Trace } from '../world/mobility/trace.js';
import { recordingFor } from '../world/radio/recorded.js';

const traceDigests = new WeakMap<Trace, string>();

/** A trace counts by the motion that it gives the cell, not by its file's name. */
function traceDigest(trace: Trace): string {
  if (!traceDigests.has(trace)) traceDigests.set(trace, digestOf([trace.visits, digestOfBytes(trace.points)]));
  return traceDigests.get(trace)!;
}

export function worldDigest({ traces, recordings, users, ...rest }: RunSettings): string {
  return digestOf(
    withModelKeys({
      ...rest,
      users: users.map((population) => ({
        ...population,
        trace: population.trace && traceDigest(traces.get(population.name)!),
        gains: population.gains && { ...population.gains, file: recordings.get(population.name)!.key },
      })),
    }),
  );
}

/** The key of a strategy's runs: a digest of all that decides them, and of no label, path or other strategy. */
export function runKey(simulator: string, world: string, entry: StrategyEntry): string {
  const { codeDigest, use, keyedOptions, sees, access, station } = entry;
  return digestOf([simulator, world, codeDigest ?? use, keyedOptions, sees, access, withModelKeys(station)]).slice(
    0,
    20,
  );
}

/** The files that every run in a world reads. */
export function worldInputs(settings: RunSettings): WatchedInput[] {
  return [
    ...modelsIn(settings).flatMap((model) => model.inputs),
    ...[...settings.recordings.values()].flatMap(({ files, perReplication }) => (perReplication ? [] : files[0].input)),
  ];
}

/** One replication's files from the lists of recorded gains. The key omits them, so the run notes their digests. */
export function listedInputs({ recordings }: RunSettings, replication: number): WatchedInput[] {
  return [...recordings.values()].flatMap((gains) =>
    gains.perReplication ? recordingFor(gains, replication).input : [],
  );
}
