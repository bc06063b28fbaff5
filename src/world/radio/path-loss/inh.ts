import { z } from 'zod';
import { defineModel } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { outOfRange, type PathLoss } from './path-loss.js';
import { directDistance, heightOptions, lg, losOption, shadowingRule, sightOf } from './tr38901.js';

const SIGHT = {
  mixed: (d: number): number =>
    d < 6.5 ? Math.min(1, Math.exp(-(d - 1.2) / 4.7)) : 0.32 * Math.exp(-(d - 6.5) / 32.6),
  open: (d: number): number => (d <= 49 ? Math.min(1, Math.exp(-(d - 5) / 70.8)) : 0.54 * Math.exp(-(d - 49) / 211.7)),
};

/** TR 38.901 indoor office, in dB. Valid for D of 1 to 150 m and 0.5 to 100 GHz; its line of sight assumes a station at 3 m. */
export const inh = defineModel(
  z
    .strictObject({
      model: z.literal('inh'),
      los: losOption,
      ...heightOptions('3 m', 0),
      office: z.enum(['mixed', 'open']).default('mixed').describe('Sets the probability of line of sight.'),
    })
    .describe('TR 38.901 indoor office.'),
  (options, cell: CellSettings): PathLoss => {
    const frequency = lg(cell.carrier / 1e9);
    return {
      forUser: () => (d, clear) => {
        const direct = lg(directDistance(d, options));
        return Math.max(
          32.4 + 17.3 * direct + 20 * frequency,
          clear ? -Infinity : 17.3 + 38.3 * direct + 24.9 * frequency,
        );
      },
      sight: sightOf(options.los, 10, SIGHT[options.office]),
      shadowing: { clear: shadowingRule(3, 10), blocked: shadowingRule(8.03, 6) },
      rangeWarnings: [
        ...outOfRange(
          'direct distances',
          [cell.min_distance, cell.radius].map((d) => directDistance(d, options)),
          [1, 150],
          'm',
        ),
        ...outOfRange('a carrier', [cell.carrier / 1e9], [0.5, 100], 'GHz'),
        ...(options.los === 'random' ? outOfRange('a station height', [options.station_height], [3, 3], 'm') : []),
      ],
    };
  },
);
