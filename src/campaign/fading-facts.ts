// Facts about an entry's fading that the statistics and the report need, and cannot tell from the entry's runs.
import type { StrategyEntry } from '../scenario/scenario.js';
import { settingsFor, type RunSettings } from '../simulation/settings.js';
import { predictorModels } from '../station/predictor/models.js';
import { orInfinity } from '../input/fields.js';
import { childOf } from '../input/shapes.js';
import { fadingModels } from '../world/radio/fading/models.js';
import { cellCount } from '../world/network.js';
import { maxPowerOf, type PopulationSettings } from '../world/population.js';
import type { PlannedPoint } from './store/manifest.js';

export type FadingFacts = Pick<
  PlannedPoint['strategies'][number],
  'fading' | 'random_links' | 'fade_limit_w' | 'exact_reports'
>;

function fadingOf({ users, radio, cell }: RunSettings): FadingFacts['fading'] {
  const isDrawn = fadingModels.build(radio.fading, cell).memory !== undefined;
  if (users.some(({ gains }) => (gains ? new Set([gains.file].flat()).size > 1 : isDrawn))) return 'independent';
  return users.some(({ gains }) => gains) ? 'replayed' : 'none';
}

/**
 * Whether replications redraw places, shadowing or line of sight, which the figures cannot show under fixed powers with
 * no outage. A population's `seed` fixes its places, but not its radio.
 */
function hasRandomLinks({ users, radio }: RunSettings): boolean {
  const isRadioDrawn = radio.shadowing !== 'none' || childOf(radio.path_loss, 'los') === 'random';
  const isPlaceDrawn = ({ seed, trace, placement, indoor }: PopulationSettings): boolean =>
    seed === undefined && (!!indoor || (!trace && !childOf(placement, 'at')));
  return users.some((population) => !population.gains && (isRadioDrawn || isPlaceDrawn(population)));
}

/** The most power that one fade can call for, in W: the least of the limits of one cell, one user and one channel. */
function fadeLimit({ station: { power } }: StrategyEntry, { cell, events, users }: RunSettings): number {
  const budget = [cell, ...events].reduce((most, { power_budget = 0 }) => Math.max(most, orInfinity(power_budget)), 0);
  const ofUsers = users.reduce((most, population) => Math.max(most, maxPowerOf(population, cell)), 0);
  return Math.min(budget, ofUsers, 'channel_limit' in power ? Number(power.channel_limit ?? Infinity) : Infinity);
}

/** Whether the station plans on each slot's true fading. In a network it cannot: reports hold earlier interference. */
export function plansOnTrueFading(entry: StrategyEntry, settings: RunSettings): boolean {
  const { delay, error, period = 0 } = settings.radio.csi;
  const isFresh =
    delay === 0 && error === 0 && period <= settingsFor(settings, entry).time.slot && cellCount(settings) === 1;
  return (
    fadingOf(settings) !== 'none' && isFresh && !!predictorModels.traitsOf(entry.station.predictor.model).usesLastReport
  );
}

export function fadingFacts(entry: StrategyEntry, settings: RunSettings): FadingFacts {
  const [fading, limit] = [fadingOf(settings), fadeLimit(entry, settings)];
  return {
    fading,
    ...(fading !== 'independent' && hasRandomLinks(settings) && { random_links: true }),
    fade_limit_w: limit < Infinity ? limit : null,
  };
}
