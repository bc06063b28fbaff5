import type { Nanoseconds } from '../engine/time.js';
import type { UserPredictor } from '../station/predictor/predictor.js';
import type { Station } from '../station/station.js';
import type { Terminal } from '../station/users.js';
import type { Handset, Path } from '../world/radio/path.js';
import type { User } from '../world/world.js';
import { NO_CHANNELS, type Account } from './accounts.js';

/** A user of the world, at the station that serves it. A handover gives it another of these. */
export class AttachedUser implements Terminal {
  readonly id: string;
  readonly population: string;
  readonly priority: number;
  readonly maxPower: number;
  readonly seat: number;
  readonly handset: Handset;
  /** To that station. */
  readonly path: Path;
  /** What the answer in force gives it, from the lowest. */
  channels: readonly number[] = NO_CHANNELS;
  /** The first that the latest answer gives it, or -1, while that has yet to take effect. */
  pendingChannel: number | undefined;
  /** The first of the latest epochs, if these had no place for it and so did not show it to the strategy. */
  hiddenSince: Nanoseconds | undefined;
  /** Whether any epoch has shown it; and whether it has needed a place in vain, and is not just waiting its turn. */
  hasHadPlace: boolean = false;
  isShutOut: boolean = false;
  /** When its last pause ends. */
  resumes: Nanoseconds = 0;

  constructor(
    readonly user: User,
    readonly account: Account,
    readonly station: Station<AttachedUser>,
    readonly predictor: UserPredictor | undefined,
  ) {
    this.id = user.id;
    this.population = user.population;
    this.priority = user.priority;
    this.maxPower = user.maxPower;
    this.seat = account.seat;
    this.handset = user.handset;
    this.path = user.handset.path;
  }

  /** The first of them, or -1. */
  get channel(): number {
    return this.channels.length > 0 ? this.channels[0] : -1;
  }

  get meanGain(): number {
    return this.path.knownMeanGain;
  }

  meanGainOn(channel: number): number;
  meanGainOn(): number {
    return this.meanGain;
  }

  plannedGain(channel: number): number {
    return this.predictor ? this.predictor.plannedGain(channel) : this.path.knownGain(channel);
  }

  /** From the last report alone, whatever the predictor. */
  knownGain(channel: number): number {
    return this.path.knownGain(channel);
  }

  trueGain(channel: number): number {
    return this.path.trueGain(channel);
  }
}
