import { toNanoseconds } from '../engine/time.js';
import { airOf, outageTarget } from '../simulation/sending.js';
import type { EntrySettings, RunSettings } from '../simulation/settings.js';
import { HIDDEN_USERS, placesIn } from '../simulation/view.js';
import { leastMargin } from '../station/power/least.js';
import { buildPopulation } from '../world/population.js';
import { buildRadio } from '../world/radio/radio.js';
import { coarseSlotWarning, fastestSpeed } from './coarse-slot.js';
import { warningsAboutGains } from './recorded-gains.js';

function fitsPowerToRates({ station: { power } }: EntrySettings): boolean {
  return power.model === 'least' || power.model === 'sum-rate';
}

/** Whether a user is sent no more than its planned gain needs, or as much as that can take. */
function plansToTheLimit(entry: EntrySettings): boolean {
  return entry.station.rates === 'adaptive' || fitsPowerToRates(entry);
}

/** A table of rates leaves slack up to its next entry, unless the power is cut to fit the rate. */
function leavesNoSlack(entry: EntrySettings, settings: RunSettings): boolean {
  return fitsPowerToRates(entry) || (plansToTheLimit(entry) && !airOf(settings, entry).link.stepped);
}

/** The margin in dB that replaces the cell's, if the entry has one. */
function ownMargin({ station: { power } }: EntrySettings): number | undefined {
  return power.model === 'least' ? leastMargin(power) : undefined;
}

function idleMargin(entries: EntrySettings[]): string | undefined {
  const isUnplanned = (entry: EntrySettings): boolean =>
    ['fixed', 'ftpa'].includes(entry.station.power.model) && !plansToTheLimit(entry);
  if (entries.every(isUnplanned))
    return 'cell.margin has no effect here, since neither the powers nor the rates are planned to just fit the gains';
  if (entries.every((entry) => isUnplanned(entry) || ownMargin(entry) !== undefined))
    return 'cell.margin has no effect here, since least power with a margin or an outage target of its own replaces it; put the margin under "power"';
  return undefined;
}

/** Settings that no entry's power control has a use for. */
function idleSettings({ cell, users }: RunSettings, entries: EntrySettings[]): string[] {
  const all = (...models: string[]): boolean => entries.every(({ station }) => models.includes(station.power.model));
  const warnings: string[] = [];
  const margin = cell.margin > 0 && idleMargin(entries);
  if (margin) warnings.push(margin);
  if (
    new Set(users.map(({ priority }) => priority)).size > 1 &&
    all('fixed', 'ftpa', 'max-min') &&
    cell.max_group_size === 'none'
  )
    warnings.push('priority has no effect here, since fixed, ftpa and max-min power drop nobody');
  return warnings;
}

/** `smooth` says that the fading changes, and with the distance travelled alone. */
function aboutPrediction({ radio }: RunSettings, entries: EntrySettings[], smooth: boolean): string[] {
  const predicts = entries.some(({ station }) => station.predictor.model !== 'none');
  if (!predicts && radio.csi.period !== undefined)
    return ['radio.csi.period has no effect without a predictor: the last report is always csi.delay old'];
  if (predicts && smooth && radio.csi.error === 0 && radio.fading.model !== 'none')
    return [
      'reports with no error let fading be predicted without limit, which flatters the predictor; write "csi: { error: 0.001 }"',
    ];
  return [];
}

/** `csi.period` holds back a predictor's reports alone, so whatever reads the last report knows more than it does. */
function aboutSparseReports({ radio, time }: RunSettings, entries: EntrySettings[]): string[] {
  const { period = time.slot } = radio.csi;
  const predicting = entries.filter(({ station }) => station.predictor.model !== 'none');
  if (predicting.length === 0 || period <= time.slot) return [];
  const warnings: string[] = [];
  if (predicting.length < entries.length)
    warnings.push(
      'radio.csi.period holds back only a predictor: an entry without one still has a new report in every slot, which favours it',
    );
  const epochsMeetReports = toNanoseconds(time.epoch) % toNanoseconds(period) === 0 && time.regroup_on.length === 0;
  if (!epochsMeetReports && predicting.some(({ sees }) => sees === 'instant'))
    warnings.push(
      'with "sees: instant", grouping has a new report at every epoch, whatever radio.csi.period is; write "sees: forecast"',
    );
  return warnings;
}

