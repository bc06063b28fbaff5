import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { compileFunction, runInThisContext } from 'node:vm';
import type { Jiti } from 'jiti';
import { digestOfBytes, type WatchedInput } from '../common/digest.js';

/** Tells a file's path from a package's name. */
const BY_PATH: RegExp = /^(\.{1,2}([\\/]|$)|[\\/]|[a-z]:[\\/]|file:)/i;

/** Spaces and comments. */
const GAP = String.raw`(?:\s|/\*(?:(?!\*/)[^])*\*/|//.*\n)*`;
const LITERAL = String.raw`(['"\x60])([^'"\x60\n]*)\1`;
const OWN_REQUIRE = /\b(\w+)\s*=\s*(?:\w+\.)?createRequire\b/g;

/** The literal paths that a text imports or requires, even where that happens only during a run. */
function importedPaths(text: string): string[] {
  const names = ['from', 'import', 'require', ...Array.from(text.matchAll(OWN_REQUIRE), ([, name]) => name)];
  const caller = String.raw`\b(?:${names.join('|')}|createRequire\([^()]*\))`;
  const pattern = new RegExp(String.raw`${caller}${GAP}(?:\(${GAP}(?:new URL\(${GAP})?)?${LITERAL}`, 'g');
  return Array.from(text.matchAll(pattern), ([, , specifier]) => specifier).filter((path) => BY_PATH.test(path));
}

/** The files that make up a plug-in's code. Each is read once, so that the bytes that run are those in the digest. */
export class Sources {
  private readonly files: Map<string, Buffer> = new Map();

  constructor(private readonly loader: Jiti) {}

  get inputs(): WatchedInput[] {
    return Array.from(this.files, ([file, bytes]) => ({ file, digest: digestOfBytes(bytes) }));
  }

  /** It does not depend on where the files lie. */
  get digest(): string {
    const hash = createHash('sha256');
    for (const bytes of this.files.values()) hash.update(`${bytes.length}:`).update(bytes);
    return hash.digest('hex');
  }

  /** Takes in a file and those that it imports by path, directly or not, and gives its bytes. */
  add(file: string): Buffer {
    const known = this.files.get(file);
    if (known) return known;
    const bytes = readFileSync(file);
    this.files.set(file, bytes);
    for (const specifier of importedPaths(bytes.toString())) {
      const found = this.loader.esmResolve(specifier, { parentURL: pathToFileURL(file).href, try: true });
      if (found) this.add(found.startsWith('file:') ? fileURLToPath(found) : found);
    }
    return bytes;
  }
}

const PARAMETERS = 'exports, require, module, __filename, __dirname, jitiImport, jitiESMResolve';

interface Module {
  exports: unknown;
  /** Whether it was written with `export`. */
  isEs: boolean;
  evaluated?: unknown;
  imports: Set<Module>;
}

/**
 * One load of a plug-in's own files. Node keeps a module for good, and jiti hands it many, so here jiti only resolves
 * and transpiles them. Packages and Node's modules are left to their usual loaders.
 */
export class LocalModules {
  private readonly modules: Map<string, Module> = new Map();

  constructor(
    private readonly loaderAt: (file: string) => Jiti,
    private readonly read: (file: string) => string,
  ) {}

  /** Runs a file, and gives its exports. */
  async run(file: string, source: string): Promise<unknown> {
    const module = this.start(file, true, source);
    await module.evaluated;
    return module.exports;
  }

