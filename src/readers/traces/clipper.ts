import { InputError, quote } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { toNanoseconds } from '../../engine/time.js';
import type { Trace, Visit } from '../../world/mobility/trace.js';
import type { Region } from '../../world/region/region.js';
import type { Projection } from '../projection.js';
import { detached, type Sample, type TraceReader } from './reader.js';

/** The part of space and time that a run covers. */
export interface Window {
  project: Projection;
  region: Region;
  /** The trace time that becomes the run's time 0, in s. */
  start: number;
  /** The run's duration, in s. */
  duration: number;
  maxGap?: number;
}

/** A mover's latest sample, in the cell's time and coordinates. */
interface Mover {
  id: string;
  time: number;
  x: number;
  y: number;
  step?: number;
  /** The points of the stay that is under way, as a flat list of time, x and y. */
  stay?: number[];
  stays: number;
  entered: boolean;
}

/** Keeps, from samples that come in order of time for each mover, only the stretches inside the window. */
export class Clipper {
  private readonly movers: Map<string, Mover> = new Map();
  private readonly stays: { id: string; earlier: number; points: number[] }[] = [];
  private kept: number = 0;

  constructor(
    private readonly window: Window,
    private readonly format: Pick<TraceReader, 'lasting' | 'jumps'>,
  ) {}

  /** How many movers are inside the cell at some time of the trace, during the run or not. */
  get everEntered(): number {
    let count = 0;
    for (const { entered } of this.movers.values()) count += +entered;
    return count;
  }

  add(sample: Sample): void {
    const { project, start, maxGap } = this.window;
    const [x, y] = project(sample.x, sample.y);
    const time = sample.time - start;
    let mover = this.movers.get(sample.id);
    if (!mover) {
      mover = {
        id: detached(sample.id),
        time: this.format.lasting ? Math.min(0, time) : time,
        x,
        y,
        stays: 0,
        entered: false,
      };
      this.movers.set(mover.id, mover);
    }
    if (time === mover.time && !this.format.jumps && (x !== mover.x || y !== mover.y)) {
      throw new InputError(`${quote(sample.id)} is in two places at the time ${sample.time}`);
    }
    const skipped = (sample.step ?? 0) - (mover.step ?? Infinity) > 1;
    if (maxGap === undefined ? skipped : time - mover.time > maxGap + 1e-9) mover.stay = undefined;
    else if (time > mover.time) this.travel(mover, time, x, y);
    Object.assign(mover, { time, x, y, step: sample.step });
  }

  finish(): Omit<Trace, 'description'> {
    const { duration } = this.window;
    for (const mover of this.format.lasting ? this.movers.values() : []) {
      this.travel(mover, Math.max(mover.time, duration) + 1, mover.x, mover.y);
    }
    const points = new Float64Array(
      new SharedArrayBuffer(8 * this.stays.reduce((sum, stay) => sum + stay.points.length, 0)),
    );
    let to = 0;
    const visits = this.stays.map(({ id, earlier, points: own }): Visit => {
      points.set(own, to);
      to += own.length;
      const end = own[own.length - 3];
      return {
        id,
        earlier,
        arrival: toNanoseconds(own[0]),
        departure: end >= duration ? Infinity : toNanoseconds(end),
        from: to - own.length,
        to,
      };
    });
    // Equal times go by name, so that the order of a file's rows decides nothing.
    const byName = ({ id: a }: Visit, { id: b }: Visit): number => a.length - b.length || (a < b ? -1 : +(a > b));
    return {
      points,
      visits: visits
        .filter((visit) => visit.departure > visit.arrival)
        .sort((a, b) => a.arrival - b.arrival || byName(a, b)),
    };
  }

  /** Follows a mover in a straight line from its latest sample. */
  private travel(mover: Mover, time: number, x: number, y: number): void {
    const { region } = this.window;
    const elapsed = time - mover.time;
    const [vx, vy] = [(x - mover.x) / elapsed, (y - mover.y) / elapsed];
    const [startsInside, endsInside] = [region.contains(mover.x, mover.y), region.contains(x, y)];
    const staysInside = startsInside && endsInside && (region.isConvex || (!vx && !vy));
    const passages = staysInside ? [] : region.passages(mover.x, mover.y, vx, vy);
    const slack = 1e-6 / Math.hypot(vx, vy);
    const met = passages.filter(([enters, exits]) => exits >= -slack && enters <= elapsed + slack);
    // Rounding must not cut a stay short of a sample that lies inside.
    if (met.length === 0) met.push([Infinity, -Infinity]);
    met.forEach(([enters, exits], k) => {
      const [isFirst, isLast] = [startsInside && k === 0, endsInside && k === met.length - 1];
      if (!isFirst) mover.stay = undefined;
      const first = isFirst ? mover.time : mover.time + Math.max(0, enters);
      this.keep(mover, first, isLast ? time : mover.time + Math.min(elapsed, exits), [time, x, y]);
      if (!isLast) mover.stay = undefined;
    });
  }

  /** Adds to a mover's stay the part of the run that lies between two times, on the way to its next sample. */
  private keep(mover: Mover, first: number, last: number, [time, x, y]: number[]): void {
    const [vx, vy] = [(x - mover.x) / (time - mover.time), (y - mover.y) / (time - mover.time)];
    mover.entered ||= last > first;
    const [from, to] = [Math.max(first, 0), Math.min(last, this.window.duration)];
    if (!(to > from)) return void (mover.stay = undefined);
    if (!mover.stay) this.stays.push({ id: mover.id, earlier: mover.stays++, points: (mover.stay = []) });
    const { stay } = mover;
    const continues = stay.at(-3) === from && stay.at(-2) === mover.x && stay.at(-1) === mover.y;
    for (const at of continues ? [to] : [from, to]) {
      if (at === time) stay.push(at, x, y);
      else stay.push(at, mover.x + vx * (at - mover.time), mover.y + vy * (at - mover.time));
    }
    if (++this.kept > LIMITS.traceSamples)
      throw new InputError(`the trace is ${overLimit('traceSamples', 'samples inside the cell')}`);
  }
}
