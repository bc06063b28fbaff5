import { InputError, quote } from '../common/errors.js';
import { isMap } from './shapes.js';
import { suggest } from './suggest.js';

/** Throws an InputError unless a library function's options are a map of `known` keys. */
export function checkOptionNames(caller: string, options: unknown, known: readonly string[]): void {
  if (!isMap(options))
    throw new InputError(`the options of ${caller} are an object, such as { ${known[0]}: ... }, not ${quote(options)}`);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw new InputError(`${caller} has no option ${quote(unknown)}; ${suggest(unknown, known)}`);
}
