import { expect, test } from 'vitest';
import { StreamKey } from '../../src/engine/random.js';
import { sendSlot } from '../support/station.js';
import { range } from '../support/twins.js';

const LEAST = { power: 'least', rates: 'target' };

test.each([
  ['downlink', { residual: 0 }],
  ['downlink', { residual: 0.05, evm: 0.05 }],
  ['downlink', { access: 'oma' }],
  ['uplink', { residual: 0 }],
  ['uplink', { residual: 0.05, groupMargin: 1.5 }],
])(
  'in the %s with %j, nobody who is dropped would have fitted beside those served at its priority or above',
  (direction, more) => {
    let dropped = 0;
    for (const seed of range(300)) {
      const random = StreamKey.root(seed, 35).open();
      const limit = () => 10 ** (3 * random());
      const settings = { ...LEAST, ...more, direction, budget: direction === 'uplink' ? Infinity : limit() };
      const users = range(9).map(() => ({
        a: 10 ** (2 * random()),
        rate: 0.1 + 3 * random(),
        channel: +(random() < 0.3),
        priority: +(random() < 0.2),
        maxPower: direction === 'uplink' ? limit() : Infinity,
      }));
      const { outages } = sendSlot(users, settings);
      users.forEach((user, n) => {
        if (outages[n] === 'served') return;
        const peers = users.filter(
          ({ priority }, m) => m === n || (outages[m] === 'served' && priority >= user.priority),
        );
        expect(sendSlot(peers, settings).outages, `user ${n} of seed ${seed}`).toContain('budget');
        dropped++;
      });
    }
    expect(dropped).toBeGreaterThan(500);
  },
);
