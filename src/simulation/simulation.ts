import { setImmediate as nextTurn } from 'node:timers/promises';
import { distinct } from 'rxjs';
import { RunError, type Warn } from '../common/errors.js';
import { LIMITS, overLimit } from '../common/limits.js';
import { StreamKey } from '../engine/random.js';
import { EventQueue, toNanoseconds, toSeconds, type Nanoseconds } from '../engine/time.js';
import { Network } from '../network/network.js';
import type { Broadcast, WorldEvent } from '../network/records.js';
import { withModelsLoaded } from '../plugins/models.js';
import type { EntrySettings } from '../station/settings.js';
import { predictorOf, stagesOf } from '../station/stages.js';
import type { Cell, Outcome } from '../strategies/contract.js';
import { RANK, World } from '../world/world.js';
import type { Decision } from './answer.js';
import { Epochs } from './epochs.js';
import { Observer, type Question } from './observer.js';
import { Samples } from './samples.js';
import type { StrategySession } from './session.js';
import type { RunSettings } from './settings.js';

/** One replication of one world, and how the base station works in it. */
export interface Setup {
  settings: RunSettings;
  replication: number;
  entry: EntrySettings;
  /** The same with its plug-ins loaded a second time. */
  entryInEvaluate?: EntrySettings;
  /** Hears each warning once. */
  warn: Warn;
}

/**
 * The synchronous core, and the one path to every number. Its caller owns the loop: it calls `advance` until there is a
 * `question`, gives the `answer`, and goes on until the run has `ended`.
 */
export class Simulation {
  /** The epoch that waits for its answer. */
  question: Question | undefined;
  ended: boolean = false;
  /** Of the epoch that ended last. */
  outcome: Outcome | null = null;
  private readonly queue: EventQueue;
  private readonly world: World;
  private readonly network: Network;
  private readonly epochs: Epochs;
  private readonly samples: Samples;
  private lastExtraEpoch: Nanoseconds = -1;

  constructor(
    private readonly setup: Setup,
    private readonly out: Broadcast,
  ) {
    const { settings, replication, entry, warn } = setup;
    const root = StreamKey.root(settings.seed, replication);
    const queue = (this.queue = new EventQueue(toNanoseconds(settings.time.duration)));
    const stages = stagesOf(settings, entry, root.child('power'));
    const predictor = predictorOf(settings, entry, stages);
    const network = (this.network = new Network(settings, stages, predictor, queue, out, this.regroupOn.bind(this)));
    const [station] = network.stations;
    const observer = new Observer(settings, setup.entryInEvaluate ?? entry, root.child('evaluate'));
    this.epochs = new Epochs(settings, entry.sees, observer, station, out);
    this.world = new World(settings, queue, root, network);
    this.samples = new Samples(settings, stages, station, this.world, out);
    out.warnings$.pipe(distinct()).subscribe(warn);
    this.world.start();
    queue.repeat(toNanoseconds(settings.time.epoch), RANK.epoch, () => this.beginEpoch());
    queue.repeat(toNanoseconds(settings.time.slot), RANK.slot, () => this.samples.note(queue.now, network.sendSlot()));
  }

  /** Runs to the next epoch or to the end, but for at most this many events. */
  advance(events: number = Infinity): void {
    const { queue } = this;
    for (; events > 0 && !this.question && !this.ended; events--) {
      if (!queue.step()) this.finish();
      if (queue.steps > LIMITS.events)
        throw new RunError(`at t = ${toSeconds(queue.now)} s the run went ${overLimit('events', 'events')}`);
    }
  }

  answer(decision: Decision): void {
    this.question = undefined;
    this.epochs.regroup(decision, this.network.now());
  }

  /**
   * Once the run has ended: what an epoch at its end would show, with drops the next drop. It is worked out only here,
   * after the streams have ended, so it changes no figure.
   */
  cellAtEnd(): Cell {
    this.queue.now = this.queue.end;
    this.world.redraw();
    return this.show().cell;
  }

  private show(): Question {
    const { now } = this.queue;
    this.network.moveUsers(now);
    return this.epochs.show(now, this.world.redrawn ? null : this.outcome);
  }

  private beginEpoch(): void {
    this.outcome = this.network.endEpoch();
    this.question = this.show();
  }

  /** One instant has one epoch, however many changes ask for it. */
  private regroupOn(change: WorldEvent['type']): void {
    const { now } = this.queue;
    const { regroup_on, epoch } = this.setup.settings.time;
    const isWanted = regroup_on.some((wanted) => wanted === change);
    if (!isWanted || now % toNanoseconds(epoch) === 0 || now === this.lastExtraEpoch) return;
    this.lastExtraEpoch = now;
    this.queue.schedule(now, RANK.epoch, () => this.beginEpoch());
  }

  private finish(): void {
    this.ended = true;
    this.outcome = this.network.endEpoch();
    this.network.reportStays();
    this.samples.warn();
    this.out.complete();
  }
}

async function loaded(entry: EntrySettings): Promise<EntrySettings> {
  return { ...entry, station: await withModelsLoaded(entry.station) };
}

/** Loads the files that stand for a run's models. `evaluate` gets its own load, so not even a module's state is shared. */
export async function withPlugins(setup: Setup): Promise<Setup> {
  return {
    ...setup,
    settings: await withModelsLoaded(setup.settings),
    entry: await loaded(setup.entry),
    entryInEvaluate: await loaded(setup.entry),
  };
}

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
