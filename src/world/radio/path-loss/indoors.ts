// Users inside buildings, as 3GPP TR 38.901 has them for its urban models (section 7.4.3, and the calibration of 7.8.1).
import { fromDb, toDb } from '../../../common/decibels.js';
import { normal } from '../../../engine/random.js';
import type { CellSettings } from '../../cell.js';
import type { PathLoss, ShadowingRule } from './path-loss.js';

/** In m. */
const STOREY = 3;
const DEEPEST = 25;

/** Half of the buildings are of each kind: the share of glass in the wall, its loss at f GHz, and the spread, in dB. */
const BUILDINGS = [
  { share: 0.3, glass: (f: number): number => 2 + 0.2 * f, sigma: 4.4 },
  { share: 0.7, glass: (f: number): number => 23 + 0.3 * f, sigma: 6.5 },
];

const SHADOWING: ShadowingRule = { sigma: () => 7, distance: 7 };

/** Adds `indoors` to an outdoor model. A user keeps its floor, its depth and its wall wherever it goes, and for all sites. */
export function withIndoors<Options extends { user_height: number }>(
  outdoors: (options: Options, cell: CellSettings) => PathLoss,
): (options: Options, cell: CellSettings) => PathLoss {
  return (options, cell) => ({
    ...outdoors(options, cell),
    indoors(random) {
      const floors = 4 + Math.floor(5 * random());
      const user_height = options.user_height + STOREY * Math.floor(floors * random());
      const depth = DEEPEST * Math.min(random(), random());
      const { share, glass, sigma } = BUILDINGS[Math.floor(2 * random())];
      const f = cell.carrier / 1e9;
      const wall = 5 - toDb(share * fromDb(-glass(f)) + (1 - share) * fromDb(-5 - 4 * f));
      const entry = wall + 0.5 * depth + sigma * normal(random);
      const model = outdoors({ ...options, user_height }, cell);
      const { sight } = model;
      return {
        ...model,
        forUser(own) {
          const loss = model.forUser(own);
          return (distance, clear, x, y) => loss(distance, clear, x, y) + entry;
        },
        // Line of sight is to the building's wall.
        sight:
          typeof sight === 'boolean'
            ? sight
            : { ...sight, probability: (distance) => sight.probability(distance - depth) },
        shadowing: { clear: SHADOWING, blocked: SHADOWING },
      };
    },
  });
}
