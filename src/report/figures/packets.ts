// The figures of packet traffic: perceived throughput, delay and loss.
import { extent } from 'simple-statistics';
import { isBefore04 } from '../../campaign/store/manifest.js';
import { missingReasonFor, notesOn, withNotes } from '../coverage.js';
import { DELAY, LOSS, PERCEIVED, UTILISATION, type Measure } from '../wording.js';
import { lineChart } from './charts.js';
import { byStrategy, figureByPopulation, POPULATION_THROUGHPUT } from './comparisons.js';
import { pooledQuantiles, quantitative, type FigureMaker } from './figure.js';
import { linearAxis } from './value-axis.js';

/** A distribution that spans more than this factor gets a log axis, or its low end would vanish into the axis. */
const LINEAR_UP_TO = 50;

function distribution(
  name: string,
  stored: 'delay_percentiles_s' | 'perceived_percentiles_bps',
  { metric, scale, unit }: Measure,
  [field, title]: [string, string],
  caption: string,
): FigureMaker {
  return ({ results, point, style }) => {
    const rows = point.strategies.flatMap(({ label, runs }) =>
      pooledQuantiles(runs.flatMap((run) => run?.[stored] ?? [])).map(({ value, percent }) => ({
        strategy: label,
        [field]: value * scale,
        share_percent: percent,
      })),
    );
    const values = rows.map((row) => Number(row[field]));
    if (new Set(values).size < 2) return undefined;
    const [least, most] = extent(values);
    const x =
      least > 0 && most > LINEAR_UP_TO * least
        ? { ...quantitative(field, `${title} (${unit})`, { type: 'log' }), axis: { tickCount: 4, format: '~g' } }
        : linearAxis(field, rows, { title, unit }, { zero: true });
    const counted = metric === PERCEIVED.metric && !isBefore04(results.manifest) ? 'users' : 'packets';
    const y = quantitative('share_percent', `Share of ${counted} at or below (%)`, { domain: [0, 100] });
    return {
      name,
      title: `Distribution of ${title.toLowerCase()}`,
      caption: withNotes(
        `${caption} Every replication weighs the same.`,
        notesOn(point.strategies, missingReasonFor(metric)),
      ),
      rows,
      spec: lineChart(rows, style, { encoding: x }, { encoding: y }, { sparse: true }),
    };
  };
}

export const PACKET_FIGURES: FigureMaker[] = [
  byStrategy('perceived-throughput', PERCEIVED, "Packets' sizes over their delays, averaged as the methods say."),
  distribution(
    'perceived-throughput-distribution',
    'perceived_percentiles_bps',
    PERCEIVED,
    ['perceived_mbps', 'Perceived throughput'],
    'A lost packet counts as 0, and an unfinished one with its bits so far. Further right is better.',
  ),
  byStrategy('delay', DELAY, 'Of the delivered packets, so read it with the loss.'),
  distribution(
    'delay-distribution',
    'delay_percentiles_s',
    DELAY,
    ['delay_ms', 'Delay'],
    'Of the delivered packets. Further left is better.',
  ),
  byStrategy('packet-loss', LOSS, 'Past their deadline, left behind by their user, or beyond a full queue.'),
  byStrategy('utilisation', UTILISATION, 'The share of channel-slots with a signal.'),
  figureByPopulation('perceived-throughput-by-population', PERCEIVED, "Of each population's packets."),
  figureByPopulation('delay-by-population', DELAY, "Of each population's delivered packets."),
  figureByPopulation('packet-loss-by-population', LOSS, "Of each population's packets."),
  figureByPopulation('throughput-by-population', POPULATION_THROUGHPUT, "All that each population's users decoded."),
];
