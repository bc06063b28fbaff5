// Outdoor-to-indoor (O2I) penetration loss in the urban models of 3GPP TR 38.901 (7.4.3; calibration in 7.8.1).
import { fromDb, toDb } from '../../../common/decibels.js';
import { normal, type Random } from '../../../engine/random.js';
import { share } from '../../../input/fields.js';
import type { CellSettings } from '../../cell.js';
import type { PathLoss, ShadowingRule } from './path-loss.js';

/** The height of a storey, and the greatest depth of a user inside a building, in m. */
const STOREY = 3;
const DEEPEST = 25;
/** The loss inside a building, in dB per metre. */
const INSIDE = 0.5;
/** The wall loss of table 7.4.3-3, in dB. */
const PLAIN_WALL = 20;

/** Low- and high-loss buildings (table 7.4.3-2): the share of glass, its loss in dB at f GHz, and sigma in dB. */
const BUILDINGS = [
  { share: 0.3, glass: (f: number): number => 2 + 0.2 * f, sigma: 4.4 },
  { share: 0.7, glass: (f: number): number => 23 + 0.3 * f, sigma: 6.5 },
];

const SHADOWING: ShadowingRule = { sigma: () => 7, distance: 7 };

export const highLossOption = share()
  .optional()
  .describe(
    'The share of buildings of high loss, in the mixed model of table 7.4.3-2. Default: 50% from 6 GHz on, and below that the one wall of table 7.4.3-3.',
  );

/** The share of high-loss buildings; undefined where all have the single wall loss of table 7.4.3-3. */
export function highLossShare(written: number | undefined, carrier: number): number | undefined {
  return written ?? (carrier < 6e9 ? undefined : 0.5);
}

/** Adds the loss of a `wall`, in dB, and of `depth` m indoors to an outdoor model. Line of sight is to the wall. */
function behindWall(outdoors: PathLoss, wall: number, depth: number): PathLoss {
  const { sight } = outdoors;
  const entry = wall + INSIDE * depth;
  return {
    ...outdoors,
    forUser(random) {
      const loss = outdoors.forUser(random);
      return (distance, clear, x, y) => loss(distance, clear, x, y) + entry;
    },
    sight:
      typeof sight === 'boolean' ? sight : { ...sight, probability: (distance) => sight.probability(distance - depth) },
  };
}

/** The O2I model of table 7.4.3-2. A user has one depth and one wall loss towards all sites. */
function inMixedBuilding(outdoors: PathLoss, highLoss: number, gigahertz: number, random: Random): PathLoss {
  const depth = DEEPEST * Math.min(random(), random());
  const { share, glass, sigma } = BUILDINGS[+(random() >= 1 - highLoss)];
  const wall = 5 - toDb(share * fromDb(-glass(gigahertz)) + (1 - share) * fromDb(-5 - 4 * gigahertz));
  return behindWall(outdoors, wall + sigma * normal(random), depth);
}

/** Adds `indoors` to an outdoor model. A user keeps its floor, its depths and its wall wherever it goes. */
export function withIndoors<Options extends { user_height: number; high_loss?: number }>(
  outdoors: (options: Options, cell: CellSettings) => PathLoss,
): (options: Options, cell: CellSettings) => PathLoss {
  return (options, cell) => ({
    ...outdoors(options, cell),
    indoors(random) {
      const floors = 4 + Math.floor(5 * random());
      const user_height = options.user_height + STOREY * Math.floor(floors * random());
      const model = {
        ...outdoors({ ...options, user_height }, cell),
        shadowing: { clear: SHADOWING, blocked: SHADOWING },
      };
      const highLoss = highLossShare(options.high_loss, cell.carrier);
      if (highLoss !== undefined) return inMixedBuilding(model, highLoss, cell.carrier / 1e9, random);
      return { ...model, forLink: (own) => behindWall(model, PLAIN_WALL, DEEPEST * own()) };
    },
  });
}
