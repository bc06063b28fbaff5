import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LazyGains } from '../../src/simulation/lazy-gains.js';

test('gains read in any order are those of a plain table, and each row is worked out once', () => {
  const table = [
    [1, 2],
    [3, 4],
    [5, 6],
  ];
  const index = fc.constantFrom(0, 1, 2, 3, -1, 0.5, NaN, undefined);
  fc.assert(
    fc.property(fc.array(fc.tuple(index, index), { minLength: 10 }), (reads) => {
      const written = [];
      const gains = new LazyGains(3, 2, (user, matrix, offset) => {
        written.push(user);
        matrix.set(table[user], offset);
      });
      for (const [user, channel] of reads) {
        const plain = table[user]?.[channel];
        if (plain) expect(gains.one(user, channel)).toBe(plain);
        else expect(() => gains.one(user, channel)).toThrow(`gain(${user}, ${channel}) is outside`);
      }
      expect([...gains.all()]).toEqual(table.flat());
      expect(written.toSorted()).toEqual([0, 1, 2]);
    }),
    { seed: 1 },
  );
});
