import { z } from 'zod';
import { InputError, KeyError, RunError, under } from '../common/errors.js';
import { LIMITS, overLimit } from '../common/limits.js';
import { draw, drawRemainder, moment, varying, varyingDuration, type Distribution } from '../engine/distribution.js';
import { weightedIndex, type Random } from '../engine/random.js';
import { checkBounds, scalar } from '../input/fields.js';
import { suggest } from '../input/suggest.js';
import { parseQuantity } from '../input/units.js';

/** A QoS rate: a number in bit/s/Hz, or a bit rate that is converted once the channel's bandwidth is known. */
export type Rate = number | { bitsPerSecond: number };

export const varyingRate = varying(
  scalar(['spectralRate', 'bitRate'], (input): Rate => {
    const { kind, value } = parseQuantity(input, 'spectralRate', 'bitRate');
    checkBounds(input, value, { min: 0 });
    return kind === 'bitRate' ? { bitsPerSecond: value } : value;
  }),
);

const stateSchema = z.strictObject({
  rate: varyingRate.describe('Drawn on entering the state.'),
  hold: varyingDuration.describe('How long the state lasts.'),
  next: z.record(z.string(), z.number().min(0)).describe('The weight of each state that may follow.'),
});

/** The paper's distribution of QoS rates, in bit/s/Hz. */
export const DEFAULT_RATE: { uniform: [number, number] } = { uniform: [0.5, 8] };

export const qosSchema = z.union([
  z.strictObject({
    rate: varyingRate.prefault(DEFAULT_RATE).describe('The rate that a user needs.'),
    hold: varyingDuration.optional().describe('The rate is redrawn after each hold. Default: it is kept.'),
  }),
  z.strictObject({
    states: z.record(z.string(), stateSchema).describe('A Markov chain, in its steady state from the start.'),
  }),
]);

/** A rate in bit/s/Hz, and for how many seconds it holds. */
export interface Demand {
  rate: number;
  hold: number;
}

/** Starts one user's QoS process. Each call of the result draws the user's next demand. */
export type Qos = (random: Random) => () => Demand;

/** Converts a distribution of rates to bit/s/Hz, for a channel `bandwidth` in Hz. */
export function spectralRates(rates: Distribution<Rate>, bandwidth: number): Distribution {
  const convert = (rate: Rate): number => {
    const spectral = typeof rate === 'number' ? rate : rate.bitsPerSecond / bandwidth;
    if (spectral <= LIMITS.rate) return spectral;
    throw new InputError(`${spectral} bit/s/Hz is ${overLimit('rate', 'bit/s/Hz')}; a rate in bit/s needs its unit`);
  };
  if (typeof rates === 'number' || 'bitsPerSecond' in rates) return convert(rates);
  if ('exponential' in rates) return { exponential: convert(rates.exponential) };
  if ('lognormal' in rates) return { lognormal: { ...rates.lognormal, median: convert(rates.lognormal.median) } };
  if ('choice' in rates) return { ...rates, choice: rates.choice.map(convert) };
  const [low, high] = rates.uniform.map(convert);
  if (low > high) throw new KeyError(['uniform'], 'the lower end must come first');
  return { uniform: [low, high] };
}

/** Checks a rate that a user drew at `time`, in s. A long-tailed distribution may pass the limit only in a run. */
export function checkedRate(rate: number, user: string, time: number): number {
  if (rate <= LIMITS.rate) return rate;
  throw new RunError(`at t = ${time} s, ${user} drew a rate of ${rate.toFixed(1)}, ${overLimit('rate', 'bit/s/Hz')}`);
}

export function buildQos(settings: z.output<typeof qosSchema>, bandwidth: number): Qos {
  if ('states' in settings) return under(['states'], () => markovQos(settings.states, bandwidth));
  const rates = under(['rate'], () => spectralRates(settings.rate, bandwidth));
  return (random) => () => ({ rate: draw(rates, random), hold: draw(settings.hold ?? Infinity, random) });
}

function markovQos(named: Record<string, z.output<typeof stateSchema>>, bandwidth: number): Qos {
  const names = Object.keys(named).sort();
  if (names.length === 0) throw new InputError('needs at least one state');
  if (names.length > LIMITS.qosStates) throw new InputError(`is ${overLimit('qosStates', 'states')}`);
  const states = names.map((name) => {
    const { rate, hold, next } = named[name];
    const unknown = Object.keys(next).find((other) => !names.includes(other));
    if (unknown !== undefined)
      throw new KeyError([name, 'next', unknown], `there is no such state; ${suggest(unknown, names)}`, true);
    const total = Object.values(next).reduce((sum, weight) => sum + weight, 0);
    if (total === 0) throw new KeyError([name, 'next'], 'needs a weight above 0');
    const chances = names.map((other) => (Object.hasOwn(next, other) ? next[other] / total : 0));
    return { rates: under([name, 'rate'], () => spectralRates(rate, bandwidth)), hold, chances };
  });
  const timeShares = visitShares(states.map(({ chances }) => chances)).map(
    (share, k) => share * moment(states[k].hold),
  );
  return (random) => {
    let state: (typeof states)[number] | undefined;
    return () => {
      const drawHold = state ? draw : drawRemainder;
      state = states[weightedIndex(state?.chances ?? timeShares, random)];
      return { rate: draw(state.rates, random), hold: drawHold(state.hold, random) };
    };
  };
}

/**
 * The stationary distribution of a Markov chain P, from a uniform start. The lazy chain (P + I) / 2 has the same
 * distribution and is aperiodic, and 50 squarings of it take 2^50 steps.
 */
function visitShares(chances: number[][]): number[] {
  let steps = chances.map((row, from) => row.map((chance, to) => (chance + +(from === to)) / 2));
  const through = (row: number[], matrix: number[][]): number[] => {
    const reached = row.map((_, to) => row.reduce((sum, chance, via) => sum + chance * matrix[via][to], 0));
    const total = reached.reduce((sum, chance) => sum + chance, 0);
    return reached.map((chance) => chance / total);
  };
  for (let squarings = 0; squarings < 50; squarings++) steps = steps.map((row, _, matrix) => through(row, matrix));
  return through(
    chances.map(() => 1),
    steps,
  );
}
