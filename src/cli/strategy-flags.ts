import { subscribe } from 'node:diagnostics_channel';
import { z } from 'zod';
import { InputError, KeyError } from '../common/errors.js';
import { parseAssignment } from '../input/yaml.js';
import type { PluginKind } from '../plugins/kinds.js';
import { orPlugin, type PluginModel } from '../plugins/models.js';
import { samePlace, withValue } from '../scenario/draft/paths.js';
import { conformWithPlugins } from '../scenario/point/plugins.js';
import { Resources } from '../scenario/point/resources.js';
import { configure, findStrategy, pathsFrom, type Configured } from '../strategies/configure.js';
import { EXIT, warn } from './printing.js';

/** The options that the `--set` flags give. A key is set before those under it, or it would overwrite them. */
function optionsFrom(set: string[] = []): unknown {
  const given = set.map(parseAssignment).map(([key, value], k) => ({ path: key.split('.'), value, text: set[k] }));
  given.sort((a, b) => a.path.length - b.path.length);
  for (const [k, { path, text }] of given.entries()) {
    const later = given.slice(k + 1).find((other) => samePlace(other.path, path));
    if (later && later.text !== text) warn(`--set ${later.text} replaces --set ${text} [overridden]`);
  }
  return given.reduce<unknown>((tree, { path, value }) => withValue(tree, path, value), {});
}

/** A strategy named on the command line, with the options that `--set` gives it. */
export async function strategyFrom(name: string, set: string[] | undefined): Promise<Configured> {
  const options = optionsFrom(set);
  const found = await findStrategy(name, process.cwd());
  try {
    return configure(found, options, pathsFrom(process.cwd()));
  } catch (error) {
    throw blameSet(error, `the strategy ${found.strategy.name}`);
  }
}

/** A file named on the command line as a model, with the options that `--set` gives it. */
export async function modelFrom(file: string, kind: PluginKind, set: string[] | undefined): Promise<PluginModel> {
  const given = { ...(optionsFrom(set) as object), model: file };
  const folder = process.cwd();
  try {
    return (await conformWithPlugins(orPlugin<never>(z.never(), kind), given, new Resources(folder), pathsFrom(folder)))
      .value;
  } catch (error) {
    throw blameSet(error, `the ${kind} ${file}`);
  }
}

function blameSet(error: unknown, subject: string): unknown {
  if (!(error instanceof KeyError)) return error;
  return new InputError(`${`--set ${error.path.join('.')}`.trim()}, for ${subject}: ${error.reason}`);
}

/**
 * Makes Ctrl-C run the plug-ins' `exit` handlers; dying of the signal would leave their programs running. A signal
 * handler would delay Ctrl-C while a strategy computes, so it is installed only once a program has been started.
 */
export function exitCleanlyOnInterrupt(): void {
  subscribe('child_process', () => {
    for (const signal of ['SIGINT', 'SIGTERM'])
      if (process.listenerCount(signal) === 0) process.on(signal, () => process.exit(EXIT.interrupted));
  });
}
