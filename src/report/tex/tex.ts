// The report's tables and methods text, as files for LaTeX.
import { crossingsOf } from '../../campaign/crossings.js';
import { populationsOf } from '../../campaign/estimates.js';
import type { Results } from '../../campaign/results.js';
import { METHODS_TEX, TEX_TABLES } from '../../campaign/store/folder.js';
import { pointTitle } from '../../scenario/sweep/titles.js';
import { allStrategies, outageOrFailures } from '../aim.js';
import { caveats } from '../caveats.js';
import { crossingCells, goalOf } from '../crossings.js';
import type { Figure } from '../figures/figure.js';
import { uniqueNames } from '../figures/file-names.js';
import { keyTitle, sectionTitle } from '../figures/key-titles.js';
import { MetricView } from '../measures.js';
import { methods } from '../methods/methods.js';
import { asTabled } from '../sweep-views.js';
import {
  baselinesOf,
  cellsOf,
  columnsOf,
  legendOf,
  someColumns,
  tableNotes,
  type TableColumn,
  type TextTable,
} from '../table.js';
import { escaped } from './escape.js';
import { tabular, type Escape } from './tabular.js';

function ofColumns(results: Results, columns: TableColumn[]): TextTable {
  const { manifest, points } = results;
  const where = (values: Results['points'][number]['values']): string =>
    values.length > 0 ? `At ${pointTitle(manifest, values)}: ` : '';
  const hasBaselines = baselinesOf(points).length > 1;
  return {
    columns,
    sections: points.map((point) => {
      const cells = columns.map((column) => cellsOf(point, column));
      const rows = point.strategies.map(({ label }, k) => [label, ...cells.map((own) => own[k])]);
      // The first strategy has no difference from itself, and the notes name it if it is the same throughout.
      const kept = rows.filter((row) => hasBaselines || row.slice(1).some(Boolean));
      return { title: sectionTitle(results, point.values), rows: kept };
    }),
    notes: [
      ...points.flatMap((point) => tableNotes(point, columns).map((note) => `* ${where(point.values)}${note}`)),
      ...legendOf(results, columns),
    ],
  };
}

/** The table by population. For a single population it has no columns, and so is not written. */
function populationsTable(results: Results): TextTable {
  const names = [...new Set(results.points.flatMap(({ strategies }) => strategies.flatMap(populationsOf)))];
  const hasPackets = allStrategies(results).some(({ packets }) => packets);
  const metrics = [
    'power_mean_dbm',
    outageOrFailures(allStrategies(results)).metric,
    'throughput_bps',
    ...(hasPackets ? ['delay_mean_s', 'packet_loss'] : []),
  ];
  const views = names.map((population) => metrics.map((metric) => new MetricView(results, { metric, population })));
  const sections = results.points.flatMap(({ values, strategies }) =>
    views.map((own, k) => ({
      title: [sectionTitle(results, values), names[k]].filter(Boolean).join(': '),
      notes: own.flatMap((view) => view.notes(strategies, sectionTitle(results, values))),
      rows: strategies.map((strategy) => [strategy.label, ...own.map((view) => view.cell(strategy))]),
    })),
  );
  return {
    columns: names.length > 1 ? metrics.map((metric) => new MetricView(results, { metric }).measure) : [],
    sections,
    notes: sections.flatMap(({ notes }) => notes.map((note) => `* ${note}`)),
  };
}

function crossingsTable(results: Results): TextTable {
  const { sweep } = results.manifest;
  const groups = crossingsOf(results);
  if (groups.length === 0) return { columns: [], sections: [], notes: [] };
  const { words, unit } = keyTitle(results, 0);
  const goalAt = (group: (typeof groups)[number]): string => {
    const where = pointTitle(
      { sweep: sweep.filter(({ path }) => Object.hasOwn(group.others, path)) },
      Object.values(group.others),
    );
    return `${goalOf(group)}${where && `, with ${where}`}`;
  };
  return {
    columns: [{ title: words }, { title: 'Difference from the first' }],
    sections: groups.map((group) => ({
      title: `Where ${goalAt(group)}`,
      rows: group.strategies.map((strategy) => [
        strategy.label + (strategy.note && ' *'),
        ...crossingCells(strategy, sweep[0], unit),
      ]),
    })),
    notes: [
      ...groups.flatMap((group) =>
        group.strategies.flatMap(({ label, note }) =>
          note ? `* ${label}${groups.length > 1 ? `, where ${goalAt(group)}` : ''}: ${note}.` : [],
        ),
      ),
      'Brackets hold 95% intervals.',
    ],
  };
}

function hasBrackets({ sections }: TextTable): boolean {
  return sections.some(({ rows }) => rows.some(([, ...cells]) => cells.some((cell) => /\([^a-z]/.test(cell))));
}

/** Each file by its path in the output folder. `missing` gets the characters that LaTeX cannot set. */
export function texFiles(results: Results, figures: Figure[], missing: Set<string>): Map<string, string> {
  const escape: Escape = (text) => escaped(text, missing);
  const tabled = asTabled(results);
  const columns = columnsOf(tabled);
  // What follows a caveat's first sentence is advice for the author.
  const general = caveats(results).map((note) =>
    note.startsWith('±') ? note : note.replace(/(\. [A-Za-z]|; ask)[^]*/, '.'),
  );
  const withCaveats = (table: TextTable): TextTable => ({
    ...table,
    notes: [
      ...table.notes,
      ...general.map((note) => (hasBrackets(table) ? note : note.replace(/ Brackets hold.*/, ''))),
    ],
  });
  const own = figures.flatMap(({ name, table }): [string, TextTable][] => (table ? [[name, withCaveats(table)]] : []));
  const main = (isKept: (column: TableColumn) => boolean): TextTable =>
    withCaveats(ofColumns(tabled, someColumns(columns, isKept)));
  const tables: [string, TextTable][] = [
    ['summary', main(({ leads, isDifference }) => leads && !isDifference)],
    ['comparison', main(({ isDifference }) => isDifference)],
    ['details', main(({ leads, isDifference }) => !leads && !isDifference)],
    ['populations', withCaveats(populationsTable(tabled))],
    ['crossings', crossingsTable(results)],
    ...own,
  ];
  const unique = uniqueNames();
  return new Map([
    ...tables
      .filter(([, table]) => table.columns.length > 0)
      .map(([name, table]): [string, string] => [`${TEX_TABLES}/${unique(name)}.tex`, tabular(table, escape)]),
    [METHODS_TEX, `${methods(results).map(escape).join('\n\n')}\n`],
  ]);
}
