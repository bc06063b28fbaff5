import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { PointResults, Results } from '../campaign/results.js';
import { runWarnings } from '../campaign/run-warnings.js';
import { FIGURES, METHODS_TEX, REPORT, TEX_TABLES } from '../campaign/store/folder.js';
import { tablesOf } from '../campaign/tables.js';
import { shortPath } from '../common/errors.js';
import { isOwn } from '../metrics/own.js';
import { caveats, withYardsticksMarked, yardstickLabels } from '../report/caveats.js';
import { crossingSentences } from '../report/crossings.js';
import { sizeOf } from '../report/methods/methods.js';
import { linedUp } from '../report/numbers.js';
import { asTabled } from '../report/sweep-views.js';
import { cellsOf, columnsOf, inBlocks, legendOf, tableNotes, type TableColumn } from '../report/table.js';
import { verdict } from '../report/verdict.js';
import { pointTitle } from '../scenario/sweep/titles.js';
import { columns, print } from './printing.js';

const MOST_POINTS = 30;
const WIDTH = 120;

/** Lays out one table for all the points. Columns that do not fit the width go into further tables beneath. */
function tables({ manifest }: Results, points: PointResults[], shown: TableColumn[]): string[] {
  const labels = ['', 'strategy', ...points.flatMap(({ strategies }) => strategies.map(({ label }) => label))];
  const texts = shown.map((column) => [
    isOwn(column.measure.metric) ? column.title : column.title.toLowerCase(),
    column.unit,
    ...linedUp(points.flatMap((point) => cellsOf(point, column))),
  ]);
  const linesOf = (block: number[]): string[] =>
    columns(labels.map((label, row) => [label, ...block.map((k) => texts[k][row])])).split('\n');
  const blocks = inBlocks(shown, (block) => linesOf(block).every(({ length }) => length <= WIDTH));
  return blocks.map(linesOf).map(([titles, units, ...rows]) => {
    const body = points.flatMap(({ values, strategies }) => [
      ...(values.length > 0 ? [`\n${pointTitle(manifest, values)}`] : []),
      ...rows.splice(0, strategies.length),
    ]);
    return [titles, units, ...body].join('\n');
  });
}

export function printResults(stored: Results, hasReport: boolean): void {
  const results = withYardsticksMarked(stored);
  const tabled = asTabled(results);
  const { manifest, points, folder } = tabled;
  const [listed, shown] = [points.slice(0, MOST_POINTS), columnsOf(tabled)];
  print(`${manifest.name}: ${sizeOf(results)}`);
  for (const table of tables(tabled, listed, shown)) print(`\n${table}`);
  for (const point of listed) {
    const where = point.values.length > 0 ? `At ${pointTitle(manifest, point.values)}: ` : '';
    for (const note of tableNotes(point, shown)) print(`* ${where}${note}`);
  }
  if (points.length > MOST_POINTS) print(`\n... and ${points.length - MOST_POINTS} more points, in summary.csv.`);
  print(
    `\n${[...verdict(results), ...crossingSentences(results), '', ...legendOf(tabled, shown), ...caveats(results)].join('\n')}\n`,
  );
  print(`Tables:  ${shortPath(join(folder, 'summary.csv'))}, runs.csv, comparison.csv`);
  if (hasReport) print(`Report:  ${shortPath(join(folder, REPORT))}\nFigures: ${shortPath(join(folder, FIGURES))}`);
  if (hasReport && existsSync(join(folder, METHODS_TEX)))
    print(`LaTeX:   ${shortPath(join(folder, TEX_TABLES))}, ${METHODS_TEX}`);
}

export function resultsAsJson(results: Results, hasReport: boolean): object {
  const { manifest, folder, planned, stored } = results;
  const tables = tablesOf(results);
  return {
    name: manifest.name,
    out: folder,
    report: hasReport ? join(folder, REPORT) : null,
    planned,
    stored,
    warnings: [...manifest.warnings, ...runWarnings(results)],
    clairvoyant: yardstickLabels(results.points),
    summary: tables['summary.csv'].rows,
    comparison: tables['comparison.csv'].rows,
  };
}
