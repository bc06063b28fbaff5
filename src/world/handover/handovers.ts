import { fromDb } from '../../common/decibels.js';
import type { Random } from '../../engine/random.js';
import { toNanoseconds, toSeconds, type EventQueue, type Nanoseconds } from '../../engine/time.js';
import { orInfinity } from '../../input/fields.js';
import { isPluginModel } from '../../plugins/models.js';
import { noisePower, type CellSettings } from '../cell.js';
import { RANK } from '../event-order.js';
import type { NetworkSettings } from '../network.js';
import { geometrySinr, strongestCell, type RoamingHandset } from '../radio/neighbours.js';
import { handoverModels } from './models.js';
import { pluginHandover } from './plugin.js';
import type { HandoverRule, UserRule } from './rule.js';

/** In ns. A return to the last cell sooner than this is a ping-pong (3GPP TR 36.839). */
const SHORTEST_STAY = 1e9;
/** The longest time between radio link checks, in s, so that links can fail under a rule that seldom measures. */
const LINK_CHECKS = 0.04;

/** A handover, or a failure. After a failure the user joins the strongest cell, which may be its old one. */
export type CellChange = { readonly from: number; readonly to: number } & (
  | { readonly type: 'handover'; readonly pingPong: boolean }
  | { readonly type: 'handover-failure'; readonly cause: 'too-late' | 'link-lost' }
);

/** Builds the scenario's handover rule; undefined where users are never handed over. */
export function handoverRuleOf({ handover }: NetworkSettings, random: Random): HandoverRule | undefined {
  return isPluginModel(handover) ? pluginHandover(handover, random) : handoverModels.build(handover);
}

/** The handover state of one user. */
interface Roamer {
  readonly id: string;
  readonly handset: RoamingHandset;
  /** Called at each change of cell, with the interruption during which the user cannot be served. */
  readonly changed: (change: CellChange, pause: Nanoseconds) => void;
  rule: UserRule;
  /** `last` is the cell that the user was last handed over from, or -1; `since` is the time of that handover. */
  last: number;
  since: Nanoseconds;
  /** When the timer T310 runs out and declares a radio link failure; Infinity unless T310 is running. */
  lostAt: Nanoseconds;
  /** When the user's recovery from a failure ends. Until then the user measures nothing. */
  recoveredAt: Nanoseconds;
}

/**
 * Handovers, handover failures and radio link failure (RLF), after 3GPP TR 36.839. All are judged on the mean gains and
 * the cells' power budget, and so are the same for every strategy.
 */
export class Handovers {
  /** Each cell's power budget, in W. If it is Infinity, links are judged by their SIR. */
  budget: number;
  private readonly roamers: Map<string, Roamer> = new Map();
  private readonly meanGains: Float64Array;
  /** The noise power over all channels, in W. */
  private readonly noise: number;
  /** The SINR thresholds Qout and Qin, linear, and the timers in ns. Undefined where links never fail. */
  private readonly failure?: { qOut: number; qIn: number; t310: Nanoseconds; recovery: Nanoseconds };

  constructor(
    private readonly rule: HandoverRule,
    cell: CellSettings,
    cells: number,
    private readonly queue: EventQueue,
  ) {
    this.budget = orInfinity(cell.power_budget);
    this.meanGains = new Float64Array(cells);
    this.noise = cell.channels * noisePower(cell);
    if (rule.failure === 'none') return;
    const { q_out, q_in, t310, recovery } = rule.failure;
    this.failure = {
      qOut: fromDb(q_out),
      qIn: fromDb(q_in),
      t310: toNanoseconds(t310),
      recovery: toNanoseconds(recovery),
    };
  }

  start(): void {
    const { period } = this.rule;
    this.forAll(period, RANK.handover, (roamer) => this.measure(roamer));
    if (this.failure) this.forAll(Math.min(period, LINK_CHECKS), RANK.link, (roamer) => this.checkLink(roamer));
  }

  add(id: string, handset: RoamingHandset, changed: Roamer['changed']): void {
    const rule = this.rule.forUser(handset.neighbours.meanGains(this.meanGains), this.queue.now);
    this.roamers.set(id, { id, handset, changed, rule, last: -1, since: 0, lostAt: Infinity, recoveredAt: 0 });
  }

  remove(id: string): void {
    this.roamers.delete(id);
  }

  private forAll(period: number, rank: number, act: (roamer: Roamer) => void): void {
    this.queue.repeat(toNanoseconds(period), rank, () => {
      for (const roamer of this.roamers.values()) if (this.queue.now >= roamer.recoveredAt) act(roamer);
    });
  }

  /** Calls `act` at `time`, unless the user has left by then. */
  private setTimer(roamer: Roamer, time: Nanoseconds, act: () => void): void {
    this.queue.schedule(time, RANK.timer, () => this.roamers.get(roamer.id) === roamer && act());
  }

  private gainsNow({ handset }: Roamer): Float64Array {
    handset.moveTo(this.queue.now);
    return handset.neighbours.meanGains(this.meanGains);
  }

  private sinrNow(roamer: Roamer): number {
    return geometrySinr(this.gainsNow(roamer), roamer.handset.path.cell, this.noise / this.budget);
  }

  private measure(roamer: Roamer): void {
    const { now } = this.queue;
    const { id, handset, rule } = roamer;
    const meanGains = this.gainsNow(roamer);
    const [cell, speed] = [handset.path.cell, handset.track.speed];
    this.order(roamer, rule.measure({ time: toSeconds(now), id, cell, speed, meanGains }, now));
    const expiry = rule.timer?.expiry() ?? Infinity;
    // A timer that runs until the next measurement, or past it, is left to that measurement.
    if (expiry < now + toNanoseconds(this.rule.period))
      this.setTimer(roamer, expiry, () => roamer.rule === rule && this.order(roamer, rule.timer!.expire(cell, expiry)));
  }

  private checkLink(roamer: Roamer): void {
    const { qOut, qIn, t310 } = this.failure!;
    const sinr = this.sinrNow(roamer);
    if (sinr > qIn) roamer.lostAt = Infinity;
    if (sinr >= qOut || roamer.lostAt < Infinity) return;
    const lostAt = (roamer.lostAt = this.queue.now + t310);
    this.setTimer(roamer, lostAt, () => roamer.lostAt === lostAt && this.fail(roamer, 'link-lost'));
  }

  private order(roamer: Roamer, to: number): void {
    const { now } = this.queue;
    const from = roamer.handset.path.cell;
    if (to === from) return;
    if (this.sinrNow(roamer) < (this.failure?.qOut ?? 0)) return this.fail(roamer, 'too-late');
    const pingPong = to === roamer.last && now - roamer.since < SHORTEST_STAY;
    [roamer.last, roamer.since] = [from, now];
    this.move(roamer, { type: 'handover', from, to, pingPong }, toNanoseconds(this.rule.interruption));
  }

  private fail(roamer: Roamer, cause: 'too-late' | 'link-lost'): void {
    const [{ now }, { recovery }, gains] = [this.queue, this.failure!, this.gainsNow(roamer)];
    const [from, to] = [roamer.handset.path.cell, strongestCell(gains)];
    [roamer.rule, roamer.last, roamer.recoveredAt] = [this.rule.forUser(gains, now), -1, now + recovery];
    this.move(roamer, { type: 'handover-failure', from, to, cause }, recovery);
  }

  private move(roamer: Roamer, change: CellChange, pause: Nanoseconds): void {
    roamer.lostAt = Infinity;
    roamer.handset.attachTo(change.to);
    roamer.changed(change, pause);
  }
}
