import { inspect } from 'node:util';
import type { StreamKey } from '../engine/random.js';
import { orInfinity } from '../input/fields.js';
import { factsOf, type StationFacts } from '../station/facts.js';
import type { EntrySettings } from '../station/settings.js';
import { stagesOf, type SendingSettings, type Stages } from '../station/stages.js';
import type { Cell, Observation } from '../strategies/contract.js';
import { COLUMNS, ROW, type UserColumns } from '../strategies/user-columns.js';
import { asAnswer, type AnswerLimits } from './answer.js';
import { ImaginedSlots, Shown } from './imagined.js';
import type { LazyGains } from './lazy-gains.js';
import { delayAt, type RunSettings } from './settings.js';

/** What differs from one epoch's observation to the next, besides the gains. */
type EpochFacts = Pick<Observation, 'index' | 'time' | 'powerBudget' | 'last'> & { users: UserColumns };

/** What a strategy is shown, and what its answer must fit. */
export interface Question {
  cell: Cell;
  /** The cell's index, kept apart since the strategy may have written over `cell.index`. */
  index: number;
  limits: AnswerLimits;
}

/**
 * Makes a function that gives a cell a field whose value is made when it is first read. All cells share one getter: with
 * one each, V8 would look up every field of a cell by name, several times slower.
 */
function lazyField<Name extends 'users' | 'gains'>(name: Name): (cell: object, make: () => Cell[Name]) => void {
  const MAKE = Symbol(name);
  const descriptor: PropertyDescriptor = {
    enumerable: true,
    configurable: true,
    get(this: { [MAKE]: () => unknown }): unknown {
      return this[MAKE]();
    },
    set(this: { [MAKE]: () => unknown }, value: unknown): void {
      this[MAKE] = () => value;
    },
  };
  return (cell, make) => {
    (cell as Record<symbol, unknown>)[MAKE] = make;
    Object.defineProperty(cell, name, descriptor);
  };
}

const [defineUsers, defineGains] = [lazyField('users'), lazyField('gains')];

/** What `console.log` shows of a cell: the values of its lazy fields, and nothing that is kept under a symbol. */
function forPrinting(this: Cell): object {
  return Object.fromEntries(Object.entries(this));
}

/** Makes what one cell's strategy sees. */
export class Observer {
  /** Stages of its own, so that `evaluate` changes no state or random draw of the sending station's power plug-in. */
  readonly stages: Stages;
  private readonly facts: StationFacts;
  private readonly station: Cell['station'] = () => this.facts;
  private readonly imagined: ImaginedSlots;
  /** Once the strategy has read a cell's `users`, later cells get them at once, which is quicker than a getter. */
  areUsersRead: boolean = false;

  constructor(
    private readonly settings: SendingSettings & Pick<RunSettings, 'time'>,
    private readonly entry: EntrySettings,
    key: StreamKey,
    /** The width of one channel, in Hz. A snapshot gives it apart from its noise power. */
    private readonly bandwidth: number = settings.cell.channel_bandwidth,
  ) {
    this.stages = stagesOf(settings, entry, key);
    this.facts = factsOf(settings, entry, this.stages);
    this.imagined = new ImaginedSlots(this.stages, bandwidth * settings.time.slot);
  }

  /** Builds one epoch's question. Its cell stays valid in later epochs. `interference` is [user][channel], in W. */
  ask(
    { index, time, powerBudget, users, last }: EpochFacts,
    gains: LazyGains,
    interference?: readonly number[],
  ): Question {
    const { imagined, station } = this;
    const { cell, radio } = this.settings;
    const { channels, noise } = this.stages;
    const limits = this.limitsFor(users, powerBudget);
    const shown = new Shown(time, users, gains, limits);
    const own: Omit<Cell, 'users' | 'last' | 'gains'> & Partial<Record<string | symbol, unknown>> = {
      index,
      time,
      epoch: this.settings.time.epoch,
      channels,
      noise,
      carrier: cell.carrier,
      maxGroupSize: limits.maxGroupSize,
      powerBudget,
      margin: this.stages.margin,
      switchTime: this.entry.station.switch_time,
      decisionDelay: delayAt(time, this.entry.station),
      csiDelay: radio.csi.delay,
      csiError: radio.csi.error,
      sicResidual: radio.sic_residual,
      evm: radio.evm,
      access: this.entry.access,
      direction: cell.direction,
      slot: this.settings.time.slot,
      bandwidth: this.bandwidth,
      gain: (user, channel) => gains.one(user, channel),
      interference: (user, channel) => (
        gains.check(user, channel, 'interference'),
        interference?.[user * channels + channel] ?? 0
      ),
      evaluate: (wanted: unknown, powers?: unknown) => imagined.evaluate(shown, asAnswer(wanted, powers)),
      ratesAlone: () => imagined.ratesAlone(shown),
      groupPower: (channel, members) => imagined.groupPower(shown, channel, members),
      station,
    };
    own[COLUMNS] = users;
    own[inspect.custom] = forPrinting;
    if (this.areUsersRead) own.users = users.view(this.facts);
    else defineUsers(own, this.viewerOf(users));
    own.last = last;
    if (gains.isWhole) own.gains = gains.all();
    else defineGains(own, () => gains.all());
    return { cell: own as unknown as Cell, index, limits };
  }

  private viewerOf(users: UserColumns): () => Cell['users'] {
    let view: Cell['users'] | undefined;
    return () => {
      this.areUsersRead = true;
      return (view ??= users.view(this.facts));
    };
  }

  private limitsFor(users: UserColumns, powerBudget: number): AnswerLimits {
    const { needsPowers } = this.facts;
    return {
      users: users.count,
      channels: this.stages.channels,
      maxGroupSize: orInfinity(this.settings.cell.max_group_size),
      powerBudget,
      needsPowers,
      refusesPowers: this.entry.hasDefaultPower,
      senders: needsPowers ? users.ids.map((id, user) => ({ id, maxPower: users.at(ROW.maxPower, user) })) : undefined,
    };
  }
}
