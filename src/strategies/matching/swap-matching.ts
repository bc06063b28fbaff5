import { z } from 'zod';
import { KeyError } from '../../common/errors.js';
import { Grouping } from '../../noma/grouping.js';
import type { StationFacts } from '../../station/facts.js';
import { defineBuiltIn, type Cell } from '../contract.js';
import { costOf, groupingFor, stationOf } from '../costs.js';
import { placeNeediestFirst, presentChannels } from '../placing.js';
import { Matching, stabilize, usualWork } from './matching.js';
import { PowerObjective } from './power-objective.js';
import { RateObjective } from './rate-objective.js';
import { relieved } from './relief.js';

const options = z.object({
  objective: z
    .enum(['power', 'sum-rate', 'min-rate'])
    .default('power')
    .describe('The least power that meets the QoS rates, or the greatest sum or least of the rates that users get.'),
  work: z.number().min(0).optional().describe('Moves and swaps that may be tried in one epoch. Default: 20 N (N + G).'),
  start: z
    .enum(['previous', 'fresh'])
    .default('previous')
    .describe('Start from the last grouping, or afresh. Users without a channel start where their PCE is least.'),
});

type Options = z.output<typeof options>;

/** Refuses an objective that cannot matter under a station. */
function check({ objective }: Options, { isLeast, adapts }: StationFacts): void {
  const idle = (under: string, advice: string): KeyError =>
    new KeyError(
      ['objective'],
      `${under} a served user gets just its QoS rate, so the objective ${objective} cannot matter; use ${advice}`,
    );
  if (objective !== 'power' && isLeast)
    throw idle('under least power', '"objective: power", or another station.power with "rates: adaptive"');
  if (objective === 'min-rate' && !adapts) throw idle('with target rates', '"rates: adaptive"');
}

/** Builds the objective, with the matching that the search starts from. */
function objectiveFor(cell: Cell, { objective, start }: Options): PowerObjective | RateObjective {
  const previous = start === 'previous' ? presentChannels(cell) : undefined;
  // The station's least powers say little of the rates under another power control, so ideal NOMA's will do for a start.
  if (objective !== 'power')
    return new RateObjective(
      cell,
      new Matching(cell, placeNeediestFirst(cell, new Grouping(cell, previous))),
      objective,
    );
  const power = costOf(cell);
  const channels = relieved(cell, power, placeNeediestFirst(cell, groupingFor(cell, previous)));
  return new PowerObjective(cell, new Matching(cell, channels), power);
}

export const swapMatching = defineBuiltIn({
  name: 'swap-matching',
  words:
    "swap matching for {objective|power: the least power|sum-rate: the greatest sum rate|*: the greatest least rate}[, within {work} trials], {start|previous: starting from the last grouping|fresh: starting afresh|*: starting from each user's best channel}",
  description: 'Moves and swaps while they help: for the least power, or for the rates that the power control gives.',
  options,
  check,
  weighsPower: ({ objective }) => objective === 'power',
  create:
    ({ options }) =>
    (cell) => {
      const station = stationOf(cell);
      if (station) check(options, station);
      const objective = objectiveFor(cell, options);
      const { matching } = objective;
      const work = options.work ?? usualWork(cell);
      const { changes, isStable } = stabilize(matching, objective, cell.maxGroupSize, work);
      return { channels: matching.channelOf, diagnostics: { iterations: changes, swap_stable: isStable } };
    },
});
