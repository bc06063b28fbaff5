import type { Highs } from 'highs';
import { z } from 'zod';
import { defineBuiltIn } from '../contract.js';
import { OptimumSearch } from './search.js';

let loading: Promise<Highs> | undefined;

async function loadHighs(): Promise<Highs> {
  // The package's types describe its CommonJS build, where the loader lies one `default` deeper than it does here.
  const load = (await import('highs')).default as unknown as () => Promise<Highs>;
  return load();
}

export const optimal = defineBuiltIn({
  name: 'optimal',
  words: 'column generation and integer programming for the least power, at an effort of {effort}',
  description: 'The yardstick: column generation and a MIP, with a proven lower bound on the power. Slow.',
  groupsForNoma: true,
  givesBound: true,
  options: z.object({
    effort: z
      .number()
      .positive()
      .max(1000)
      .default(1)
      .describe('Scales the limits on rounds, dives, columns and nodes.'),
  }),
  async create({ options, random }) {
    const highs = await (loading ??= loadHighs());
    return (cell) => {
      const search = new OptimumSearch(highs, cell, options.effort, random);
      search.run();
      return {
        channels: search.channels,
        diagnostics: { lower_bound_w: search.lowerBound, proven_optimal: search.proven },
      };
    };
  },
});
