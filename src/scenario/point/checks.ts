import { KeyError, quote, under } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { moment } from '../../engine/distribution.js';
import { toNanoseconds } from '../../engine/time.js';
import { suggest } from '../../input/suggest.js';
import type { RunSettings } from '../../simulation/settings.js';
import { expectedArrivals } from '../../world/arrivals.js';
import { buildPopulation, type Population } from '../../world/population.js';
import { spectralRates } from '../../world/qos.js';
import { buildRadio, userLimit, type UserLimit } from '../../world/radio/radio.js';
import { someTraffic } from '../../world/traffic.js';
import { childOf, isMap } from '../../input/shapes.js';
import { asOwnMetric, ownName } from '../../metrics/own.js';
import { withValue } from '../draft/paths.js';
import type { Precision } from '../scenario.js';
import { checkDirection } from './direction.js';
import { checkFlatChannels } from './flat-channels.js';
import { checkNetwork } from './network.js';

/** Throws a KeyError where settings that are each fine do not go together, or would pass a limit. */
export function checkSettings(settings: RunSettings): void {
  const { cell, users, events } = settings;
  if (cell.min_distance >= cell.radius)
    throw new KeyError(['cell', 'min_distance'], 'must be less than the radius (it is 35 m by default)');
  checkTime(settings);
  checkDirection(settings);
  checkNetwork(settings);
  checkFlatChannels(settings);
  const radio = buildRadio(settings);
  const names = users.map(({ name }) => name);
  const populations = users.map((population, k) => {
    if (names.indexOf(population.name) < k)
      throw new KeyError(
        ['users', k, 'name'],
        `the name ${quote(population.name)} is taken; give each population its own`,
      );
    if (population.indoor && !population.gains && !radio.indoors)
      throw new KeyError(
        ['users', k, 'indoor'],
        'needs a path loss model that knows buildings; write "radio: { path_loss: uma }", or umi',
        true,
      );
    return under(['users', k], () => buildPopulation(population, settings));
  });
  events.forEach(({ users: name, arrive, rate }, k) => {
    if (name === undefined) return;
    if (!names.includes(name))
      throw new KeyError(['events', k, 'users'], `there is no population ${quote(name)}; ${suggest(name, names)}`);
    if (arrive !== undefined && users[names.indexOf(name)].trace)
      throw new KeyError(['events', k, 'arrive'], 'cannot add users to a trace', true);
    if (arrive !== undefined && users[names.indexOf(name)].gains)
      throw new KeyError(['events', k, 'arrive'], 'cannot add users to recorded gains', true);
    if (rate !== undefined) under(['events', k, 'rate'], () => spectralRates(rate, cell.channel_bandwidth));
  });
  checkSize(settings, populations, userLimit(radio));
}

function checkTime({ time, record }: RunSettings): void {
  const [duration, warmup, epoch, slot] = [time.duration, time.warmup, time.epoch, time.slot].map(toNanoseconds);
  const last = (period: number): number => Math.floor((duration - 1) / period) * period;
  if (slot > epoch) throw new KeyError(['time', 'slot'], `must not be longer than the epoch (${time.epoch} s)`);
  if (warmup > last(slot))
    throw new KeyError(
      ['time', 'warmup'],
      `leaves no slot to record; the duration (${time.duration} s) includes the warm-up`,
    );
  const late = record.snapshots.findIndex((at) => toNanoseconds(at) > last(epoch));
  if (late >= 0)
    throw new KeyError(['record', 'snapshots', late], `comes after the last epoch, at ${last(epoch) / 1e9} s`);
}

/** Refuses a run that is expected to exceed a limit on users or events, to save the wait. The run checks too. */
export function checkSize({ time, events, drops }: RunSettings, populations: Population[], room: UserLimit): void {
  const duration = drops === undefined ? time.duration : 0;
  let [initial, final, steps] = [0, 0, duration / time.slot + duration / time.epoch];
  if (steps > LIMITS.events)
    throw new KeyError(['time', 'duration'], `its slots and epochs are ${overLimit('events', 'events in a run')}`);
  populations.forEach(({ settings, leaves, traffic }, k) => {
    const { name, count = 0, arrivals = 0, session = Infinity, qos } = settings;
    const expected = expectedArrivals(arrivals, duration);
    const staying = duration > 0 ? Math.min(1, moment(session) / duration) : 1;
    const mayLeave =
      leaves || someTraffic([settings], 'leavesWhenDone') || events.some(({ users, leave }) => users === name && leave);
    const present = mayLeave ? 0 : expected * staying + (session === Infinity ? count : 0);
    const holds =
      'states' in qos ? Object.values(qos.states).map(({ hold }) => moment(hold)) : [moment(qos.hold ?? Infinity)];
    initial += count;
    final += present;
    steps += expected + (Math.max(present, count * staying) * duration) / Math.max(...holds);
    steps += (count + expected / 2) * staying * duration * (traffic?.perSecond ?? 0);
    const key = ['users', k, initial > room.users || expected === 0 ? 'count' : 'arrivals'];
    if (Math.max(initial, final) > room.users) {
      throw new KeyError(key, `brings about ${Math.round(Math.max(initial, final))} users, ${room.excess}`);
    }
    if (steps > LIMITS.events)
      throw new KeyError(
        ['users', k],
        `its arrivals${traffic ? ', packets' : ''} and QoS changes are ${overLimit('events', 'events in a run')}`,
      );
  });
}

/** The `precision` that is asked for, if any. Throws if it has no target, or a maximum below `replications`. */
export function checkedPrecision(given: Precision | 'none' | undefined, replications: number): Precision | undefined {
  if (given === undefined || given === 'none') return undefined;
  if ((given.power ?? given.outage ?? given.throughput ?? Object.values(given.diagnostics ?? {}).at(0)) === undefined)
    throw new KeyError(['precision'], 'needs a target: power, outage, throughput or diagnostics.NAME');
  if (given.max_replications < replications) {
    throw new KeyError(
      ['precision', 'max_replications'],
      `${given.max_replications} is less than the ${replications} replications that are the least number; raise it`,
    );
  }
  return given;
}

/** The tree with each target such as `diagnostics.moved`, which is how the tables name it, put under `diagnostics`. */
export function withOwnTargets(tree: unknown): unknown {
  const precision = childOf(tree, 'precision');
  return Object.entries(isMap(precision) ? precision : {}).reduce((edited, [key, target]) => {
    const metric = asOwnMetric(key);
    if (!metric) return edited;
    const others = { ...(childOf(edited, 'precision') as Record<string, unknown>) };
    delete others[key];
    // Flags write the nested form, so that form wins over the dotted one.
    const diagnostics = { [ownName(metric)]: target, ...(childOf(others, 'diagnostics') as object) };
    return withValue(withValue(edited, ['precision'], others), ['precision', 'diagnostics'], diagnostics);
  }, tree);
}
