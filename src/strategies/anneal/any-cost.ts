// Simulated annealing on any channel cost, by moves, swaps and exchanges of whole groups. Each try costs far more
// than one in the kernel, so the search starts from groupings that are good already, and makes fewer tries.
import { mean, median } from 'simple-statistics';
import { NOBODY, type AccessCost, type ChannelCost } from '../../noma/channel-cost.js';
import type { Cell } from '../contract.js';
import { costOf, groupingFor } from '../costs.js';
import { Matching, stabilize, usualWork } from '../matching/matching.js';
import { PowerObjective } from '../matching/power-objective.js';
import { reliefObjective, relieved } from '../matching/relief.js';
import { indexes, placeNeediestFirst } from '../placing.js';
import { annealed } from './ideal.js';
import { cooled, feeOf, type AnnealSettings } from './schedule.js';

/** The number of sweeps at effort 1. Each sweep tries as many moves as there are users. */
const SWEEPS = 100;
/** The number of sweeps at effort 1 after a run's first epoch, where the last grouping is one more start. */
const LATER_SWEEPS = 40;
/** A small cell is annealed several times over, to make up this many tries at effort 1 in a first epoch. */
const FEWEST_TRIES = 2000;
/** The share of tries that exchange two whole groups. With nearly full groups, single moves would drop someone. */
const EXCHANGES = 0.1;
/** The first temperature, as a share of the mean group's power. */
const HOT = 0.5;
/** The temperature of the search for room for dropped users, as a share of the cost of a drop. */
const SHUFFLING = 0.25;
/** A user tries the channel of rank floor(channels x u^LEAN) in its gains, for a uniform u, so mostly a good one. */
const LEAN = 3;

/** Adds a `fee` in W to the cost for each member whose home, its channel at the last epoch, is another one. */
function withFees(power: ChannelCost, homes: ArrayLike<number>, fee: number): ChannelCost {
  const isAway = (user: number, channel: number): boolean => homes[user] >= 0 && homes[user] !== channel;
  return {
    dropCost: power.dropCost,
    of(channel, members, leaving = NOBODY, coming = NOBODY) {
      let away = +isAway(coming, channel) - +isAway(leaving, channel);
      for (const member of members) away += +isAway(member, channel);
      return power.of(channel, members, leaving, coming) + fee * away;
    },
  };
}

class Search {
  /** The cheapest grouping met so far, and its cost. */
  best: number[] = [];
  private least: number = Infinity;
  /** Each user's channels, best first. */
  private readonly ranked: number[][];

  constructor(
    private readonly cell: Cell,
    private readonly power: AccessCost,
    private readonly cost: ChannelCost,
    private readonly random: () => number,
  ) {
    const { users, channels, gains } = cell;
    this.ranked = users.map((_, user) =>
      indexes(channels).sort((a, b) => gains[user * channels + b] - gains[user * channels + a]),
    );
  }

  /** Makes room for those who are dropped if that is easy, and then makes every move and swap that helps. */
  descendFrom(channels: ArrayLike<number>): void {
    const { cell, power } = this;
    const objective = this.objectiveAt(relieved(cell, power, Array.from(channels)));
    stabilize(objective.matching, objective, cell.maxGroupSize, usualWork(cell));
    this.offer(objective.matching, objective.total);
  }

  /** While the best grouping drops anyone, shuffles the users in search of room. */
  makeRoom(sweeps: number): void {
    const { cell, power } = this;
    const matching = new Matching(cell, this.best.slice());
    if (matching.costUnder(power) < power.dropCost) return;
    const objective = reliefObjective(cell, matching, power);
    for (let done = 0; done < sweeps && objective.total >= power.dropCost; done++) {
      this.sweep(objective, SHUFFLING * power.dropCost);
      this.offer(matching, matching.costUnder(this.cost));
    }
    this.descendFrom(matching.channelOf);
  }

  /** Anneals from the best grouping, and descends both from the best that it has met and from where it ends. */
  anneal(sweeps: number): void {
    const powers = powersOf(this.cell, this.power, this.best);
    if (powers.length === 0) return;
    // It starts hot enough to move the dearest groups, which carry the mean.
    const [scale, initial] = [median(powers), (HOT * mean(powers)) / median(powers)];
    const objective = this.objectiveAt(this.best.slice());
    for (let done = 0; done < sweeps; done++) {
      this.sweep(objective, scale * initial * cooled(initial, done / sweeps));
      this.offer(objective.matching, objective.total);
    }
    this.descendFrom(this.best);
    this.descendFrom(objective.matching.channelOf);
  }

  private sweep(objective: PowerObjective, temperature: number): void {
    for (let user = 0; user < this.ranked.length; user++) this.attempt(objective, user, temperature);
  }

  /** Tries to move the user to a drawn channel or swap it with a member there; now and then, to swap whole groups. */
  private attempt(objective: PowerObjective, user: number, temperature: number): void {
    const { cell, random } = this;
    const { groups, channelOf } = objective.matching;
    const to = this.ranked[user][Math.floor(cell.channels * random() ** LEAN)];
    if (to === channelOf[user] || channelOf[user] < 0) return;
    const group = groups[to];
    const choices = group.length + +(group.length < cell.maxGroupSize);
    const allowance = -temperature * Math.log(1 - random());
    if (random() < EXCHANGES) return objective.tryExchange(channelOf[user], to, allowance);
    for (let k = 0, first = Math.floor(choices * random()); k < choices; k++)
      if (objective.tryChange(user, to, group[(first + k) % choices] ?? NOBODY, allowance)) return;
  }

  private objectiveAt(channels: number[]): PowerObjective {
    return new PowerObjective(this.cell, new Matching(this.cell, channels), this.power, this.cost);
  }

  /** Keeps the grouping if it is the best so far. A saving within rounding is no reason to move anyone. */
  private offer({ channelOf }: Matching, total: number): void {
    if (total < this.least * (1 - 1e-12)) [this.best, this.least] = [channelOf.slice(), total];
  }
}

/** The powers of the channels in use, without what their drops cost. */
function powersOf(cell: Cell, power: AccessCost, channels: number[]): number[] {
  const { groups } = new Matching(cell, channels);
  return groups.map((group, channel) => power.keptPower(channel, group)).filter((watts) => watts > 0);
}

/** Each user's channel in the cheapest grouping, by the station's cost plus fees, that the search meets. */
export function annealedForStation(cell: Cell, settings: AnnealSettings, random: () => number): number[] {
  const { previous = [], warm, effort } = settings;
  const placed = (channels?: ArrayLike<number>): number[] => placeNeediestFirst(cell, groupingFor(cell, channels));
  const [power, fresh] = [costOf(cell), placed()];
  const powers = powersOf(cell, power, fresh);
  // With no power to save, only a need to place someone moves anyone.
  if (powers.length === 0 || cell.channels === 1) return warm ? placed(previous) : fresh;
  const fee = feeOf(settings, powers.reduce((sum, watts) => sum + watts) / cell.users.length);
  const search = new Search(cell, power, fee > 0 ? withFees(power, previous, fee) : power, random);
  if (warm) search.descendFrom(placed(previous));
  search.descendFrom(fresh);
  search.descendFrom(annealed(cell, settings, random));

  const sweeps = Math.ceil((warm ? LATER_SWEEPS : SWEEPS) * effort);
  search.makeRoom(sweeps);
  for (let tries = 0; tries < FEWEST_TRIES; tries += SWEEPS * cell.users.length) search.anneal(sweeps);
  return search.best;
}
