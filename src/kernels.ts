import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from './package-info.js';

/** The exports of the WebAssembly that the build makes from the `kernel` folder of that name. */
export function loadKernel<Exports>(name: 'anneal' | 'fading'): Exports {
  const abort = (): never => {
    throw new RangeError(`the cell is too large for the memory of the ${name} kernel`);
  };
  const module = new WebAssembly.Module(readFileSync(join(PACKAGE_ROOT, 'dist', `${name}.wasm`)));
  return new WebAssembly.Instance(module, { env: { abort } }).exports as Exports;
}
