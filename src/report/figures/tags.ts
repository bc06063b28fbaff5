import { extent } from 'simple-statistics';
import type { CsvRow } from '../../campaign/store/csv.js';
import { textWidth, WIDTH, type Spec } from './style.js';
import type { ValueAxis } from './value-axis.js';

/** The width and height in pixels assumed for placing tags: less than is drawn, as the axes reach beyond the data. */
const PLOT = [0.85 * WIDTH, 150];
export const TAG_SIZE = 10.5;

/** Where each row's mean lies along an axis, from 0 to 1. */
function sharesAlong(rows: CsvRow[], prefix: string, { encoding }: ValueAxis): number[] {
  const { type, domain = [] } = encoding.scale as Spec & { domain?: number[] };
  const values = rows.flatMap((row) =>
    ['mean', 'ci_low', 'ci_high'].flatMap((column) => row[prefix + column] ?? []).map(Number),
  );
  const place = (value: number): number => (type === 'log' ? Math.log(value) : value);
  const shown = values.filter((value) => type !== 'log' || value > 0).map(place);
  const [least, most] = extent(shown);
  const span = domain.length === 2 ? place(domain[1]) - place(domain[0]) : most - least;
  return rows.map((row) => (Math.max(place(Number(row[`${prefix}mean`])), least - span / 5) - least) / (span || 1));
}

/** The rows of a scatter plot, with each `tag` emptied that would be written over an earlier one. */
export function withTagsApart(rows: CsvRow[], [x, y]: readonly [ValueAxis, ValueAxis]): CsvRow[] {
  const [across, up] = [sharesAlong(rows, 'x_', x), sharesAlong(rows, 'y_', y)];
  const boxes: { panel: unknown; left: number; right: number; foot: number }[] = [];
  return rows.map((row, k) => {
    if (!row.tag) return row;
    const [left, foot] = [across[k] * PLOT[0], up[k] * PLOT[1]];
    const right = left + textWidth(String(row.tag), TAG_SIZE) + 2;
    const isTaken = boxes.some(
      (box) =>
        box.panel === row.panel && left < box.right && box.left < right && Math.abs(foot - box.foot) < 0.75 * TAG_SIZE,
    );
    if (!isTaken) boxes.push({ panel: row.panel, left, right, foot });
    return isTaken ? { ...row, tag: '' } : row;
  });
}
