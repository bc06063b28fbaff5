import { readReplay } from '../../campaign/store/runs.js';
import { samplingOf } from '../wording.js';
import { quantitative, type FigureMaker } from './figure.js';

/** With more users than this, the numbers on the dots would cover each other. */
const MOST_USERS = 60;

/** The paper's map of the groups, for a single instant. */
export const groupMap: FigureMaker = ({ results, point }) => {
  const rows = point.strategies.flatMap(({ label, runs: [first] }) => {
    if (!first || samplingOf(point).isSeries || point.network) return [];
    const { ids, frames } = readReplay(results.folder, first.name);
    const users = frames[0].users.length > MOST_USERS ? [] : frames[0].users;
    return users.map(([id, x_m, y_m, rate, lowest, , , , , several]) => ({
      strategy: label,
      id: ids[id],
      x_m,
      y_m,
      rate,
      channel: several?.join('+') ?? lowest,
    }));
  });
  if (rows.length === 0) return undefined;
  const reach = { domain: [-1.1 * point.radius_m, 1.1 * point.radius_m], nice: false };
  const place = { x: quantitative('x_m', 'East (m)', reach), y: quantitative('y_m', 'North (m)', reach) };
  const side = 240;
  const centre = { x: { value: side / 2 }, y: { value: side / 2 } };
  const once = [{ aggregate: [{ op: 'count', as: 'users' }] }];
  const groups = new Set(rows.map(({ channel }) => channel)).size;
  const color = {
    field: 'channel',
    type: 'nominal',
    title: 'Group',
    scale: { scheme: groups > 8 ? 'tableau20' : 'set2' },
    legend: groups > 10 ? null : {},
  };
  const size = {
    field: 'rate',
    type: 'quantitative',
    title: 'Rate (bit/s/Hz)',
    scale: { range: [110, 480], zero: true },
    legend: { tickCount: 3 },
  };
  return {
    name: 'groups',
    title: 'The groups',
    caption: `The first ${point.drops ? 'drop' : 'replication'}. Users with the same colour and number share a channel, and size shows the rate.`,
    rows,
    spec: {
      columns: 2,
      facet: { field: 'strategy', title: null, sort: [...new Set(rows.map(({ strategy }) => strategy))] },
      spec: {
        width: side,
        height: side,
        layer: [
          {
            transform: once,
            mark: { type: 'point', size: (side / 1.1) ** 2, color: '#888', strokeWidth: 1 },
            encoding: centre,
          },
          {
            transform: once,
            mark: { type: 'point', shape: 'triangle-up', filled: true, size: 70, color: '#000', opacity: 1 },
            encoding: centre,
          },
          {
            mark: { type: 'circle', opacity: 0.9, stroke: '#333', strokeWidth: 0.5 },
            encoding: { ...place, color, size },
          },
          { mark: { type: 'text', fontSize: 10 }, encoding: { ...place, text: { field: 'channel' } } },
        ],
      },
    },
  };
};
