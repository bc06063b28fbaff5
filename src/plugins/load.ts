import { createRequire } from 'node:module';
import type { createJiti as CreateJiti, Jiti } from 'jiti';
import type { WatchedInput } from '../common/digest.js';
import { InputError, lineIn, systemCause } from '../common/errors.js';
import { readText } from '../input/text.js';
import { offeredApi } from './api.js';
import { checkPlugin, kindOf, type Plugin, type PluginKind } from './kinds.js';
import { LocalModules, Sources } from './modules.js';

export function isPluginPath(name: string): boolean {
  return /\.([cm]?[jt]s|py)$|[\\/]/i.test(name);
}

async function loaders(): Promise<(file: string) => Jiti> {
  // An import would first have Node scan all of jiti's CommonJS for its exports.
  const { createJiti } = createRequire(import.meta.url)('jiti') as { createJiti: typeof CreateJiti };
  const nomasim = await offeredApi();
  // With interop on, every call of an imported function would go through a proxy.
  return (file) => createJiti(file, { virtualModules: { nomasim }, interopDefault: false, moduleCache: false });
}

/** A plug-in, and a digest of its code that does not depend on where the files lie. */
export interface LoadedPlugin {
  plugin: Plugin;
  digest: string;
  inputs: WatchedInput[];
}

/**
 * Loads a plug-in afresh, local imports included, so that state at the top of a module never passes from run to run.
 * Without a `kind`, any will do.
 */
export async function loadPlugin(file: string, kind?: PluginKind): Promise<LoadedPlugin> {
  const source = await readText({ file, limit: 'snapshotMegabytes', warn: () => {} });
  const loaderAt = await loaders();
  const sources = new Sources(loaderAt(file));
  let exported: unknown;
  try {
    sources.add(file);
    // A plug-in may reach Node's own cache through `createRequire`.
    for (const { file: path } of sources.inputs) delete createRequire(file).cache[path];
    exported = await new LocalModules(loaderAt, (path) => sources.add(path).toString()).run(file, source);
  } catch (error) {
    const line = lineIn(file, error);
    const cause = systemCause(error).split(/\s*\n/)[0];
    throw new InputError(`the plug-in cannot be loaded: ${cause}`, {
      file,
      line: line ? Number(line.slice(1)) : undefined,
    });
  }
  const declared = (exported as { default?: unknown } | undefined)?.default ?? exported;
  return {
    plugin: checkPlugin(declared, kind ?? kindOf(declared), file),
    digest: sources.digest,
    inputs: sources.inputs,
  };
}
