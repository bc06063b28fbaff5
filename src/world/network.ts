// The `network` of a scenario, and the cells that it gives. A cell is one sector of a site.
import { z } from 'zod';
import { under } from '../common/errors.js';
import { orPlugin } from '../plugins/models.js';
import type { CellSettings } from './cell.js';
import { handoverModels } from './handover/models.js';
import { antennaModels } from './radio/antenna.js';
import { layoutModels } from './region/layouts.js';
import type { MapOrigin } from './region/places.js';
import { discOf, type Region } from './region/region.js';

export const networkSchema = z.strictObject({
  layout: layoutModels.schema.prefault({ model: 'hexagonal' }).describe('Where the sites are.'),
  sectors: z
    .int()
    .min(1)
    .max(6)
    .optional()
    .describe(
      'Cells at each site, evenly turned from 30 degrees anticlockwise from east. Cell = site x sectors + sector. Default: 1, or as the azimuths in a file of sites have it.',
    ),
  antenna: antennaModels.schema
    .optional()
    .describe("Each cell's. Default: `parabolic` with sectors or azimuths, and else `omni`."),
  faded_interferers: z
    .union([z.int().min(0), z.literal('all')])
    .default(6)
    .describe("So many of a user's strongest interferers fade. The rest count at their mean gain."),
  handover: orPlugin(handoverModels.schema, 'handover rule')
    .prefault({ model: 'a3' })
    .describe('When a user changes cell. It may be the file of a plug-in.'),
});

export interface Sector {
  readonly site: number;
  /** The sector's number at its site. */
  readonly sector: number;
  /** In degrees anticlockwise from east. */
  readonly boresight: number;
}

export type NetworkSettings = z.output<typeof networkSchema> & {
  /** The site and boresight of each cell, where a file of sites gives azimuths. */
  aimed?: readonly Sector[];
};

/** One cell, or a network of such cells. */
export interface Deployment {
  cell: CellSettings;
  network?: NetworkSettings;
}

/** Caches each network's region: a long list of sites is slow to measure, and every population and check asks. */
const regions = new WeakMap<NetworkSettings, Region>();

export function regionOf({ cell, network }: Deployment): Region {
  if (!network) return discOf(cell);
  if (!regions.has(network))
    regions.set(
      network,
      under(['network', 'layout'], () => layoutModels.build(network.layout, cell)),
    );
  return regions.get(network)!;
}

/** The place in the sites' own coordinates that has become [0, 0], if they were moved or projected. */
export function originOf(network: NetworkSettings | undefined): MapOrigin | undefined {
  return network && 'origin' in network.layout ? network.layout.origin : undefined;
}

/** The sector of each cell, in the cells' order. On a hexagonal layout, each of three sectors points at a site. */
export function sectorsOf(deployment: Deployment): readonly Sector[] {
  const { aimed, sectors = 1 } = deployment.network ?? {};
  const around = (site: number): Sector[] =>
    Array.from({ length: sectors }, (_, sector) => ({ site, sector, boresight: 30 + (360 * sector) / sectors }));
  return aimed ?? regionOf(deployment).sites.flatMap((_, site) => around(site));
}

export function cellCount(deployment: Deployment): number {
  if (!deployment.network) return 1;
  const { aimed, sectors = 1 } = deployment.network;
  return aimed?.length ?? regionOf(deployment).sites.length * sectors;
}

/** How many interferers fade for each user, if gains fade at all. */
export function fadedCount(deployment: Deployment): number {
  const wanted = deployment.network?.faded_interferers ?? 0;
  return Math.min(wanted === 'all' ? Infinity : wanted, cellCount(deployment) - 1);
}

export function antennaOf(network: NetworkSettings | undefined): NonNullable<NetworkSettings['antenna']> {
  const { antenna, aimed, sectors = 1 } = network ?? {};
  return antenna ?? antennaModels.schema.parse({ model: aimed || sectors > 1 ? 'parabolic' : 'omni' });
}
