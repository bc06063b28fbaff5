import type { StreamKey } from '../engine/random.js';
import { orInfinity } from '../input/fields.js';
import { Group, type GroupPower } from '../noma/group.js';
import { factsOf, type StationFacts } from '../station/facts.js';
import { givenGains, type GainSource } from '../station/gains.js';
import { lackOfLimit } from '../station/power/limit.js';
import type { EntrySettings } from '../station/settings.js';
import { stagesOf, type Stages } from '../station/stages.js';
import { Station } from '../station/station.js';
import type { TrialChannel } from '../station/trial-channel.js';
import { SERVED, type Terminal } from '../station/users.js';
import type { Cell, CellUser, Evaluation, Observation } from '../strategies/contract.js';
import { asAnswer, holdersOf, readAnswer, type AnswerLimits } from './answer.js';
import { LazyGains, withLazyGains } from './lazy-gains.js';
import { delayAt, type RunSettings } from './settings.js';

/** What differs from one epoch's observation to the next, besides the gains. */
type EpochFacts = Pick<Observation, 'index' | 'time' | 'powerBudget' | 'users' | 'last'>;

/** What a strategy is shown, and what its answer must fit. */
export interface Question {
  cell: Cell;
  /** The cell's index, kept apart since the strategy may have written over `cell.index`. */
  index: number;
  limits: AnswerLimits;
}

type Imagined = Terminal &
  Pick<CellUser, 'rate' | 'targetSinr' | 'backlog' | 'margin'> & { user: CellUser; gains: LazyGains };

function imagine(user: CellUser, rate: number, seat: number, gains: LazyGains): Imagined {
  const { id, population, priority, targetSinr, backlog, margin, maxPower } = user;
  return { id, population, priority, seat, rate, targetSinr, backlog, margin, maxPower, user, gains };
}

/** In a slot that is only imagined, the gains shown are the true ones. */
const SHOWN_GAINS: GainSource<Imagined> = {
  ...givenGains(({ user, gains, seat }: Imagined, channel, view) =>
    view === 'mean' ? user.meanGain : gains.one(seat, channel),
  ),
  writeInterference({ terminals, channels }, { view, serving, effective }) {
    for (let link = 0; link < terminals.length; link++)
      effective[link] =
        (view === 'mean' ? terminals[link].user.meanGainOn?.(channels[link]) : undefined) ?? serving[link];
  },
};

/** Makes what one cell's strategy sees. */
export class Observer {
  readonly station: StationFacts;
  readonly stages: Stages;
  /** A second station, so that `evaluate` changes no state or random draw of the sending station's power plug-in. */
  private readonly imagined: Station<Imagined>;
  private readonly trial: TrialChannel;
  private readonly group: Group = new Group();

  constructor(
    private readonly settings: Pick<RunSettings, 'cell' | 'radio' | 'events' | 'time'> &
      Partial<Pick<RunSettings, 'users' | 'timed'>>,
    private readonly entry: EntrySettings,
    key: StreamKey,
    /** The width of one channel, in Hz. A snapshot gives it apart from its noise power. */
    private readonly bandwidth: number = settings.cell.channel_bandwidth,
  ) {
    this.stages = stagesOf(settings, entry, key);
    this.station = factsOf(settings, entry, this.stages);
    this.trial = this.station.trialChannel();
    // In `evaluate`, adaptive rates count as decoded. A margin below 1 says that the gains have been better than shown,
    // so all of that user's signals would otherwise fail here, and a scheduler would never send to it again.
    this.imagined = new Station(this.stages.adapts ? { ...this.stages, decode: undefined } : this.stages, SHOWN_GAINS);
  }

