import { readReplay } from '../../campaign/store/runs.js';
import { wattsToDbm } from '../../common/decibels.js';
import { samplingOf } from '../wording.js';
import { quantitative, type FigureMaker } from './figure.js';
import { MARKER, WIDTH, type Spec } from './style.js';

/** A panel for each strategy, since their ranges would hide each other, and one for the users. */
export const powerOverTime: FigureMaker = ({ results, point, style }) => {
  const rows = point.strategies.flatMap(({ label, runs: [first] }) =>
    (first && samplingOf(point).isSeries ? readReplay(results.folder, first.name).stretches : []).map(
      ({ time, least, typical, most, users, budget }) => ({
        strategy: label,
        time_s: time,
        least_dbm: wattsToDbm(least || typical),
        typical_dbm: wattsToDbm(typical),
        most_dbm: wattsToDbm(most),
        budget_dbm: wattsToDbm(budget ?? 0),
        users,
      }),
    ),
  );
  const levels = rows.flatMap((row) => [row.least_dbm, row.most_dbm, row.budget_dbm]).filter((level) => level !== null);
  const labels = [...new Set(rows.map(({ strategy }) => strategy))];
  if (rows.length <= labels.length || rows.every(({ most_dbm }) => most_dbm === null)) return undefined;
  const { color, shape } = style.encodings(rows);
  const domain = [Math.min(...levels) - 1, Math.max(...levels) + 1];
  const x = (last: boolean): Spec => ({
    ...quantitative('time_s', last ? 'Time (s)' : null, { domain: [0, point.duration_s], nice: false }),
    axis: { labels: last, tickCount: 6 },
  });
  const y = (field: string): Spec => ({
    ...quantitative(field, ['Power', '(dBm)'] as never, { domain, nice: false }),
    axis: { tickCount: 3 },
  });
  const panel = (label: string, last: boolean, layers: Spec[]): Spec => ({
    width: WIDTH,
    height: last ? 50 : labels.length > 2 ? 62 : 130,
    data: { values: rows.filter(({ strategy }) => strategy === label) },
    layer: [
      {
        data: { values: [{ time_s: 0, end: point.warmup_s }] },
        mark: { type: 'rect', color: '#888', opacity: 0.2 },
        encoding: { x: x(last), x2: { field: 'end' } },
      },
      ...layers.map((layer) => ({ ...layer, encoding: { x: x(last), ...(layer.encoding as Spec) } })),
    ],
  });
  const powerPanels = labels.map((label) => ({
    title: label,
    ...panel(label, false, [
      { mark: { type: 'area', opacity: 0.25 }, encoding: { y: y('least_dbm'), y2: { field: 'most_dbm' }, color } },
      { mark: { type: 'line', strokeWidth: 1 }, encoding: { y: y('typical_dbm'), color } },
      {
        mark: { type: 'line', interpolate: 'step-after', color: '#444', strokeWidth: 1, strokeDash: [4, 3] },
        encoding: { y: y('budget_dbm') },
      },
      {
        transform: [{ window: [{ op: 'row_number', as: 'row' }] }, { filter: 'datum.row % 60 == 30' }],
        mark: { ...MARKER, size: 40 },
        encoding: { y: y('typical_dbm'), color, shape },
      },
    ]),
  }));
  const usersAxis = { ...quantitative('users', 'Users', { zero: true }), axis: { tickCount: 2, tickMinStep: 1 } };
  const usersPanel = panel(labels[0], true, [
    { mark: { type: 'line', color: '#444', strokeWidth: 1 }, encoding: { y: usersAxis } },
  ]);
  const key = [
    'Band: least to most',
    ...(rows.some((row) => row.budget_dbm !== null) ? ['dashed: budget'] : []),
    ...(point.warmup_s > 0 ? ['grey: warm-up'] : []),
  ];
  return {
    name: 'power-over-time',
    title: 'Power over time',
    caption:
      'The first replication. Each step covers many slots: the line is their mean in dB, and the band keeps their peaks.',
    rows,
    spec: {
      title: { text: key.join('; '), anchor: 'end', color: '#555', limit: 0, fontSize: 11 },
      spacing: 6,
      vconcat: [...powerPanels, usersPanel],
    },
  };
};
