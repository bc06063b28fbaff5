import { z } from 'zod';
import type { Region } from '../region.js';
import type { Leg } from './track.js';

export const edgeOption = z
  .enum(['reflect', 'leave'])
  .default('reflect')
  .describe("What a user does at the cell's edge.");

/** The least angle to the edge, in rad, at which a user leaves it. A grazing one would bounce without end. */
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
    const toEdge = Math.max(0, this.region.crossings(x, y, vx, vy)?.[1] ?? 0);
    const duration = Math.min(until - start, toEdge);
    this.time = duration < toEdge ? until : Math.min(until, start + toEdge);
    this.x += vx * duration;
    this.y += vy * duration;
    return { start, end: this.time, x, y, vx, vy };
  }

  /** At the edge: mirrors the heading in it, as a billiard ball would, which keeps uniform users uniform. */
  reflect(): void {
    const outward = this.region.outwardAt(this.x, this.y);
    const offset = Math.atan2(Math.sin(this.heading - outward), Math.cos(this.heading - outward));
    this.heading = outward + Math.PI - Math.sign(offset) * Math.min(Math.abs(offset), Math.PI / 2 - LEAST_ANGLE);
  }
}
