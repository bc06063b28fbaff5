import { lineIn, messageOf, quote, RunError, shortPath } from '../common/errors.js';
import type { PluginModel } from './models.js';

/** The failure of a plug-in that stands for a model, with its name, file and line. */
export function pluginFailure({ model: file, kind, loaded }: PluginModel, when: string, cause: unknown): RunError {
  const who = `${kind} "${loaded!.plugin.name}" (${shortPath(file)}${lineIn(file, cause)})`;
  return new RunError(`${who} failed ${when}: ${messageOf(cause)}`, { cause });
}

/** The core is synchronous, and cannot wait for a model. */
export function refusePromise<T>(result: T, subject: string): T {
  if (!(result instanceof Promise)) return result;
  // Its rejection would otherwise end the whole process.
  result.catch(() => {});
  throw new Error(`${subject} returned a promise; this kind of plug-in cannot be async`);
}

/** What a plug-in gave in place of a number, for a message. */
export function shown(value: unknown): string {
  return typeof value === 'number' ? String(value) : quote(value);
}
