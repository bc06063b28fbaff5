import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadKernel } from '../../src/common/package-info.js';
import { cells, groupPower, range, totalPower } from '../support/twins.js';

const kernel = loadKernel('anneal');

/** Starts the kernel on a cell, and gives a function that reads its present grouping. */
function open(cell) {
  const users = cell.users.length;
  kernel.open(users, cell.channels, Math.min(users, cell.maxGroupSize));
  const view = (Type, name, length) => new Type(kernel.memory.buffer, kernel[name].value, length);
  view(Float64Array, 'noiseOverGains', cell.gains.length).set(cell.gains);
  view(Float64Array, 'targets', users).set(cell.users.map(({ rate }) => 2 ** rate - 1));
  view(Int32Array, 'homes', users).fill(-1);
  kernel.startFresh(cell.noise, 12345);
  return () => [...view(Int32Array, 'channelOf', users)];
}

test('after many moves, the kernel weighs a newcomer as plain sums of powers do, in groups of any size', () => {
  fc.assert(
    fc.property(cells(24, 4), fc.nat(), (cell, pick) => {
      const present = open(cell);
      for (let sweep = 0; sweep < 20; sweep++) kernel.sweep(totalPower(cell, present()));
      const grouping = present();
      const user = pick % cell.users.length;
      for (const channel of range(cell.channels).filter((other) => other !== grouping[user])) {
        const members = range(grouping.length).filter((n) => grouping[n] === channel);
        const whole = groupPower(cell, [...members, user], channel);
        expect(Math.abs(kernel.groupPower(channel) - groupPower(cell, members, channel))).toBeLessThan(1e-12 * whole);
        for (const without of [-1, ...members]) {
          const rest = members.filter((n) => n !== without);
          const added = groupPower(cell, [...rest, user], channel) - groupPower(cell, rest, channel);
          expect(Math.abs(kernel.addedPower(user, channel, without) - added)).toBeLessThan(1e-11 * whole);
        }
      }
    }),
  );
});

test('at temperature 0, no chain raises the true power', () => {
  fc.assert(
    fc.property(cells(24, 6), (cell) => {
      const present = open(cell);
      for (let sweep = 0; sweep < 5; sweep++) kernel.sweep(totalPower(cell, present()));
      for (let sweep = 0; sweep < 20; sweep++) {
        const before = totalPower(cell, present());
        kernel.favourTheCostly();
        kernel.sweep(0);
        expect(totalPower(cell, present())).toBeLessThanOrEqual(before * (1 + 1e-11));
      }
    }),
  );
});
