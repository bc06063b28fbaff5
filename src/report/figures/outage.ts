import { estimateOf, partialShare } from '../../campaign/estimates.js';
import type { PointResults } from '../../campaign/results.js';
import type { CsvRow } from '../../campaign/store/csv.js';
import { ratio } from '../../metrics/operators.js';
import { missingReasonFor, NO_USERS, notesOn, withNotes } from '../coverage.js';
import { causesIn, heading, OUTAGE, SWITCHING_CAUSE } from '../wording.js';
import { DODGED, dodged, isCrowded, lineChart } from './charts.js';
import { estimateColumns, intervalNote, quantitative, widthBeside, type FigureMaker } from './figure.js';

export function hasOutage({ strategies }: PointResults): boolean {
  return strategies.some((strategy) => (estimateOf(strategy, 'outage').mean ?? 0) > 0);
}

export const outageByCause: FigureMaker = ({ point, style }) => {
  if (!hasOutage(point)) return undefined;
  const causes = causesIn([point]);
  const rows = point.strategies.flatMap((strategy) =>
    causes.map(({ metric, title, scale }) => ({
      strategy: strategy.label,
      cause: title,
      ...estimateColumns(estimateOf(strategy, metric), scale),
    })),
  );
  // The causes are drawn in greys, since colours stand for strategies.
  const scale = { domain: causes.map(({ title }) => title), range: ['#e0e0e0', '#222222', '#8c8c8c', '#ffffff'] };
  return {
    name: 'outage-by-cause',
    title: 'Outage by cause',
    caption: withNotes(
      'Unassigned: without a channel. Budget: dropped to keep within a limit on power, or sent too little. Channel: sent, but not decoded.' +
        (causes.includes(SWITCHING_CAUSE) ? ' Switching: paused by a change of channel or of cell.' : ''),
      notesOn(point.strategies, missingReasonFor('outage')),
    ),
    rows,
    spec: {
      width: widthBeside(rows.map(({ strategy }) => strategy)),
      height: { step: 22 },
      mark: { type: 'bar', stroke: '#222', strokeWidth: 0.5 },
      encoding: {
        x: quantitative('mean', heading(OUTAGE), { zero: true }),
        y: style.axis,
        fill: { field: 'cause', title: null, scale },
      },
    },
  };
};

/** The top of a ring's bar. A ring with no outage has none, since its bound counts only one user a run. */
function topOf({ mean, ci_high }: CsvRow): number {
  return mean === 0 ? 0 : Number(ci_high);
}

/** Whether some strategy has two rings whose intervals do not overlap. Otherwise the plot would show only noise. */
function dependsOnDistance(rows: CsvRow[]): boolean {
  const known = rows.filter(({ ci_low }) => ci_low !== null);
  return known.some((one) =>
    known.some((other) => one.strategy === other.strategy && Number(one.ci_low) > topOf(other)),
  );
}

export const outageByDistance: FigureMaker = ({ point, style }) => {
  const rows = point.strategies.flatMap((strategy) =>
    (strategy.runs.find((run) => run?.rings.slots.length)?.rings.slots ?? []).flatMap((_, ring, { length: rings }) => {
      // A run does not record how many users were in a ring, only that at least one was.
      const shares = partialShare(
        strategy,
        strategy.runs.map((run) => ({
          value: run && ratio(run.rings.missed[ring] ?? 0, run.rings.slots[ring] ?? 0),
          trials: 1,
        })),
      );
      return shares.n > 0
        ? [
            {
              strategy: strategy.label,
              distance_m: ((ring + 0.5) * point.radius_m) / rings,
              ...estimateColumns(shares, 100),
            },
          ]
        : [];
    }),
  );
  if (!dependsOnDistance(rows)) return undefined;
  const slots = point.strategies.flatMap(({ runs }) => runs).find((run) => run?.rings.slots.length)?.rings.slots ?? [];
  const notes = slots.flatMap((_, ring) =>
    notesOn(
      point.strategies.filter(({ runs }) => runs.some((run) => run?.rings.slots[ring])),
      (run) => (run.rings.slots[ring] > 0 ? undefined : NO_USERS),
      `ring ${ring + 1}`,
    ),
  );
  const x = quantitative('distance_m', `Distance from the ${point.network ? 'serving site' : 'base station'} (m)`, {
    domain: [0, point.radius_m],
  });
  const y = {
    encoding: quantitative('ring_mean', heading(OUTAGE), { zero: true }),
    transform: [
      { as: 'ring_mean', calculate: 'datum.mean' },
      { as: 'ring_ci_low', calculate: 'datum.mean > 0 ? datum.ci_low : null' },
      { as: 'ring_ci_high', calculate: 'datum.ci_high' },
    ],
  };
  return {
    name: 'outage-by-distance',
    title: 'Outage against distance',
    caption: withNotes(
      `In ten equally wide rings. ${intervalNote([point])} A ring with no outage has no bar.${isCrowded(rows, 'distance_m') ? ` ${DODGED}` : ''}`,
      notes,
    ),
    rows,
    spec: {
      ...lineChart(rows, style, { encoding: x }, y, { intervals: true }),
      data: { values: dodged(rows, 'distance_m') },
    },
  };
};
