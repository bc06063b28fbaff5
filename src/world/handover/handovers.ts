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
/** In s: the longest time between two checks of a link, so that a rule which seldom measures loses its links all the same. */
const LINK_CHECKS = 0.04;

/** After a failure the user joins the strongest cell, which may be the one that it had. */
export type CellChange = { readonly from: number; readonly to: number } & (
  | { readonly type: 'handover'; readonly pingPong: boolean }
  | { readonly type: 'handover-failure'; readonly cause: 'too-late' | 'link-lost' }
);

/** None where users are never handed over. */
export function handoverRuleOf({ handover }: NetworkSettings, random: Random): HandoverRule | undefined {
  return isPluginModel(handover) ? pluginHandover(handover, random) : handoverModels.build(handover);
}

/** One user on its way from cell to cell. */
interface Roamer {
  readonly id: string;
  readonly handset: RoamingHandset;
  /** Hears of each change, and for how long the user is then not to be sent. */
  readonly changed: (change: CellChange, pause: Nanoseconds) => void;
  rule: UserRule;
  /** The cell that it was last handed over from, or -1, and when. */
  last: number;
  since: Nanoseconds;
  /** When T310 runs out; Infinity unless it is running. */
  lostAt: Nanoseconds;
  /** The end of its recovery from a failure. Until then it measures nothing. */
  recoveredAt: Nanoseconds;
}

/**
 * Handovers, their failures, and radio link monitoring after 3GPP TR 36.839. All go by mean gains and the cells' budget, and so
 * are the same for every strategy.
 */
export class Handovers {
  /** Of each cell, in W. Without one, links are judged by their SIR. */
  budget: number;
  private readonly roamers: Map<string, Roamer> = new Map();
  private readonly meanGains: Float64Array;
  /** Over all channels, in W. */
  private readonly noise: number;
  /** The thresholds are linear, and the times in ns. None where nothing fails. */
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

  /** Acts at that time, if the user is still there. */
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
