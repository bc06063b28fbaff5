// The figures that only a network has.
import { sharesOf } from '../../metrics/operators.js';
import { partialPower, partialShare } from '../../campaign/estimates.js';
import type { PointResults, RunResult, StrategyResults } from '../../campaign/results.js';
import { readReplay } from '../../campaign/store/runs.js';
import type { CellRecord } from '../../network/records.js';
import { cellColour, mapOf } from '../cell-map.js';
import { heading, OUTAGE } from '../wording.js';
import {
  intervalLayer,
  estimateColumns,
  HEIGHT,
  intervalNote,
  pooledQuantiles,
  quantitative,
  type Figure,
  type FigureMaker,
  type Subject,
} from './figure.js';
import { hasOutage } from './outage.js';
import { MARKER, WIDTH, type Spec } from './style.js';
import { markerLayers } from './unsettled.js';
import { powerScale } from './value-axis.js';

/** The most users drawn on the map. More would make the figure too large for the page. */
const MOST_USERS = 3000;
/** With more cells than this, there is no room for their numbers or their intervals. */
const MOST_CELLS = 60;

/** One run of each replication, from any strategy that has it, since the world is the same for all. */
function worldRuns({ strategies }: PointResults): (RunResult | undefined)[] {
  return strategies[0].runs.map((_, k) => strategies.find(({ runs }) => runs[k])?.runs[k]);
}

export const cellMap: FigureMaker = ({ results, point }) => {
  const [run] = worldRuns(point);
  const map = run && mapOf(point, run);
  if (!map) return undefined;
  const { ids, frames } = readReplay(results.folder, run.name);
  const users = frames[0].users.filter((_, k) => k % Math.ceil(frames[0].users.length / MOST_USERS) === 0);
  const rows = [
    ...map.labels.map(([x_m, y_m], cell) => ({ kind: 'cell', id: null, cell, x_m, y_m })),
    ...users.map(([id, x_m, y_m, , , , , , cell = 0]) => ({ kind: 'user', id: ids[id], cell, x_m, y_m })),
  ];
  const [x, y] = map.middle.map((middle, axis) =>
    quantitative(['x_m', 'y_m'][axis], ['East (m)', 'North (m)'][axis], {
      domain: [middle - map.reach, middle + map.reach],
      nice: false,
      zero: false,
    }),
  );
  const place = { x: { ...x, axis: { tickCount: 4, grid: false } }, y: { ...y, axis: { tickCount: 4, grid: false } } };
  const only = (kind: string): Spec[] => [{ filter: { field: 'kind', equal: kind } }];
  const cells = [...map.labels.keys()];
  const color = {
    field: 'cell',
    type: 'nominal',
    legend: null,
    scale: { domain: cells, range: cells.map(cellColour) },
  };
  const lines = map.lines.flatMap((line, k) => line.map(([x_m, y_m], step) => ({ line: k, step, x_m, y_m })));
  const wedges = map.wedges.flatMap((wedge, cell) => wedge.map(([x_m, y_m], step) => ({ cell, step, x_m, y_m })));
  const size = Math.max(6, Math.min(40, 6000 / users.length));
  return {
    name: 'cells',
    title: 'The cells',
    caption: `Users at the start of the first ${point.drops ? 'drop' : 'replication'}${point.warmup_s > 0 ? ', after its warm-up' : ''}, coloured by their cell. Triangles are sites${wedges.length > 0 ? ', and each wedge shows which way a cell faces' : ''}${point.network!.wrap_around ? '. The layout wraps around, so a user at one side may belong to a cell at the other' : ''}.`,
    rows,
    spec: {
      width: WIDTH,
      height: WIDTH,
      layer: [
        {
          data: { values: lines },
          mark: { type: 'line', color: '#bbb', strokeWidth: 0.8 },
          encoding: { ...place, detail: { field: 'line' }, order: { field: 'step' } },
        },
        ...(wedges.length === 0
          ? []
          : [
              {
                data: { values: wedges },
                mark: { type: 'line', stroke: '#666', strokeWidth: 0.5, fillOpacity: 0.5 },
                encoding: { ...place, fill: color, order: { field: 'step' } },
              },
            ]),
        {
          transform: only('user'),
          mark: { type: 'circle', size, opacity: 1, stroke: '#444', strokeWidth: 0.3 },
          encoding: { ...place, color },
        },
        {
          data: { values: map.sites.map(([x_m, y_m]) => ({ x_m, y_m })) },
          mark: { ...MARKER, shape: 'triangle-up', color: '#000' },
          encoding: place,
        },
        ...(cells.length > MOST_CELLS
          ? []
          : [
              {
                transform: only('cell'),
                mark: { type: 'text', fontSize: 10, fontWeight: 'bold' },
                encoding: { ...place, text: { field: 'cell' } },
              },
            ]),
      ],
    },
  };
};

