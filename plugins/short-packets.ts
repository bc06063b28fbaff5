// A link for short packets, by the normal approximation (Polyanskiy, Poor and Verdú 2010). A code of n symbols that fails
// with the chance p carries (ln(1 + s) - sqrt(V / n) Q^-1(p)) / ln 2, where V = 1 - 1 / (1 + s)^2 at the SINR s.
import { defineLink, z } from 'nomasim';

/** Q(x), the chance that a standard normal exceeds x, by the midpoint rule on Craig's (1991) integral. */
function tail(x: number): number {
  const points = 1000;
  let sum = 0;
  for (let k = 0.5; k < points; k++) sum += Math.exp(-(x ** 2) / (2 * Math.sin((k * Math.PI) / (2 * points)) ** 2));
  return sum / (2 * points);
}

/** Q^-1(chance), by bisection. */
function inverseTail(chance: number): number {
  let [low, high] = [0, 10];
  while (high - low > 1e-12) {
    const middle = (low + high) / 2;
    if (tail(middle) > chance) low = middle;
    else high = middle;
  }
  return high;
}

export default defineLink({
  name: 'short-packets',
  description: 'The normal approximation to the rate of a short code.',
  options: z.object({
    error: z.number().min(1e-15).max(0.4).default(1e-5).describe('The chance that a code fails at its threshold.'),
    symbols: z.number().min(1).optional().describe("A code's length. Default: one channel's symbols in a slot."),
  }),
  create({ options, bandwidth, slot }) {
    const backOff = inverseTail(options.error) / Math.sqrt(options.symbols ?? bandwidth * slot);
    // A rate below 0 counts as none.
    return (sinr) => (Math.log1p(sinr) - backOff * Math.sqrt(1 - (1 + sinr) ** -2)) / Math.LN2;
  },
});
