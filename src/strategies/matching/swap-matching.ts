import { z } from 'zod';
import { KeyError } from '../../common/errors.js';
import { Grouping, STATION } from '../../noma/grouping.js';
import { powerModels } from '../../station/power/models.js';
import { adapts } from '../../station/rates.js';
import type { StationSettings } from '../../station/settings.js';
import { defineBuiltIn, type Cell } from '../contract.js';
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

/** Refuses an objective that cannot matter under a station. */
function check({ objective }: Options, { power, rates }: StationSettings): void {
  const idle = (under: string, advice: string): KeyError =>
    new KeyError(
      ['objective'],
      `${under} a served user gets just its QoS rate, so the objective ${objective} cannot matter; use ${advice}`,
    );
  if (objective !== 'power' && powerModels.traitsOf(power.model).isLeast)
    throw idle('under least power', '"objective: power", or another station.power with "rates: adaptive"');
  if (objective === 'min-rate' && !adapts(rates)) throw idle('with target rates', '"rates: adaptive"');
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

export const swapMatching = defineBuiltIn({
  name: 'swap-matching',
  words:
    "swap matching for {objective|power: the least power|sum-rate: the greatest sum rate|*: the greatest least rate}[, within {work} trials], {start|previous: starting from the last grouping|fresh: starting afresh|*: starting from each user's best channel}",
  description: "Moves and swaps, scored under the entry's own access, residual and power control. Use it for OMA.",
  options,
  check,
  weighsPower: ({ objective }) => objective === 'power',
  create:
    ({ options }) =>
    (cell) => {
      if (cell[STATION]) check(options, cell[STATION]);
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
