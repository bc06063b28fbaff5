import { sumSimple } from 'simple-statistics';
import type { LinkModel } from '../station/link/link.js';
import type { UserPredictor } from '../station/predictor/predictor.js';
import { counts, type OutageCause, type Receiver } from '../station/station.js';
import type { Outcome } from '../strategies/contract.js';
import type { CellSettings } from '../world/cell.js';
import type { Path } from '../world/radio/path.js';
import type { User } from '../world/world.js';
import { OutcomeTally } from './outcome.js';
import { RINGS, type Outages, type UserRecord } from './records.js';

/** A present user as the base station keeps it: its channel, how the last slot went, and its totals after the warm-up. */
export class Member implements Receiver {
  readonly id: string;
  readonly population: string;
  readonly priority: number;
  readonly path: Path;
  rate: number = 0;
  targetSinr: number = 0;
  channel: number = -1;
  /** The last channel that it had, which it keeps while it has none. */
  tunedTo: number = -1;
  heldPower: number = 0;
  power: number = 0;
  decodedRate: number = 0;
  outage: OutageCause | undefined = undefined;
  moves: number = 0;
  /** Of the epoch that ended last. */
  last: Outcome | null = null;
  private readonly epoch: OutcomeTally = new OutcomeTally();
  private idle: number = 0;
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
    private readonly cell: CellSettings,
    readonly predictor: UserPredictor | undefined,
  ) {
    this.id = user.id;
    this.population = user.population;
    this.priority = user.priority;
    [this.path] = user.handset.paths;
  }

  get meanGain(): number {
    return this.path.knownMeanGain;
  }

  /** Follows the user's QoS rate. */
  takeRate({ sinrFor }: LinkModel): void {
    const { rate } = this.user;
    this.rate = rate;
    this.targetSinr = sinrFor(rate);
  }

  plannedGain(): number {
    return this.predictor ? this.predictor.plannedGain(this.channel) : this.path.knownGain(this.channel);
  }

  trueGain(): number {
    return this.path.trueGain(this.channel);
  }

  /** Adds the last slot, of `duration` seconds. Its `weight` in the totals is 1, less if it was cut short, or 0 in the warm-up. */
  count(duration: number, weight: number): void {
    const { radius, channel_bandwidth } = this.cell;
    const counted = counts(this) ? 1 : 0;
    const missed = this.outage === undefined ? 0 : 1;
    this.epoch.add(duration, this.power, this.decodedRate * channel_bandwidth, counted, missed);
    if (weight === 0) return;
    if (counted === 0) {
      this.idle += weight;
      return;
    }
    const ring = Math.min(RINGS - 1, ((RINGS * this.path.distance) / radius + 1e-9) | 0);
    if (ring !== this.ring) this.enterRing(ring);
    this.slotsInRing += weight;
    this.energy += this.power * duration;
    this.bitsPerHertz += this.decodedRate * duration;
    if (this.outage === undefined) return;
    this.outages[this.outage] += weight;
    this.rings.missed[ring] += weight;
  }

  endEpoch(): void {
    const throughput = this.decodedRate * this.cell.channel_bandwidth;
    this.last =
      this.epoch.close() ?? (this.last && { power: this.power, outage: this.outage ? 1 : 0, throughput, duration: 0 });
  }

  record(departure: number | null): UserRecord {
    this.enterRing(this.ring);
    const { id, population, arrival, idle, outages, moves, energy, rings } = this;
    const counted = sumSimple(rings.slots);
    const placed = !Number.isNaN(this.path.distance);
    const inRings = placed ? rings : { slots: rings.slots.map(() => 0), missed: rings.missed.map(() => 0) };
    const bits = this.bitsPerHertz * this.cell.channel_bandwidth;
    return {
      id,
      population,
      arrival,
      departure,
      slots: counted + idle,
      counted,
      outages,
      moves,
      energy,
      bits,
      rings: inRings,
    };
  }

  private enterRing(ring: number): void {
    this.rings.slots[this.ring] += this.slotsInRing;
    this.slotsInRing = 0;
    this.ring = ring;
  }
}
