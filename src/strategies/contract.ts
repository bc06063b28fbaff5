import type { z } from 'zod';
import { STATION, type Instant } from '../noma/grouping.js';
import type { AccessName } from '../station/access/models.js';
import type { PowerContext } from '../station/power/control.js';
import type { StationSettings } from '../station/settings.js';
import type { Stages } from '../station/stages.js';
import type { TrialChannel } from '../station/trial-channel.js';
import type { Departure } from '../station/departures.js';

/** How the last epoch went, for the cell or for one user. */
export interface Outcome {
  /** The mean power sent, in W. */
  readonly power: number;
  /** The share in outage of the user-slots with a QoS rate and data; 0 if there were none. */
  readonly outage: number;
  /** In bit/s. */
  readonly throughput: number;
  /** Of its slots, in s. It is 0 where no slot began in the epoch; the figures are then those of the slot under way. */
  readonly duration: number;
}

/** A user as a strategy sees it at one epoch. */
export interface CellUser {
  /** `population/serial`, or `population/trace id`. */
  readonly id: string;
  readonly population: string;
  /** Higher is dropped later. */
  readonly priority: number;
  /** In bit/s/Hz, while it has data. */
  readonly rate: number;
  /** The SINR that the rate needs, linear; Infinity if the link cannot carry it. */
  readonly targetSinr: number;
  /** The known gain without fading, linear. With recorded gains, their mean over the channels and over time. */
  readonly meanGain: number;
  /** In m east and north of its own base station. With recorded gains, these and the speed are NaN. */
  readonly x: number;
  readonly y: number;
  /** In m/s. */
  readonly speed: number;
  /** Its present channel, the lowest of several, or -1. */
  readonly channel: number;
  /** Only if an earlier answer for it has yet to take effect: what `channel` will be by the time that this one does. */
  readonly pendingChannel?: number;
  /** In bit: what it has queued, or Infinity without packets. In s: the age of its oldest packet, or 0 if it has none. */
  readonly backlog: number;
  readonly wait: number;
  /** In s: for how much longer it cannot be sent, after a change of channel or of cell. */
  readonly pause: number;
  /** Linear: its own, which `failures` sets, on top of the cell's. Otherwise 1. */
  readonly margin: number;
  /** In W: the most that it may send over all its channels. Infinity in the downlink. */
  readonly maxPower: number;
  /** Null for a user who has yet to meet a slot. */
  readonly last: Outcome | null;
}

/** On a user in a network, where groups are ranked by mean SINR: its mean gain on each channel, lowered by the interference without fading. */
export const MEAN_GAINS: unique symbol = Symbol('mean gains');

/** What `order: mean` ranks a user by. */
export function meanGainOn(user: CellUser & { [MEAN_GAINS]?: readonly number[] }, channel: number): number {
  return user[MEAN_GAINS]?.[channel] ?? user.meanGain;
}

/** All that is known at one epoch, as plain data. Plug-ins, snapshots and other programs all get this one shape. */
export interface Observation extends Instant {
  /** Which cell of a network it is; 0 without one. */
  readonly index: number;
  /** In s: now, the time between regular epochs, and a report's age when it arrives. With `csi.period` it then ages until the next. */
  readonly time: number;
  readonly epoch: number;
  readonly csiDelay: number;
  /** In s: for how long a user that changes channel is not sent, and how long this answer will take to come into force. */
  readonly switchTime: number;
  readonly decisionDelay: number;
  /** The time between settings of the powers in s, and the width of one channel in Hz. */
  readonly slot: number;
  readonly bandwidth: number;
  /** Shares from 0 to 1: of noise in a report of the fading, and of a cancelled signal that stays. */
  readonly csiError: number;
  readonly sicResidual: number;
  /** Its square is the share of a channel's power that is distortion. */
  readonly evm: number;
  /** In Hz. */
  readonly carrier: number;
  readonly access: AccessName;
  readonly direction: Stages['direction'];
  /** In W; Infinity if there is none, as in the uplink. */
  readonly powerBudget: number;
  /** Linear. */
  readonly margin: number;
  /** In order of arrival. */
  readonly users: readonly CellUser[];
  /** Null before the first slot. */
  readonly last: Outcome | null;
}

/** What a grouping would give in one slot. */
export interface Evaluation {
  /** In W. */
  power: number;
  /** What each user's signals would carry, in bit/s/Hz, however little it has queued. One with nothing is sent nothing. */
  rates: number[];
  /** How many users would get their QoS rate. */
  served: number;
}

/** What lies behind `STATION`. */
export type StationFacts = StationSettings &
  Pick<Stages, 'link' | 'access' | 'control' | 'superposes'> & {
    readonly trial: TrialChannel;
    /** How its least powers differ from those of ideal NOMA, if they do. */
    readonly departures: readonly Departure[];
    /** False in a run without `time`. A snapshot may be of either. */
    readonly timed?: boolean;
  };

