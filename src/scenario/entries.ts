import { digestOf } from '../common/digest.js';
import { InputError, quote } from '../common/errors.js';
import { conform, type LeafVisitor } from '../input/conform.js';
import { KeyError, moveUnder, under, type KeyPath } from '../input/key-error.js';
import { configure } from '../strategies/configure.js';
import swapMatching, { idleObjective } from '../strategies/matching/swap-matching.js';
import { childOf, withValue } from './paths.js';
import type { Resources } from './resources.js';
import type { Point, StrategyEntry } from './scenario.js';
import { entrySchema } from './schema.js';
import { resolveUse, stationPath } from './use.js';

/** Runs `work`, which reads a file that the scenario names. A fault with no line of its own is put on the scenario's. */
export async function namedAt<T>(path: KeyPath, work: () => Promise<T>, keyPath: KeyPath = path): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError && error.place && error.place.line === undefined)
      throw new KeyError(path, error.message);
    throw moveUnder(keyPath, error);
  }
}

/** Finds and configures each strategy. Also gives each entry as it would be written in full. */
export async function resolveEntries(
  list: unknown[],
  { settings, station }: Pick<Point, 'settings' | 'station'>,
  resources: Resources,
  visit: LeafVisitor,
): Promise<{ entry: StrategyEntry; written: object }[]> {
  const resolved: { entry: StrategyEntry; written: object }[] = [];
  for (const [index, given] of list.entries()) {
    const path = ['strategies', index];
    const { value, written } = conform(entrySchema, typeof given === 'string' ? { use: given } : given);
    const { use: name, label: wanted, sees, access, sim, ...rest } = value;
    const used = resolveUse({ sees, access, sim }, path, station, settings, resources.warn);
    const found = await namedAt(typeof given === 'string' ? path : [...path, 'use'], () => resources.strategy(name));
    const [use, label] = [found.file ?? found.strategy.name, wanted ?? found.strategy.name];
    if (resolved.some(({ entry }) => entry.label === label))
      throw new KeyError(path, `the label ${quote(label)} is taken; give each entry its own "label"`);
    if (used.station.power.model === 'strategy' && !found.file)
      throw new KeyError(
        stationPath(value, path, 'power'),
        `${use} sets no powers; give "sim: { power: strategy }" only to the plug-ins that do`,
      );
    const files: { at: KeyPath; file: string }[] = [];
    const { written: options } = under(path, () =>
      configure(found, rest, (value, marks, at) => {
        const kept = visit(value, marks, [...path, ...at]);
        if (marks.file && typeof kept === 'string') files.push({ at, file: kept });
        return kept;
      }),
    );
    const idle = found.strategy === swapMatching && idleObjective(swapMatching.options!.parse(options), used.station);
    if (idle) throw new KeyError([...path, 'objective'], idle);
    let keyedOptions = options;
    const inputs = [...(found.inputs ?? [])];
    for (const { at, file } of files) {
      const read = await namedAt([...path, ...at], () => resources.inputs(file));
      keyedOptions = withValue(keyedOptions, at, digestOf(read.map(({ digest }) => digest)));
      inputs.push(...read);
    }
    resolved.push({
      entry: { label, use, ...used, options, codeDigest: found.digest, keyedOptions, inputs },
      written: {
        use,
        ...(wanted !== undefined && { label }),
        sees,
        access,
        ...(sim && { sim: childOf(written, 'sim') }),
        ...(options as object),
      },
    });
  }
  return resolved;
}
