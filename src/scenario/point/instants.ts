// A scenario either has `time` or is made of instants. Every refusal and warning that turns on this is chosen here.
import { KeyError, type KeyPath } from '../../common/errors.js';
import type { Warning } from '../../common/warnings.js';
import { toSeconds } from '../../engine/time.js';
import { settingsFor, type RunSettings } from '../../simulation/settings.js';
import type { EntrySettings, StationSettings } from '../../station/settings.js';
import type { Stages } from '../../station/stages.js';
import { mobilityModels } from '../../world/mobility/models.js';
import { cellCount } from '../../world/network.js';
import { fadingModels } from '../../world/radio/fading/models.js';
import { rangeWarnings } from '../../world/radio/link-lengths.js';
import { someTraffic } from '../../world/traffic.js';
import { cellsInStep, changedIn, hasOwnHandover, noEffect } from './network.js';
import { topSpeeds } from './slot.js';
import { unusedEpochWarning, warningsAboutTiming } from './timing.js';

export type WatchedEntry = Stages & Pick<EntrySettings, 'role' | 'station'>;

/** Throws a KeyError for a setting that needs time to pass, in a scenario of single instants. */
export function checkInstants(settings: RunSettings): void {
  const { radio, users, events, timed, drops } = settings;
  if (timed && drops !== undefined)
    throw new KeyError(['drops'], 'are independent instants, and cannot go with "time"; remove one of the two', true);
  if (timed) return;
  const advice =
    drops === undefined
      ? 'and without "time" a run is one instant; remove it, or write "time: { duration: 1 s }"'
      : 'and cannot go with drops; remove it, or write "time" in place of "drops"';
  const refuse = (path: KeyPath): KeyError => new KeyError(path, `needs time to pass, ${advice}`, true);
  // A single instant is time 0 of a run, and has the events and the movers of a trace that are there by then.
  if (events.some(({ at }) => at > 0 || drops !== undefined)) throw refuse(['events']);
  const keys = [...(drops === undefined ? [] : (['trace', 'gains'] as const)), 'arrivals', 'session'] as const;
  // No report is older than its user, so within an instant a delay would leave the gains perfectly known.
  if (radio.csi.delay > 0) throw refuse(['radio', 'csi', 'delay']);
  if (radio.csi.period !== undefined) throw refuse(['radio', 'csi', 'period']);
  users.forEach((population, k) => {
    const key = keys.find((name) => population[name] !== undefined);
    if (key) throw refuse(['users', k, key]);
    if ('hold' in population.qos && population.qos.hold !== undefined) throw refuse(['users', k, 'qos', 'hold']);
    if (someTraffic([population], 'hasPackets'))
      throw new KeyError(
        ['users', k, 'traffic'],
        `packets need time to pass; write "time: { duration: 1 s }"${drops ? ' in place of "drops"' : ''}, or "traffic: full-buffer"`,
        true,
      );
  });
  if (cellCount(settings) > 1 && hasOwnHandover(settings))
    throw new KeyError(
      ['network', 'handover'],
      'needs time to pass, without which each user has its strongest cell; write "time: { duration: 1 s }", or remove it',
      true,
    );
}

/** The same for recorded gains, once they are loaded and their length is known. */
export function checkRecordingsInInstants({ timed, users, recordings }: RunSettings): void {
  const recorded = users.findIndex(({ gains }) => gains);
  if (timed || recorded < 0) return;
  const [{ start, end }] = recordings.get(users[recorded].name)!.files;
  const reason = `recorded gains drive a timed run; write "time: { duration: ${toSeconds(end - start)} s }"`;
  throw new KeyError(['users', recorded, 'gains'], reason, true);
}

/** The same for an entry's settings. `pathOf` locates a key of its `station`. */
export function checkEntryInInstants(
  { timed }: RunSettings,
  { station }: EntrySettings,
  { outerLoop }: Stages,
  pathOf: (key: keyof StationSettings) => KeyPath,
): void {
  if (timed) return;
  const key = (['epoch', 'switch_time', 'decision_delay'] as const).find((name) => station[name]);
  if (key) throw new KeyError(pathOf(key), 'needs time to pass; write "time: { duration: 1 s }", or remove it', true);
  if (outerLoop)
    throw new KeyError(
      [...pathOf('rates'), 'failures'],
      'margins are learnt over time; write "time: { duration: 1 s }", or "cell: { margin: 3 dB }" in its place',
    );
}

/** Warns of a predictor with error-free reports, where the fading changes only with the distance travelled. */
function aboutPrediction(settings: RunSettings, entries: WatchedEntry[]): Warning[] {
  const { radio, cell } = settings;
  const { memory } = fadingModels.build(radio.fading, cell);
  const isSmooth = memory?.redrawnEvery === Infinity && topSpeeds(settings).some((speed) => speed > 0);
  if (!isSmooth || radio.csi.error > 0 || !entries.some(({ predicts }) => predicts)) return [];
  return [
    'reports with no error let fading be predicted without limit, which flatters the predictor; write "csi: { error: 0.001 }" [exact-reports]',
  ];
}

/** The entries' stations in a network of several cells, and else none. */
function networkStations(settings: RunSettings, entries: WatchedEntry[]): StationSettings[] {
  return cellCount(settings) > 1 ? entries.map(({ station }) => station) : [];
}

function overTime(settings: RunSettings, entries: WatchedEntry[]): Warning[] {
  const rounds = changedIn(networkStations(settings, entries), 'rounds');
  return [
    ...entries.flatMap((entry) => warningsAboutTiming(settingsFor(settings, entry), entry)),
    ...unusedEpochWarning(settings.time, entries),
    ...aboutPrediction(settings, entries),
    ...noEffect(rounds, 'with "time", where each cell regroups once an epoch'),
    ...cellsInStep(settings, entries),
  ];
}

function inInstants(settings: RunSettings, entries: WatchedEntry[]): Warning[] {
  const stations = networkStations(settings, entries);
  const heeding = stations.filter(({ interference }) => interference !== 'ignored');
  const heeded = changedIn(heeding, 'rounds', 'stagger');
  const inVain = changedIn(stations, 'rounds', 'stagger').filter((key) => !heeded.includes(key));
  const movers = settings.users.filter(({ mobility }) => mobility && !mobilityModels.traitsOf(mobility.model).still);
  return [
    ...noEffect(inVain, 'without "time" where interference is ignored, since there are then no rounds'),
    ...movers.map(
      ({ name }): Warning =>
        `without "time" nobody moves, so the mobility of "${name}" only decides where its users start [no-effect]`,
    ),
  ];
}

export function warningsByTime(settings: RunSettings, entries: WatchedEntry[]): Warning[] {
  const { timed, radio } = settings;
  return [
    ...(timed ? overTime : inInstants)(settings, entries),
    ...rangeWarnings(settings, timed).map(
      (range): Warning =>
        `the ${radio.path_loss.model} path loss can be used outside its valid range, which is ${range} [path-loss-range]`,
    ),
  ];
}
