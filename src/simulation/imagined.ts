// What a strategy may ask of its cell: slots and groups that are only imagined, in which the gains shown are true.
import { Group, type GroupPower } from '../noma/group.js';
import { givenGains, type GainSource } from '../station/gains.js';
import { lackOfLimit } from '../station/power/limit.js';
import type { Stages } from '../station/stages.js';
import { Station } from '../station/station.js';
import { TrialChannel } from '../station/trial-channel.js';
import { SERVED, type Terminal } from '../station/users.js';
import type { Evaluation } from '../strategies/contract.js';
import { ROW, type UserColumns } from '../strategies/user-columns.js';
import { holdersOf, readAnswer, type AnswerLimits } from './answer.js';
import type { LazyGains } from './lazy-gains.js';

/** One epoch as it was shown. `time` is in s. */
export class Shown {
  constructor(
    readonly time: number,
    readonly users: UserColumns,
    readonly gains: LazyGains,
    readonly limits: AnswerLimits,
  ) {}
}

/** A user's seat is its index among those shown. */
type ImaginedUser = Terminal & { shown: Shown };

const SHOWN_GAINS: GainSource<ImaginedUser> = {
  ...givenGains(({ shown, seat }: ImaginedUser, channel, view) =>
    view === 'mean' ? shown.users.at(ROW.meanGain, seat) : shown.gains.one(seat, channel),
  ),
  // The other gains are taken as they were shown, with whatever interference the entry's grouping sees.
  writeInterference({ terminals, channels }, { view, wanted, count, serving, effective }) {
    for (let k = 0; k < count; k++) {
      const link = wanted[k];
      const { shown, seat } = terminals[link];
      effective[link] =
        view === 'mean' && shown.users.meanGains ? shown.users.meanGains[seat][channels[link]] : serving[link];
    }
  },
};

/** Answers `evaluate`, `ratesAlone` and `groupPower` for one cell, at any of its epochs. */
export class ImaginedSlots {
  private ownStation?: Station<ImaginedUser>;
  /** Only for SINRs alone, which need no power control. */
  private readonly trial: TrialChannel;
  private readonly group: Group = new Group();
  private readonly leastPower: GroupPower;
  /** The epoch whose users are in `station`, and the users whom `group` was last filled from. */
  private admitted?: Shown;
  private grouped?: UserColumns;

  /** The `stages` must not be the sending station's. `hertzSeconds` is a channel's bandwidth times the slot. */
  constructor(
    private readonly stages: Stages,
    private readonly hertzSeconds: number,
  ) {
    this.trial = new TrialChannel(() => stages);
    this.leastPower = stages.access.leastPower((user) => this.grouped!.at(ROW.rate, user));
  }

  /** Made at first use, since most strategies evaluate nothing. */
  private get station(): Station<ImaginedUser> {
    const { stages } = this;
    // Adaptive rates count as decoded. A margin below 1 says that the gains have been better than shown, so all of
    // that user's signals would otherwise fail here, and a scheduler would never send to it again.
    return (this.ownStation ??= new Station(stages.adapts ? { ...stages, decode: undefined } : stages, SHOWN_GAINS));
  }

  evaluate(shown: Shown, answer: { powers?: unknown }): Evaluation {
    const { time, limits } = shown;
    if (answer.powers !== undefined && !limits.needsPowers)
      throw new Error('it gave evaluate powers, which go only with "sim: { power: strategy }"');
    const decision = readAnswer(answer, limits);
    const { station } = this;
    // A search evaluates one cell many times.
    if (shown !== this.admitted) this.admit(shown);
    station.regroup(holdersOf(decision, station.terminals), decision.channels, decision.powers);
    station.budget = limits.powerBudget;
    station.sendAlone(time);
    const { rates, causes } = station.table;
    return {
      power: station.power,
      rates: station.seats.map((seat) => rates[seat]),
      served: station.seats.reduce((count, seat) => (causes[seat] === SERVED ? count + 1 : count), 0),
    };
  }

  private admit(shown: Shown): void {
    const { station } = this;
    const { users } = (this.admitted = shown);
    station.releaseAll();
    users.ids.forEach((id, seat) => {
      const [priority, maxPower] = [users.at(ROW.priority, seat), users.at(ROW.maxPower, seat)];
      const user = { id, population: users.populations[seat], priority, maxPower, seat, shown };
      station.admit(user, users.at(ROW.rate, seat), users.at(ROW.targetSinr, seat), users.at(ROW.margin, seat));
      station.table.setBacklog(seat, users.at(ROW.backlog, seat) / this.hertzSeconds);
    });
  }

  /** [user][channel], in bit/s/Hz. */
  ratesAlone({ users, gains, limits: { powerBudget } }: Shown): Float64Array {
    const { channels, link, limit } = this.stages;
    const powers = users.ids.map((_, user) =>
      this.stages.powerAlone(users.at(ROW.maxPower, user), users.at(ROW.meanGain, user), powerBudget),
    );
    if (!limit.holdsAt(powerBudget, () => powers)) throw new Error(lackOfLimit('ratesAlone', limit));
    const rates = new Float64Array(users.count * channels);
    powers.forEach((power, user) =>
      this.trial.sinrsAlone(gains.all(), users.at(ROW.margin, user), power, rates, user * channels, channels),
    );
    link.ratesAt(rates, rates, rates.length);
    return rates;
  }

  /** The least power for `members` on a channel. A user whose rate the link cannot carry is sent nothing. */
  groupPower({ users, gains }: Shown, channel: number, members: ArrayLike<number>): number {
    const { group } = this;
    const noise = this.stages.noise * this.stages.margin;
    this.grouped = users;
    group.size = 0;
    for (let k = 0; k < members.length; k++) {
      const user = members[k];
      const gain = gains.one(user, channel);
      const target = users.at(ROW.targetSinr, user);
      if (target < Infinity) group.add(user, (noise * users.at(ROW.margin, user)) / gain, target);
    }
    return this.leastPower(group);
  }
}
