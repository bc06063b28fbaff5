/** Arimo's advance widths from space to tilde, in hundredths of the font size. Arial and Helvetica share them. */
const ADVANCES = [
  28, 28, 35, 56, 56, 89, 67, 19, 33, 33, 39, 58, 28, 33, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56, 56, 56, 28, 28, 58,
  58, 58, 56, 102, 67, 67, 72, 72, 67, 61, 78, 72, 28, 50, 67, 56, 83, 72, 78, 67, 78, 72, 67, 61, 72, 67, 94, 67, 67,
  61, 28, 28, 28, 47, 56, 33, 56, 56, 50, 56, 56, 28, 56, 56, 22, 22, 50, 22, 83, 56, 56, 56, 56, 33, 50, 28, 56, 50,
  72, 50, 50, 50, 33, 26, 33, 58,
];
/** The first code point of the scripts and symbols whose glyphs fill a square, such as CJK. */
const FIRST_WIDE = 0x2e80;

/** The size of all text but the small print, in pixels. */
export const FONT_SIZE = 12;

/** A text's width in pixels, worked out without loading a font. Outside ASCII it errs on the wide side. */
export function textWidth(text: string, size: number = FONT_SIZE): number {
  const advanceOf = (code: number): number => ADVANCES[code - 32] ?? (code < FIRST_WIDE ? 70 : 105);
  return (
    ([...text.replace(/\p{Mn}/gu, '')].reduce((sum, character) => sum + advanceOf(character.codePointAt(0)!), 0) *
      size) /
    100
  );
}

export function widest(texts: string[]): number {
  return texts.reduce((most, text) => Math.max(most, textWidth(text)), 0);
}

/** A part of a Vega-Lite specification. */
export type Spec = Record<string, unknown>;

/** The width of the area inside the axes, in pixels. */
export const WIDTH = 316;

/** Okabe and Ito's colours for colour-blind readers, less their yellow, which is faint on white. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#000000', '#cc79a7', '#e69f00', '#56b4e9'];
/** Markers tell series apart in greyscale. With 8 of them and 7 colours, a pair repeats only after 56 strategies. */
const MARKERS = [
  'circle',
  'square',
  'triangle-up',
  'diamond',
  'cross',
  'triangle-down',
  'triangle-right',
  'triangle-left',
];

/** One colour and marker for each strategy, the same in every figure of a report. */
export class Style {
  constructor(private readonly labels: string[]) {}

  /** The encodings by the `strategy` field. The legend lists those in `rows`, or is left out. */
  encodings(rows: { strategy?: unknown }[], withLegend: boolean = true): { color: Spec; shape: Spec } {
    const present = new Set(rows.map(({ strategy }) => strategy));
    const domain = this.labels.filter((label) => present.has(label));
    const legend = withLegend ? this.legend(domain, 10, { symbolOpacity: 1, symbolSize: 70 }) : null;
    const by = (range: string[]): Spec => ({
      field: 'strategy',
      type: 'nominal',
      legend,
      scale: { domain, range: domain.map((label) => range[this.labels.indexOf(label) % range.length]) },
    });
    return { color: by(COLOURS), shape: by(MARKERS) };
  }

  /** A legend in as many columns as fit under a plot. `symbol` is the width of its symbols. */
  legend(labels: string[], symbol: number, look: Spec): Spec {
    const columns = Math.max(1, Math.floor((WIDTH + 14) / (widest(labels) + symbol + 20)));
    return { title: null, columns, ...look };
  }

  /** The `strategy` field as a vertical axis, in the scenario's order. */
  get axis(): Spec {
    return { field: 'strategy', type: 'nominal', title: null, sort: null, axis: { labelOverlap: false } };
  }
}

export const MARKER: Spec = { type: 'point', filled: true, size: 45, opacity: 1 };
