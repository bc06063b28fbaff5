const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** Replaces the minus signs, spaces and full-width forms that word processors put into typed text. */
export function plainText(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.trim();
  return text
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace(/[\u200b\u2060\ufeff]/g, '')
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/\s/g, ' ')
    .trim();
}

/** A finite decimal number, or undefined. Unlike `Number`, it takes no empty text, hexadecimal or Infinity. */
export function parseNumber(text: string): number | undefined {
  const plain = plainText(text);
  const value = DECIMAL.test(plain) ? Number(plain) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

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
