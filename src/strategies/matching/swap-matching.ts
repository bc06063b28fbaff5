import { z } from 'zod';
import { Grouping } from '../../noma/grouping.js';
import { defineStrategy, STATION, type Cell, type StationChoice } from '../contract.js';
import { indexes, presentChannels } from '../placing.js';
import { Matching, stabilize } from './matching.js';
import { PowerObjective } from './power-objective.js';
import { RateObjective } from './rate-objective.js';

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

/** Why the objective cannot matter under a station, if it cannot. */
export function idleObjective({ objective }: Options, { power, rates }: StationChoice): string | undefined {
  if (objective !== 'power' && power.model === 'least')
    return `under least power a served user gets just its QoS rate, so the objective ${objective} cannot matter; use "objective: power", or another station.power with "rates: adaptive"`;
  if (objective === 'min-rate' && rates === 'target')
    return 'with target rates a served user gets just its QoS rate, so the objective min-rate cannot matter; use "rates: adaptive"';
  return undefined;
}

/** Those who have no channel are placed neediest first. */
function startingChannels(cell: Cell, start: Options['start']): number[] {
  const { users } = cell;
  const grouping = new Grouping(cell, start === 'previous' ? presentChannels(cell) : undefined);
  const need = (user: number): number => grouping.targets[user] / users[user].meanGain;
  const waiting = indexes(users.length).filter((user) => grouping.channelOf(user) < 0);
  for (const user of waiting.sort((a, b) => need(b) - need(a))) grouping.move(user, grouping.cheapestChannel(user));
  return grouping.toArray();
}

export default defineStrategy({
  name: 'swap-matching',
  description: "Moves and swaps, scored under the entry's own access, residual and power control. Use it for OMA.",
  options,
  create:
    ({ options }) =>
    (cell) => {
      const fault = cell[STATION] && idleObjective(options, cell[STATION]);
      if (fault) throw new Error(fault);
      const matching = new Matching(cell, startingChannels(cell, options.start));
      const objective =
        options.objective === 'power'
          ? new PowerObjective(cell, matching)
          : new RateObjective(cell, matching, options.objective);
      const work = options.work ?? 20 * cell.users.length * (cell.users.length + cell.channels);
      const { changes, isStable } = stabilize(matching, objective, cell.maxGroupSize, work);
      return { channels: matching.channelOf, diagnostics: { iterations: changes, swap_stable: isStable } };
    },
});
