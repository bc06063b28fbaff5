import type { z } from 'zod';
import type { Instant } from '../noma/grouping.js';
import type { StationFacts } from '../station/facts.js';
import type { CELL_FIELDS, OUTCOME_FIELDS, USER_FIELDS, ValuesOf } from './fields.js';

/** How the last epoch went, for the cell or for one user. */
export type Outcome = ValuesOf<typeof OUTCOME_FIELDS>;

/** A user as a strategy sees it at one epoch. */
export interface CellUser extends Omit<ValuesOf<typeof USER_FIELDS>, 'pendingChannel'> {
  /** `population/serial`, or `population/trace id`. */
  readonly id: string;
  readonly population: string;
  /** What `channel` will be when this answer takes effect. It is set only while an earlier answer is pending. */
  readonly pendingChannel?: number;
  /** How the last epoch went for this user; null before the user's first slot. */
  readonly last: Outcome | null;
}

/** All that is known at one epoch, as plain data. Plug-ins, snapshots and other programs all get this one shape. */
export interface Observation extends Instant, ValuesOf<typeof CELL_FIELDS> {
  /** The cell's number in a network; 0 without a network. */
  readonly index: number;
  /** The users to be grouped, in order of arrival. */
  readonly users: readonly CellUser[];
  /** How the last epoch went for the cell; null before the first slot. */
  readonly last: Outcome | null;
}

/** What a grouping would give in one slot. */
export interface Evaluation {
  /** The total power sent, in W. */
  power: number;
  /** What each user's signals would carry in bit/s/Hz, however short its queue; 0 if the queue is empty. */
  rates: number[];
  /** How many users would get their QoS rate. */
  served: number;
}

/** What a strategy sees at one epoch. It is the strategy's own copy: editing it changes nothing else. */
export interface Cell extends Observation {
  /** The known gain, linear. `user` is an index into `users`. In a network it is lowered as `station.interference` says. */
  gain(user: number, channel: number): number;
  /** The interference from the other cells as last reported, in W; 0 without a network. */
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
  /** How this entry's station sends: its link and power control, and a channel to try pairs on. */
  station(): StationFacts;
}

/** What a strategy may report besides its answer. Any other key whose value can be written as JSON is kept too. */
export interface Diagnostics {
  iterations?: number;
  /** The total power in W, at the start and after each iteration. */
  power_by_iteration_w?: number[];
  /** Whether it was proved that no negative loop is left. */
  all_stable?: boolean;
  /** A proven lower bound on the power of any grouping, in W. */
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

/** A strategy's decision for one cell. It is called once an epoch. */
export type Policy = (cell: Cell) => Answer | Promise<Answer>;

/** Not for plug-ins: the key of a method that answers several cells in one costly call. Its error may name a `cell`. */
export const TOGETHER: unique symbol = Symbol('together');

export interface AnswersTogether {
  [TOGETHER]?: (cells: readonly Cell[]) => Promise<Answer[]>;
}

export interface StrategyContext<Options> {
  options: Options;
  /** Uniform on [0, 1), and decided by the seed, the replication and the cell. */
  random: () => number;
  /** The replication's number, from 0. */
  replication: number;
  /** Which cell of a network this instance serves; 0 without one. */
  cellIndex: number;
  /** Adds a warning to the run, once. The text follows the strategy's name, as in `warn('found no grouping')`. */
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
  /** Whether the first answer waits for a program to start. Solver time then rests on the later epochs alone. */
  startsProgram?: boolean;
  /** Whether the strategy is a scheduler: it sees every user despite `max_group_size`, and may be asked every slot. */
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

/** What checks and the report go by, in place of a built-in's name. */
export interface StrategyTraits<Options = unknown> {
  /** What the report's methods text says of the strategy, in the form of `Model.words`. */
  words?: string;
  /** Whether the strategy, with these options, seeks the least power that meets the QoS rates. */
  weighsPower?(options: Options): boolean;
  /** Whether the strategy reports a `lower_bound_w` at every epoch. */
  givesBound?: boolean;
  /** Whether the strategy gives powers under `power: strategy`. */
  setsPowers?: boolean;
  /** Throws a KeyError where the strategy, or an option, does not go with the way that the station sends. */
  check?(options: Options, station: StationFacts): void;
}

export function defineBuiltIn<Schema extends z.ZodType = z.ZodObject<Record<string, never>>>(
  strategy: Strategy<Schema> & StrategyTraits<z.output<Schema>> & { words: string },
): Strategy & StrategyTraits {
  return strategy;
}
