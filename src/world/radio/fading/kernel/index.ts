// Sums of sinusoids at even steps, in AssemblyScript with SIMD. ../tones.ts, the only caller, describes the model.
// Constants are read from memory inside the loops, since V8 would otherwise build them anew in every pass.

const TONES: i32 = 64;
const BYTES: i32 = 8 * TONES;

/** The caller fills this with the tones' phases, then their Doppler shifts, then their delays, all in turns. */
export const tones: usize = memory.data(3 * BYTES, 16);
/** The results, as pairs of a real and an imaginary part, with room for the most channels that a cell may have. */
export const sums: usize = memory.data(16 * 4096, 16);

/** Each tone's phasor at the start (`starts`) and one step earlier (`befores`). */
const starts: usize = memory.data(2 * BYTES, 16);
const befores: usize = memory.data(2 * BYTES, 16);
/** The phasor of each tone's step, which `sum` replaces by 2 cos(step). */
export const factors: usize = memory.data(2 * BYTES, 16);

/** The Taylor coefficients of cos(pi x / 2) at the even powers of x, and of sin(pi x / 2) at the odd ones. */
const series: usize = memory.data(16 * 16, 16);
for (let power = 0, term: f64 = 1; power < 16; power++) {
  v128.store(series + 16 * power, f64x2.splat(power & 2 ? -term : term));
  term *= Math.PI / 2 / (power + 1);
}

function next(sum: v128, square: v128, power: i32): v128 {
  return f64x2.add(f64x2.mul(sum, square), v128.load(series + 16 * power));
}

/** Sums every other term of the series, from the power `first`, by Horner's rule in `square` = x². */
function polynomial(square: v128, first: i32): v128 {
  const high = next(
    next(next(v128.load(series + 16 * (first + 14)), square, first + 12), square, first + 10),
    square,
    first + 8,
  );
  return next(next(next(next(high, square, first + 6), square, first + 4), square, first + 2), square, first);
}

/** Stores exp(2 pi i x) for two angles x in turns, good to 1e-14, by squaring exp(2 pi i x / 4) twice. */
function storePhasors(turns: v128, at: usize): void {
  const x = f64x2.sub(turns, f64x2.nearest(turns));
  const square = f64x2.mul(x, x);
  const cos = inline.always(polynomial(square, 0));
  const sin = f64x2.mul(x, inline.always(polynomial(square, 1)));
  const halfCos = f64x2.mul(f64x2.sub(cos, sin), f64x2.add(cos, sin));
  const halfSin = f64x2.mul(f64x2.add(sin, sin), cos);
  const real = f64x2.mul(f64x2.sub(halfCos, halfSin), f64x2.add(halfCos, halfSin));
  const imaginary = f64x2.mul(f64x2.add(halfSin, halfSin), halfCos);
  v128.store(at, v128.shuffle<f64>(real, imaginary, 0, 2));
  v128.store(at, v128.shuffle<f64>(real, imaginary, 1, 3), 16);
}

/** The change in phase of two tones over a distance and some channels. */
function turnsOver(at: i32, distance: f64, channels: f64): v128 {
  const moved = f64x2.mul(v128.load(tones + at, BYTES), f64x2.splat(distance));
  return f64x2.add(moved, f64x2.mul(v128.load(tones + at, 2 * BYTES), f64x2.splat(channels)));
}

/** Sets a tone's factor, and its value one step before the start: cos(step) `along` - i sin(step) `across`. */
function stepBack(at: i32, along: v128, across: v128): void {
  const cos = v128.load64_splat(at, factors);
  const scaled = f64x2.mul(across, v128.load64_splat(at, factors + 8));
  const turned = v128.shuffle<f64>(scaled, f64x2.neg(scaled), 1, 2);
  v128.store(at, f64x2.add(f64x2.mul(along, cos), turned), befores);
  v128.store(at, f64x2.add(cos, cos), factors);
}