  /** Builds one epoch's question. Its cell stays valid in later epochs, and works out its gains only when read. */
  ask(
    { index, time, powerBudget, users, last }: EpochFacts,
    gains: LazyGains,
    interference?: readonly number[],
  ): Question {
    const { cell, radio } = this.settings;
    const { channels, noise, access } = this.stages;
    const maxGroupSize = orInfinity(cell.max_group_size);
    const { needsPowers = false } = this.stages.control;
    const senders = needsPowers ? users.map(({ id, maxPower }) => ({ id, maxPower })) : undefined;
    const refusesPowers = this.entry.hasDefaultPower;
    const limits = { users: users.length, channels, maxGroupSize, powerBudget, needsPowers, refusesPowers, senders };
    // The strategy may sort its own list.
    const inOrder = users.slice();
    // The strategy may also write over a user's rate, which must change nothing that the cell answers.
    const rates = users.map(({ rate }) => rate);
    let imagined: Imagined[] | undefined;
    let power: GroupPower | undefined;
    const own: Omit<Cell, 'gains'> = {
      index,
      time,
      epoch: this.settings.time.epoch,
      channels,
      noise,
      carrier: cell.carrier,
      maxGroupSize,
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
      users,
      last,
      gain: (user, channel) => gains.one(user, channel),
      interference: (user, channel) => (
        gains.check(user, channel, 'interference'),
        interference?.[user * channels + channel] ?? 0
      ),
      evaluate: (wanted: unknown, powers?: unknown) =>
        this.evaluate(
          (imagined ??= inOrder.map((user, k) => imagine(user, rates[k], k, gains))),
          time,
          limits,
          asAnswer(wanted, powers),
        ),
      ratesAlone: () => this.ratesAlone(inOrder, gains, powerBudget),
      groupPower: (channel, members) =>
        (power ??= access.leastPower((user) => rates[user]))(this.groupOf(inOrder, gains, channel, members)),
      station: () => this.station,
    };
    return { cell: withLazyGains(own, gains), index, limits };
  }

  private evaluate(users: Imagined[], time: number, limits: AnswerLimits, answer: { powers?: unknown }): Evaluation {
    if (answer.powers !== undefined && !limits.needsPowers)
      throw new Error('it gave evaluate powers, which go only with "sim: { power: strategy }"');
    const decision = readAnswer(answer, limits);
    const { imagined } = this;
    // A search evaluates one cell many times.
    if (users.length === 0 || imagined.terminals[0] !== users[0]) {
      imagined.releaseAll();
      for (const user of users) {
        imagined.admit(user, user.rate, user.targetSinr, user.margin);
        imagined.table.setBacklog(user.seat, user.backlog / (this.bandwidth * this.settings.time.slot));
      }
    }
    imagined.regroup(holdersOf(decision, users), decision.channels, decision.powers);
    imagined.budget = limits.powerBudget;
    imagined.sendAlone(time);
    const { rates, causes } = imagined.table;
    return {
      power: imagined.power,
      rates: users.map(({ seat }) => rates[seat]),
      served: users.reduce((count, { seat }) => (causes[seat] === SERVED ? count + 1 : count), 0),
    };
  }

  private ratesAlone(users: CellUser[], gains: LazyGains, budget: number): Float64Array {
    const { channels, link, limit } = this.stages;
    const powers = users.map((user) => this.stages.powerAlone(user.maxPower, user.meanGain, budget));
    if (!limit.holdsAt(budget, () => powers)) throw new Error(lackOfLimit('ratesAlone', limit));
    const { trial } = this;
    const rates = new Float64Array(users.length * channels);
    users.forEach(({ margin }, n) => trial.sinrsAlone(gains.all(), margin, powers[n], rates, n * channels, channels));
    link.ratesAt(rates, rates, rates.length);
    return rates;
  }

  /** The group of `members` on a channel. A user whose rate the link cannot carry is sent nothing, so is left out. */
  private groupOf(users: CellUser[], gains: LazyGains, channel: number, members: ArrayLike<number>): Group {
    const { group } = this;
    const noise = this.stages.noise * this.stages.margin;
    group.size = 0;
    for (let k = 0; k < members.length; k++) {
      const gain = gains.one(members[k], channel);
      const { targetSinr, margin } = users[members[k]];
      if (targetSinr < Infinity) group.add(members[k], (noise * margin) / gain, targetSinr);
    }
    return group;
  }
}