export const sinrDistribution: FigureMaker = ({ point }) => {
  const rows = (['sinr_db', 'sir_db'] as const).flatMap((column) =>
    pooledQuantiles(worldRuns(point).flatMap((run) => run?.geometry?.[column] ?? [])).map(({ value, percent }) => ({
      ratio: column.slice(0, -3).toUpperCase(),
      level_db: value,
      percent,
    })),
  );
  if (rows.length === 0) return undefined;
  const scale = { domain: ['SINR', 'SIR'], range: [[], [6, 3]] };
  const legend = { symbolType: 'stroke', symbolStrokeColor: '#000', symbolSize: 750, columns: 2 };
  return {
    name: 'sinr-distribution',
    title: 'Distribution of SINR',
    caption: `Of users as they arrive, with every cell at its budget and no fading, so the same for every strategy. SIR leaves out the noise${point.budgeted ? '' : ', and needs no budget'}.`,
    rows,
    spec: {
      width: WIDTH,
      height: HEIGHT,
      mark: { type: 'line', strokeWidth: 1.4, color: '#000' },
      encoding: {
        x: quantitative('level_db', 'SINR or SIR (dB)'),
        y: quantitative('percent', 'Users at or below (%)', { domain: [0, 100] }),
        order: { field: 'percent' },
        strokeDash: { field: 'ratio', type: 'nominal', title: null, scale, legend },
      },
    },
  };
};

/** Plots a figure by cell. `estimateOver` gets one cell's record, and its run, for each stored replication. */
function byCell(
  { point, style }: Subject,
  figure: Pick<Figure, 'name' | 'title' | 'caption'>,
  axis: (rows: Figure['rows']) => Spec,
  estimateOver: (records: [CellRecord, RunResult][], strategy: StrategyResults) => Figure['rows'][number],
): Figure | undefined {
  const cells = point.network ? (point.network.aimed_cells ?? point.network.sites * point.network.sectors) : 0;
  const rows = point.strategies
    .flatMap((strategy) =>
      Array.from({ length: cells }, (_, cell): Figure['rows'][number] => ({
        strategy: strategy.label,
        cell,
        ...estimateOver(
          strategy.runs.flatMap((run): [CellRecord, RunResult][] => (run?.cells ? [[run.cells[cell], run]] : [])),
          strategy,
        ),
      })),
    )
    .filter(({ n }) => n);
  if (cells < 2 || rows.length === 0) return undefined;
  const { color, shape } = style.encodings(rows);
  const labels = point.strategies.map(({ label }) => label);
  const hasBars = rows.length <= MOST_CELLS;
  const x = {
    ...quantitative('at', 'Cell', { domain: [-0.6, cells - 0.4], nice: false }),
    axis: { tickCount: Math.min(cells, 10), tickMinStep: 1, format: 'd', grid: false },
  };
  const y = axis(rows);
  const spread = rows.map((row) => ({
    ...row,
    at: Number(row.cell) + (0.6 * (labels.indexOf(String(row.strategy)) + 0.5)) / labels.length - 0.3,
  }));
  return {
    ...figure,
    caption: `${figure.caption} ${hasBars ? intervalNote([point]) : 'The intervals are in the CSV file.'}`,
    rows,
    spec: {
      data: { values: spread },
      width: WIDTH,
      height: HEIGHT,
      layer: [
        ...(hasBars ? [intervalLayer('y', y, { x, color })] : []),
        ...markerLayers(rows, { mark: { ...MARKER, size: hasBars ? 35 : 16 }, encoding: { x, y, color, shape } }),
      ],
    },
  };
}

export const powerByCell: FigureMaker = (subject) =>
  byCell(
    subject,
    {
      name: 'power-by-cell',
      title: 'Mean power by cell',
      caption: 'A cell that never sends is left out.',
    },
    (rows) => quantitative('mean', 'Mean power (dBm)', { zero: false, padding: 8, ...powerScale(rows) }),
    (records, strategy) =>
      estimateColumns(
        partialPower(
          strategy,
          records.map(([{ energy }, run]) => energy / run.recorded_s),
        ),
      ),
  );

export const outageByCell: FigureMaker = (subject) =>
  hasOutage(subject.point)
    ? byCell(
        subject,
        {
          name: 'outage-by-cell',
          title: 'Outage by cell',
          caption: 'A user counts in the cell that serves it at the time. A cell with no outage has no bar.',
        },
        () => quantitative('mean', heading(OUTAGE), { zero: true }),
        (records, strategy) => {
          // A run does not record how many users a cell had, so there is no bound to give for an outage of 0.
          const shares = partialShare(
            strategy,
            records.map(([{ outages, counted }]) => ({ value: sharesOf(outages, counted).total, trials: 1 })),
          );
          return estimateColumns(shares.mean === 0 ? { ...shares, low: null, high: null } : shares, 100);
        },
      )
    : undefined;
