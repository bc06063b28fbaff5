import { estimateOf, type PointResults } from '../../campaign/results.js';
import { shareEstimate } from '../../metrics/interval.js';
import { ratio } from '../../metrics/operators.js';
import { lackOf, NO_USERS, notesOn, withNotes } from '../coverage.js';
import { CAUSES, heading, OUTAGE } from '../wording.js';
import { lineChart } from './charts.js';
import { estimateColumns, quantitative, WIDTH, type FigureMaker } from './figure.js';

export function hasOutage({ strategies }: PointResults): boolean {
  return strategies.some((strategy) => (estimateOf(strategy, 'outage').mean ?? 0) > 0);
}

export const outageByCause: FigureMaker = ({ point, style }) => {
  if (!hasOutage(point)) return undefined;
  const rows = point.strategies.flatMap((strategy) =>
    CAUSES.map(({ metric, title, scale }) => ({
      strategy: strategy.label,
      cause: title,
      ...estimateColumns(estimateOf(strategy, metric), scale),
    })),
  );
  // Greys, since colours stand for strategies.
  const scale = { domain: CAUSES.map(({ title }) => title), range: ['#e0e0e0', '#222222', '#8c8c8c'] };
  return {
    name: 'outage-by-cause',
    title: 'Outage by cause',
    caption: withNotes(
      'Unassigned: without a channel. Budget: dropped to keep within the power budget. Channel: sent to, but not decoded.',
      notesOn(point.strategies, lackOf('outage')),
    ),
    rows,
    spec: {
      width: WIDTH - 70,
      height: { step: 26 },
      mark: { type: 'bar', stroke: '#222', strokeWidth: 0.5 },
      encoding: {
        x: quantitative('mean', heading(OUTAGE), { zero: true }),
        y: style.axis,
        fill: { field: 'cause', title: null, scale },
      },
    },
  };
};

export const outageByDistance: FigureMaker = ({ point, style }) => {
  const rows = point.strategies.flatMap(({ label, runs }) =>
    (runs.find((run) => run?.rings.slots.length)?.rings.slots ?? []).flatMap((_, ring, { length: rings }) => {
      // A run does not record how many users were in a ring, only that at least one was.
      const shares = shareEstimate(
        runs.map((run) => ({
          value: run && ratio(run.rings.missed[ring] ?? 0, run.rings.slots[ring] ?? 0),
          trials: 1,
        })),
      );
      return shares.n > 0
        ? [{ strategy: label, distance_m: ((ring + 0.5) * point.radius_m) / rings, ...estimateColumns(shares, 100) }]
        : [];
    }),
  );
  if (!hasOutage(point) || rows.length <= point.strategies.length) return undefined;
  const slots = point.strategies.flatMap(({ runs }) => runs).find((run) => run?.rings.slots.length)?.rings.slots ?? [];
  const notes = slots.flatMap((_, ring) =>
    notesOn(
      point.strategies.filter(({ runs }) => runs.some((run) => run?.rings.slots[ring])),
      (run) => (run.rings.slots[ring] > 0 ? undefined : NO_USERS),
      `ring ${ring + 1}`,
    ),
  );
  const x = quantitative('distance_m', 'Distance from the base station (m)', { domain: [0, point.radius_m] });
  return {
    name: 'outage-by-distance',
    title: 'Outage against distance',
    caption: withNotes("In ten equally wide rings. The figure's CSV has the intervals.", notes),
    rows,
    spec: lineChart(rows, style, x, quantitative('mean', heading(OUTAGE), { zero: true })),
  };
};
