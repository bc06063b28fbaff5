import { InvalidArgumentError } from 'commander';
import type { Shard } from '../campaign/plan.js';
import { messageOf } from '../common/errors.js';
import { parseNumber } from '../input/numbers.js';
import { parseQuantity } from '../input/units.js';
import { parseAssignment } from '../input/yaml.js';
import type { Format } from '../report/report.js';
import type { Overrides } from '../scenario/draft/overrides.js';

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(least: number = Number.MIN_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = parseNumber(text);
    if (value !== undefined && Number.isSafeInteger(value) && value >= least) return value;
    throw new InvalidArgumentError(
      `It must be a whole number${least > Number.MIN_SAFE_INTEGER ? ` from ${least}` : ''}.`,
    );
  };
}

export function duration(text: string): number {
  try {
    const { value } = parseQuantity(text, 'time');
    if (value > 0) return value;
  } catch (error) {
    throw new InvalidArgumentError(`${messageOf(error)}.`);
  }
  throw new InvalidArgumentError('It must be above 0.');
}

export function shard(text: string): Shard {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Write I/N, with I from 1 to N.');
}

export function figureFormats(text: string): Format[] {
  const names = text
    .toLowerCase()
    .split(',')
    .map((name) => name.trim());
  // The names are repeated here, since loading the schema's module would slow down every start.
  if (names.every((name) => name === 'svg' || name === 'pdf' || name === 'png' || name === 'tex')) return names;
  throw new InvalidArgumentError('Write some of svg, pdf, png and tex, with commas between.');
}

export interface ScenarioFlags {
  set?: string[];
  strategy?: string[];
  seed?: number;
  replications?: number;
  snapshot?: string[];
  formats?: Format[];
}

export function overridesOf({ set, strategy, seed, replications, snapshot, formats }: ScenarioFlags): Overrides {
  const shorthands = Object.entries({
    seed,
    replications,
    'record.snapshots': snapshot,
    'report.formats': formats,
  }).filter(([, value]) => value !== undefined);
  return { strategies: strategy, set: [...(set ?? []).map(parseAssignment), ...shorthands] };
}
