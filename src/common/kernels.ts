import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from './package-info.js';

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
      `no memory could be reserved for the ${name} kernel; under ulimit -v, raise the limit or start Node with --disable-wasm-trap-handler`,
      { cause: error },
    );
  }
}
