/** Arimo's advance widths from the space to the tilde, in hundredths of the font size. Arial and Helvetica share them. */
const ADVANCES = [
  28, 28, 35, 56, 56, 89, 67, 19, 33, 33, 39, 58, 28, 33, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56, 56, 56, 28, 28, 58,
  58, 58, 56, 102, 67, 67, 72, 72, 67, 61, 78, 72, 28, 50, 67, 56, 83, 72, 78, 67, 78, 72, 67, 61, 72, 67, 94, 67, 67,
  61, 28, 28, 28, 47, 56, 33, 56, 56, 50, 56, 56, 28, 56, 56, 22, 22, 50, 22, 83, 56, 56, 56, 56, 33, 50, 28, 56, 50,
  72, 50, 50, 50, 33, 26, 33, 58,
];
/** From here on come the scripts and symbols whose glyphs fill a square. */
const FIRST_WIDE = 0x2e80;

/** Of all text but the small print, in pixels. */
export const FONT_SIZE = 12;

/** In pixels, without loading a font. Outside ASCII it errs on the wide side. */
export function textWidth(text: string, size: number = FONT_SIZE): number {
  const advanceOf = (code: number): number => ADVANCES[code - 32] ?? (code < FIRST_WIDE ? 70 : 105);
  return ([...text].reduce((sum, character) => sum + advanceOf(character.codePointAt(0)!), 0) * size) / 100;
}

export function widest(texts: string[]): number {
  return texts.reduce((most, text) => Math.max(most, textWidth(text)), 0);
}
