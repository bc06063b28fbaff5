import type { Group } from './group.js';

/** How nearly the shares must add up to 1. */
const TOLERANCE = 5e-10;

/**
 * OMA by time division (TDMA): sets the time shares with which a group needs the least mean power on the Shannon curve.
 * `rateOf` gives a user's rate, and no turn may exceed `maxRate`, both in bit/s/Hz. Returns whether any shares can.
 *
 * A member with rate c (in nats), share t and noise over gain a sends at x = c / t, for a mean power t a (e^x - 1). At
 * the optimum a f(x) is the same for all members below `maxRate`, where f(x) = (x - 1) e^x + 1. Newton's method finds
 * that common level, within a bracket and in logarithms, so that high rates do not overflow on the way.
 *
 * A `distortion` d, which is EVM^2 times the link's gap, divides that power by D = 1 - d (e^x - 1). Then f becomes (f +
 * d (e^x - 1)^2) / D^2.
 */
export function optimalTurns(
  group: Group,
  rateOf: (user: number) => number,
  maxRate: number = Infinity,
  distortion: number = 0,
): boolean {
  const { size, members, noiseOverGains, turns } = group;
  const fastest = maxRate * Math.LN2;
  let load = 0;
  let low = Infinity;
  let high = -Infinity;
  for (let k = 0; k < size; k++) {
    turns[k] = 0;
    if (rateOf(members[k]) === 0) continue;
    load += rateOf(members[k]) * Math.LN2;
    low = Math.min(low, Math.log(noiseOverGains[k]));
    high = Math.max(high, Math.log(noiseOverGains[k]));
  }
  if (load === 0) return true;
  if (high === Infinity || load > fastest * (1 + TOLERANCE)) return false;
  if (distortion > 0 && distortion * Math.expm1(load) >= 1) return false;
  low += logMarginal(load, distortion);
  high += logMarginal(load, distortion);

  let shares = 0;
  for (let step = 0, level = (low + high) / 2; step < 100; step++) {
    let slope = 0;
    shares = 0;
    for (let k = 0; k < size; k++) {
      const nats = rateOf(members[k]) * Math.LN2;
      if (nats === 0) continue;
      const wanted = level - Math.log(noiseOverGains[k]);
      const speed = distortion > 0 ? distortedRateAtMarginal(wanted, distortion) : rateAtMarginal(wanted);
      turns[k] = nats / Math.min(speed, fastest);
      shares += turns[k];
      if (speed < fastest) slope += turns[k] / elasticity(speed, wanted, distortion);
    }
    if (Math.abs(shares - 1) < TOLERANCE) break;
    if (shares > 1) low = level;
    else high = level;
    level += (Math.log(shares) * shares) / slope;
    if (!(level > low && level < high)) level = (low + high) / 2;
  }
  for (let k = 0; k < size; k++) turns[k] /= shares;
  return true;
}

/** ln f(x), for the marginal power f(x) = (x - 1) e^x + 1 at x nats; `optimalTurns` gives f under distortion. */
export function logMarginal(x: number, distortion: number = 0): number {
  if (distortion > 0) {
    const [plain, sinr] = [logMarginal(x), Math.expm1(x)];
    return plain + Math.log1p(distortion * sinr * sinr * Math.exp(-plain)) - 2 * Math.log1p(-distortion * sinr);
  }
  if (x < 1e-3) return 2 * Math.log(x) + Math.log(1 / 2 + x / 3 + x ** 2 / 8 + x ** 3 / 30);
  return x + Math.log(x + Math.expm1(-x));
}

/** The slope of ln f against ln x, given ln f(x). */
function elasticity(x: number, logValue: number, distortion: number = 0): number {
  const plain = x * x * Math.exp(x - logValue);
  if (distortion === 0) return plain;
  const left = 1 - distortion * Math.expm1(x);
  return (plain * (left + 2 * distortion * Math.exp(x))) / left ** 3;
}

/** The x with ln f(x) = `wanted`. ln f is convex in ln x, so Newton's method descends to it from any x above. */
export function rateAtMarginal(wanted: number): number {
  let x = Math.min(Math.SQRT2 * Math.exp(wanted / 2), Math.max(2, wanted));
  for (let step = 0; step < 50; step++) {
    const value = logMarginal(x);
    const change = (value - wanted) / elasticity(x, value);
    x *= Math.exp(-change);
    if (Math.abs(change) < 1e-6) break;
  }
  return x;
}

/** The x with ln f(x) = `wanted` under distortion. f then has a pole, so Newton's steps are kept within a bracket. */
function distortedRateAtMarginal(wanted: number, distortion: number): number {
  let [low, high] = [0, Math.log1p(1 / distortion)];
  let x = rateAtMarginal(wanted);
  for (let step = 0; step < 100; step++) {
    if (!(x > low && x < high)) x = (low + high) / 2;
    const value = logMarginal(x, distortion);
    if (Math.abs(value - wanted) < TOLERANCE / 10) break;
    if (value < wanted) low = x;
    else high = x;
    x *= Math.exp((wanted - value) / elasticity(x, value, distortion));
  }
  return Math.min(x, high);
}
