import { setImmediate as nextTurn } from 'node:timers/promises';
import { distinct } from 'rxjs';
import { RunError } from '../common/errors.js';
import { LIMITS, overLimit } from '../common/limits.js';
import type { Warn } from '../common/warnings.js';
import { StreamKey } from '../engine/random.js';
import { EventQueue, toNanoseconds, toSeconds } from '../engine/time.js';
import { Membership } from '../network/membership.js';
import { Network } from '../network/network.js';
import type { Broadcast } from '../network/records.js';
import { withModelsLoaded } from '../plugins/models.js';
import type { EntrySettings } from '../station/settings.js';
import { predictorOf, stagesOf } from '../station/stages.js';
import type { Cell, Outcome } from '../strategies/contract.js';
import { RANK } from '../world/event-order.js';
import { cellCount } from '../world/network.js';
import { readsLeaveNoTrace } from '../world/radio/radio.js';
import { World } from '../world/world.js';
import type { Decision } from './answer.js';
import { Epochs } from './epochs.js';
import { Observer, type Question } from './observer.js';
import { Regrouper } from './regrouper.js';
import { userLimitFor } from './room.js';
import { Samples } from './samples.js';
import type { StrategySession } from './session.js';
import { settingsFor, type RunSettings } from './settings.js';
import { SlotWarnings } from './slot-warnings.js';
import { settlesPowers, Timetable } from './timetable.js';

/** One replication of one world, and how the base station works in it. */
export interface Setup {
  settings: RunSettings;
  replication: number;
  entry: EntrySettings;
  /** The entry with its plug-ins loaded, twice for each cell: once to send with, and once for `evaluate`. */
  loads?: [sending: EntrySettings, evaluating: EntrySettings][];
  /** Called once for each distinct warning. */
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
  /** The whole network's outcome between the last two epochs of any cells. */
  outcome: Outcome | null = null;
  private readonly timetable: Timetable;
  private readonly queue: EventQueue;
  private readonly world: World;
  private readonly network: Network;
  private readonly membership: Membership;
  private readonly epochs: Epochs[];
  private readonly regroupers: Regrouper[];
  private readonly slotWarnings: SlotWarnings;
  /** The outcome of the first cell's last epoch, which the run's end cut short. */
  private finalOutcome: Outcome | null = null;

  constructor(
    setup: Setup,
    private readonly out: Broadcast,
  ) {
    const { replication, entry, warn } = setup;
    const settings = settingsFor(setup.settings, entry);
    const root = StreamKey.root(settings.seed, replication);
    const queue = (this.queue = new EventQueue(toNanoseconds(settings.time.duration)));
    const loads = setup.loads ?? Array.from({ length: cellCount(settings) }, () => [entry, entry]);
    const stages = loads.map(([sending], cell) => stagesOf(settings, sending, keyOf(root, 'power', cell)));
    const senders = {
      stages,
      settles: settlesPowers(settings, entry.station),
      switchTakesTime: entry.station.switch_time > 0,
    };
    const timetable = (this.timetable = new Timetable(settings, entry.station, queue, {
      beginEpoch: (cell, isFinal) => this.beginEpoch(cell, isFinal),
      rehearse: () => network.rehearse(),
    }));
    const network: Network = (this.network = new Network(settings, senders, queue, out));
    const predictor = predictorOf(settings, loads[0][0], stages[0]);
    this.membership = new Membership(network, predictor, entry.role, queue, out, timetable.changed.bind(timetable));
    const showing = { sees: entry.sees, role: entry.role, interference: entry.station.interference };
    this.epochs = loads.map(([, evaluating], cell) => {
      const observer = new Observer(settings, evaluating, keyOf(root, 'evaluate', cell));
      return new Epochs(settings, showing, observer, network, cell, () => timetable.comingSlots(cell), out);
    });
    this.world = new World(settings, queue, root, this.membership, replication, userLimitFor(settings, entry));
    const maySkip = readsLeaveNoTrace(this.world.radio);
    this.regroupers = stages.map((own, cell) => new Regrouper(entry.station, own, network, cell, queue, out, maySkip));
    // Frames go by the scenario's own epoch and slot, so that all entries have theirs at the same times.
    const samples = new Samples(setup.settings, stages[0], network, this.world, out);
    this.slotWarnings = new SlotWarnings(settings, stages[0], network, out, entry);
    out.warnings$.pipe(distinct()).subscribe(warn);
    this.world.start();
    timetable.start();
    queue.repeat(toNanoseconds(settings.time.slot), RANK.slot, () => {
      const slot = network.sendSlot();
      samples.note(queue.now, slot);
      this.slotWarnings.note(slot);
    });
  }

