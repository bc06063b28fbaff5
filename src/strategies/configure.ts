import { resolve } from 'node:path';
import { z } from 'zod';
import type { WatchedInput } from '../common/digest.js';
import { InputError, quote } from '../common/errors.js';
import { conform, type LeafVisitor } from '../input/conform.js';
import { PLUGIN_FILE } from '../input/fields.js';
import { matchName, suggest } from '../input/suggest.js';
import { isPluginPath, loadPlugin } from '../plugins/load.js';
import { BUILT_INS } from './built-ins.js';
import type { Strategy } from './contract.js';

/** A strategy with its checked options. */
export interface Configured {
  strategy: Strategy;
  options: unknown;
  /** The plug-in's file; none for a built-in. */
  file?: string;
  /** The options as they would be written in full. */
  written?: unknown;
}

/** A strategy that has been found: a built-in, or a plug-in with its file and the digest of its code. */
export interface Found {
  strategy: Strategy;
  file?: string;
  digest?: string;
  inputs?: WatchedInput[];
}

/** Finds a built-in by name, or a plug-in by its path from `folder`. */
export async function findStrategy(name: string, folder: string): Promise<Found> {
  if (isPluginPath(name)) {
    const file = resolve(folder, name);
    if (/\.py$/i.test(file)) return { file, ...(await (await import('../python/policy.js')).loadPolicy(file)) };
    const { plugin, digest, inputs } = await loadPlugin(file, 'strategy');
    return { strategy: plugin as Strategy, file, digest, inputs };
  }
  const names = BUILT_INS.map((strategy) => strategy.name);
  const match = matchName(name, names);
  if (!match)
    throw new InputError(
      `${quote(name)} is neither a built-in strategy nor a .ts, .js or .py file; ${suggest(name, names)}`,
    );
  return { strategy: BUILT_INS[names.indexOf(match)] };
}

/** Checks a strategy's options, and gives them as they would be written in full. */
export function configure({ strategy, file }: Found, options: unknown, visit?: LeafVisitor): Configured {
  const { written, value } = conform(strategy.options ?? z.object({}), options, visit);
  return { strategy, file, options: value, written };
}

/** Loads a strategy's file again, and gives it a fresh copy of its options. A Python process reloads for itself. */
export async function reloaded(configured: Configured): Promise<Configured> {
  const { strategy, file, written } = configured;
  if (written === undefined) return configured;
  return configure(file && PLUGIN_FILE.test(file) ? await findStrategy(file, '.') : { strategy, file }, written);
}

/** Makes the paths among some settings absolute, from `folder`. */
export function pathsFrom(folder: string): LeafVisitor {
  return (value, marks) => (marks.file && typeof value === 'string' ? resolve(folder, value) : value);
}