function prepareSteps(): void {
  for (let at = 0; at < 2 * BYTES; at += 16) {
    const start = v128.load(at, starts);
    inline.always(stepBack(at, start, start));
  }
}

/** Tones with opposite steps obey the same recurrence, and so does their sum, which replaces the first of them. */
function prepareMirroredSteps(): void {
  for (let at = 0; at < BYTES; at += 16) {
    const start = v128.load(at, starts);
    const opposite = v128.load(at, starts + BYTES);
    const both = f64x2.add(start, opposite);
    v128.store(at, both, starts);
    inline.always(stepBack(at, both, f64x2.sub(start, opposite)));
  }
}

/** From step to step a tone obeys x(j + 1) = 2 cos(step) x(j) - x(j - 1): one multiplication. */
function advance(factor: v128, present: v128, last: v128): v128 {
  return f64x2.sub(f64x2.mul(factor, present), last);
}

/**
 * Writes the next four sums of the tones in the first `bytes`, and moves those tones on. With so few steps of each tone
 * in a row, the processor works on several tones at once.
 */
function sumFourSteps(out: usize, bytes: i32): void {
  let firstSum = f64x2.splat(0);
  let secondSum = firstSum;
  let thirdSum = firstSum;
  let fourthSum = firstSum;
  for (let at = 0; at < bytes; at += 16) {
    const factor = v128.load(at, factors);
    const first = v128.load(at, starts);
    const second = advance(factor, first, v128.load(at, befores));
    const third = advance(factor, second, first);
    const fourth = advance(factor, third, second);
    v128.store(at, advance(factor, fourth, third), starts);
    v128.store(at, fourth, befores);
    firstSum = f64x2.add(firstSum, first);
    secondSum = f64x2.add(secondSum, second);
    thirdSum = f64x2.add(thirdSum, third);
    fourthSum = f64x2.add(fourthSum, fourth);
  }
  v128.store(out, firstSum);
  v128.store(out, secondSum, 16);
  v128.store(out, thirdSum, 32);
  v128.store(out, fourthSum, 48);
}

/** Fills `factors` for a step in distance and channel. If `mirrored`, tone k + 32 has the opposite step of tone k. */
export function setSteps(distanceStep: f64, channelStep: f64, mirrored: bool): void {
  const bytes = mirrored ? BYTES / 2 : BYTES;
  for (let at = 0; at < bytes; at += 16)
    inline.always(storePhasors(turnsOver(at, distanceStep, channelStep), factors + 2 * at));
}

/** Writes `count` sums of the tones, a step apart, from a distance and channel on. One sum needs no `factors`. */
export function sum(distance: f64, channel: f64, count: i32, mirrored: bool): void {
  for (let at = 0; at < BYTES; at += 16) {
    inline.always(storePhasors(f64x2.add(v128.load(tones + at), turnsOver(at, distance, channel)), starts + 2 * at));
  }
  if (mirrored) prepareMirroredSteps();
  else if (count > 1) prepareSteps();
  for (let step = 0; step < count; step += 4) sumFourSteps(sums + 16 * step, mirrored ? BYTES : 2 * BYTES);
}

/** Replaces the first `count` complex sums by their real power gains, two at a time. */
export function sumsToGains(count: i32, meanGain: f64, deepestFade: f64): void {
  const share = f64x2.splat(1.0 / TONES);
  const mean = f64x2.splat(meanGain);
  const least = f64x2.splat(deepestFade);
  for (let at = 0; at < 8 * count; at += 16) {
    const first = v128.load(sums + 2 * at);
    const second = v128.load(sums + 2 * at, 16);
    const real = v128.shuffle<f64>(first, second, 0, 2);
    const imaginary = v128.shuffle<f64>(first, second, 1, 3);
    const power = f64x2.mul(share, f64x2.add(f64x2.mul(real, real), f64x2.mul(imaginary, imaginary)));
    v128.store(sums + at, f64x2.mul(mean, f64x2.add(power, least)));
  }
}
