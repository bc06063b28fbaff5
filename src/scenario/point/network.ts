// A scenario's network: its sites are read, and it is checked against the rest.
import { isDeepStrictEqual } from 'node:util';
import { KeyError, type KeyPath } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import type { Warning } from '../../common/warnings.js';
import { counted, listed } from '../../common/words.js';
import { childOf } from '../../input/shapes.js';
import type { RunSettings } from '../../simulation/settings.js';
import { stationSchema, type EntrySettings, type StationSettings } from '../../station/settings.js';
import type { Stages } from '../../station/stages.js';
import type { CellSettings } from '../../world/cell.js';
import { handoverRuleOf } from '../../world/handover/handovers.js';
import type { HandoverRule } from '../../world/handover/rule.js';
import {
  antennaOf,
  cellCount,
  networkSchema,
  regionOf,
  type Deployment,
  type NetworkSettings,
} from '../../world/network.js';
import { antennaModels } from '../../world/radio/antenna.js';
import { fadingModels } from '../../world/radio/fading/models.js';
import { blamingKey } from './plugins.js';
import type { Resources } from './resources.js';

/** Reads listed sites, or gives a hexagonal cell its radius. `given` is the tree before defaults, `written` after. */
export async function resolveNetwork(
  { cell, network }: { cell: CellSettings; network?: NetworkSettings | 'none' },
  given: unknown,
  written: unknown,
  resources: Resources,
): Promise<Deployment> {
  if (!network || network === 'none') return { cell };
  const { layout } = network;
  if ('distance' in layout) {
    if (childOf(childOf(given, 'cell'), 'radius') !== undefined)
      throw new KeyError(
        ['cell', 'radius'],
        `a hexagonal cell's size follows from the distance between sites; remove it, and write "network: { layout: { distance: ${Math.round(Math.sqrt(3) * cell.radius)} m } }"`,
        true,
      );
    delete (childOf(written, 'cell') as { radius?: unknown }).radius;
    return { network, cell: { ...cell, radius: regionOf({ cell, network }).radius } };
  }
  const at = ['network', 'layout'];
  return { cell, network: { ...network, ...(await blamingKey([...at, 'file'], () => resources.sites(layout), at)) } };
}

function checkSectors(network: NetworkSettings): void {
  const { aimed, sectors } = network;
  const { isOmni } = antennaModels.traitsOf(antennaOf(network).model);
  const unaimed = 'write "columns: { azimuth: none }" in the layout';
  if (aimed && isOmni)
    throw new KeyError(
      ['network', 'antenna'],
      `has no direction, but the sites have azimuths; remove it, or ${unaimed}`,
    );
  if (isOmni && (sectors ?? 1) > 1)
    throw new KeyError(
      ['network', 'antenna'],
      'has no direction, so all sectors of a site would cover the same ground; write "antenna: parabolic", or "sectors: 1"',
    );
  if (!aimed || sectors === undefined) return;
  const counts: number[] = [];
  for (const { site, sector } of aimed) counts[site] = sector + 1;
  const odd = counts.findIndex((count) => count !== sectors);
  if (odd >= 0)
    throw new KeyError(
      ['network', 'sectors'],
      `the azimuths give site ${odd} ${counted(counts[odd], 'sector')}; remove this key, or ${unaimed}`,
    );
}

export function checkNetwork(settings: RunSettings): void {
  const { network, cell, users } = settings;
  if (!network) return;
  const recorded = users.findIndex(({ gains }) => gains);
  if (recorded >= 0)
    throw new KeyError(
      ['users', recorded, 'gains'],
      'recorded gains hold one link for each user, and a network needs one to every cell; write "trace: { file: ... }" in their place, or remove "network"',
      true,
    );
  checkSectors(network);
  const cells = cellCount(settings);
  if (cells > LIMITS.cells)
    throw new KeyError(['network', 'sectors'], `gives ${cells} cells, ${overLimit('cells', 'cells')}`);
  if (cells * cell.channels > LIMITS.cellChannels)
    throw new KeyError(
      ['cell', 'channels'],
      `in ${cells} cells they are ${overLimit('cellChannels', 'channels in a network')}`,
    );
}

