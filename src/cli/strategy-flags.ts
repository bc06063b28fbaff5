import { subscribe } from 'node:diagnostics_channel';
import { InputError } from '../errors.js';
import { KeyError } from '../input/key-error.js';
import { withValue } from '../scenario/paths.js';
import { configure, findStrategy, pathsFrom } from '../strategies/configure.js';
import type { Configured } from '../strategies/session.js';
import { assignments } from './flags.js';
import { EXIT } from './printing.js';

/** A strategy named on the command line, with the options that `--set` gives it. */
export async function strategyFrom(name: string, set: string[] | undefined): Promise<Configured> {
  const options = Object.entries(assignments(set)).reduce<unknown>(
    (tree, [key, value]) => withValue(tree, key.split('.'), value),
    {},
  );
  const found = await findStrategy(name, process.cwd());
  try {
    return configure(found, options, pathsFrom(process.cwd()));
  } catch (error) {
    if (!(error instanceof KeyError)) throw error;
    throw new InputError(
      `${['--set', error.path.join('.')].join(' ').trim()}, for the strategy ${found.strategy.name}: ${error.reason}`,
    );
  }
}

/**
 * Dying of a signal would skip a plug-in's `exit` handlers, and leave its programs running. But a signal handler cannot
 * run while a strategy computes, and would make Ctrl-C wait; so there is one only once a program has been started.
 */
export function exitCleanlyOnInterrupt(): void {
  subscribe('child_process', () => {
    for (const signal of ['SIGINT', 'SIGTERM'])
      if (process.listenerCount(signal) === 0) process.once(signal, () => process.exit(EXIT.interrupted));
  });
}
