import { quote } from '../../common/errors.js';
import type { Coordinates } from '../../world/region/region.js';
import type { Sample } from './reader.js';

/** The highest plausible speed, in m/s: faster than any train in service. */
export const FASTEST: number = 150;
/** The lowest plausible top speed of a trace, in m/s: slower than any walker. */
const SLOWEST = 0.05;
/** A leg shorter than this may be only rounding, in m. */
const SHORTEST_LEG = 1;
/** A leg there and back that is shorter than this may be a receiver's noise, in m. */
const SHORTEST_SHUTTLE = 100;

/** A sample, and its place in metres. */
export interface Fix extends Sample {
  place: Coordinates;
}

export function metresBetween({ place: a }: Fix, { place: b }: Fix): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

interface Legs {
  count: number;
  /** How many long legs went straight back to where the leg before began. */
  returns: number;
  lastStart?: Fix;
}

/** Looks, whatever the format, for motion that is the sign of a file misread. It keeps a few numbers for each mover. */
export class Plausibility {
  private readonly movers: Map<string, Legs> = new Map();
  private topSpeed: number = 0;
  private longestLeg: number = 0;
  private fastLegs: number = 0;
  private firstTooFast?: string;

  /** `sampled` says that the file holds fixes, not orders or waypoints. A `maxSpeed` turns off `tooFast`. */
  constructor(
    private readonly sampled: boolean,
    private readonly maxSpeed?: number,
  ) {}

  add(from: Fix, to: Fix): void {
    const metres = metresBetween(from, to);
    this.longestLeg = Math.max(this.longestLeg, metres);
    if (to.time === from.time) return;
    const speed = metres / (to.time - from.time);
    this.topSpeed = Math.max(this.topSpeed, speed);
    if (this.maxSpeed === undefined && speed > FASTEST && metres > SHORTEST_LEG) {
      this.fastLegs++;
      this.firstTooFast ??= `${quote(to.id)} at ${Math.round(speed)} m/s ${to.line ? `on line ${to.line}` : `at the time ${to.time}`}`;
    }
    const legs = this.movers.get(to.id) ?? { count: 0, returns: 0 };
    this.movers.set(to.id, legs);
    legs.count++;
    if (legs.lastStart && metres > SHORTEST_SHUTTLE && metresBetween(legs.lastStart, to) < metres / 4) legs.returns++;
    legs.lastStart = from;
  }

  hasLegs(id: string): boolean {
    return this.movers.has(id);
  }

  /** Whether nobody ever changes place. */
  get still(): boolean {
    return this.longestLeg === 0;
  }

  /** Describes the first leg that is faster than `FASTEST`, if there is one. */
  get tooFast(): string | undefined {
    const others = this.fastLegs > 1 ? ` (${this.fastLegs} legs are over ${FASTEST} m/s)` : '';
    return this.firstTooFast && `moves ${this.firstTooFast}${others}`;
  }

  /** Describes the top speed if it is under `SLOWEST`, although some mover does move. */
  get tooSlow(): string | undefined {
    const isSlow = this.topSpeed > 0 && this.topSpeed < SLOWEST && this.longestLeg > SHORTEST_LEG;
    return isSlow ? `moves nobody faster than ${+this.topSpeed.toPrecision(2)} m/s` : undefined;
  }

  /** Describes a mover that jumps to and fro between far places, as two movers under one id would. */
  get shuttling(): string | undefined {
    for (const [id, { count, returns }] of this.sampled ? this.movers : [])
      if (returns >= 3 && returns >= count / 3) return `has ${quote(id)} shuttle between far places`;
    return undefined;
  }
}
