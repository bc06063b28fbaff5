import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { createJiti as CreateJiti, Jiti } from 'jiti';
import { digestOfBytes } from '../common/digest.js';
import { InputError, lineIn, systemCause } from '../common/errors.js';
import type { WatchedInput } from '../common/file-digest.js';
import { readText } from '../input/text.js';
import { offeredApi } from './api.js';
import { checkPlugin, kindOf, type Plugin, type PluginKind } from './kinds.js';
import { LocalModules } from './modules.js';

const LOCAL_IMPORT = /\b(?:from|import|require)\s*\(?\s*(['"`])((?:\.{1,2}\/|\/)[^'"`\n]*)\1/g;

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

/** The plug-in's file and those that it imports by path, directly or not, each with its bytes. */
function localSources(loader: Jiti, file: string): Map<string, Buffer> {
  const sources = new Map([[file, readFileSync(file)]]);
  for (const [path, bytes] of sources) {
    for (const [, , specifier] of bytes.toString().matchAll(LOCAL_IMPORT)) {
      const found = loader.esmResolve(specifier, { parentURL: pathToFileURL(path).href, try: true });
      const imported = found?.startsWith('file:') ? fileURLToPath(found) : found;
      if (imported && !sources.has(imported)) sources.set(imported, readFileSync(imported));
    }
  }
  return sources;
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
  const hash = createHash('sha256');
  const inputs: WatchedInput[] = [];
  let exported: unknown;
  try {
    for (const [path, bytes] of localSources(loaderAt(file), file)) {
      hash.update(`${bytes.length}:`).update(bytes);
      inputs.push({ file: path, digest: digestOfBytes(bytes) });
      // A plug-in may reach Node's own cache through `createRequire`.
      delete createRequire(file).cache[path];
    }
    exported = await new LocalModules(loaderAt).run(file, source);
  } catch (error) {
    const line = lineIn(file, error);
    const cause = systemCause(error).split(/\s*\n/)[0];
    throw new InputError(`the plug-in cannot be loaded: ${cause}`, {
      file,
      line: line ? Number(line.slice(1)) : undefined,
    });
  }
  const declared = (exported as { default?: unknown } | undefined)?.default ?? exported;
  return { plugin: checkPlugin(declared, kind ?? kindOf(declared), file), digest: hash.digest('hex'), inputs };
}
