// The `network` of a scenario, and the cells that it gives. A cell is one sector of a site.
import { z } from 'zod';
import { under } from '../common/errors.js';
import { orPlugin } from '../plugins/models.js';
import type { CellSettings } from './cell.js';
import { handoverModels } from './handover/models.js';
import { antennaModels } from './radio/antenna.js';
import { layoutModels } from './region/layouts.js';
import { discOf, type Region } from './region/region.js';

export const networkSchema = z.strictObject({
  layout: layoutModels.schema.prefault({ model: 'hexagonal' }).describe('Where the sites are.'),
  sectors: z
    .int()
    .min(1)
    .max(6)
    .default(1)
    .describe(
      'Cells at each site, evenly turned from 30 degrees anticlockwise from east. Cell = site x sectors + sector.',
    ),
  antenna: antennaModels.schema.optional().describe("Each cell's. Default: `parabolic` with sectors, and else `omni`."),
  faded_interferers: z
    .union([z.int().min(0), z.literal('all')])
    .default(6)
    .describe("So many of a user's strongest interferers fade. The rest count at their mean gain."),
  handover: orPlugin(handoverModels.schema, 'handover rule')
    .prefault({ model: 'a3' })
    .describe('When a user changes cell. It may be the file of a plug-in.'),
});

export type NetworkSettings = z.output<typeof networkSchema>;

/** One cell, or a network of such cells. */
export interface Deployment {
  cell: CellSettings;
  network?: NetworkSettings;
}

/** A long list of sites takes a while to measure, and each population and check asks again. */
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

export function cellCount(deployment: Deployment): number {
  return deployment.network ? regionOf(deployment).sites.length * deployment.network.sectors : 1;
}

/** How many interferers fade for each user, if gains fade at all. */
export function fadedCount(deployment: Deployment): number {
  const wanted = deployment.network?.faded_interferers ?? 0;
  return Math.min(wanted === 'all' ? Infinity : wanted, cellCount(deployment) - 1);
}

export function antennaOf(network: NetworkSettings | undefined): NonNullable<NetworkSettings['antenna']> {
  return (
    network?.antenna ?? antennaModels.schema.parse({ model: network && network.sectors > 1 ? 'parabolic' : 'omni' })
  );
}
