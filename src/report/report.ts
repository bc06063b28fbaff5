import type { Results } from '../campaign/results.js';
import { csvText } from '../campaign/store/csv.js';
import { FIGURES, REPORT, type OutputFolder } from '../campaign/store/folder.js';
import { withPlainLabels, withYardsticksMarked } from './caveats.js';
import { renderFigure, type Figure } from './figures/figure.js';
import { figuresOf, type Gallery } from './figures/list.js';
import { missingGlyphs, pdfOf, pngOf } from './figures/print.js';
import { pageOf, type Drawn } from './page.js';
import { scenesOf } from './replay.js';
import { texFiles } from './tex/tex.js';
import { printable } from './wording.js';

/** The page's room for figures and for the replay, in characters. With the table, it stays under 10 MB. */
const ROOM_FOR_FIGURES = 3.5e6;
const ROOM_FOR_REPLAY = 5e6;

const PICTURES = { svg: (svg: string): string => svg, pdf: pdfOf, png: pngOf };

type Picture = keyof typeof PICTURES;
export type Format = Picture | 'tex';

/** Writes the page, and each figure in each format and as CSV, from stored runs alone. */
export async function writeReport(
  stored: Results,
  out: OutputFolder,
  asked: Format[] = stored.manifest.report?.formats ?? ['svg'],
): Promise<void> {
  const results = withYardsticksMarked(stored);
  const pictures = asked.filter((format) => format !== 'tex');
  const formats: Picture[] = pictures.length > 0 ? pictures : ['svg'];
  const written = [REPORT];
  const missing = new Set<string>();
  let room = ROOM_FOR_FIGURES;
  const write = (name: string, contents: string | Uint8Array): void => {
    out.write(name, contents);
    written.push(name);
  };
  const draw = async (figures: Figure[]): Promise<Drawn[]> => {
    const drawn: Drawn[] = [];
    for (const figure of figures) {
      const svg = printable(await renderFigure(figure));
      const fits = svg.length <= room;
      // The page points to the SVG of a figure that it has no room for.
      for (const format of new Set<Picture>(fits ? formats : [...formats, 'svg']))
        write(`${FIGURES}/${figure.name}.${format}`, await PICTURES[format](svg, printable(figure.title)));
      if (formats.some((format) => format !== 'svg')) missingGlyphs(svg).forEach((glyph) => missing.add(glyph));
      write(
        `${FIGURES}/${figure.name}.csv`,
        csvText(Object.keys(figure.rows[0]), withPlainLabels(figure.rows, stored)),
      );
      drawn.push({ ...figure, svg: fits ? svg : undefined });
      if (fits) room -= svg.length;
    }
    return drawn;
  };
  const figures = figuresOf(results, out.warn);
  const gallery: Gallery<Drawn> = { own: await draw(figures.own), parts: [], point: [] };
  for (const part of figures.parts) gallery.parts.push({ ...part, figures: await draw(part.figures) });
  gallery.point = await draw(figures.point);
  out.write(REPORT, pageOf(results, gallery, scenesOf(results, ROOM_FOR_REPLAY)));
  const unset = new Set<string>();
  if (asked.includes('tex')) texFiles(results, figures.own, unset).forEach((text, name) => write(name, text));
  out.removeReport(written);
  if (unset.size > 0)
    out.warn(
      `plain LaTeX cannot set ${printable([...unset].slice(0, 20).join(' '))}, so codes stand there in the .tex files; change the label [missing-glyphs]`,
    );
  if (missing.size > 0)
    out.warn(
      `the font of PDF and PNG figures lacks ${[...missing].slice(0, 20).join(' ')}, so boxes stand there; change the label, or use the SVG [missing-glyphs]`,
    );
}