  private start(file: string, async: boolean, source: string = this.read(file)): Module {
    const module: Module = { exports: {}, isEs: false, imports: new Set() };
    source = source.replace(/^\ufeff/, '').replace(/^#!/, '//');
    if (file.endsWith('.json')) {
      module.exports = JSON.parse(source);
      this.modules.set(file, module);
      return module;
    }
    const loader = this.loaderAt(file);
    const plain = isPlainCommonJs(file, source);
    const code = plain ? source : transpile(loader, file, source, async);
    module.isEs = !plain && code.includes('Object.defineProperty(exports, "__esModule"');
    const body = runInThisContext(`(${async && !plain ? 'async ' : ''}function (${PARAMETERS}) { ${code}\n})`, {
      filename: file,
      displayErrors: false,
    }) as (...parameters: unknown[]) => unknown;
    const require = Object.assign((specifier: string): unknown => this.require(loader, specifier), loader);
    const load = (specifier: string | URL): Promise<unknown> => this.import(loader, String(specifier), module);
    const { exports } = module;
    this.modules.set(file, Object.assign(module, { require, filename: file }));
    try {
      module.evaluated = body.call(
        exports,
        exports,
        require,
        module,
        file,
        dirname(file),
        load,
        loader.esmResolve.bind(loader),
      );
    } catch (error) {
      this.modules.delete(file);
      throw error;
    }
    return module;
  }

  private require(loader: Jiti, specifier: string): unknown {
    const file = needsFile(loader, specifier) && loader.resolve(specifier);
    if (!file || !isLocal(specifier, file)) return loader(specifier);
    return (this.modules.get(file) ?? this.start(file, false)).exports;
  }

  private async import(loader: Jiti, specifier: string, importer: Module): Promise<unknown> {
    // The importer's own start must return first, so that others can wait for it.
    await Promise.resolve();
    if (!needsFile(loader, specifier)) return loader.import(specifier);
    const file = fileURLToPath(loader.esmResolve(specifier));
    if (!isLocal(specifier, file)) {
      const namespace = await loader.import(specifier);
      const commonJs = createRequire(file).cache[file];
      return commonJs ? namespaceOf(commonJs.exports) : namespace;
    }
    const module = this.modules.get(file) ?? this.start(file, true);
    importer.imports.add(module);
    // In a cycle, one module must go on with what the other has exported so far.
    if (!reaches(module, importer)) await module.evaluated;
    importer.imports.delete(module);
    return module.isEs ? module.exports : namespaceOf(module.exports, file.endsWith('.json'));
  }
}

function needsFile(loader: Jiti, specifier: string): boolean {
  return !isBuiltin(specifier) && !specifier.startsWith('data:') && !(specifier in loader.options.virtualModules!);
}

function isLocal(specifier: string, file: string): boolean {
  return /\.([cm]?[jt]sx?|json)$/i.test(file) && (BY_PATH.test(specifier) || !/[\\/]node_modules[\\/]/.test(file));
}

/** Whether `from` is `to`, or is waiting for it. */
function reaches(from: Module, to: Module): boolean {
  const found = new Set([from]);
  for (const { imports } of found) imports.forEach((module) => found.add(module));
  return found.has(to);
}

/** Such a file runs as it is: transpiling would make it strict. */
function isPlainCommonJs(file: string, source: string): boolean {
  if (!/\.c?js$/i.test(file) || /\bimport\s*\(|\bawait\s*[([`]/.test(source)) return false;
  try {
    compileFunction(source);
    return true;
  } catch {
    return false;
  }
}

function transpile(loader: Jiti, filename: string, source: string, async: boolean): string {
  // Without `async` an import becomes a `require`, and needs Babel's help to find the default.
  const code = loader.transform({ filename, source, async, ts: /tsx?$/i.test(filename), interopDefault: !async });
  const fault = /^exports\.__JITI_ERROR__ = (.*)/s.exec(code)?.[1];
  if (!fault) return code;
  const { code: kind, message, line } = JSON.parse(fault) as Record<string, string>;
  throw new Error(`${kind}: ${message}\n${filename}:${line}`);
}

/** What an import of CommonJS or JSON sees: the whole as the default, as under Node, and each property by name. */
function namespaceOf(exports: unknown, isData: boolean = false): object {
  const whole = Object(exports) as Record<string | symbol, unknown>;
  const named = whole === exports && !Array.isArray(exports) ? whole : {};
  const namespace = { ...named, default: isData ? exports : defaultOf(exports) };
  return Object.defineProperty(Object.setPrototypeOf(namespace, whole) as object, '__esModule', { value: true });
}

/** Code compiled from an ES module has a `default` of its own. Node reaches it as `x.default` and TypeScript as `x`; both work. */
function defaultOf(exports: unknown): unknown {
  const whole = Object(exports) as Record<string | symbol, unknown>;
  const inner = whole.default;
  if (!whole.__esModule || inner === undefined || inner === exports) return exports;
  if (typeof inner !== 'function' && (typeof inner !== 'object' || inner === null)) return inner;
  return new Proxy(inner, {
    get: (target, key): unknown => Reflect.get(Object.hasOwn(whole, key) ? whole : target, key),
  });
}
