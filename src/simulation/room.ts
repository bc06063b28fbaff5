import { LIMITS, overLimit } from '../common/limits.js';
import { isPluginModel } from '../plugins/models.js';
import { predictorModels } from '../station/predictor/models.js';
import { historyOf } from '../station/predictor/plugin.js';
import type { EntrySettings } from '../station/settings.js';
import { buildRadio, userLimit, type UserLimit } from '../world/radio/radio.js';
import { settingsFor, type RunSettings } from './settings.js';

/**
 * A predictor keeps a matrix of taps x taps for each user. One that learns also keeps a window of reports on every
 * channel, and one that forecasts keeps its taps' reports.
 */
function predictorLimit({ cell, radio, time }: RunSettings, { station, sees }: EntrySettings): UserLimit {
  if (isPluginModel(station.predictor)) {
    const history = historyOf(station.predictor);
    return {
      users: Math.floor(LIMITS.predictorValues / (cell.channels * history)),
      excess: `${overLimit('predictorValues', `values in the predictors, with ${cell.channels} channels x ${history} reports for each user`)}; give the predictor a shorter "history", or have fewer users`,
    };
  }
  const { taps = 0, window = 0 } = station.predictor as { taps?: number; window?: number };
  const keepsReports = predictorModels.traitsOf(station.predictor.model).learns || (taps > 0 && sees === 'forecast');
  const reports = keepsReports ? Math.max(taps, Math.round(window / (radio.csi.period ?? time.slot))) : 0;
  const kept = reports > 0 ? `${cell.channels} channels x ${reports} reports + ` : '';
  const shorter = reports > taps ? 'a shorter "window", a longer "csi.period"' : 'fewer "taps"';
  return {
    users: Math.floor(LIMITS.predictorValues / (cell.channels * reports + taps ** 2)),
    excess: `${overLimit('predictorValues', `values in the predictors, with ${kept}${taps} x ${taps} taps for each user`)}; give the predictor ${shorter}, or have fewer users`,
  };
}

/** The most users that a snapshot may hold. It is kept whole as text, and `solve` could read no larger one. */
function snapshotLimit({ cell, record }: RunSettings): UserLimit {
  return {
    users: record.snapshots.length > 0 ? Math.floor(LIMITS.recordedGains / cell.channels) : Infinity,
    excess: `${overLimit('recordedGains', 'users x channels in a snapshot')}; remove "record.snapshots", or have fewer users`,
  };
}

/** The most users that may be present at once in the runs of all these entries. */
export function userLimitFor(settings: RunSettings, ...entries: EntrySettings[]): UserLimit {
  const predictors = entries.map((entry) => predictorLimit(settingsFor(settings, entry), entry));
  const limits = [userLimit(buildRadio(settings)), snapshotLimit(settings), ...predictors];
  return limits.reduce((least, limit) => (limit.users < least.users ? limit : least));
}
