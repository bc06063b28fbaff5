import type { Results } from '../campaign/results.js';
import { csvText } from '../campaign/store/csv.js';
import { FIGURES, REPORT, type OutputFolder } from '../campaign/store/folder.js';
import { renderFigure, type Figure } from './figures/figure.js';
import { figuresOf } from './figures/list.js';
import { pageOf, type Drawn } from './page.js';
import { scenesOf } from './replay-data.js';
import { printable } from './wording.js';
import { withPlainLabels, withYardsticksMarked } from './yardstick.js';

/** In characters. With the table they keep the page under 10 MB. */
const ROOM_FOR_FIGURES = 3.5e6;
const ROOM_FOR_REPLAY = 5e6;

/** Writes the page and each figure, as SVG and as CSV, from stored runs alone. */
export async function writeReport(stored: Results, out: OutputFolder): Promise<void> {
  const results = withYardsticksMarked(stored);
  const written = [REPORT];
  let room = ROOM_FOR_FIGURES;
  const draw = async (figures: Figure[]): Promise<Drawn[]> => {
    const drawn: Drawn[] = [];
    for (const figure of figures) {
      const svg = printable(await renderFigure(figure));
      const [picture, data] = ['svg', 'csv'].map((extension) => `${FIGURES}/${figure.name}.${extension}`);
      out.write(picture, svg);
      out.write(data, csvText(Object.keys(figure.rows[0]), withPlainLabels(figure.rows, stored)));
      written.push(picture, data);
      drawn.push({ ...figure, svg: svg.length <= room ? svg : undefined });
      if (svg.length <= room) room -= svg.length;
    }
    return drawn;
  };
  const { sweep, point } = figuresOf(results);
  out.write(
    REPORT,
    pageOf(results, { sweep: await draw(sweep), point: await draw(point) }, scenesOf(results, ROOM_FOR_REPLAY)),
  );
  out.removeReport(written);
}
