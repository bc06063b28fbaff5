import { parseNumber, plainText } from './numbers.js';

const SIZE = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const COMPLEX = new RegExp(`^(?:([+-]?${SIZE})(?=[+-]))?(?:\\+(?=-))?([+-]?)(${SIZE})?\\*?[ij]$`, 'i');

/**
 * The real and imaginary parts of a number as Python, NumPy or MATLAB write it: `(1e-6-2e-6j)`, `1e-6 - 2e-6i`, `3j`.
 * Undefined for anything else, and so for a real number.
 */
export function parseComplex(text: string): [re: number, im: number] | undefined {
  const plain = plainText(text)
    .replace(/^\((.*)\)$/, '$1')
    .trim()
    .replace(/\s*([+-])\s*/g, '$1');
  const [whole, real = '0', sign, size] = COMPLEX.exec(plain) ?? [];
  if (whole === undefined || size === undefined) return undefined;
  const [re, im] = [parseNumber(real), parseNumber(sign + size)];
  return re === undefined || im === undefined ? undefined : [re, im];
}
