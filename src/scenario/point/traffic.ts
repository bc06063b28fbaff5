// A scenario's traffic: the default that it changes, and how it goes with the rest.
import { isDeepStrictEqual } from 'node:util';
import { KeyError, quote } from '../../common/errors.js';
import type { Warning } from '../../common/warnings.js';
import { upperEnd } from '../../engine/distribution.js';
import { toNanoseconds } from '../../engine/time.js';
import { childOf, isMap } from '../../input/shapes.js';
import type { RunSettings } from '../../simulation/settings.js';
import { ROUNDING } from '../../station/link/link.js';
import type { EntrySettings } from '../../station/settings.js';
import type { Stages } from '../../station/stages.js';
import type { PopulationSettings } from '../../world/population.js';
import { DEFAULT_RATE, spectralRates } from '../../world/qos.js';
import { someTraffic } from '../../world/traffic.js';
import { withValue } from '../draft/paths.js';

/** The tree with a QoS rate of 0 for each population that has `traffic` and names no rate. */
export function withTrafficDefaults(tree: unknown): unknown {
  const users = childOf(tree, 'users');
  return (Array.isArray(users) ? (users as unknown[]) : []).reduce((edited, population, k) => {
    const qos = childOf(population, 'qos') ?? {};
    const lacksRate = isMap(qos) && ['rate', 'states'].every((key) => childOf(qos, key) === undefined);
    return childOf(population, 'traffic') && lacksRate ? withValue(edited, ['users', k, 'qos', 'rate'], 0) : edited;
  }, tree);
}

function hasScriptedRate({ name }: PopulationSettings, { events }: RunSettings): boolean {
  return events.some(({ users, rate }) => users === name && rate);
}

export function needsNoRate(population: PopulationSettings, settings: RunSettings): boolean {
  const { qos } = population;
  const isZero = (rate: unknown): boolean => rate === 0 || childOf(rate, 'bitsPerSecond') === 0;
  return 'rate' in qos && isZero(qos.rate) && !hasScriptedRate(population, settings);
}

/** The greatest rate of one signal at any power, in bit/s/Hz. */
function greatestRate({ link, access }: Stages): number {
  return link.rateAt(1 / access.distortion);
}

/** Throws a KeyError where an entry could never send a population's traffic. `settings` are that entry's own. */
export function checkSendable(settings: RunSettings, { role }: EntrySettings, stages: Stages): void {
  const { users, time, cell } = settings;
  const { adapts, control } = stages;
  users.forEach((population, k) => {
    const { name, traffic, qos } = population;
    const hasPackets = someTraffic([population], 'hasPackets');
    if (hasPackets && toNanoseconds(traffic!.deadline ?? Infinity) < toNanoseconds(time.slot))
      throw new KeyError(
        ['users', k, 'traffic', 'deadline'],
        `no packet can meet it, since a delay runs to the end of a slot (${time.slot} s); make time.slot shorter`,
      );
    if (traffic && needsNoRate(population, settings) && !stages.sendsUnasked)
      throw new KeyError(
        ['users', k, 'traffic'],
        `${quote(name)} needs no rate, so least power and target rates would send it nothing; give it a "qos: { rate: 1 }", or write "station: { power: ${stages.limit.control}, rates: adaptive }"`,
        true,
      );
    // Adaptive rates send less than is needed, and a scheduler may spread a rate over several channels.
    if (role.choosesUsers || (adapts && !control.meetsQos) || !('rate' in qos)) return;
    const most = greatestRate(stages);
    const limit = `the link carries at most ${+most.toFixed(2)} bit/s/Hz`;
    const instead = `write "qos: { rate: { uniform: [${Math.min(0.5, Math.floor(10 * most) / 20)}, ${Math.floor(10 * most) / 10}] } }", or lower rates`;
    if (isDeepStrictEqual(qos.rate, DEFAULT_RATE) && upperEnd(DEFAULT_RATE) > most)
      throw new KeyError(
        ['users', k],
        `the default QoS rates go up to ${upperEnd(DEFAULT_RATE)}, and ${limit}; ${instead}`,
      );
    const rate = spectralRates(qos.rate, cell.channel_bandwidth);
    if (hasPackets && typeof rate === 'number' && rate > most * ROUNDING && !hasScriptedRate(population, settings))
      throw new KeyError(['users', k, 'qos', 'rate'], `no packet could be sent, since ${limit}; ${instead}`);
  });
}

export function warningsAboutTraffic(
  settings: RunSettings,
  entries: (Stages & Pick<EntrySettings, 'role' | 'station'>)[],
): Warning[] {
  const { users, time, record } = settings;
  const warnings: Warning[] = [];
  for (const population of users) {
    const { name, traffic, arrivals, count } = population;
    if (!traffic) continue;
    if (traffic.deadline !== undefined && !someTraffic([population], 'hasPackets'))
      warnings.push(`"${name}" has no packets, so its deadline has no effect [no-effect]`);
    const downloads = someTraffic([population], 'leavesWhenDone');
    if (downloads && count && !arrivals && time.warmup > 0)
      warnings.push(
        `the files of "${name}" arrive at time 0, within the warm-up, so no figure of packets counts them; remove time.warmup, or give it arrivals [files-in-warmup]`,
      );
    const waits = entries.some(
      ({ role, station: { epoch = time.epoch, slot = time.slot } }) => role.holdsGroups && slot < epoch,
    );
    if (arrivals && downloads && waits && !time.regroup_on.includes('arrival'))
      warnings.push(
        `a newcomer in "${name}" has no channel until the next epoch, and that wait is part of its delay; to end it, write "time: { regroup_on: [arrival] }" [newcomers-wait]`,
      );
  }
  if (record.packets && !someTraffic(users, 'hasPackets'))
    warnings.push('no user has packets, so record.packets stores none [no-effect]');
  return warnings;
}
