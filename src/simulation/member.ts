import { sumSimple } from 'simple-statistics';
import { targetSinr } from '../noma/group.js';
import type { User } from '../world/world.js';
import { RINGS, type Outages, type UserRecord } from './records.js';

/** A present user as the base station keeps it: its channel, how the last slot went, and its totals after the warm-up. */
export class Member {
  channel: number = -1;
  target: number;
  /** In the last slot: the power sent, and why the user was not served. */
  power: number = 0;
  outage: keyof Outages | undefined = undefined;
  moves: number = 0;
  private energy: number = 0;
  private bitsPerHertz: number = 0;
  private readonly outages: Outages = { unassigned: 0, budget: 0, channel: 0 };
  private readonly rings: Record<'slots' | 'missed', number[]> = {
    slots: new Array<number>(RINGS).fill(0),
    missed: new Array<number>(RINGS).fill(0),
  };
  /** The ring that the user is in, and its slots there that `rings` does not hold yet. */
  private ring: number = 0;
  private slotsInRing: number = 0;

  constructor(
    readonly user: User,
    private readonly arrival: number,
  ) {
    this.target = targetSinr(user.rate);
  }

  /** Adds the last slot, of `duration` seconds, to the totals. Its `weight` is 1 unless the run's end cut it short. */
  count(duration: number, weight: number, cellRadius: number): void {
    const ring = Math.min(RINGS - 1, ((RINGS * this.user.link.distance) / cellRadius + 1e-9) | 0);
    if (ring !== this.ring) this.enterRing(ring);
    this.slotsInRing += weight;
    this.energy += this.power * duration;
    if (this.outage === undefined) {
      this.bitsPerHertz += this.user.rate * duration;
      return;
    }
    this.outages[this.outage] += weight;
    this.rings.missed[ring] += weight;
  }

  record(departure: number | null, bandwidth: number): UserRecord {
    this.enterRing(this.ring);
    const { user, arrival, outages, moves, energy, rings } = this;
    const slots = sumSimple(rings.slots);
    const bits = this.bitsPerHertz * bandwidth;
    return { id: user.id, population: user.population, arrival, departure, slots, outages, moves, energy, bits, rings };
  }

  private enterRing(ring: number): void {
    this.rings.slots[this.ring] += this.slotsInRing;
    this.slotsInRing = 0;
    this.ring = ring;
  }
}
