import type { Random } from '../../engine/random.js';
import { toSeconds, type Nanoseconds } from '../../engine/time.js';
import { isPluginModel } from '../../plugins/models.js';
import type { NetworkSettings } from '../network.js';
import type { RoamingHandset } from '../radio/neighbours.js';
import { handoverModels } from './models.js';
import { pluginHandover } from './plugin.js';
import type { HandoverRule, UserRule } from './rule.js';

/** In ns. A return to the last cell sooner than this is a ping-pong (3GPP TR 36.839). */
const SHORTEST_STAY = 1e9;

export interface Handover {
  from: number;
  to: number;
  pingPong: boolean;
}

/** None where users are never handed over. */
export function handoverRuleOf({ handover }: NetworkSettings, random: Random): HandoverRule | undefined {
  return isPluginModel(handover) ? pluginHandover(handover, random) : handoverModels.build(handover);
}

/** One user's way from cell to cell. It goes by mean gains alone, and so is the same for every strategy. */
export class Roaming {
  private readonly rule: UserRule;
  private readonly meanGains: Float64Array;
  /** The cell that it came from, and when. */
  private last: number = -1;
  private since: Nanoseconds = 0;

  constructor(
    rule: HandoverRule,
    private readonly id: string,
    private readonly handset: RoamingHandset,
  ) {
    this.meanGains = handset.neighbours.meanGains();
    this.rule = rule.forUser(this.meanGains, handset.track.arrival);
  }

  /** Asks the rule, and takes the handset to the cell that it names. */
  measure(now: Nanoseconds): Handover | undefined {
    const { id, handset } = this;
    handset.moveTo(now);
    const [from, meanGains] = [handset.path.cell, handset.neighbours.meanGains(this.meanGains)];
    const to = this.rule({ time: toSeconds(now), id, cell: from, speed: handset.track.speed, meanGains }, now);
    if (to === from) return undefined;
    const pingPong = to === this.last && now - this.since < SHORTEST_STAY;
    [this.last, this.since] = [from, now];
    handset.attachTo(to);
    return { from, to, pingPong };
  }
}
