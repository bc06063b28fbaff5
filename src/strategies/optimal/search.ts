import type { Highs } from 'highs';
import { Grouping, type Instant } from '../../noma/grouping.js';
import { annealed } from '../anneal/ideal.js';
import { indexes } from '../placing.js';
import { channelsIn, Work, type Column } from './columns.js';
import { TooManyLabels } from './envelopes.js';
import { dive, ColumnGeneration, type Dual } from './generation.js';
import { chooseColumns, Master, SCALE } from './master.js';
import { Pricer, type Problem } from './pricing.js';

/**
 * The branching weight of a (user, channel) pair grows as gain^GAIN_EXPONENT. A crowded group's power depends most on
 * its strongest users. Weak users of like rate stand in for each other, so branching on one hardly moves the bound.
 */
const GAIN_EXPONENT = 0.3;

/**
 * Splits a problem in two on the user and channel that the LP is least sure of, weighted by price and gain: in one
 * half the user may be nowhere else, and in the other anywhere but there. Returns nothing if the LP is sure of all.
 */
function branch(problem: Problem, { master, relaxation }: ColumnGeneration): Problem[] {
  if (!relaxation) return [];
  const { channels, noiseOverGains } = problem;
  const shares = new Float64Array(noiseOverGains.length);
  relaxation.shares.forEach((share, k) => {
    for (const user of master.columns[k].users) shares[user * channels + master.columns[k].channel] += share;
  });
  const fractionality = shares.map((share, pair) => {
    const fraction = Math.min(share, 1 - share);
    const price = relaxation.prices[Math.floor(pair / channels)] + 1e-9;
    return fraction > 1e-6 ? fraction * price * noiseOverGains[pair] ** -GAIN_EXPONENT : 0;
  });
  const pair = fractionality.reduce((best, fraction, k) => (fraction > fractionality[best] ? k : best), 0);
  if (fractionality[pair] === 0) return [];
  const row = pair - (pair % channels);
  const there = noiseOverGains
    .slice()
    .fill(Infinity, row, row + channels)
    .with(pair, noiseOverGains[pair]);
  return [there, noiseOverGains.with(pair, Infinity)].map((half) => ({ ...problem, noiseOverGains: half }));
}

/** A grouping this close to the bound, in the scaled units, counts as proven. */
const CLOSED = 1e-8 * SCALE;
/** Work limits at effort 1. No node is opened past BRANCHING_WORK, or SMALL_WORK in cells of up to SMALL users. */
const BRANCHING_WORK = 5e8;
const SMALL = 40;
const SMALL_WORK = 5e9;
const WORK_PER_GAIN = 1e5;
const MIP_COLUMNS = 1500;
const MIP_NODES = 200;

/** A node of the branch-and-price tree, with the columns and the bound that it inherits. */
interface Part extends Dual {
  problem: Problem;
  columns: Column[];
}

/**
 * Branch and price for one instant. Annealing supplies a good grouping and the first columns. In each part of the
 * search, column generation gives a bound and a dive a grouping. If few groups lie within the gap that is left, a MIP
 * over all of them closes the part; otherwise it is split in two.
 */
export class OptimumSearch {
  channels: Int32Array;
  private power: number = SCALE;
  private bound: number = 0;
  private readonly work: Work;
  private readonly scratch: Grouping;
  /** Watts in one scaled unit. */
  private readonly unit: number;

  constructor(
    private readonly highs: Highs,
    private readonly instant: Instant,
    private readonly effort: number,
    private readonly random: () => number,
  ) {
    this.channels = annealed(instant, { effort: 1 }, random);
    this.scratch = new Grouping(instant, this.channels);
    this.unit = this.scratch.power() / SCALE;
    this.work = new Work(effort * Math.max(SMALL_WORK, WORK_PER_GAIN * instant.gains.length));
  }

  get proven(): boolean {
    return this.unit === 0 || this.power - this.bound <= CLOSED;
  }

  /** The proven lower bound on the power in W, lowered by one part in a million to cover the tolerances of HiGHS. */
  get lowerBound(): number {
    return this.unit < Infinity ? Math.min(this.bound, this.power) * this.unit * (1 - 1e-6) : 0;
  }