/** Throws a KeyError where an entry's settings do not suit the network. `pathOf` locates a key of its `station`. */
export function checkEntryInNetwork(
  settings: RunSettings,
  { station }: EntrySettings,
  { control, limit, budgeted }: Stages,
  pathOf: (key: keyof StationSettings) => KeyPath,
): void {
  if (station.interference === 'priced' && !control.isLeast)
    throw new KeyError(
      pathOf('interference'),
      'prices follow from least powers; write "power: least", or "interference: reported"',
    );
  if (control.isLeast && cellCount(settings) > 1 && !budgeted && !('channel_limit' in station.power))
    throw new KeyError(
      ['network'],
      `under least power, cells can raise each other's powers without end unless something limits them at all times; ${limit.howToSet}, or "station: { power: { channel_limit: 20 dBm } }"`,
      true,
    );
  if (control.outage !== undefined && cellCount(settings) > 1)
    throw new KeyError(
      [...pathOf('power'), 'outage'],
      'an outage target allows for the fading of a user\'s own link, and would be missed as the interference changes; write "margin: 3 dB" in its place',
    );
}

function ruleOf({ network }: RunSettings): HandoverRule | undefined {
  return network && handoverRuleOf(network, () => 0);
}

function isChanged(network: NetworkSettings, key: 'handover' | 'faded_interferers'): boolean {
  return !isDeepStrictEqual(network[key], networkSchema.parse({})[key]);
}

/** Whether the scenario hands users over by a rule other than the default. */
export function hasOwnHandover(settings: RunSettings): boolean {
  return !!ruleOf(settings) && isChanged(settings.network!, 'handover');
}

const USUAL_STATION = stationSchema.parse({});

/** The paths of those of these keys that some station has changed from the default. */
export function changedIn(stations: StationSettings[], ...keys: (keyof StationSettings)[]): string[] {
  return keys
    .filter((key) => stations.some((station) => station[key] !== USUAL_STATION[key]))
    .map((key) => `station.${key}`);
}

export function noEffect(keys: string[], reason: string): Warning[] {
  return keys.length > 0 ? [`${listed(keys)} ${keys.length > 1 ? 'have' : 'has'} no effect ${reason} [no-effect]`] : [];
}

/** Warnings about a network's keys that are not at their defaults, and yet change nothing. */
export function idleNetworkKeys(settings: RunSettings, stations: StationSettings[]): Warning[] {
  const { network, time, radio } = settings;
  const faded = network && isChanged(network, 'faded_interferers') ? ['network.faded_interferers'] : [];
  const handover = hasOwnHandover(settings) ? ['network.handover'] : [];
  const isCorrelated = typeof radio.shadowing === 'object' && radio.shadowing.site_correlation > 0;
  const unused = noEffect(
    isCorrelated && regionOf(settings).sites.length === 1 ? ['radio.shadowing.site_correlation'] : [],
    'with one site',
  );
  const events = time.regroup_on.includes('handover') ? ['"handover" in time.regroup_on'] : [];
  if (cellCount(settings) === 1) {
    return [
      ...unused,
      ...noEffect(
        [...changedIn(stations, 'interference', 'stagger', 'settle', 'rounds'), ...handover, ...faded, ...events],
        'with one cell',
      ),
    ];
  }
  return [
    ...unused,
    ...noEffect(fadingModels.build(radio.fading, settings.cell).memory ? [] : faded, 'with no fading'),
    ...noEffect(ruleOf(settings) ? [] : events, 'with no handover'),
  ];
}

/** Warns where the cells of a network cannot regroup in turn. */
export function cellsInStep(settings: RunSettings, entries: (Stages & Pick<EntrySettings, 'station'>)[]): Warning[] {
  const { time, cell } = settings;
  const cells = cellCount(settings);
  const slotsIn = ({ epoch = time.epoch, slot = time.slot }: EntrySettings['station']): number =>
    Math.round(epoch / slot);
  const reacts = entries.some(
    ({ control, station }) =>
      control.isLeast && station.stagger && station.interference !== 'ignored' && slotsIn(station) < Math.min(cells, 4),
  );
  if (cells === 1 || !reacts || cell.channels === 1) return [];
  return [
    `an epoch has too few slots for the cells to regroup in turn, and cells that regroup at once chase each other onto the same channels; make time.epoch at least ${cells} slots long [cells-in-step]`,
  ];
}
