// What was simulated and how the intervals were made, in sentences that can go into a paper.
import { isDeepStrictEqual } from 'node:util';
import { extent } from 'simple-statistics';
import { parseDocument } from 'yaml';
import { z } from 'zod';
import type { PointResults, Results, StrategyResults } from '../campaign/results.js';
import { runtimesOf } from '../campaign/run-warnings.js';
import type { Manifest } from '../campaign/store/manifest.js';
import { counted, listed } from '../common/words.js';
import { looseName } from '../input/suggest.js';
import { accessModels } from '../station/access/models.js';
import { allStrategies, rateMeasures } from './aim.js';
import { columnsOf } from './table.js';
import { directionOf, hasDrops, powerMeasure } from './wording.js';

const SOURCE =
  'Guo, Lu, Zhu and Wu, "Interference-aware User Grouping Strategy in NOMA Systems with QoS Constraints", arXiv:1812.07852';

const populationsSchema = z.object({ users: z.array(z.object({ name: z.string(), count: z.number() })) });

/** A key of the resolved scenario as text, with `unit` after a bare number. Undefined if it is absent or swept. */
type Setting = (path: string, unit?: string) => string | undefined;

function isWithin(path: string, other: string): boolean {
  return looseName(`${path}.`).startsWith(looseName(`${other}.`));
}

function settingsOf({ portable_scenario, sweep }: Manifest): Setting {
  const scenario = parseDocument(portable_scenario);
  return (path, unit) => {
    if (sweep.some((swept) => isWithin(path, swept.path) || isWithin(swept.path, path))) return undefined;
    const value = scenario.getIn(path.split('.'));
    if (typeof value === 'number') return unit ? `${value} ${unit}` : String(value);
    return typeof value === 'string' ? value : undefined;
  };
}

/** With commas between thousands. Small whole numbers need none, and so spare the command the start of Intl. */
function numberText(value: number): string {
  if (Number.isInteger(value) && value < 1000) return String(value);
  return value.toLocaleString('en-US', { maximumFractionDigits: 9 });
}

/** Such as "5", or "5 to 20" where the points differ. */
function span(points: PointResults[], of: (point: PointResults) => number): string {
  return [...new Set(extent(points.map(of)))].map(numberText).join(' to ');
}

function replicationsOf(points: PointResults[]): string {
  const count = span(points, ({ replications }) => replications);
  return `${count} replication${count === '1' ? '' : 's'}`;
}

/** What one replication covers. */
function lengthOf(points: PointResults[]): string {
  if (points[0].timed) return `${span(points, ({ duration_s }) => duration_s)} s of simulated time`;
  return points.some(hasDrops) ? `${span(points, ({ drops }) => drops ?? 1)} independent drops` : 'one instant';
}

/** Such as "9 sweep points, 5 replications of 1,000 independent drops". */
export function sizeOf({ points }: Results): string {
  const sweep = points.length > 1 ? `${counted(points.length, 'sweep point')}, ` : '';
  return `${sweep}${replicationsOf(points)} of ${lengthOf(points)}`;
}

/** Only where every population has a plain count, which the sweep leaves alone. */
function usersSentence({ portable_scenario, sweep }: Manifest, { timed, network }: PointResults): string {
  const users = populationsSchema.safeParse(parseDocument(portable_scenario).toJS()).data?.users;
  if (!users || sweep.some(({ path }) => /^users(\.[^.]+|\..*\.(count|name))?$/.test(looseName(path)))) return '';
  const total = users.reduce((sum, { count }) => sum + count, 0);
  const each = users.length > 1 ? ` (${users.map(({ name, count }) => `${name}: ${count}`).join(', ')})` : '';
  return `${network ? 'The network' : 'It'} ${timed ? 'starts with' : 'holds'} ${counted(total, 'user')}${each}.`;
}

/** Only where the sweep leaves the layout alone. */
function networkSentences({ points }: Results, setting: Setting): string[] {
  const [{ network, timed }] = points;
  if (!network || points.some((point) => !isDeepStrictEqual(point.network, network))) return [];
  const distance = setting('network.layout.distance', 'm');
  const grid = network.hexagonal
    ? ` on a hexagonal grid${distance ? `, ${distance} apart` : ''}, with${network.wrap_around ? '' : 'out'} wrap-around`
    : '';
  const [faded, rule] = [
    setting('network.faded_interferers'),
    setting('network.handover.model') ?? setting('network.handover'),
  ];
  const options = [
    ['offset', 'dB'],
    ['time_to_trigger', 's'],
    ['period', 's'],
    ['filter', ''],
    ['interruption', 's'],
  ].flatMap(([key, unit]) => {
    const value = setting(`network.handover.${key}`, unit);
    return value ? [`${key.replaceAll('_', ' ')} ${value}`] : [];
  });
  const handover =
    rule === 'none' ? ', and stays there' : `, and is handed over by the ${rule} rule (${options.join(', ')})`;
  return [
    `The network has ${counted(network.sites, 'site')}${grid}, each with ${counted(network.sectors, 'cell')} and ${network.antenna} antennas.`,
    `${points.some(({ uplink }) => uplink) ? 'Each receiver meets the signals that are sent in the other cells' : 'Cells interfere with the powers that they send'}${Number(faded) < network.sites * network.sectors - 1 ? `; any fading applies to a user's own link and its ${faded} strongest ${points.some(({ uplink }) => uplink) ? 'links to other cells' : 'interferers'}` : ''}.`,
    `A user joins the cell with the greatest mean gain${timed && rule ? handover : ''}.`,
  ];
}