  run(): void {
    if (!(this.unit > 0 && this.unit < Infinity)) return;
    if (this.scratch.channels === 1) return void (this.bound = this.power);
    const open = [this.wholeProblem()];
    const allowed = this.effort * (this.scratch.users <= SMALL ? SMALL_WORK : BRANCHING_WORK);
    let leastFinished = Infinity;
    do {
      const part = open.sort((a, b) => b.bound - a.bound).pop()!;
      const halves = part.bound < this.power - CLOSED ? this.explore(part) : [];
      if (halves.length === 0) leastFinished = Math.min(leastFinished, part.bound);
      open.push(...halves.map((problem) => ({ ...part, problem })));
    } while (open.length > 0 && this.work.done < allowed);
    this.bound = Math.min(leastFinished, ...open.map(({ bound }) => bound));
  }

  /** The root of the search, with the groups of several short annealing runs, and their users' mean PCEs as prices. */
  private wholeProblem(): Part {
    const { scratch, unit } = this;
    const { users, channels, maxGroupSize, targets } = scratch;
    const runs = Math.min(40, Math.ceil(users / 6));
    const prices = new Float64Array(users);
    const columns: Column[] = [];
    for (let run = 0; run <= runs; run++) {
      this.offer(run === 0 ? this.channels : annealed(this.instant, { effort: 0.5 }, this.random));
      for (const channel of indexes(channels).filter((channel) => scratch.size(channel) > 0)) {
        columns.push({ channel, users: scratch.members(channel), power: scratch.power(channel) / unit });
      }
      for (let user = 0; user < users; user++) prices[user] += scratch.pce(user) / unit / (runs + 1);
    }
    const noiseOverGains = scratch.noiseOverGains.map((noiseOverGain) => noiseOverGain / unit);
    return { problem: { users, channels, maxGroupSize, targets, noiseOverGains }, columns, prices, bound: 0 };
  }

  /** Raises a part's bound and updates what it passes on. Returns its halves; none if it cannot or need not split. */
  private explore(part: Part): Problem[] {
    const { users, channels, noiseOverGains } = part.problem;
    const master = new Master(this.highs, users, channels, this.work);
    try {
      master.add(
        part.columns.filter((column) =>
          column.users.every((user) => noiseOverGains[user * channels + column.channel] < Infinity),
        ),
      );
      const generation = new ColumnGeneration(new Pricer(part.problem, this.work), master, part.prices);
      try {
        generation.converge(Infinity, CLOSED / 2);
      } finally {
        // What has been proved stands, even if pricing then gives up.
        part.bound = Math.max(part.bound, generation.dual.bound);
      }
      const { dual } = generation;
      Object.assign(part, { prices: dual.prices, columns: master.columns.slice() });
      const halves = branch(part.problem, generation);
      this.offer(channelsIn(dive(generation, this.power - CLOSED), users));
      if (part.bound < this.power - CLOSED) part.bound = Math.max(part.bound, this.boundByMip(part.problem, dual));
      return part.bound < this.power - CLOSED ? halves : [];
    } catch (error) {
      if (error instanceof TooManyLabels) return [];
      throw error;
    } finally {
      master.dispose();
    }
  }

  /** A better grouping can hold only groups within the gap of their channel's best. If those are few, a MIP tries them all. */
  private boundByMip(problem: Problem, { prices, bound }: Dual): number {
    const pricer = new Pricer(problem, this.work);
    const twins = pricer.twins();
    const distinct = indexes(problem.channels).filter((channel) => twins[channel].length > 0);
    const cutoff = this.power + CLOSED;
    // Splitting gains little where channels are alike, since a twin takes over; there the MIP may be much larger.
    const most = MIP_COLUMNS * this.effort * (distinct.length < problem.channels ? 20 : 1);
    const columns = pricer.within(prices, cutoff - bound, most, distinct);
    if (!columns) return bound;
    const nodes = Math.ceil(MIP_NODES * this.effort);
    const choice = chooseColumns(this.highs, { columns, users: problem.users, twins, cutoff }, nodes, this.work);
    if (choice.columns) this.offer(channelsIn(choice.columns, problem.users));
    return choice.bound;
  }

  /** Keeps a grouping if it is the best so far. Users without a channel go where their PCE is least. */
  private offer(channels: Int32Array): void {
    const { scratch } = this;
    scratch.assign(channels);
    scratch.placeTheRest();
    if (!(scratch.power() / this.unit < this.power)) return;
    this.power = scratch.power() / this.unit;
    this.channels = Int32Array.from(scratch.toArray());
  }
}
