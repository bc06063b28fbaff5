import { toNanoseconds, type EventQueue, type Nanoseconds } from '../engine/time.js';
import type { WorldEvent } from '../network/records.js';
import type { StationSettings } from '../station/settings.js';
import { cellCount } from '../world/network.js';
import { RANK } from '../world/event-order.js';
import { delayAt, type RunSettings } from './settings.js';

/** The actions that a timetable triggers. */
interface Regrouping {
  /** `isFinal` is false where the cell will regroup again within the instant. */
  beginEpoch(cell: number, isFinal: boolean): void;
  /** Within an instant: lets the cells hear how the others have grouped. */
  rehearse(): void;
}

/** Whether a network's powers reach their fixed point in each slot. Without time there is no last slot to plan on. */
export function settlesPowers({ timed }: RunSettings, { settle }: StationSettings): boolean {
  return settle || !timed;
}

/** The time that a run's figures count, in s. Null for instants, in which nothing has a rate in time. */
export function countedTime({ timed, time }: Pick<RunSettings, 'timed' | 'time'>): number | null {
  return timed ? time.duration - time.warmup : null;
}

/** When each cell regroups. */
export class Timetable {
  private readonly epoch: Nanoseconds;
  private readonly slot: Nanoseconds;
  /** For each cell: `phases` is the offset of its regular epochs, and `lastExtra` the time of its last extra one. */
  private readonly phases: Nanoseconds[];
  private readonly lastExtra: Nanoseconds[];

  constructor(
    private readonly settings: RunSettings,
    private readonly station: StationSettings,
    private readonly queue: EventQueue,
    private readonly run: Regrouping,
  ) {
    const [epoch, slot] = [settings.time.epoch, settings.time.slot].map(toNanoseconds);
    [this.epoch, this.slot] = [epoch, slot];
    const cells = cellCount(settings);
    this.phases = Array.from({ length: cells }, (_, cell) =>
      station.stagger ? slot * Math.floor((cell * epoch) / (cells * slot)) : 0,
    );
    this.lastExtra = this.phases.map(() => -1);
  }

  start(): void {
    const { queue, epoch, phases } = this;
    if (!this.settings.timed && phases.length > 1) return queue.repeat(epoch, RANK.epoch, () => this.inRounds());
    phases.forEach((phase, cell) => {
      const begin = (): void => this.run.beginEpoch(cell, true);
      if (phase === 0) return queue.repeat(epoch, RANK.epoch, begin);
      // All begin at once, so that nobody waits for a first channel.
      this.beginSoon(cell);
      queue.schedule(phase, RANK.epoch, () => queue.repeat(epoch, RANK.epoch, begin));
    });
  }

  /** Whether another cell regroups now, and need not wait. Without time, cells hear each other's answers in rounds. */
  hasAnotherAtOnce(): boolean {
    return this.settings.timed && this.queue.isNext(RANK.epoch);
  }

  /** Adds an epoch for a change that `regroup_on` lists. A cell has one at an instant, however many changes ask. */
  changed(change: WorldEvent['type'], cell: number): void {
    const { now } = this.queue;
    const isWanted = this.settings.time.regroup_on.some((wanted) => wanted === change);
    if (!isWanted || now === 0 || now % this.epoch === this.phases[cell] || now === this.lastExtra[cell]) return;
    this.lastExtra[cell] = now;
    this.beginSoon(cell);
  }

  /** The first and last slot in which an answer given now holds, until the next regular answer; at least one slot. */
  comingSlots(cell: number): ComingSlots {
    const { slot, epoch } = this;
    const [{ now }, phase] = [this.queue, this.phases[cell]];
    const delay = toNanoseconds(this.station.decision_delay);
    const first = Math.ceil((now + toNanoseconds(delayAt(now, this.station))) / slot) * slot;
    const nextAnswer = phase + (Math.floor((now - phase) / epoch) + 1) * epoch + delay;
    return { first, last: Math.max(first, (Math.ceil(nextAnswer / slot) - 1) * slot), slot };
  }

  /** Queues an epoch for now. Each epoch is an event of its own, since the run stops for its answer. */
  private beginSoon(cell: number, isFinal: boolean = true): void {
    this.queue.schedule(this.queue.now, RANK.epoch, () => this.run.beginEpoch(cell, isFinal));
  }

  /** Queues the rounds of one instant of a network. Cells that ignore interference need only one round. */
  private inRounds(): void {
    const { queue, station } = this;
    const rounds = station.interference === 'ignored' ? 0 : station.rounds;
    for (let round = 0; round <= rounds; round++) {
      for (const cell of this.phases.keys()) {
        if (round > 0 && (station.stagger || cell === 0))
          queue.schedule(queue.now, RANK.epoch, () => this.run.rehearse());
        this.beginSoon(cell, round === rounds);
      }
    }
  }
}

export interface ComingSlots {
  first: Nanoseconds;
  last: Nanoseconds;
  slot: Nanoseconds;
}
