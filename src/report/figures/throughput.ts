import { NO_USERS, notesOn, withNotes } from '../coverage.js';
import { lineChart } from './charts.js';
import { pooledQuantiles, quantitative, type FigureMaker } from './figure.js';
import { linearAxis } from './value-axis.js';

export const throughputDistribution: FigureMaker = ({ point, style }) => {
  const rows = point.strategies.flatMap(({ label, runs }) =>
    pooledQuantiles(runs.flatMap((run) => run?.throughput_percentiles_bps ?? [])).map(({ value, percent }) => ({
      strategy: label,
      throughput_kbps: value / 1e3,
      share_percent: percent,
    })),
  );
  if (new Set(rows.map(({ throughput_kbps }) => throughput_kbps)).size < 2) return undefined;
  const x = linearAxis('throughput_kbps', rows, { title: 'Throughput of a user', unit: 'kbit/s' }, { zero: true });
  const y = quantitative('share_percent', 'Share of users at or below (%)', { domain: [0, 100] });
  return {
    name: 'throughput-distribution',
    title: "Distribution of users' throughput",
    caption: withNotes(
      `Each user's ${point.timed ? 'mean over its stay' : 'throughput in each drop'}; every replication weighs the same. Further right is better.`,
      notesOn(point.strategies, (run) => (run.throughput_percentiles_bps?.length ? undefined : NO_USERS)),
    ),
    rows,
    spec: lineChart(rows, style, x, { encoding: y }, { sparse: true }),
  };
};