function uplinkSentences(all: PointResults[]): string[] {
  const points = all.filter(({ uplink }) => uplink);
  if (points.length === 0) return [];
  const limits = new Map<string, string[]>();
  for (const name of new Set(points.flatMap(({ uplink }) => Object.keys(uplink!.max_power_dbm)))) {
    const limited = points.filter(({ uplink }) => typeof uplink!.max_power_dbm[name] === 'number');
    const level = limited.length > 0 && span(limited, ({ uplink }) => +uplink!.max_power_dbm[name]!.toFixed(2));
    const isMixed = points.some(({ uplink }) => uplink!.max_power_dbm[name] === null);
    const limit = level
      ? `at most ${level} dBm${isMixed ? ' or, at some sweep points, with no limit' : ''}`
      : 'with no limit';
    limits.set(limit, [...(limits.get(limit) ?? []), name]);
  }
  const entries = allStrategies({ points });
  return [
    `In the uplink a user sends ${listed([...limits].map(([limit, names]) => (limits.size > 1 ? `${limit} (${names.join(', ')})` : limit)))}, as a mean over the slot and over all its channels together.`,
    entries.some(({ access }) => accessModels.traitsOf(access!).cancels)
      ? 'Under NOMA the base station decodes the users of a channel in turn, and a signal that fails spoils those after it.'
      : '',
  ];
}

function cellSentences({ manifest, points }: Results, setting: Setting): string[] {
  const model = (path: string, noun: string): string | undefined => {
    const name = setting(`${path}.model`) ?? setting(path);
    return name && (name === 'none' ? `no ${noun}` : `the ${name} model of ${noun}`);
  };
  const [channels, bandwidth] = [setting('cell.channels'), setting('cell.channel_bandwidth', 'Hz')];
  const budget = points.some(({ uplink }) => uplink) ? undefined : setting('cell.power_budget', 'dBm');
  const cell = [
    points.some(({ network }) => network?.hexagonal)
      ? undefined
      : `a radius of ${span(points, ({ radius_m }) => radius_m)} m`,
    channels && `${counted(Number(channels), 'channel')}${bandwidth ? ` of ${bandwidth}` : ''}`,
    budget && (budget === 'none' ? 'no power budget' : `a power budget of ${budget}`),
  ];
  const shadowing = setting('radio.shadowing.sigma', 'dB') ?? setting('radio.shadowing', 'dB');
  const radio = [
    model('radio.path_loss', 'path loss'),
    shadowing && (shadowing === 'none' ? 'no shadowing' : `log-normal shadowing (${shadowing})`),
    model('radio.fading', 'fading'),
  ].filter(Boolean);
  const swept = manifest.sweep.map(({ path }) => path);
  return [
    `${points[0].network ? 'Each' : 'The'} cell has ${listed(cell)}${radio.length > 0 ? `, with ${listed(radio)}` : ''}.`,
    usersSentence(manifest, points[0]),
    ...uplinkSentences(points),
    Number.parseFloat(setting('radio.evm') ?? '0') > 0
      ? `Signals have an error vector magnitude of ${setting('radio.evm')}.`
      : '',
    allStrategies({ points }).some(({ packets }) => packets)
      ? "Packets wait in a queue for each user, and bits that are not decoded are sent again, with no soft combining. Perceived throughput is a packet's size over its delay; a lost packet counts as 0, and an unfinished one with its bits and time so far."
      : '',
    setting('events.0.at') ? 'Events change the scenario during a run.' : '',
    swept.length > 0 ? `The sweep varies ${listed(swept)} over ${counted(points.length, 'point')}.` : '',
  ];
}

