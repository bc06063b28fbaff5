import { distinct } from 'rxjs';
import { RunError, type Warn } from '../common/errors.js';
import { LIMITS, overLimit } from '../common/limits.js';
import { EventQueue } from '../engine/event-queue.js';
import { StreamKey } from '../engine/random.js';
import { toNanoseconds, toSeconds, type Nanoseconds } from '../engine/time.js';
import type { EntrySettings } from '../station/settings.js';
import { predictorOf, stagesOf } from '../station/stages.js';
import { Transmitter } from '../station/transmitter.js';
import type { Cell, Outcome } from '../strategies/contract.js';
import { startDrops } from '../world/drops.js';
import { RANK } from '../world/ranks.js';
import { World } from '../world/world.js';
import type { Decision } from './answer.js';
import { Epochs } from './epochs.js';
import type { Member } from './member.js';
import { Observer, type Question } from './observer.js';
import type { Broadcast, WorldEvent } from './records.js';
import { Roster } from './roster.js';
import type { RunSettings } from './settings.js';
import { Slots } from './slots.js';
import { admitted } from './view.js';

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
  private readonly roster: Roster;
  private readonly epochs: Epochs;
  private readonly slots: Slots;
  private lastExtraEpoch: Nanoseconds = -1;
  /** Who was present when the run ended. */
  private remaining: Member[] = [];

  constructor(
    private readonly setup: Setup,
    private readonly out: Broadcast,
  ) {
    const { settings, replication, entry, warn } = setup;
    const root = StreamKey.root(settings.seed, replication);
    const queue = (this.queue = new EventQueue(toNanoseconds(settings.time.duration)));
    const stages = stagesOf(settings, entry, root.child('power'));
    const roster = (this.roster = new Roster(settings, stages.link, predictorOf(settings, entry, stages), queue, out));
    const observer = new Observer(settings, setup.entryInEvaluate ?? entry, root.child('evaluate'));
    this.epochs = new Epochs(settings, entry.sees, observer, roster, out);
    this.slots = new Slots(settings, new Transmitter(stages), queue, out);
    out.warnings$.pipe(distinct()).subscribe(warn);
    out.events$.subscribe(({ type }) => this.regroupOn(type));
    if (settings.drops === undefined) new World(settings, queue, root, roster).start();
    else startDrops(settings, queue, toNanoseconds(settings.time.slot), root, roster);
    queue.repeat(toNanoseconds(settings.time.epoch), RANK.epoch, () => this.beginEpoch());
    queue.repeat(toNanoseconds(settings.time.slot), RANK.slot, () => this.slots.send(roster.members, roster.budget));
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
    this.epochs.regroup(decision);
  }

  /**
   * Once the run has ended: what an epoch at its end would show, with drops the next drop. It is worked out only here,
   * after the streams have ended, so it changes no figure.
   */
  cellAtEnd(): Cell {
    const { settings } = this.setup;
    const { end } = this.queue;
    const [members, last] = settings.drops === undefined ? [this.remaining, this.outcome] : [this.nextDrop(), null];
    for (const member of members) member.user.handset.moveTo(end);
    return this.epochs.ask(admitted(members, settings.cell), end, last).cell;
  }

  /** The drop after the last, on a clock of its own. */
  private nextDrop(): Member[] {
    const { settings, replication, entry } = this.setup;
    const queue = new EventQueue(this.queue.end + 1);
    queue.now = this.queue.end;
    const stages = stagesOf(settings, entry);
    const roster = new Roster(settings, stages.link, predictorOf(settings, entry, stages), queue, this.out);
    startDrops(settings, queue, toNanoseconds(settings.time.slot), StreamKey.root(settings.seed, replication), roster);
    queue.step();
    return roster.members;
  }

  private beginEpoch(): void {
    this.outcome = this.slots.endEpoch();
    this.question = this.epochs.show(this.queue.now, this.setup.settings.drops === undefined ? this.outcome : null);
  }

  /** One instant has one epoch, however many changes ask for it. */
  private regroupOn(change: WorldEvent['type']): void {
    const { now } = this.queue;
    const { regroup_on, epoch } = this.setup.settings.time;
    if (
      !regroup_on.some((wanted) => wanted === change) ||
      now % toNanoseconds(epoch) === 0 ||
      now === this.lastExtraEpoch
    )
      return;
    this.lastExtraEpoch = now;
    this.queue.schedule(now, RANK.epoch, () => this.beginEpoch());
  }

  private finish(): void {
    this.ended = true;
    this.outcome = this.slots.endEpoch();
    this.remaining = this.roster.members.slice();
    for (const member of this.remaining) member.endEpoch();
    this.roster.cleared();
    for (const warning of this.slots.warnings()) this.out.warnings$.next(warning);
    this.out.complete();
  }
}
