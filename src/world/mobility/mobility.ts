import { z } from 'zod';
import { KeyError } from '../../common/errors.js';
import type { Random } from '../../engine/random.js';
import { toSeconds, type Nanoseconds } from '../../engine/time.js';
import type { Coordinates, Region } from '../region/region.js';
import { passageNow } from '../region/tiles.js';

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

/** When the route ends, in s since the user's arrival; Infinity if it outlasts `horizon`. */
export function routeEnd(route: Route, horizon: number): number {
  let end = 0;
  for (const leg of route()) if ((end = leg.end) > horizon) return Infinity;
  return end;
}

/** A point on a user's route, and the distance travelled to it, in m. */
export interface TrackPosition {
  readonly x: number;
  readonly y: number;
  readonly travelled: number;
}

/** Follows a route forwards in time. Its state depends only on the time, not on which earlier times were asked for. */
export class Track {
  time: Nanoseconds = NaN;
  x: number = 0;
  y: number = 0;
  speed: number = 0;
  /** The distance travelled since arrival, in m. A jump between legs counts too, so that the radio follows it. */
  travelled: number = 0;
  leg: Leg;
  private readonly legs: Iterator<Leg, unknown>;
  private travelledBefore: number = 0;

  constructor(
    route: Route,
    readonly arrival: Nanoseconds,
  ) {
    this.legs = route()[Symbol.iterator]();
    this.leg = this.legs.next().value as Leg;
    this.speed = Math.hypot(this.leg.vx, this.leg.vy);
  }

  /** Moves the user to the time `now`, which must not be before its arrival. */
  moveTo(now: Nanoseconds): void {
    const time = toSeconds((this.time = now) - this.arrival);
    while (time >= this.leg.end && this.takeNextLeg());
    const { start, end, x, y, vx, vy } = this.leg;
    const elapsed = Math.min(time, end) - start;
    this.x = x + vx * elapsed;
    this.y = y + vy * elapsed;
    this.travelled = this.travelledBefore + this.speed * elapsed;
  }

  /** How far the user has come along its present leg, in m. */
  get alongLeg(): number {
    return this.travelled - this.travelledBefore;
  }

  get legLength(): number {
    return this.speed && this.speed * (this.leg.end - this.leg.start);
  }

  /** What `travelled` will be at a later time, if the present leg lasts until then. */
  travelledBy(time: Nanoseconds): number {
    return (
      this.travelledBefore + this.speed * (Math.min(toSeconds(time - this.arrival), this.leg.end) - this.leg.start)
    );
  }

  placeAt(alongLeg: number): TrackPosition {
    const { x, y, vx, vy } = this.leg;
    const elapsed = alongLeg && alongLeg / this.speed;
    return { x: x + vx * elapsed, y: y + vy * elapsed, travelled: this.travelledBefore + alongLeg };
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

/** A mobility model, built for one region. */
export interface Mobility {
  /** One user's legs. `place` draws a point from the population's placement. */
  legs(random: Random, place: () => Coordinates): Iterable<Leg>;
  /** Wraps one user's route, for a model that is not trusted to give the same legs each time. */
  guard?(route: Route): Route;
  /** Whether the legs may end, at the cell's edge. */
  leaves: boolean;
  /** In m/s: the `upperEnd` of its users' speeds. Infinity where it is not known before a run. */
  topSpeed: number;
}

export interface MobilityTraits {
  still: boolean;
  /** Whether the model starts in a steady state of its own, and so takes no placement. */
  placesItself: boolean;
}

export const edgeOption = z
  .enum(['reflect', 'leave'])
  .default('reflect')
  .describe('What a user does at the edge of the cell or the network. Under wrap-around there is none.');

/** Whether users leave at the edge. Throws if they should under wrap-around, which has no edge. */
export function leavesAt(edge: z.output<typeof edgeOption>, region: Region): boolean {
  if (edge === 'leave' && region.shortest)
    throw new KeyError(
      ['edge'],
      'under wrap-around there is no edge; write "wrap_around: false" in the layout, or end stays with "session"',
    );
  return edge === 'leave';
}

/** The least angle, in rad, between the edge and a reflected heading. A grazing user would bounce without end. */
const LEAST_ANGLE = 1e-3;

/** A user who goes in straight lines inside the region. */
export class Walker {
  time: number = 0;
  heading: number = 0;

  constructor(
    public x: number,
    public y: number,
    private readonly region: Region,
  ) {}

  /** Goes along the heading until the time `until`, or until the edge if that comes first. */
  advance(speed: number, until: number): Leg {
    const { x, y, time: start } = this;
    const [vx, vy] = [speed * Math.cos(this.heading), speed * Math.sin(this.heading)];
    if (speed === 0) return { start, end: (this.time = until), x, y, vx, vy };
    const toEdge = Math.max(0, passageNow(this.region.passages(x, y, vx, vy), speed)?.[1] ?? 0);
    const duration = Math.min(until - start, toEdge);
    this.time = duration < toEdge ? until : Math.min(until, start + toEdge);
    this.x += vx * duration;
    this.y += vy * duration;
    return { start, end: this.time, x, y, vx, vy };
  }

  /** Mirrors the heading in the edge, as a billiard ball would, which keeps uniformly spread users uniform. */
  reflect(): void {
    const outward = this.region.outwardAt(this.x, this.y);
    const offset = Math.atan2(Math.sin(this.heading - outward), Math.cos(this.heading - outward));
    this.heading = outward + Math.PI - Math.sign(offset) * Math.min(Math.abs(offset), Math.PI / 2 - LEAST_ANGLE);
  }
}
