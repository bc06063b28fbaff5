import { z } from 'zod';
import { dbmToWatts } from '../common/decibels.js';
import { KeyError, under } from '../common/errors.js';
import { LIMITS, overLimit } from '../common/limits.js';
import { varyingDuration } from '../engine/distribution.js';
import type { StreamKey } from '../engine/random.js';
import { orInfinity, quantity, share } from '../input/fields.js';
import { isPluginModel, orPlugin } from '../plugins/models.js';
import { arrivalsSchema } from './arrivals.js';
import type { CellSettings } from './cell.js';
import type { Mobility, Route } from './mobility/mobility.js';
import { mobilityModels } from './mobility/models.js';
import { pluginMobility } from './mobility/plugin.js';
import { traceSchema } from './mobility/trace.js';
import { regionOf, type Deployment } from './network.js';
import { buildQos, qosSchema, type Qos } from './qos.js';
import { RoamingHandset } from './radio/neighbours.js';
import { SimulatedHandset, type Handset } from './radio/path.js';
import type { SimulatedUser } from './radio/propagation.js';
import type { Radio } from './radio/radio.js';
import { gainsSchema } from './radio/recorded.js';
import { placementSchema, placer } from './region/placement.js';
import { trafficModels, type Traffic } from './traffic.js';

export const populationSchema = z.strictObject({
  name: z.string().min(1).default('users').describe("Unique, and the start of its users' ids."),
  count: z
    .int()
    .min(0)
    .max(LIMITS.users, overLimit('users', 'users'))
    .optional()
    .describe('Users present at time 0. Default: 0, or the rows of `placement.file`.'),
  arrivals: arrivalsSchema.optional().describe('A Poisson rate, or steps of it. Default: none.'),
  session: varyingDuration.optional().describe('How long a user stays. Default: to the end.'),
  placement: placementSchema.optional().describe('Where a user starts. Default: `uniform`.'),
  mobility: orPlugin(mobilityModels.schema, 'mobility model')
    .optional()
    .describe('How a user moves. It may be the file of a plug-in. Default: `static`.'),
  trace: traceSchema
    .optional()
    .describe('Arrivals, motion and departures from a file, in place of the five keys above.'),
  gains: gainsSchema
    .optional()
    .describe('Users and their channels from a file, in place of the keys from `count` to `trace`.'),
  indoor: share()
    .optional()
    .describe('The share of users who are in a building, under `uma` or `umi` path loss. Default: 0.'),
  max_power: z
    .union([quantity('power', { above: 0 }), z.literal('none')])
    .optional()
    .describe('In the uplink: the most that a user sends in a slot, over all its channels. Default: 23 dBm.'),
  traffic: trafficModels.schema
    .optional()
    .describe(
      'What users have to receive, or in the uplink to send. Default: a user needs its QoS rate in every slot.',
    ),
  qos: qosSchema
    .prefault({})
    .describe('The rate that users need while they have data. With `traffic`, its default is 0.'),
  seed: z
    .int()
    .optional()
    .describe(
      'With it, arrivals, places, motion, rates and packets are the same in every replication and drop. Fading and shadowing still differ.',
    ),
  priority: z.number().default(0).describe('Higher is dropped later.'),
});

export type PopulationSettings = z.output<typeof populationSchema>;

/** The maximum power of a handset of 3GPP's power class 3, in W. */
export const USUAL_MAX_POWER: number = dbmToWatts(23);

/** A user's maximum transmit power, in W. It is Infinity in the downlink, where only the cell has a limit. */
export function maxPowerOf(
  { max_power = USUAL_MAX_POWER }: Partial<PopulationSettings>,
  { direction }: CellSettings,
): number {
  return direction === 'uplink' ? orInfinity(max_power) : Infinity;
}

/** A population's models, built for one cell or network. */
export interface Population extends Pick<Mobility, 'leaves' | 'topSpeed'> {
  settings: PopulationSettings;
  qos: Qos;
  /** Undefined for full-buffer users, who always have data. */
  traffic?: Traffic;
  /** Makes one user's route. `serial` counts the population's users from 0. */
  routeFor: (key: StreamKey, serial: number) => Route;
  still: boolean;
}

/** Builds a population's models. Throws where the settings contradict each other or the cell. */
export function buildPopulation(settings: PopulationSettings, deployment: Deployment): Population {
  const { cell } = deployment;
  const { mobility: motion = { model: 'static' }, placement = 'uniform', trace } = settings;
  const replaced = (['count', 'arrivals', 'session', 'placement', 'mobility'] as const).find(
    (key) => settings[key] !== undefined,
  );
  if (settings.gains && (replaced ?? trace ?? settings.indoor) !== undefined)
    throw new KeyError(
      [replaced ?? (trace ? 'trace' : 'indoor')],
      'cannot go with recorded gains, which give the users and their channels; remove it',
      true,
    );
  if (trace && replaced)
    throw new KeyError([replaced], 'cannot go with a trace, which decides who is where and when', true);
  const { still = false, placesItself } = mobilityModels.traitsOf(motion.model);
  if (placesItself && settings.placement)
    throw new KeyError(['placement'], `cannot go with ${motion.model}, which starts in its own steady state`, true);
  const region = regionOf(deployment);
  const mobility = under(['mobility'], () =>
    isPluginModel(motion) ? pluginMobility(motion, cell, region) : mobilityModels.build(motion, region),
  );
  const place = under(['placement'], () => placer(placement, region));
  return {
    settings,
    qos: under(['qos'], () => buildQos(settings.qos, cell.channel_bandwidth)),
    traffic: settings.traffic && trafficModels.build(settings.traffic),
    routeFor(key, serial) {
      const route: Route = () =>
        mobility.legs(key.child('mobility').open(), () => place(key.child('placement').open(), serial));
      return mobility.guard?.(route) ?? route;
    },
    still: !trace && still,
    leaves: mobility.leaves,
    topSpeed: mobility.topSpeed,
  };
}

/** Builds a user's handset. Its indoor state is drawn from `userKey`, as its place is, and not from the radio key. */
export function handsetOf(
  { still, settings: { indoor } }: Population,
  outdoors: Radio,
  userKey: StreamKey,
  { route, arrival, key }: Omit<SimulatedUser, 'still'>,
): Handset {
  const random = indoor ? userKey.child('indoor').open() : undefined;
  const radio = random && random() < indoor! ? outdoors.indoors!(random) : outdoors;
  const roams = radio.cells.length > 1;
  return new (roams ? RoamingHandset : SimulatedHandset)(radio, { route, still, arrival, key });
}
