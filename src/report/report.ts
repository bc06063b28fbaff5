import type { Results } from '../campaign/results.js';
import { csvText } from '../campaign/store/csv.js';
import { FIGURES, REPORT, type OutputFolder } from '../campaign/store/folder.js';
import { withPlainLabels, withYardsticksMarked } from './caveats.js';
import { renderFigure, type Figure } from './figures/figure.js';
import { figuresOf } from './figures/list.js';
import { missingGlyphs, pdfOf, pngOf } from './figures/print.js';
import { pageOf, type Drawn } from './page.js';
import { scenesOf } from './replay.js';
import { printable } from './wording.js';

/** In characters. With the table they keep the page under 10 MB. */
const ROOM_FOR_FIGURES = 3.5e6;
const ROOM_FOR_REPLAY = 5e6;

const PICTURES = { svg: (svg: string): string => svg, pdf: pdfOf, png: pngOf };

export type Format = keyof typeof PICTURES;

/** Writes the page, and each figure in each format and as CSV, from stored runs alone. */
export async function writeReport(
  stored: Results,
  out: OutputFolder,
  formats: Format[] = stored.manifest.report?.formats ?? ['svg'],
): Promise<void> {
  const results = withYardsticksMarked(stored);
  const written = [REPORT];
  const missing = new Set<string>();
  let room = ROOM_FOR_FIGURES;
  const write = (name: string, contents: string | Uint8Array): void => {
    out.write(`${FIGURES}/${name}`, contents);
    written.push(`${FIGURES}/${name}`);
  };
  const draw = async (figures: Figure[]): Promise<Drawn[]> => {
    const drawn: Drawn[] = [];
    for (const figure of figures) {
      const svg = printable(await renderFigure(figure));
      const fits = svg.length <= room;
      // The page points to the SVG of a figure that it has no room for.
      for (const format of new Set<Format>(fits ? formats : [...formats, 'svg']))
        write(`${figure.name}.${format}`, await PICTURES[format](svg, printable(figure.title)));
      if (formats.some((format) => format !== 'svg')) missingGlyphs(svg).forEach((glyph) => missing.add(glyph));
      write(`${figure.name}.csv`, csvText(Object.keys(figure.rows[0]), withPlainLabels(figure.rows, stored)));
      drawn.push({ ...figure, svg: fits ? svg : undefined });
      if (fits) room -= svg.length;
    }
    return drawn;
  };
  const { sweep, point } = figuresOf(results);
  out.write(
    REPORT,
    pageOf(results, { sweep: await draw(sweep), point: await draw(point) }, scenesOf(results, ROOM_FOR_REPLAY)),
  );
  out.removeReport(written);
  if (missing.size > 0)
    out.warn(
      `the font of PDF and PNG figures lacks ${[...missing].slice(0, 20).join(' ')}, so boxes stand there; change the label, or use the SVG`,
    );
}
