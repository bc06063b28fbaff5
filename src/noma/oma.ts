import type { Group } from './group.js';

/**
 * OMA on the same group: members take turns, with the time shares that need the least mean power.
 *
 * A member with rate c (in nats) and share t sends at x = c / t, for a mean power of t a (e^x - 1). At the optimum
 * a f(x) is the same for all members, where f(x) = (x - 1) e^x + 1. Newton's method finds that common level, within a
 * bracket and in logarithms, so that high rates do not overflow on the way.
 */
export function omaPower({ size, noiseOverGains, targets, powers }: Group): number {
  let load = 0;
  for (let k = 0; k < size; k++) load += Math.log1p(targets[k]);
  let low = Infinity;
  let high = -Infinity;
  for (let k = 0; k < size; k++) {
    powers[k] = 0;
    if (targets[k] === 0) continue;
    low = Math.min(low, Math.log(noiseOverGains[k]));
    high = Math.max(high, Math.log(noiseOverGains[k]));
  }
  if (load === 0) return 0;
  if (high === Infinity) return Infinity;
  low += logMarginal(load);
  high += logMarginal(load);

  // Until the last pass, `powers` holds the time shares.
  let shares = 0;
  for (let step = 0, level = (low + high) / 2; step < 100; step++) {
    let slope = 0;
    shares = 0;
    for (let k = 0; k < size; k++) {
      if (targets[k] === 0) continue;
      const wanted = level - Math.log(noiseOverGains[k]);
      const speed = speedAt(wanted);
      powers[k] = Math.log1p(targets[k]) / speed;
      shares += powers[k];
      slope += powers[k] / elasticity(speed, wanted);
    }
    if (Math.abs(shares - 1) < 1e-9) break;
    if (shares > 1) low = level;
    else high = level;
    level += (Math.log(shares) * shares) / slope;
    if (!(level > low && level < high)) level = (low + high) / 2;
  }
  let total = 0;
  for (let k = 0; k < size; k++) {
    if (targets[k] === 0) continue;
    const share = powers[k] / shares;
    powers[k] = share * noiseOverGains[k] * (share === 1 ? targets[k] : Math.expm1(Math.log1p(targets[k]) / share));
    total += powers[k];
  }
  return total;
}

/** ln f(x). */
function logMarginal(x: number): number {
  if (x < 1e-3) return 2 * Math.log(x) + Math.log(1 / 2 + x / 3 + x ** 2 / 8 + x ** 3 / 30);
  return x + Math.log(x + Math.expm1(-x));
}

/** The slope of ln f against ln x, given ln f(x). */
function elasticity(x: number, logValue: number): number {
  return x * x * Math.exp(x - logValue);
}

/** The x with ln f(x) = `wanted`. ln f is convex in ln x, so Newton's method descends to it from any x above. */
function speedAt(wanted: number): number {
  let x = Math.min(Math.SQRT2 * Math.exp(wanted / 2), Math.max(2, wanted));
  for (let step = 0; step < 50; step++) {
    const value = logMarginal(x);
    const change = (value - wanted) / elasticity(x, value);
    x *= Math.exp(-change);
    if (Math.abs(change) < 1e-6) break;
  }
  return x;
}
