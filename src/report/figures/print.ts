import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buffer } from 'node:stream/consumers';
import type { Bidi } from 'bidi-js';
import { COLUMN } from './figure.js';

const load = createRequire(import.meta.url);

/** One column of a two-column journal, 88 mm, in points. */
const COLUMN_POINTS = (88 / 25.4) * 72;
/** A figure up to this much wider than a column is shrunk into it, which leaves its text at 7 pt. */
const MOST_SHRINKING = 8 / 7;
const DOTS_PER_INCH = 600;
/** The pHYs chunk that says 600 dpi, with its length and checksum (PNG specification, 11.3.5.3). */
const PNG_RESOLUTION = Buffer.from('000000097048597300005c4600005c460114944341', 'hex');
/** The length of a PNG's signature and IHDR chunk, which the pHYs chunk follows. */
const PNG_HEADER_BYTES = 33;

let fontFile: Buffer | undefined;
let glyphs: { hasGlyphForCodePoint(code: number): boolean } | undefined;
let rasteriser: Promise<void> | undefined;

function font(): Buffer {
  return (fontFile ??= readFileSync(load.resolve('@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf')));
}

/** The characters of a picture that PDF and PNG cannot show. */
export function missingGlyphs(svg: string): string[] {
  glyphs ??= (load('fontkit') as { create(bytes: Buffer): typeof glyphs }).create(font());
  return [...new Set(svg.replace(/<[^>]*>/g, ''))].filter((one) => !glyphs!.hasGlyphForCodePoint(one.codePointAt(0)!));
}

/** The picture on white paper, and the paper's size in points. A narrow picture is centred in its column. */
function onPaper(svg: string): { picture: string; width: number; height: number } {
  const [opening, across, down] = /^<svg[^>]* viewBox="0 0 ([\d.]+) ([\d.]+)"[^>]*>/.exec(svg)!;
  const span = Math.max(COLUMN, +across);
  const scale = COLUMN_POINTS / (span <= COLUMN * MOST_SHRINKING ? span : COLUMN);
  const box = `viewBox="${(+across - span) / 2} 0 ${span} ${down}"`;
  const picture = `<svg xmlns="http://www.w3.org/2000/svg" ${box}>${svg.slice(opening.length)}`;
  return { picture, width: span * scale, height: +down * scale };
}

/** A PDFKit font's text encoder. It gives each glyph's code, and its position in thousandths of the font size. */
type Encode = (text: string) => [string[], { advanceWidth: number; yOffset: number }[]];

let loadedBidi: Bidi | undefined;

/** Splits a line into pieces in visual order. The font reverses the letters of a right-to-left word, but not words. */
export function visualPieces(text: string): string[] {
  // The bidi-js instance is kept, since each new one parses its tables anew.
  const bidi = (loadedBidi ??= (load('bidi-js') as () => Bidi)());
  const embedding = bidi.getEmbeddingLevels(text, 'ltr');
  if (!embedding.levels.some((level) => level % 2)) return [text];
  const pieces = Array.from(
    text.matchAll(/[\p{Script=Hebrew}\p{Script=Arabic}][\p{Script=Hebrew}\p{Script=Arabic}\p{M}]*|\P{M}\p{M}*/gu),
  );
  const places = new Map(bidi.getReorderedIndices(text, embedding).map((index, place) => [index, place]));
  return pieces
    .sort((a, b) => places.get(a.index)! - places.get(b.index)!)
    .map(({ 0: piece, index }) =>
      embedding.levels[index] % 2 && piece.length === 1 ? (bidi.getMirroredCharacter(piece) ?? piece) : piece,
    );
}

/** Adds bidi order, and works round svg-to-pdfkit, which skips zero-width accents and inverts their y offset. */
function withMarksAndOrder(encode: Encode): Encode {
  return (text) => {
    const encoded = visualPieces(text).map((piece) => encode(piece));
    const places = encoded.flatMap(([, own]) => own);
    return [
      encoded.flatMap(([codes]) => codes),
      places.map((place) => ({ ...place, advanceWidth: place.advanceWidth || 1, yOffset: -place.yOffset })),
    ];
  };
}

/** Vector graphics with the font embedded. The date is fixed, so that the same figure gives the same bytes. */
export async function pdfOf(svg: string, title: string): Promise<Uint8Array> {
  const [{ default: Document }, { default: draw }] = await Promise.all([import('pdfkit'), import('svg-to-pdfkit')]);
  const { picture, width, height } = onPaper(svg);
  const info = { Title: title, Creator: 'nomasim', CreationDate: new Date(0) };
  // Version 1.4 is the first with transparency.
  const document = new Document({ size: [width, height], margin: 0, pdfVersion: '1.4', info });
  document.registerFont('Arimo', font());
  const embedded = (document.font('Arimo') as unknown as { _font: { encode: Encode } })._font;
  embedded.encode = withMarksAndOrder(embedded.encode.bind(embedded));
  draw(document, picture, 0, 0, { width, height, fontCallback: () => 'Arimo' });
  document.end();
  return buffer(document);
}

/** A PNG at 600 dpi, of the same size on paper as the PDF. */
export async function pngOf(svg: string): Promise<Uint8Array> {
  const { initWasm, Resvg } = await import('@resvg/resvg-wasm');
  await (rasteriser ??= initWasm(readFileSync(load.resolve('@resvg/resvg-wasm/index_bg.wasm'))));
  const { picture, width } = onPaper(svg);
  const drawing = new Resvg(picture, {
    background: 'white',
    fitTo: { mode: 'width', value: Math.round((width / 72) * DOTS_PER_INCH) },
    font: { fontBuffers: [font()], defaultFontFamily: 'Arimo', sansSerifFamily: 'Arimo' },
  });
  const image = drawing.render();
  const png = image.asPng();
  image.free();
  drawing.free();
  return Buffer.concat([png.subarray(0, PNG_HEADER_BYTES), PNG_RESOLUTION, png.subarray(PNG_HEADER_BYTES)]);
}
