import type { Highs } from 'highs';
import { z } from 'zod';
import { KeyError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import type { StationFacts } from '../../station/facts.js';
import { defineBuiltIn } from '../contract.js';
import { stationOf } from '../costs.js';
import { OptimumSearch } from './search.js';

let loading: Promise<Highs> | undefined;

async function loadHighs(): Promise<Highs> {
  // The package's types describe its CommonJS build, where the loader lies one `default` deeper than it does here.
  const load = (await import('highs')).default as unknown as () => Promise<Highs>;
  return load();
}

/** Throws unless the station is ideal NOMA. Pricing, and so the bound, rests on the paper's Theorem 1. */
function checkProof({ departures }: Pick<StationFacts, 'departures'>): void {
  if (departures.length === 0) return;
  const [causes, cures] = [departures.map(({ cause }) => cause), departures.map(({ cure }) => `"${cure}"`)];
  throw new KeyError(
    [],
    `the proof of optimal holds for ideal NOMA only, and not under ${listed(causes)}; use anneal in its place, or write ${listed(cures)}`,
  );
}

export const optimal = defineBuiltIn({
  name: 'optimal',
  words: 'column generation and integer programming for the least power, at an effort of {effort}',
  description:
    'The yardstick: column generation and a MIP, with a proven lower bound on the power. Slow, and for ideal NOMA only.',
  weighsPower: () => true,
  givesBound: true,
  check: (_options, station) => checkProof(station),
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
      checkProof(stationOf(cell) ?? { departures: [] });
      const search = new OptimumSearch(highs, cell, options.effort, random);
      search.run();
      return {
        channels: search.channels,
        diagnostics: { lower_bound_w: search.lowerBound, proven_optimal: search.proven },
      };
    };
  },
});
