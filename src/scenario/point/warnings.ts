import type { Warning } from '../../common/warnings.js';
import { listed } from '../../common/words.js';
import { placesIn } from '../../simulation/epochs.js';
import type { RunSettings } from '../../simulation/settings.js';
import type { PowerTraits } from '../../station/power/control.js';
import { powerModels } from '../../station/power/models.js';
import { HIDDEN_USERS } from '../../station/role.js';
import type { EntrySettings } from '../../station/settings.js';
import { stagesOf } from '../../station/stages.js';
import { cellCount } from '../../world/network.js';
import { buildPopulation } from '../../world/population.js';
import { someTraffic } from '../../world/traffic.js';
import { warningsByTime, type WatchedEntry } from './instants.js';
import { warningsAboutLink } from './link.js';
import { idleNetworkKeys } from './network.js';
import { warningsAboutGains } from './recorded-gains.js';
import { warningsAboutTraffic } from './traffic.js';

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

function mayHideUsers({ cell }: RunSettings, entries: WatchedEntry[]): boolean {
  return cell.max_group_size !== 'none' && entries.some(({ role }) => !role.choosesUsers);
}

function idleSettings(settings: RunSettings, entries: WatchedEntry[]): Warning[] {
  const { cell, users } = settings;
  const warnings: Warning[] = [];
  const margin = cell.margin > 0 && idleMargin(entries);
  if (margin) warnings.push(margin);
  if (cell.group_margin && !entries.some(({ usesGroupMargin }) => usesGroupMargin))
    warnings.push(
      'cell.group_margin has no effect here, since no NOMA entry has least power or adaptive rates [no-effect]',
    );
  const mayHide = mayHideUsers(settings, entries);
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

/** Warns if the users who are there from start to end exceed the places in groups. The run finds other cases. */
function aboutHiddenUsers(settings: RunSettings): Warning[] {
  const { cell, users, events } = settings;
  if (someTraffic(users, 'hasPackets')) return [];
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

export function warningsAbout(settings: RunSettings, given: EntrySettings[]): Warning[] {
  const { time, radio, users, events } = settings;
  const entries = given.map((entry) => ({ ...entry, ...stagesOf(settings, entry) }));
  const stations = given.map(({ station }) => station);
  const warnings = [
    ...warningsByTime(settings, entries),
    ...idleSettings(settings, entries),
    ...warningsAboutGains(settings),
    ...entries.flatMap(({ link }) => warningsAboutLink(link)),
    ...warningsAboutTraffic(settings, entries),
    ...(mayHideUsers(settings, entries) ? aboutHiddenUsers(settings) : []),
    ...idleNetworkKeys(settings, stations),
  ];
  if ('high_loss' in radio.path_loss && !users.some(({ indoor }) => indoor))
    warnings.push('radio.path_loss.high_loss has no effect, since no population has "indoor" users [no-effect]');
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
