import type { PointResults, Results } from '../campaign/results.js';
import { pointTitle } from '../scenario/sweep/titles.js';
import { markup, type Html } from './html.js';
import { partsOf, widthsOf } from './numbers.js';
import { cellsOf, CLEAR_MARK, columnsOf, legendOf, tableNotes, type TableColumn } from './table.js';

const MOST_ROWS = 1000;

/** The parts of a cell get their column's widths from its style, so that decimal points and ± line up. */
function cell(
  text: string,
  { measure, isDifference, title, unit }: TableColumn,
  [whole, decimals, rest]: number[],
): Html {
  const name = isDifference ? 'data-difference' : 'data-metric';
  const parts = text && partsOf(text).map((part) => markup`<span>${part}</span>`);
  return markup`<td ${name}="${measure.metric}" data-title="${title} (${unit})"${text.includes(CLEAR_MARK) && markup` class="clear"`} style="--w:${whole};--d:${decimals};--r:${rest}">${parts}</td>`;
}

/** The main table with its notes. `footnote` ends its legend. */
export function pageTable(results: Results, footnote: string): Html {
  const { manifest } = results;
  const points = results.points.slice(0, Math.ceil(MOST_ROWS / results.points[0].strategies.length));
  const columns = columnsOf(results);
  const cells = points.map((point) => columns.map((column) => cellsOf(point, column)));
  const widths = columns.map((_, c) => widthsOf(cells.flatMap((ofPoint) => ofPoint[c])));
  const rowsOf = ({ values, strategies }: PointResults, p: number): Html => markup`
    ${values.length > 0 && markup`<tr class="point"><th colspan="${columns.length + 1}">${pointTitle(manifest, values)}</th></tr>`}
    ${strategies.map(({ label }, k) => markup`<tr><th scope="row">${label}</th>${columns.map((column, c) => cell(cells[p][c][k], column, widths[c]))}</tr>`)}`;
  const notes = points.flatMap((point) =>
    tableNotes(point, columns).map((note) =>
      point.values.length > 0 ? `At ${pointTitle(manifest, point.values)}: ${note}` : note,
    ),
  );
  return markup`<div class="scroll"><table>
    <thead><tr><th>Strategy</th>${columns.map(({ title, unit }) => markup`<th>${title} <small>(${unit})</small></th>`)}</tr></thead>
    <tbody>${points.map(rowsOf)}</tbody></table></div>${notes.map((note) => markup`<p class="note">* ${note}</p>`)}
    ${points.length < results.points.length && markup`<p class="note">The first ${points.length} of ${results.points.length} points; summary.csv has them all.</p>`}
    <p class="note">${[...legendOf(results, columns), footnote].join(' ')}</p>`;
}