  /** Runs to the next epoch or to the end, but for at most `events` events. */
  advance(events: number = Infinity): void {
    const { queue } = this;
    for (; events > 0 && !this.question && !this.ended; events--) {
      if (!queue.step()) this.finish();
      if (queue.steps > LIMITS.events)
        throw new RunError(`at t = ${toSeconds(queue.now)} s the run went ${overLimit('events', 'events')}`);
    }
  }

  /** The `question`, and those of the other cells that regroup at this instant. None rests on another's answer. */
  questionsAtOnce(): Question[] {
    const questions = [this.question!];
    while (this.timetable.hasAnotherAtOnce()) {
      this.queue.step();
      if (this.question !== questions.at(-1)) questions.push(this.question!);
    }
    return questions;
  }

  answer(decision: Decision, { index }: Question = this.question!): void {
    this.question = undefined;
    this.regroupers[index].take(decision, this.epochs[index].shown);
  }

  /**
   * After the run's end: the first cell as an epoch would show it then, or with drops the next drop. It is worked out
   * only here, after the streams have ended, so it changes no figure.
   */
  cellAtEnd(): Cell {
    this.queue.now = this.queue.end;
    this.world.redraw();
    return this.show(0, this.finalOutcome).cell;
  }

  private show(cell: number, last: Outcome | null, isFinal: boolean = true): Question {
    return this.epochs[cell].show(this.queue.now, this.world.redrawn ? null : last, isFinal);
  }

  private beginEpoch(cell: number, isFinal: boolean): void {
    const [outcome, last] = this.network.endEpoch(cell);
    this.outcome = outcome;
    this.question = this.show(cell, last, isFinal);
  }

  private finish(): void {
    this.ended = true;
    [this.outcome, this.finalOutcome] = this.network.endEpoch(0);
    this.membership.close();
    this.network.close();
    this.slotWarnings.warn();
    this.out.complete();
  }
}

/** A cell's random key. The first cell has the key of a single cell, so a network of one draws the same. */
function keyOf(root: StreamKey, name: string, cell: number): StreamKey {
  return cell === 0 ? root.child(name) : root.child(name, 'cell', cell);
}

async function loaded(entry: EntrySettings): Promise<EntrySettings> {
  return { ...entry, station: await withModelsLoaded(entry.station) };
}

/** Loads a run's plug-in models, anew for each cell and for its `evaluate`, so that no module state is shared. */
export async function withPlugins(setup: Setup): Promise<Setup> {
  const settings = await withModelsLoaded(setup.settings);
  const loads: Setup['loads'] = [];
  while (loads.length < cellCount(settings)) loads.push([await loaded(setup.entry), await loaded(setup.entry)]);
  return { ...setup, settings, loads };
}

/** How long, in ms, the event loop may have to wait. The wall clock decides only when it runs, never a result. */
const TURN_MS = 20;
const EVENTS_BETWEEN_LOOKS = 16;

/** One strategy on one replication of one world. */
export interface RunPlan extends Setup {
  session: StrategySession;
}

/** Steps a run with a strategy's answers to its end, or until the signal stops it. */
export async function runCell(plan: RunPlan, out: Broadcast, signal: AbortSignal): Promise<void> {
  const { settings, replication, session } = plan;
  await nextTurn();
  if (signal.aborted) return;
  await session.closeAfter(async () => {
    const root = StreamKey.root(settings.seed, replication);
    for (let cell = 0; cell < cellCount(settings); cell++)
      await session.open(keyOf(root, 'strategy', cell).open(), replication);
    const entry = { ...plan.entry, role: session.role };
    const simulation = new Simulation(await withPlugins({ ...plan, entry }), out);
    for (let turnEnds = performance.now() + TURN_MS; !signal.aborted && !simulation.ended;) {
      if (simulation.question && session.answersTogether) {
        const questions = simulation.questionsAtOnce();
        (await session.decideTogether(questions)).forEach((decision, k) => simulation.answer(decision, questions[k]));
      } else if (simulation.question) {
        const decision = session.decideAtOnce(simulation.question);
        simulation.answer(decision instanceof Promise ? await decision : decision);
      }
      simulation.advance(EVENTS_BETWEEN_LOOKS);
      if (performance.now() < turnEnds) continue;
      await nextTurn();
      turnEnds = performance.now() + TURN_MS;
    }
  });
}
