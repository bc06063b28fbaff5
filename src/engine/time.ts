/** Simulated time: a whole number of nanoseconds. A double holds these exactly for 104 days. */
export type Nanoseconds = number;

export function toNanoseconds(seconds: number): Nanoseconds {
  return Math.round(seconds * 1e9);
}

export function toSeconds(time: Nanoseconds): number {
  return time / 1e9;
}

interface QueuedEvent {
  time: Nanoseconds;
  rank: number;
  serial: number;
  action: () => void;
}

function precedes(a: QueuedEvent, b: QueuedEvent): boolean {
  if (a.time !== b.time) return a.time < b.time;
  return a.rank !== b.rank ? a.rank < b.rank : a.serial < b.serial;
}

/** The clock and the event queue. Events run in order of time, then rank, then insertion. */
export class EventQueue {
  now: Nanoseconds = 0;
  /** How many events have run. */
  steps: number = 0;
  private readonly heap: QueuedEvent[] = [];
  private serial: number = 0;

  /** Events at or after `end` never run, and take no memory. */
  constructor(readonly end: Nanoseconds) {}

  schedule(time: Nanoseconds, rank: number, action: () => void): void {
    if (time >= this.end) return;
    if (!Number.isInteger(time) || time < this.now) throw new RangeError(`cannot schedule an event at ${time} ns`);
    const { heap } = this;
    const entry: QueuedEvent = { time, rank, serial: this.serial++, action };
    let hole = heap.length;
    for (; hole > 0 && precedes(entry, heap[(hole - 1) >> 1]); hole = (hole - 1) >> 1) {
      heap[hole] = heap[(hole - 1) >> 1];
    }
    heap[hole] = entry;
  }

  /** Runs `action` now and at every whole multiple of `period` from now. */
  repeat(period: Nanoseconds, rank: number, action: () => void): void {
    const tick = (): void => {
      this.schedule(this.now + period, rank, tick);
      action();
    };
    this.schedule(this.now, rank, tick);
  }

  /** Whether the next event is of this rank, and at the present time. */
  isNext(rank: number): boolean {
    return this.heap.length > 0 && this.heap[0].time === this.now && this.heap[0].rank === rank;
  }

  /** Runs the next event. Returns false when none is left. */
  step(): boolean {
    const entry = this.takeFirst();
    if (!entry) return false;
    this.now = entry.time;
    this.steps++;
    entry.action();
    return true;
  }

  private takeFirst(): QueuedEvent | undefined {
    const { heap } = this;
    const last = heap.pop();
    if (!last || heap.length === 0) return last;
    const first = heap[0];
    let hole = 0;
    for (let child = 1; child < heap.length; child = 2 * hole + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], last)) break;
      heap[hole] = heap[child];
      hole = child;
    }
    heap[hole] = last;
    return first;
  }
}
