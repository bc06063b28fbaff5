import type { WatchedInput } from '../common/digest.js';
import type { KeyPath } from '../common/errors.js';
import type { RunSettings } from '../simulation/settings.js';
import type { EntrySettings, SimSettings, StationSettings } from '../station/settings.js';
import type { REPORT_FORMATS, SCALES } from './schema.js';

/** A strategy as a scenario uses it, in a form that can be sent to a worker. */
export interface StrategyEntry extends EntrySettings {
  label: string;
  /** A built-in's name, or a plug-in's absolute path. */
  use: string;
  /** The keys of `station` that the entry itself writes. */
  sim: SimSettings;
  /** The strategy's options as they would be written in full, with absolute paths. */
  options: unknown;
  /** The digest of a plug-in's code; absent for a built-in. */
  codeDigest?: string;
  /** The options with a digest in place of each file's path. */
  keyedOptions: unknown;
  /** The code of the entry's plug-ins and the files that their options name, each with its local imports. */
  inputs: WatchedInput[];
}

/** A swept value: a number in its bare unit (dBm for a power), or text; null for none. */
export type SweptValue = number | string | null;

export interface SweptKey {
  path: string;
  unit?: string;
  /** The unit that all values were written in, if not `unit`, and its size in `unit` (in W for a power). */
  written?: { unit: string; size: number };
  /** The significant digits that a title needs to tell the key's values apart, if more than six. */
  digits?: number;
  /** @internal The key's value at each point as text, for a rate in bit/s whose bit/s/Hz vary with the bandwidth. */
  spellings?: string[];
}

/** The target half-widths of the 95% confidence intervals: `power` in dB, the others relative to their figure. */
export interface Precision {
  power?: number;
  outage?: number;
  throughput?: number;
  diagnostics?: Record<string, number>;
  max_replications: number;
}

/** A metric of the whole cell, or of one population. */
export interface NamedMetric {
  metric: string;
  population?: string;
}

/** A level at which a metric's crossing is wanted, in the unit of the metric's column. */
export interface CrossingLevel extends NamedMetric {
  level: number;
}

export type Scale = (typeof SCALES)[number];

/** One of `report.plots`. */
export interface Plot {
  name: string;
  /** The horizontal axis: a metric, or a swept key by its path. */
  x: NamedMetric | { key: string };
  y: NamedMetric;
  strategies?: string[];
  x_scale?: Scale;
  y_scale?: Scale;
}

/** One map of a list of sweeps: the swept keys that it sets and the points that it gives, by their positions. */
export interface SweepMap {
  keys: number[];
  points: number[];
}

/** What a plug-in says of itself. Its `file` is as in the portable text. */
export interface PluginFacts {
  file: string;
  name: string;
  description?: string;
}

/** What a scenario asks of its report. No run depends on it. */
export interface ReportSettings {
  formats?: (typeof REPORT_FORMATS)[number][];
  /** Titles for axes, by a swept key's path as the scenario's `sweep` spells it, or by `diagnostics.NAME`. */
  labels: Record<string, string>;
  crossings: CrossingLevel[];
  plots?: Plot[];
}

/** Whether the scenario writes each of these keys, for which being left out differs from having the default.
 * Without `time`, the epoch and the slot count as written, since there is nothing to derive. */
export type WrittenKeys = Record<
  'epoch' | 'slot' | 'rates' | 'predictor' | 'power' | 'margin' | 'evm' | 'decisionDelay',
  boolean
>;

/** A key that the scenario leaves out, and its derived default as that would be written. */
export type DerivedDefault = [path: KeyPath, value: string];

/** One combination of the swept values. A scenario without a sweep has one point. */
export interface Point {
  /** The point's value of each of the scenario's swept keys. */
  readonly values: SweptValue[];
  readonly replications: number;
  /** @internal The targets of sequential sampling. With them, `replications` is the least number. */
  readonly precision?: Precision;
  /** The labels of its strategies. */
  readonly strategies: string[];
  /** @internal */
  readonly entries: StrategyEntry[];
  /** @internal */
  readonly settings: RunSettings;
  /** @internal The scenario's own `station`. Each entry has its own, with its `sim` merged in. */
  readonly station: StationSettings;
  /** @internal */
  readonly has: WrittenKeys;
}

/** A checked scenario, ready to run. */
export interface Scenario {
  readonly name: string;
  /** The absolute path of its file. */
  readonly file: string;
  readonly sweep: SweptKey[];
  readonly points: Point[];
  /** @internal The sweep's maps, present only if the sweep is a list of several. */
  readonly maps?: SweepMap[];
  /** @internal */
  readonly plugins: PluginFacts[];
  /** @internal */
  readonly report?: ReportSettings;
  /** @internal The derived defaults, if any, of each combination in the sweep, before equal points are merged. */
  readonly derived?: DerivedDefault[][];
  /** Ways in which the set-up may mislead. */
  readonly warnings: string[];
  /** The resolved scenario as YAML: every default filled in, and paths made absolute. */
  readonly text: string;
  /** @internal `text` with paths relative to the scenario's folder, for a page that is passed around. */
  readonly portableText: string;
}

/** The most replications that a point can come to. */
export function mostReplications(point: { replications: number; precision?: Precision }): number {
  return point.precision?.max_replications ?? point.replications;
}
