import type { Warning } from '../../common/warnings.js';
import { listed } from '../../common/words.js';
import { HIDDEN_USERS } from '../../network/network.js';
import { placesIn } from '../../simulation/epochs.js';
import { settingsFor, type RunSettings } from '../../simulation/settings.js';
import type { PowerTraits } from '../../station/power/control.js';
import { powerModels } from '../../station/power/models.js';
import type { EntrySettings } from '../../station/settings.js';
import { stagesOf, type Stages } from '../../station/stages.js';
import { mobilityModels } from '../../world/mobility/models.js';
import { cellCount } from '../../world/network.js';
import { buildPopulation } from '../../world/population.js';
import { fadingModels } from '../../world/radio/fading/models.js';
import { rangeWarnings } from '../../world/radio/link-lengths.js';
import { someTraffic } from '../../world/traffic.js';
import { warningsAboutNetwork } from './network.js';
import { warningsAboutGains } from './recorded-gains.js';
import { topSpeeds } from './slot.js';
import { unusedEpochWarning, warningsAboutTiming } from './timing.js';
import { warningsAboutTraffic } from './traffic.js';

type WatchedEntry = Stages & Pick<EntrySettings, 'sees' | 'schedules' | 'station'>;

function isUnplanned({ control, adapts }: WatchedEntry): boolean {
  return !adapts && !!control.ignoresMargin;
}

function idleMargin(entries: WatchedEntry[]): Warning | undefined {
  if (entries.every(isUnplanned))
    return 'cell.margin has no effect here, since neither the powers nor the rates are planned to just fit the gains [no-effect]';
  if (entries.every((entry) => isUnplanned(entry) || entry.control.margin !== undefined))
    return 'cell.margin has no effect here, since least power with a margin or an outage target of its own replaces it; put the margin under "power" [no-effect]';
  return undefined;
}

function shedsNobody({ spendsBudget = false, meetsQos }: Partial<PowerTraits>): boolean {
  return spendsBudget && !meetsQos;
}

function idleSettings({ cell, users }: RunSettings, entries: WatchedEntry[]): Warning[] {
  const warnings: Warning[] = [];
  const margin = cell.margin > 0 && idleMargin(entries);
  if (margin) warnings.push(margin);
  if (cell.group_margin && !entries.some(({ usesGroupMargin }) => usesGroupMargin))
    warnings.push(
      'cell.group_margin has no effect here, since no NOMA entry has least power or adaptive rates [no-effect]',
    );
  const mayHide = cell.max_group_size !== 'none' && entries.some(({ schedules }) => !schedules);
  const priorities = new Set(users.map(({ priority }) => priority));
  if (priorities.size > 1 && entries.every(({ control }) => !!control.shedsAll || shedsNobody(control)) && !mayHide) {
    const names = powerModels.names.filter((name) => {
      const traits = powerModels.traitsOf(name);
      return shedsNobody(traits) && traits.direction === cell.direction;
    });
    const cause = entries.some(({ control }) => control.shedsAll)
      ? 'serve-nobody drops all users or none'
      : `${listed(names)} power drop nobody`;
    warnings.push(`priority has no effect here, since ${cause} [no-effect]`);
  }
  return warnings;
}

/** Warns of a predictor with error-free reports. `smooth` says that the fading changes, and only with distance. */
function aboutPrediction({ radio }: RunSettings, entries: WatchedEntry[], smooth: boolean): Warning[] {
  const predicts = entries.some((entry) => entry.predicts);
  if (predicts && smooth && radio.csi.error === 0)
    return [
      'reports with no error let fading be predicted without limit, which flatters the predictor; write "csi: { error: 0.001 }" [exact-reports]',
    ];
  return [];
}

/** Warns of mobility models in a run with no `time`, where they only place the users. */
function aboutInstants({ users }: RunSettings): Warning[] {
  return users
    .filter(({ mobility }) => mobility && !mobilityModels.traitsOf(mobility.model).still)
    .map(
      ({ name }): Warning =>
        `without "time" nobody moves, so the mobility of "${name}" only decides where its users start [no-effect]`,
    );
}

/** Warns if the users who are there from start to end exceed the places in groups. The run finds other cases. */
function aboutHiddenUsers(settings: RunSettings): Warning[] {
  const { cell, users, events } = settings;
  if (cell.max_group_size === 'none' || someTraffic(users, 'hasPackets')) return [];
  const stays = (population: RunSettings['users'][number]): boolean =>
    population.session === undefined &&
    !someTraffic([population], 'leavesWhenDone') &&
    !buildPopulation(population, settings).leaves &&
    !events.some((event) => event.users === population.name && event.leave);
  const staying = users.filter(stays).reduce((sum, { count = 0 }) => sum + count, 0);
  const places = placesIn(cell) * cellCount(settings);
  return staying > places
    ? [`${HIDDEN_USERS} (here ${staying} users stay, and there is room for ${places}) [hidden-users]`]
    : [];
}

export function warningsAbout(settings: RunSettings, given: EntrySettings[], timed: boolean): Warning[] {
  const { time, cell, radio, users, events } = settings;
  const warnings: Warning[] = [];
  const moving = topSpeeds(settings).some((speed) => speed > 0);
  const entries = given.map((entry) => ({ ...entry, ...stagesOf(settings, entry) }));
  const { memory } = fadingModels.build(radio.fading, cell);
  for (const entry of timed ? given : []) warnings.push(...warningsAboutTiming(settingsFor(settings, entry), entry));
  if (timed) warnings.push(...unusedEpochWarning(time, given));
  const smooth = timed && moving && memory?.redrawnEvery === Infinity;
  warnings.push(...idleSettings(settings, entries), ...aboutPrediction(settings, entries, smooth));
  warnings.push(...warningsAboutGains(settings), ...warningsAboutTraffic(settings, entries));
  if (entries.some(({ schedules }) => !schedules)) warnings.push(...aboutHiddenUsers(settings));
  warnings.push(...warningsAboutNetwork(settings, entries));
  if ('high_loss' in radio.path_loss && !users.some(({ indoor }) => indoor))
    warnings.push('radio.path_loss.high_loss has no effect, since no population has "indoor" users [no-effect]');
  if (!timed) warnings.push(...aboutInstants(settings));
  for (const range of rangeWarnings(settings)) {
    warnings.push(
      `the ${radio.path_loss.model} path loss can be used outside its valid range, which is ${range} [path-loss-range]`,
    );
  }
  for (const { name, count, arrivals, trace, gains } of users) {
    if (!count && !arrivals && !trace && !gains && !events.some((event) => event.users === name && event.arrive)) {
      warnings.push(`the population "${name}" has no users; give it a count, arrivals or a trace [no-users]`);
    }
  }
  const late = events.filter(({ at }) => at >= time.duration).map(({ at }) => `${at} s`);
  if (late.length > 0)
    warnings.push(
      `the run ends before the events at ${late.slice(0, 5).join(', ')}, so they never happen [late-events]`,
    );
  return [...new Set(warnings)];
}
