import { readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder that holds package.json, whether this file runs from src/ or from dist/. */
export const PACKAGE_ROOT: string = fileURLToPath(new URL('../..', import.meta.url));

export const VERSION: string = (
  JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as { version: string }
).version;

/** What besides our code decides a result's last digits: `Math.pow`, for one, differs between versions of V8. */
export interface Runtime {
  node: string;
  /** The V8 version, platform and architecture. Runs that share these do the same arithmetic. */
  engine: string;
}

export const RUNTIME: Runtime = {
  node: process.versions.node,
  engine: `V8 ${process.versions.v8.split('.', 2).join('.')}, ${process.platform} ${process.arch}`,
};

export function runtimeText({ node, engine }: Runtime): string {
  return `Node ${node} (${engine})`;
}

/** The path of one of our own modules, for starting it in a worker or a process. */
export function modulePath(name: string): string {
  return fileURLToPath(new URL(`../${name}${extname(fileURLToPath(import.meta.url))}`, import.meta.url));
}

/** The exports of the WebAssembly that the build makes from the `kernel` folder of that name. */
export function loadKernel<Exports>(name: 'anneal' | 'fading'): Exports {
  const abort = (): never => {
    throw new RangeError(`the cell is too large for the memory of the ${name} kernel`);
  };
  const module = new WebAssembly.Module(readFileSync(join(PACKAGE_ROOT, 'dist', `${name}.wasm`)));
  try {
    return new WebAssembly.Instance(module, { env: { abort } }).exports as Exports;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new RangeError(
      `no memory could be reserved for the ${name} kernel; under ulimit -v, raise the limit or start Node with --disable-wasm-trap-handler --wasm-max-mem-pages=4096`,
      { cause: error },
    );
  }
}
