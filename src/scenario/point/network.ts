// A scenario's network: its sites are read, and it is checked against the rest.
import { isDeepStrictEqual } from 'node:util';
import { KeyError, type KeyPath } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { listed } from '../../common/words.js';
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
import { someTraffic } from '../../world/traffic.js';
import { namedAt } from './plugins.js';
import type { Resources } from './resources.js';
import { coarsePauseWarning } from './timing.js';

/** Reads a list of sites, and gives a hexagonal cell its radius. `given` and `written` are the scenario before and after its defaults. */
export async function resolveNetwork(
  { cell, network }: { cell: CellSettings; network?: NetworkSettings | 'none' },
  given: unknown,
  written: unknown,
  resources: Resources,
): Promise<Deployment> {
  if (!network || network === 'none') return { cell };
  const { layout } = network;
  if ('distance' in layout) {
    if (childOf(childOf(given, 'cell'), 'radius') === undefined)
      delete (childOf(written, 'cell') as { radius?: unknown }).radius;
    else
      resources.warn(
        'cell.radius has no effect in a hexagonal layout, whose cells follow from network.layout.distance',
      );
    return { network, cell: { ...cell, radius: regionOf({ cell, network }).radius } };
  }
  const at = ['network', 'layout'];
  return { cell, network: { ...network, layout: await namedAt([...at, 'file'], () => resources.sites(layout), at) } };
}

/** Throws a KeyError where a network does not go with the rest, or passes a limit. */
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
  if (network.sectors > 1 && antennaModels.traitsOf(antennaOf(network).model).isOmni)
    throw new KeyError(
      ['network', 'antenna'],
      'has no direction, so all sectors of a site would cover the same ground; write "antenna: parabolic", or "sectors: 1"',
    );
  const cells = cellCount(settings);
  if (cells > LIMITS.cells)
    throw new KeyError(['network', 'sectors'], `gives ${cells} cells, ${overLimit('cells', 'cells')}`);
  if (cells * cell.channels > LIMITS.cellChannels)
    throw new KeyError(
      ['cell', 'channels'],
      `in ${cells} cells they are ${overLimit('cellChannels', 'channels in a network')}`,
    );
}

/** The same for how one entry sends. `pathOf` tells where a key of its `station` stands. */
export function checkEntryInNetwork(
  settings: RunSettings,
  { station }: EntrySettings,
  { control }: Stages,
  pathOf: (key: keyof StationSettings) => KeyPath,
): void {
  if (station.interference === 'priced' && !control.isLeast)
    throw new KeyError(
      pathOf('interference'),
      'prices follow from least powers; write "power: least", or "interference: reported"',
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

/** Keys that are not at their defaults, and yet change nothing. */
function idleKeys(settings: RunSettings, stations: StationSettings[]): string[] {
  const { network, timed, time, radio } = settings;
  const usual = stationSchema.parse({});
  const changedIn = (some: StationSettings[], ...keys: (keyof StationSettings)[]): string[] =>
    keys.filter((key) => some.some((station) => station[key] !== usual[key])).map((key) => `station.${key}`);
  const changed = (...keys: (keyof StationSettings)[]): string[] => changedIn(stations, ...keys);
  const ofNetwork = (key: 'handover' | 'faded_interferers'): string[] =>
    network && !isDeepStrictEqual(network[key], networkSchema.parse({})[key]) ? [`network.${key}`] : [];
  const handover = ruleOf(settings) ? ofNetwork('handover') : [];
  const say = (keys: string[], reason: string): string[] =>
    keys.length > 0 ? [`${listed(keys)} ${keys.length > 1 ? 'have' : 'has'} no effect ${reason}`] : [];
  const isCorrelated = typeof radio.shadowing === 'object' && radio.shadowing.site_correlation > 0;
  const unused = say(
    isCorrelated && regionOf(settings).sites.length === 1 ? ['radio.shadowing.site_correlation'] : [],
    'with one site',
  );
  const events = time.regroup_on.includes('handover') ? ['"handover" in time.regroup_on'] : [];
  if (cellCount(settings) === 1) {
    return [
      ...unused,
      ...say(
        [
          ...changed('interference', 'stagger', 'settle', 'rounds'),
          ...handover,
          ...ofNetwork('faded_interferers'),
          ...events,
        ],
        'with one cell',
      ),
    ];
  }
  const heeding = stations.filter(({ interference }) => interference !== 'ignored');
  const inVain = changed('rounds', 'stagger').filter((key) => !changedIn(heeding, 'rounds', 'stagger').includes(key));
  return [
    ...unused,
    ...say(
      fadingModels.build(radio.fading, settings.cell).memory ? [] : ofNetwork('faded_interferers'),
      'with no fading',
    ),
    ...say(ruleOf(settings) ? [] : events, 'with no handover'),
    ...say(timed ? [] : inVain, 'without "time" where interference is ignored, since there are then no rounds'),
    ...(timed
      ? say(changed('rounds'), 'with "time", where each cell regroups once an epoch')
      : say(handover, 'without "time", where each user has its strongest cell')),
  ];
}

/** The ways in which a network's settings may mislead. */
export function warningsAboutNetwork(
  settings: RunSettings,
  entries: (Stages & Pick<EntrySettings, 'station'> & { leavesNoSlack: boolean })[],
  moving: boolean,
): string[] {
  const warnings = idleKeys(
    settings,
    entries.map(({ station }) => station),
  );
  const { time, cell, timed } = settings;
  const cells = cellCount(settings);
  if (cells === 1 || !timed) return warnings;
  // A split of the budget that ignores the margin sends each channel the same power in every slot, while there is data.
  // In the uplink it also matters who sends it.
  const isSteady = ({ ignoresMargin }: Stages['control']): boolean =>
    !!ignoresMargin && cell.direction === 'downlink' && !someTraffic(settings.users, 'hasPackets');
  if (
    entries.some(
      ({ leavesNoSlack, margin, control, station }) =>
        leavesNoSlack && margin === 1 && !station.settle && !isSteady(control),
    )
  )
    warnings.push(
      'a cell plans on the interference of the last slot, so with no margin a signal fails whenever that rises, in up to half of all slots; set cell.margin, or write "station: { settle: true }"',
    );
  if (moving)
    warnings.push(...coarsePauseWarning(ruleOf(settings)?.interruption ?? 0, time, 'a handover', 'interruption'));
  const slotsIn = ({ epoch = time.epoch }: StationSettings): number => Math.round(epoch / time.slot);
  const reacts = entries.some(
    ({ control, station }) =>
      control.isLeast && station.stagger && station.interference !== 'ignored' && slotsIn(station) < Math.min(cells, 4),
  );
  if (reacts && cell.channels > 1)
    warnings.push(
      `an epoch has too few slots for the cells to regroup in turn, and cells that regroup at once chase each other onto the same channels; make time.epoch at least ${cells} slots long`,
    );
  return warnings;
}