/** Each entry's own epoch, and what regrouping costs it. Entries that are alike share a sentence. */
function regroupingSentences(points: PointResults[], statesEpoch: boolean): string[] {
  const labels = [...new Set(points.flatMap(({ strategies }) => strategies.map(({ label }) => label)))];
  const texts = labels.map((label) => {
    const own = (point: PointResults): StrategyResults | undefined =>
      point.strategies.find((entry) => entry.label === label);
    const present = points.filter(own);
    const [pause, delay] = (['switch_time_s', 'decision_delay_s'] as const).map((key) =>
      span(present, (point) => own(point)![key] ?? 0),
    );
    const epoch = statesEpoch && span(present, (point) => own(point)!.epoch_s ?? point.epoch_s ?? 0);
    const parts = [
      epoch && `users are regrouped every ${epoch} s`,
      pause !== '0' && `a change of channel pauses a user for ${pause} s`,
      delay !== '0' && `a grouping takes effect after ${delay} s`,
    ].filter((part) => part !== false);
    return parts.length > 0 ? listed(parts) : '';
  });
  return [...new Set(texts.filter(Boolean))].map((text) => {
    const whose = labels.filter((_, k) => texts[k] === text);
    return `Under ${whose.length === labels.length ? 'every strategy' : listed(whose)}, ${text}.`;
  });
}

function runSentences({ points }: Results, setting: Setting): string[] {
  const seeds = [...new Set(points.map(({ seed }) => String(seed)))];
  const warmup = span(points, ({ warmup_s }) => warmup_s);
  const entries = points.flatMap(({ strategies }) => strategies);
  const hasOneEpoch = entries.every(({ epoch_s }) => epoch_s === undefined);
  const [epoch, slot] = [hasOneEpoch ? setting('time.epoch', 's') : undefined, setting('time.slot', 's')];
  const steps = [epoch && `users are regrouped every ${epoch}`, slot && `powers are set every ${slot}`].filter(Boolean);
  return [
    `Each strategy ran for ${replicationsOf(points)} of ${lengthOf(points)} (seed${seeds.length > 1 ? 's' : ''} ${seeds.join(', ')}).`,
    warmup === '0' ? '' : `A warm-up of ${warmup} s at the start of each run is not counted.`,
    steps.length > 0 ? `In a run, ${listed(steps)}.` : '',
    ...regroupingSentences(points, !hasOneEpoch),
    points.some(({ strategies }) => strategies.length > 1)
      ? 'Within a replication, all strategies meet the same users and the same fading.'
      : '',
  ];
}

function intervalSentences(results: Results): string[] {
  const { points, stored, planned } = results;
  const average = powerMeasure(results).metric === 'power_median_dbm' ? 'median' : 'mean';
  const over = points[0].timed ? 'time' : points.some(hasDrops) && 'its drops';
  const power = `Power is that sent by ${directionOf(points).senders}. The power of a run is ${over ? `its ${average} over ${over}, ` : ''}in dBm.`;
  const missing = stored < planned ? `Only ${stored} of the ${planned} runs are stored and counted.` : '';
  if (points.every(({ replications }) => replications === 1))
    return [power, 'With one replication, there are no intervals.', missing];
  return [
    power,
    'Each figure is a mean over the independent replications, with a 95% Student-t interval.',
    rateMeasures(allStrategies(results)).length > 0
      ? 'The fifth percentile of throughput is taken over the users of all replications together, with an interval after Woodruff (1952).'
      : '',
    points.some(({ strategies }) => strategies.length > 1)
      ? 'Strategies are compared by differences paired by replication, with no correction for multiple comparisons.'
      : '',
    points.some(({ strategies }) => strategies.length > 1) && columnsOf(results).some(({ inPercent }) => inPercent)
      ? 'A difference in percent is a ratio of means, with the interval of Fieller (1954).'
      : '',
    points.some(({ precision }) => precision)
      ? 'Replications were added in rounds, after Stein (1945), until the intervals met a set precision or a set maximum was reached.'
      : '',
    'The interval of a share is cut at 0 and 100%, and a share that is always 0 or 100% has a one-sided 95% bound (Hanley and Lippman-Hand, 1983).',
    missing,
  ];
}

/** Two paragraphs: the simulation, and the statistics. */
export function methods(results: Results): string[] {
  const setting = settingsOf(results.manifest);
  const runtimes = runtimesOf(results);
  const simulation = [
    `The ${directionOf(results.points).direction} of ${results.points.some(({ network }) => network) ? 'a network of cells' : 'one cell'} was simulated with nomasim ${results.manifest.version}, whose model builds on ${SOURCE}.`,
    runtimes.length > 0 ? `It ran under ${listed(runtimes)}.` : '',
    ...networkSentences(results, setting),
    ...cellSentences(results, setting),
    ...runSentences(results, setting),
  ];
  return [simulation, intervalSentences(results)].map((sentences) => sentences.filter(Boolean).join(' '));
}