/** Settings that a run with no `time` has little or no use for. */
function aboutInstants({ radio, users, drops }: RunSettings): string[] {
  const warnings: string[] = [];
  if (radio.csi.delay > 0)
    warnings.push(
      'with no "time" a run is one instant, so radio.csi.delay has no effect; write "time", or use csi.error',
    );
  for (const { name, mobility } of users) {
    if (drops !== undefined && mobility && mobility.model !== 'static')
      warnings.push(`nobody moves within a drop, so the mobility of "${name}" only decides where its users start`);
  }
  return warnings;
}

/** Those who are there from the start and never leave are known before a run. It finds any others. */
function aboutHiddenUsers({ cell, users, events }: RunSettings): string[] {
  if (cell.max_group_size === 'none') return [];
  const stays = (population: RunSettings['users'][number]): boolean =>
    population.session === undefined &&
    !buildPopulation(population, cell).leaves &&
    !events.some((event) => event.users === population.name && event.leave);
  const staying = users.filter(stays).reduce((sum, { count = 0 }) => sum + count, 0);
  return staying > placesIn(cell)
    ? [`${HIDDEN_USERS} (here ${staying} users stay, and there is room for ${placesIn(cell)})`]
    : [];
}

/** The ways in which valid settings may mislead. */
export function warningsAbout(settings: RunSettings, entries: EntrySettings[], timed: boolean): string[] {
  const { time, cell, radio, users, events } = settings;
  const warnings: string[] = [];
  const moving = fastestSpeed(settings) > 0;
  const redrawn = 'coherence' in radio.fading && radio.fading.coherence !== 'doppler';
  const coarse = timed && coarseSlotWarning(settings);
  if (timed && moving && time.slot === time.epoch) {
    warnings.push('users move, but a slot is as long as the epoch, so groups never go stale; make time.slot shorter');
  } else if (coarse) warnings.push(coarse);
  if (
    entries.some(
      (entry) =>
        leavesNoSlack(entry, settings) && outageTarget(entry) === undefined && (ownMargin(entry) ?? cell.margin) === 0,
    ) &&
    (radio.csi.error > 0 || (radio.csi.delay > 0 && timed && (moving || redrawn || settings.recordings.size > 0)))
  ) {
    warnings.push(
      'with a CSI delay or error and no margin, a signal fails whenever its gain is below the planned one; set cell.margin',
    );
  }
  warnings.push(...idleSettings(settings, entries), ...aboutPrediction(settings, entries, timed && moving && !redrawn));
  warnings.push(...warningsAboutGains(settings), ...aboutHiddenUsers(settings));
  warnings.push(...(timed ? aboutSparseReports(settings, entries) : aboutInstants(settings)));
  for (const range of buildRadio(radio, cell).pathLoss.rangeWarnings) {
    warnings.push(`the ${radio.path_loss.model} path loss is used outside its valid range, which is ${range}`);
  }
  for (const { name, count, arrivals, trace, gains, session, qos } of users) {
    if (!count && !arrivals && !trace && !gains && !events.some((event) => event.users === name && event.arrive)) {
      warnings.push(`the population "${name}" has no users; give it a count, arrivals or a trace`);
    } else if (!timed && (arrivals ?? session ?? ('hold' in qos ? qos.hold : undefined)) !== undefined) {
      warnings.push(`with no "time" a run is one instant, so nobody in "${name}" arrives, leaves or changes its rate`);
    }
  }
  const late = events.filter(({ at }) => at >= time.duration).map(({ at }) => `${at} s`);
  if (late.length > 0)
    warnings.push(`the run ends before the events at ${late.slice(0, 5).join(', ')}, so they never happen`);
  return warnings;
}
