// Truncated channel inversion (Goldsmith and Varaiya 1997): a user in too deep a fade is sent nothing, and the others
// share the budget in proportion to their noise over gain.
import { definePowerControl, z } from 'nomasim';

export default definePowerControl({
  name: 'inversion',
  options: z.object({
    cutoff: z
      .number()
      .min(0)
      .default(30)
      .describe('A user more than this many dB below the strongest is sent nothing.'),
  }),
  create({ options: { cutoff } }) {
    return ({ users, budget }) => {
      if (budget === Infinity) throw new Error('it shares out the budget, so it needs cell.power_budget');
      const strongest = users.reduce((least, { noiseOverGain }) => Math.min(least, noiseOverGain), Infinity);
      const limit = strongest * 10 ** (cutoff / 10);
      const weights = users.map(({ noiseOverGain }) => (noiseOverGain <= limit ? noiseOverGain : 0));
      const total = weights.reduce((sum, weight) => sum + weight, 0);
      return weights.map((weight) => (budget * weight) / total);
    };
  },
});
