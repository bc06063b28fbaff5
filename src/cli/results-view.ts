import { join } from 'node:path';
import { pointTitle } from '../campaign/point-title.js';
import { estimateOf, type Results } from '../campaign/results.js';
import { runWarnings } from '../campaign/run-warnings.js';
import { FIGURES, REPORT } from '../campaign/store/folder.js';
import { tablesOf } from '../campaign/tables.js';
import { shortPath } from '../common/errors.js';
import { mainMeasures } from '../report/aim.js';
import { caveats } from '../report/caveats.js';
import { noteMark, notesOnMeasures } from '../report/coverage.js';
import { verdict, versusBaseline } from '../report/verdict.js';
import { plusMinus, powerMeasure } from '../report/wording.js';
import { withYardsticksMarked, yardstickLabels } from '../report/yardstick.js';
import { columns, print } from './printing.js';

const MOST_POINTS = 30;

export function printResults(stored: Results, hasReport: boolean): void {
  const results = withYardsticksMarked(stored);
  const { manifest, points, folder } = results;
  const measures = mainMeasures(results);
  print(manifest.name);
  for (const point of points.slice(0, MOST_POINTS)) {
    const rows = point.strategies.map((strategy) => [
      strategy.label,
      ...measures.map(
        (measure) => plusMinus(estimateOf(strategy, measure.metric), measure) + noteMark(strategy, measure),
      ),
    ]);
    if (point.values.length > 0) print(`\n${pointTitle(manifest, point.values)}`);
    print(
      `\n${columns([['', ...measures.map(({ title }) => title.toLowerCase())], ['strategy', ...measures.map(({ unit }) => unit)], ...rows])}`,
    );
    for (const note of notesOnMeasures(point.strategies, measures)) print(`* ${note}`);
    if (point.strategies.length > 1) print();
    for (const strategy of point.strategies.slice(1)) print(versusBaseline(strategy, point, powerMeasure(results)));
  }
  if (points.length > MOST_POINTS) print(`\n... and ${points.length - MOST_POINTS} more points, in summary.csv.`);
  print(`\n${[...verdict(results), ...caveats(results)].join('\n')}\n`);
  print(`Tables:  ${shortPath(join(folder, 'summary.csv'))}, runs.csv, comparison.csv`);
  if (hasReport) print(`Report:  ${shortPath(join(folder, REPORT))}\nFigures: ${shortPath(join(folder, FIGURES))}`);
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
