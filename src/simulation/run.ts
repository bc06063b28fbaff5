import { setImmediate as nextTurn } from 'node:timers/promises';
import { StreamKey } from '../engine/random.js';
import type { Broadcast } from '../network/records.js';
import { withPlugins } from './plugins.js';
import type { StrategySession } from './session.js';
import { Simulation, type Setup } from './simulation.js';

/** How long the event loop may have to wait. The clock decides only when it gets a turn, never a result. */
const TURN_MS = 20;
const EVENTS_BETWEEN_LOOKS = 16;

/** One strategy on one replication of one world. */
export interface RunPlan extends Setup {
  session: StrategySession;
}

/** Steps the cell with a strategy's answers to its end, or until the signal stops it. */
export async function runCell(plan: RunPlan, out: Broadcast, signal: AbortSignal): Promise<void> {
  const { settings, replication, session } = plan;
  await nextTurn();
  if (signal.aborted) return;
  await session.closeAfter(async () => {
    await session.open(StreamKey.root(settings.seed, replication).child('strategy').open(), replication);
    const simulation = new Simulation(await withPlugins(plan), out);
    for (let turnEnds = performance.now() + TURN_MS; !signal.aborted && !simulation.ended;) {
      const { question } = simulation;
      if (question) simulation.answer(await session.decide(question));
      simulation.advance(EVENTS_BETWEEN_LOOKS);
      if (performance.now() < turnEnds) continue;
      await nextTurn();
      turnEnds = performance.now() + TURN_MS;
    }
  });
}
