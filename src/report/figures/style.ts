import { WIDTH, type Spec } from './figure.js';
import { widest } from './text-width.js';

/** Okabe and Ito's colours for colour-blind readers, less their yellow, which is faint on white. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#000000', '#cc79a7', '#e69f00', '#56b4e9'];
/** One more than the colours, so that a pair repeats only after 56 strategies. They tell series apart in greyscale. */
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