/** What a strategy sees at one epoch. It is the strategy's own copy: editing it changes nothing else. */
export interface Cell extends Observation {
  readonly [STATION]?: StationFacts;
  /** The known gain, linear. `user` is an index into `users`. In a network it is lowered as `station.interference` says. */
  gain(user: number, channel: number): number;
  /** From the other cells as last reported, in W; 0 without a network. */
  interference(user: number, channel: number): number;
  /**
   * What would happen if this grouping were sent now and the gains shown were true, under this entry's power control,
   * access, link, residual, distortion, margin and budget. `powers` go with `power: strategy`.
   */
  evaluate(channels: ArrayLike<number>, powers?: ArrayLike<number>): Evaluation;
  evaluate(groups: PerChannel, powers?: PerChannel): Evaluation;
  evaluate(answer: Answer): Evaluation;
  /**
   * The least power in W that gives these users their QoS rates on one channel, under this entry's access, link, residual,
   * distortion and margin, whatever the budget. Infinity if none does.
   */
  groupPower(channel: number, users: ArrayLike<number>): number;
  /**
   * What the link would carry, in bit/s/Hz at `user * channels + channel`, if the user had the channel to itself with the budget
   * over the number of channels. It allows for margins and distortion, and throws if there is no budget. In the uplink the
   * user has no other channel, and sends its `maxPower`, or what `fractional` gives it.
   */
  ratesAlone(): Float64Array;
}

/** What a strategy may report besides its answer. Any other key whose value can be written as JSON is kept too. */
export interface Diagnostics {
  iterations?: number;
  /** The total power at the start and after each iteration. */
  power_by_iteration_w?: number[];
  /** Whether it was proved that no negative loop is left. */
  all_stable?: boolean;
  /** No grouping needs less power. */
  lower_bound_w?: number;
  proven_optimal?: boolean;
  [key: string]: unknown;
}

/** A list for each channel. */
type PerChannel = ArrayLike<ArrayLike<number>>;

/**
 * One channel for each user, from 0, or -1 to leave the user out. Or else `groups`: the users on each channel, so that one
 * may have several. `powers` go with `power: strategy`; they are in W, and have the shape of the channels or the groups.
 */
export type Answer =
  | ArrayLike<number>
  | { channels: ArrayLike<number>; powers?: ArrayLike<number>; diagnostics?: Diagnostics }
  | { groups: PerChannel; powers?: PerChannel; diagnostics?: Diagnostics };

/** Called once an epoch. */
export type Policy = (cell: Cell) => Answer | Promise<Answer>;

/** Not for plug-ins. Where each call is costly, a policy can answer for several cells at once. Its error may name a `cell`. */
export const TOGETHER: unique symbol = Symbol('together');

export interface AnswersTogether {
  [TOGETHER]?: (cells: readonly Cell[]) => Promise<Answer[]>;
}

export interface StrategyContext<Options> {
  options: Options;
  /** Uniform on [0, 1), and decided by the seed, the replication and the cell. */
  random: () => number;
  /** From 0. */
  replication: number;
  /** Which cell of a network this instance serves; 0 without one. */
  cellIndex: number;
  /** Adds a warning to the run's, once. It follows the strategy's name, as in `warn('found no grouping')`. */
  warn: (predicate: string) => void;
  /** Registers what to do when the run ends, however it ends. */
  onClose: (cleanUp: (run: { failed: boolean }) => unknown) => void;
}

export interface Strategy<Schema extends z.ZodType = z.ZodType> {
  name: string;
  /** One line, for `nomasim list` or the report's methods text. */
  description?: string;
  /** A `z.object` of the options that a scenario may give. */
  options?: Schema;
  /** Whether its first answer waits for a program to start. Solver time then rests on the later epochs alone. */
  startsProgram?: boolean;
  /** Whether it chooses who is sent. It is then shown every user, whatever `max_group_size`, and may be asked in every slot. */
  schedules?: boolean;
  /** Called once a run for each cell. */
  create(context: StrategyContext<z.output<Schema>>): Policy | Promise<Policy>;
}

/** Declares a strategy. A plug-in exports the result as its default. */
export function defineStrategy<Schema extends z.ZodType = z.ZodObject<Record<string, never>>>(
  strategy: Omit<Strategy<Schema>, 'create'> & {
    create(context: StrategyContext<z.output<Schema>> & { cellIndex: number }): Policy | Promise<Policy>;
  },
): Strategy<Schema> {
  return strategy;
}

/** What a built-in's check knows of a run, besides the settings of its station. */
export type RunFacts = Pick<PowerContext, 'budgeted' | 'direction'> & Pick<StationFacts, 'departures' | 'timed'>;

/** What checks and the report go by, in place of a built-in's name. */
export interface StrategyTraits<Options = unknown> {
  /** What the report's methods text says of it, in the form of `Model.words`. */
  words?: string;
  /** Whether it goes by the power that QoS rates need. */
  weighsPower?(options: Options): boolean;
  /** It reports a `lower_bound_w` at every epoch. */
  givesBound?: boolean;
  /** It gives powers where the station takes them from the strategy. */
  setsPowers?: boolean;
  /** Throws a KeyError where it, or an option, does not go with the way that the station sends. */
  check?(options: Options, station: StationSettings, run: RunFacts): void;
}

export function defineBuiltIn<Schema extends z.ZodType = z.ZodObject<Record<string, never>>>(
  strategy: Strategy<Schema> & StrategyTraits<z.output<Schema>> & { words: string },
): Strategy & StrategyTraits {
  return strategy;
}
