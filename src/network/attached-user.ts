import type { Nanoseconds } from '../engine/time.js';
import type { ReportFilter } from '../station/predictor/filtered.js';
import type { InterferenceFloor } from '../station/predictor/interference-floor.js';
import type { UserPredictor } from '../station/predictor/predictor.js';
import type { Station } from '../station/station.js';
import type { Terminal } from '../station/users.js';
import type { Handset, Path } from '../world/radio/path.js';
import type { User } from '../world/world.js';
import { NO_CHANNELS, type Account } from './accounts.js';

/** A user of the world, at the station that serves it. A handover gives the user a new AttachedUser. */
export class AttachedUser implements Terminal {
  readonly id: string;
  readonly population: string;
  readonly priority: number;
  readonly maxPower: number;
  readonly seat: number;
  readonly handset: Handset;
  /** The radio path between the user and its serving station. */
  readonly path: Path;
  /** False once the user has left, or has been handed over. */
  isAttached: boolean = true;
  /** The user's channels under the strategy's answer in force, lowest first. */
  channels: readonly number[] = NO_CHANNELS;
  /** While a delayed answer has yet to take effect: the first channel that it gives the user, or -1 for none. */
  pendingChannel: number | undefined;
  /** Since when the epochs have had no place for the user, and so hidden it from the strategy. Undefined if shown. */
  hiddenSince: Nanoseconds | undefined;
  /** `hasHadPlace`: some epoch showed the user. `isShutOut`: it was hidden with data, and not just awaiting a turn. */
  hasHadPlace: boolean = false;
  isShutOut: boolean = false;
  /** Under `predictor: filtered`: the user's filter and any floor, and when they last had a report. */
  filter: ReportFilter | undefined;
  floor: InterferenceFloor | undefined;
  heardAt: Nanoseconds = -Infinity;
  /** The time at which the user's latest pause ends. */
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

  /** The user's lowest channel, or -1 if it has none. */
  get channel(): number {
    return this.channels.length > 0 ? this.channels[0] : -1;
  }
}
