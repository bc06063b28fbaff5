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
  /** As they would be written in full, with absolute paths. */
  options: unknown;
  /** Of a plug-in's code. */
  codeDigest?: string;
  /** The options with a digest in place of each file's path. */
  keyedOptions: unknown;
  /** The code of its plug-ins and the files that their options name, each with its local imports. */
  inputs: WatchedInput[];
}

/** A swept value: a number in its bare unit (dBm for a power), or text; null for none. */
export type SweptValue = number | string | null;

export interface SweptKey {
  path: string;
  unit?: string;
  /** Another unit that all its values were written in, and its size in `unit`, or in W for a power. Titles and plots use it. */
  written?: { unit: string; size: number };
  /** The significant digits that a title needs to tell its values apart, if more than six. */
  digits?: number;
  /** @internal Its value at each point as text, where equal values get unequal numbers: bit/s over a swept bandwidth. */
  spellings?: string[];
}

/** How tight the intervals must be: `power` in dB, the others as shares. */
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

/** A level is in the unit of the metric's column. */
export interface CrossingLevel extends NamedMetric {
  level: number;
}

export type Scale = (typeof SCALES)[number];

/** One of `report.plots`. */
export interface Plot {
  name: string;
  /** `key` is the path of a swept key. */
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
  /** By the path of a swept key, spelt as in the scenario's `sweep`, or by an own metric. */
  labels: Record<string, string>;
  crossings: CrossingLevel[];
  plots?: Plot[];
}

/** Which keys the scenario writes, of those whose default depends on others or must not be left to itself. */
export type WrittenKeys = Record<'epoch' | 'slot' | 'rates' | 'power' | 'margin' | 'evm' | 'decisionDelay', boolean>;

/** A key that the scenario leaves out, and the value that it takes in place of the schema's, as that would be written. */
export type DerivedDefault = [path: KeyPath, value: string];

/** One combination of the swept values. A scenario without a sweep has one point. */
export interface Point {
  /** One for each of the scenario's swept keys. */
  readonly values: SweptValue[];
  readonly replications: number;
  /** @internal With it, `replications` is the least number. */
  readonly precision?: Precision;
  /** The labels of its strategies. */
  readonly strategies: string[];
  /** @internal */
  readonly entries: StrategyEntry[];
  /** @internal */
  readonly settings: RunSettings;
  /** @internal The scenario's own; each entry has the one that holds for it. */
  readonly station: StationSettings;
  /** @internal */
  readonly has: WrittenKeys;
  /** @internal Whether the scenario has a `time`. */
  readonly timed: boolean;
}

/** A checked scenario, ready to run. */
export interface Scenario {
  readonly name: string;
  /** The absolute path of its file. */
  readonly file: string;
  readonly sweep: SweptKey[];
  readonly points: Point[];
  /** @internal Only of a list of several. */
  readonly maps?: SweepMap[];
  /** @internal */
  readonly plugins: PluginFacts[];
  /** @internal */
  readonly report?: ReportSettings;
  /** @internal For each combination that the sweep lists, before equal ones are merged; none if no default was derived. */
  readonly derived?: DerivedDefault[][];
  /** Ways in which the set-up may mislead. */
  readonly warnings: string[];
  /** The resolved scenario as YAML: every default filled in, and paths made absolute. */
  readonly text: string;
  /** @internal The same with paths from the scenario's folder, for a page that is passed around. */
  readonly portableText: string;
}

/** The most replications that a point can come to. */
export function mostReplications(point: { replications: number; precision?: Precision }): number {
  return point.precision?.max_replications ?? point.replications;
}
