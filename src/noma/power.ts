import type { Group } from './group.js';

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
 * NOMA in which the share `residual` of every weaker user's power stays as interference. With S the power of the
 * stronger users and T the total, p = c (a + S + e (T - S - p)). So S is linear in T, and one pass finds T.
 */
export function nomaPower(residual: number): GroupPower {
  if (residual === 0) return idealPower;
  return (group: Group): number => {
    const { size, noiseOverGains, targets, powers } = group;
    // A lone user suffers no residual, at any rate; below, rounding would take its slope to 1.
    if (size < 2) return idealPower(group);
    let constant = 0;
    let slope = 0;
    for (let k = 0; k < size; k++) {
      const weight = targets[k] / (1 + targets[k] * residual);
      constant += weight * (noiseOverGains[k] + (1 - residual) * constant);
      slope += weight * (residual + (1 - residual) * slope);
    }
    const total = constant / (1 - slope);
    if (!(slope < 1 && total < Infinity)) return Infinity;
    let stronger = 0;
    for (let k = 0; k < size; k++) {
      const weight = targets[k] / (1 + targets[k] * residual);
      powers[k] = weight * (noiseOverGains[k] + (1 - residual) * stronger + residual * total);
      stronger += powers[k];
    }
    return stronger;
  };
}
