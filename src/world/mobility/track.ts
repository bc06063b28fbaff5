import { toSeconds, type Nanoseconds } from '../../engine/time.js';

/** Motion in a straight line at constant speed, from (x, y). Times are in s since the user's arrival. */
export interface Leg {
  start: number;
  end: number;
  x: number;
  y: number;
  vx: number;
  vy: number;
}

/** One user's motion, leg after leg. Every call gives the same legs. Where they end, the user leaves the cell. */
export type Route = () => Iterable<Leg>;

export function standing(x: number, y: number, start: number = 0, end: number = Infinity): Leg {
  return { start, end, x, y, vx: 0, vy: 0 };
}

/** When the route ends, or Infinity if that is after `horizon`. */
export function routeEnd(route: Route, horizon: number): number {
  let end = 0;
  for (const leg of route()) if ((end = leg.end) > horizon) return Infinity;
  return end;
}

/** Follows a route forwards in time. Its state depends only on the time, not on which earlier times were asked for. */
export class Track {
  time: Nanoseconds = NaN;
  x: number = 0;
  y: number = 0;
  speed: number = 0;
  /** In m since arrival. A jump between legs counts too, so that the radio changes with it. */
  travelled: number = 0;
  private readonly legs: Iterator<Leg, unknown>;
  private leg: Leg;
  private travelledBefore: number = 0;

  constructor(
    route: Route,
    readonly arrival: Nanoseconds,
  ) {
    this.legs = route()[Symbol.iterator]();
    this.leg = this.legs.next().value as Leg;
    this.speed = Math.hypot(this.leg.vx, this.leg.vy);
  }

  /** No earlier than the arrival. */
  moveTo(now: Nanoseconds): void {
    const time = toSeconds((this.time = now) - this.arrival);
    while (time >= this.leg.end && this.takeNextLeg());
    const { start, end, x, y, vx, vy } = this.leg;
    const elapsed = Math.min(time, end) - start;
    this.x = x + vx * elapsed;
    this.y = y + vy * elapsed;
    this.travelled = this.travelledBefore + this.speed * elapsed;
  }

  private takeNextLeg(): boolean {
    const next = this.legs.next();
    if (next.done) return false;
    const { start, end, x, y, vx, vy } = this.leg;
    const jump = Math.hypot(next.value.x - x - vx * (end - start), next.value.y - y - vy * (end - start));
    this.travelledBefore += this.speed * (end - start) + (jump > 1e-6 ? jump : 0);
    this.leg = next.value;
    this.speed = Math.hypot(this.leg.vx, this.leg.vy);
    return true;
  }
}
