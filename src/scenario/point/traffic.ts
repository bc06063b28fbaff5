// A scenario's traffic: the default that it changes, and how it goes with the rest.
import { KeyError } from '../../common/errors.js';
import { toNanoseconds } from '../../engine/time.js';
import { childOf, isMap } from '../../input/shapes.js';
import type { RunSettings } from '../../simulation/settings.js';
import { ADVICE } from '../../station/power/control.js';
import type { EntrySettings } from '../../station/settings.js';
import type { Stages } from '../../station/stages.js';
import type { PopulationSettings } from '../../world/population.js';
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

/** Throws a KeyError where packets could never be delivered. */
export function checkTraffic({ users, timed, time, drops }: RunSettings): void {
  users.forEach((population, k) => {
    if (!someTraffic([population], 'hasPackets')) return;
    if (!timed)
      throw new KeyError(
        ['users', k, 'traffic'],
        `packets need time to pass; write "time: { duration: 1 s }"${drops ? ' in place of "drops"' : ''}, or "traffic: full-buffer"`,
        true,
      );
    if (toNanoseconds(population.traffic!.deadline ?? Infinity) < toNanoseconds(time.slot))
      throw new KeyError(
        ['users', k, 'traffic', 'deadline'],
        `no packet can meet it, since a delay runs to the end of a slot (${time.slot} s); make time.slot shorter`,
      );
  });
}

export function needsNoRate({ name, qos }: PopulationSettings, { events }: RunSettings): boolean {
  const isZero = (rate: unknown): boolean => rate === 0 || childOf(rate, 'bitsPerSecond') === 0;
  return 'rate' in qos && isZero(qos.rate) && !events.some(({ users, rate }) => users === name && rate);
}

/** The ways in which traffic may mislead. */
export function warningsAboutTraffic(
  settings: RunSettings,
  entries: (Stages & Pick<EntrySettings, 'schedules' | 'station'>)[],
): string[] {
  const { users, time, record } = settings;
  const warnings: string[] = [];
  for (const population of users) {
    const { name, traffic, arrivals, count } = population;
    if (!traffic) continue;
    if (traffic.deadline !== undefined && !someTraffic([population], 'hasPackets'))
      warnings.push(`"${name}" has no packets, so its deadline has no effect`);
    if (needsNoRate(population, settings) && entries.some(({ adapts, control }) => !adapts || control.isLeast))
      warnings.push(
        `"${name}" needs no rate, so least power and target rates send it nothing; give it a "qos: { rate: 1 }", or write "station: { power: ${ADVICE[settings.cell.direction].power}, rates: adaptive }"`,
      );
    const downloads = someTraffic([population], 'leavesWhenDone');
    if (downloads && count && !arrivals && time.warmup > 0)
      warnings.push(
        `the files of "${name}" arrive at time 0, within the warm-up, so no figure of packets counts them; remove time.warmup, or give it arrivals`,
      );
    const waits = entries.some(({ schedules, station: { epoch = time.epoch } }) => !schedules && time.slot < epoch);
    if (arrivals && downloads && waits && !time.regroup_on.includes('arrival'))
      warnings.push(
        `a newcomer in "${name}" has no channel until the next epoch, and that wait is part of its delay; to end it, write "time: { regroup_on: [arrival] }"`,
      );
  }
  if (record.packets && !someTraffic(users, 'hasPackets'))
    warnings.push('no user has packets, so record.packets stores none');
  return warnings;
}
