import { setImmediate as nextTurn } from 'node:timers/promises';
import { StreamKey } from '../engine/random.js';
import { Scheduler } from '../engine/scheduler.js';
import { toNanoseconds, toSeconds } from '../engine/time.js';
import { RunError } from '../common/errors.js';
import { LIMITS, overLimit } from '../common/limits.js';
import type { StrategySession } from '../strategies/session.js';
import { World } from '../world/world.js';
import type { RunListener } from './records.js';
import type { RunSettings, Use } from './settings.js';
import { Station } from './station.js';

/** How long the event loop may have to wait. The clock decides only when it gets a turn, never a result. */
const TURN_MS = 20;

/** One strategy on one replication of one world. */
export interface RunPlan {
  settings: RunSettings;
  replication: number;
  use: Use;
  session: StrategySession;
}

/** Simulates the cell to its end, or until the signal stops it. */
export async function runCell(
  { settings, replication, use, session }: RunPlan,
  listener: RunListener,
  signal: AbortSignal,
): Promise<void> {
  const root = StreamKey.root(settings.seed, replication);
  const scheduler = new Scheduler(toNanoseconds(settings.time.duration));
  const station = new Station(settings, use, session, scheduler, listener);
  await nextTurn();
  if (signal.aborted) return;
  await session.closeAfter(async () => {
    await session.open(root.child('strategy').open());
    new World(settings, scheduler, root, station).start();
    station.start();
    for (let turnEnds = performance.now() + TURN_MS; !signal.aborted && scheduler.step();) {
      if (station.pending) await station.pending;
      station.pending = undefined;
      if (scheduler.steps > LIMITS.events)
        throw new RunError(`at t = ${toSeconds(scheduler.now)} s the run went ${overLimit('events', 'events')}`);
      if (performance.now() < turnEnds) continue;
      await nextTurn();
      turnEnds = performance.now() + TURN_MS;
    }
    station.finish();
  });
}
