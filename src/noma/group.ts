import { widened } from '../common/arrays.js';

/**
 * The users of one channel, strongest first, which sets the order of successive interference cancellation (SIC). The
 * arrays are scratch space that grows as needed, so one Group serves every slot without allocating.
 */
export class Group {
  size: number = 0;
  /** Each member's index in the caller's own list. */
  members: Int32Array = new Int32Array(4);
  /** Each member's noise over gain, in W: the paper's a. */
  noiseOverGains: Float64Array = new Float64Array(4);
  /** The SINR that each member's rate needs: on a Shannon link, the paper's 2^r - 1. */
  targets: Float64Array = new Float64Array(4);
  /** Each member's mean transmit power in W, once power control has set it. */
  powers: Float64Array = new Float64Array(4);

  /** Under OMA, each member's share of the slot, once power control has set it. */
  turns: Float64Array = new Float64Array(4);

  /** Inserts a user in decoding order. Ties in gain go by index, or neither user would suffer the other's signal. */
  add(user: number, noiseOverGain: number, target: number): void {
    if (this.size === this.members.length) this.grow();
    const { members, noiseOverGains, targets } = this;
    let k = this.size++;
    for (
      ;
      k > 0 &&
      (noiseOverGains[k - 1] > noiseOverGain || (noiseOverGains[k - 1] === noiseOverGain && members[k - 1] > user));
      k--
    ) {
      members[k] = members[k - 1];
      noiseOverGains[k] = noiseOverGains[k - 1];
      targets[k] = targets[k - 1];
    }
    members[k] = user;
    noiseOverGains[k] = noiseOverGain;
    targets[k] = target;
  }

  removeAt(position: number): void {
    const { members, noiseOverGains, targets } = this;
    this.size--;
    for (let k = position; k < this.size; k++) {
      members[k] = members[k + 1];
      noiseOverGains[k] = noiseOverGains[k + 1];
      targets[k] = targets[k + 1];
    }
  }

  /**
   * A user's power consumption and externality (PCE): the W that it adds to this group under ideal SIC, once `without`
   * has left. The user may be a member already. PCE = p prod(2^r), its own power times a product over the weaker users;
   * a difference of two totals would lose every digit in a crowded group.
   */
  pce(user: number, noiseOverGain: number, target: number, without: number): number {
    if (target === 0) return 0;
    const { members, noiseOverGains, targets, size } = this;
    let stronger = 0;
    let weaker = 1;
    for (let k = 0; k < size; k++) {
      const other = members[k];
      if (other === user || other === without || targets[k] === 0) continue;
      if (noiseOverGains[k] < noiseOverGain || (noiseOverGains[k] === noiseOverGain && other < user))
        stronger += targets[k] * (noiseOverGains[k] + stronger);
      else weaker *= 1 + targets[k];
    }
    return target * (noiseOverGain + stronger) * weaker;
  }

  pceAt(position: number): number {
    return this.pce(this.members[position], this.noiseOverGains[position], this.targets[position], -1);
  }

  private grow(): void {
    const capacity = 2 * this.size;
    this.members = widened(this.members, capacity);
    this.noiseOverGains = widened(this.noiseOverGains, capacity);
    this.targets = widened(this.targets, capacity);
    this.powers = new Float64Array(capacity);
    this.turns = new Float64Array(capacity);
  }
}

/** The SINR at which a rate in bit/s/Hz can be decoded: 2^rate - 1, without cancellation at small rates. */
export function targetSinr(rate: number): number {
  return rate < 0.1 ? Math.expm1(rate * Math.LN2) : 2 ** rate - 1;
}

/** Sets `group.powers` to the least that meet every target, and returns their total: Infinity where none do. */
export type GroupPower = (group: Group) => number;

/** Guo, Lu, Zhu and Wu (2018), Theorem 1: strongest first, p = (2^r - 1) (a + the power of the stronger users). */
export function idealPower({ size, noiseOverGains, targets, powers }: Group): number {
  let total = 0;
  for (let k = 0; k < size; k++) {
    powers[k] = targets[k] === 0 ? 0 : targets[k] * (noiseOverGains[k] + total);
    total += powers[k];
  }
  return total;
}

/**
 * The least powers under imperfect SIC, which leaves the share e (`residual`) of each weaker user's power, and with the
 * share d (`distortion`, EVM^2) of the total T as noise. For target SINR y, noise over gain a and stronger users' power
 * S, p = y (a + d T + S + e (T - S - p)). So S is linear in T, and one pass finds T.
 */
export function nomaPower(residual: number, distortion: number = 0): GroupPower {
  if (residual === 0 && distortion === 0) return idealPower;
  const alone = residual > 0 ? nomaPower(0, distortion) : undefined;
  return (group: Group): number => {
    const { size, noiseOverGains, targets, powers } = group;
    // A lone user suffers no residual at any rate, but in the loop below rounding could take its slope to 1.
    if (size < 2 && alone) return alone(group);
    let constant = 0;
    let slope = 0;
    for (let k = 0; k < size; k++) {
      const weight = targets[k] / (1 + targets[k] * residual);
      constant += weight * (noiseOverGains[k] + (1 - residual) * constant);
      slope += weight * (residual + distortion + (1 - residual) * slope);
    }
    const total = constant / (1 - slope);
    if (!(slope < 1 && total < Infinity)) return Infinity;
    let stronger = 0;
    for (let k = 0; k < size; k++) {
      const weight = targets[k] / (1 + targets[k] * residual);
      powers[k] = weight * (noiseOverGains[k] + (1 - residual) * stronger + (residual + distortion) * total);
      stronger += powers[k];
    }
    return stronger;
  };
}
