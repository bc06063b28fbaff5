import type { EventQueue } from '../engine/event-queue.js';
import { HashedKey, StreamKey } from '../engine/random.js';
import { toSeconds, type Nanoseconds } from '../engine/time.js';
import { buildPopulation } from './population.js';
import { checkedRate } from './qos.js';
import { SimulatedHandset } from './radio/path.js';
import { buildRadio } from './radio/radio.js';
import { RANK } from './ranks.js';
import type { WorldListener, WorldSettings } from './world.js';

/**
 * The world as a row of independent instants, one every `period`: each has new users, with new places, rates and fading.
 * Ids count on from drop to drop, so that a strategy which remembers users by id meets none of them again.
 */
export function startDrops(
  settings: WorldSettings,
  queue: EventQueue,
  period: Nanoseconds,
  root: StreamKey,
  listener: WorldListener,
): void {
  const radio = buildRadio(settings.radio, settings.cell);
  const populations = settings.users.map((users) => ({
    ...buildPopulation(users, settings.cell),
    key: HashedKey.from(root.child('drops', users.name)),
    fixedKey: users.seed === undefined ? undefined : StreamKey.root(users.seed, 0),
  }));
  queue.repeat(period, RANK.arrival, () => {
    const arrival = queue.now;
    const drop = arrival / period;
    listener.cleared();
    for (const { settings: own, qos, routeFor, still, key, fixedKey } of populations) {
      const { name, count = 0, priority } = own;
      for (let serial = 0; serial < count; serial++) {
        const drawn = key.child(drop, serial);
        const crowd = fixedKey?.child('user', name, serial) ?? drawn;
        const id = `${name}/${drop * count + serial}`;
        const rate = checkedRate(qos(crowd.child('qos').open())().rate, id, toSeconds(arrival));
        const handset = new SimulatedHandset(radio, {
          route: routeFor(crowd),
          still,
          arrival,
          key: drawn.child('radio'),
        });
        listener.arrived({ id, population: name, priority, handset, rate }, true);
      }
    }
  });
}
