import { populationsOf } from '../../campaign/estimates.js';
import type { PointResults, Results } from '../../campaign/results.js';
import { asWritten, pointTitle } from '../../scenario/sweep/titles.js';

/** Titles for swept keys whose own names are unclear, matched by the end of the path. The first match counts. */
const TITLES: [RegExp, string][] = [
  [/^users\..*\.count$/, 'Number of users'],
  [/\.arrivals$/, 'Arrival rate'],
  [/\.qos\.rate$/, 'QoS rate'],
  [/\.qos\.hold$/, 'QoS holding time'],
  [/\.session$/, 'Session length'],
  [/^cell\.channels$/, 'Number of channels'],
  [/^cell\.radius$/, 'Cell radius'],
  [/\.layout\.distance$/, 'Distance between sites'],
  [/\.min_distance$/, 'Least distance'],
  [/\.max_group_size$/, 'Largest group'],
  [/\.margin$/, 'Power margin'],
  [/\.max_power$/, 'Greatest power'],
  [/\.carrier$/, 'Carrier frequency'],
  [/^time\.epoch$/, 'Epoch length'],
  [/^time\.slot$/, 'Slot length'],
  [/\.sic_residual$/, 'Residual after SIC'],
  [/\.shadowing(\.sigma)?$/, 'Shadowing deviation'],
  [/\.fading\.k$/, 'Rician K factor'],
  [/\.fading\.m$/, 'Nakagami m'],
  [/\.coherence$/, 'Coherence time'],
  [/\.power$/, 'Power control'],
  [/\.power\.outage$/, 'Outage target'],
  [/\.alpha$/, 'α'],
];
/** The parts of a path that say nothing to a reader. */
const SILENT = ['network', 'layout', 'cell', 'radio', 'time', 'station', 'sim', 'mobility'];

export function spelt(parts: string[]): string {
  const words = parts
    .join(' ')
    .replaceAll('_', ' ')
    .replace(/\b(csi|qos|los|sinr|snr)\b/g, (short) => ({ qos: 'QoS' })[short] ?? short.toUpperCase());
  // A single letter is a symbol, and keeps its case.
  return words.replace(/^\p{L}(?=\p{L})/u, (first) => first.toUpperCase());
}

/** A key in words. It names its population or strategy, unless there is only one. */
function inWords(path: string, { strategies }: PointResults, namesOwner: boolean): string {
  const parts = path.split('.');
  const owners = { users: populationsOf(strategies[0]), strategies: strategies.map(({ label }) => label) }[parts[0]];
  const isOwned = owners !== undefined && parts.length > 2;
  const said = parts.slice(isOwned ? 2 : 0).filter((part, k, all) => k === all.length - 1 || !SILENT.includes(part));
  const title = TITLES.find(([pattern]) => pattern.test(path))?.[1] ?? spelt(said);
  if (!isOwned || !namesOwner || owners.length === 1 || parts[1] === '*') return title;
  return `${title} of ${/^\d+$/.test(parts[1]) ? (owners[+parts[1]] ?? parts[1]) : parts[1]}`;
}

export interface Titled {
  words: string;
  unit?: string;
}

/** A key's or metric's title from `report.labels`. Brackets at the end of the label give its unit. */
export function labelOf({ report }: Results['manifest'], name: string): Titled | undefined {
  const label = new Map(Object.entries(report?.labels ?? {})).get(name);
  if (label === undefined) return undefined;
  const own = /^(.*\S)\s+\(([^()]+)\)$/.exec(label);
  return own ? { words: own[1], unit: own[2] } : { words: label };
}

/** What people call a swept key, and its unit. */
export function keyTitle({ manifest, points }: Results, index: number, namesOwner: boolean = true): Titled {
  const key = manifest.sweep[index];
  const { unit } = asWritten(0, key);
  const label = labelOf(manifest, key.path);
  if (label) return { unit, ...label };
  const titles = manifest.sweep.map(({ path }, k) => inWords(path, points[0], namesOwner || k !== index));
  const isShared = titles.filter((title) => title === titles[index]).length > 1;
  return { words: isShared ? spelt(key.path.split('.')) : titles[index], unit };
}

/** A swept key with its value, in words, such as "Speed = 30 km/h". */
export function settingTitle(
  results: Results,
  index: number,
  value: PointResults['values'][number],
  namesOwner: boolean = true,
): string {
  const key = results.manifest.sweep[index];
  const { words, unit } = keyTitle(results, index, namesOwner);
  const shown = typeof value === 'number' ? asWritten(value, key).value : value;
  return pointTitle({ sweep: [{ path: words, unit, digits: key.digits }] }, [shown]);
}

/** A point's swept values in words; empty without a sweep. */
export function sectionTitle(results: Results, values: PointResults['values']): string {
  return values.map((value, key) => settingTitle(results, key, value)).join(', ');
}

/** For the middle of a sentence: "Speed" loses its capital, "CSI delay" and "QoS rate" keep theirs. */
export function uncapitalised(words: string): string {
  return /^[A-Z][a-z]+( |$)/.test(words) && !/^(Rician|Nakagami|Doppler)/.test(words)
    ? words[0].toLowerCase() + words.slice(1)
    : words;
}
