import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseComplex } from '../../../src/input/numbers.js';
import { readSnapshot } from '../../../src/readers/snapshot/read.js';
import { folderWith } from '../../support/files.js';
import { between } from '../../support/twins.js';

const usersOf = async (text, warnings = []) =>
  (await readSnapshot(join(folderWith({ f: text }), 'f'), (one) => warnings.push(one))).users;

test('complex numbers come back as Python, NumPy and MATLAB write them', () => {
  fc.assert(
    fc.property(between(-1, 1), between(-1, 1), fc.integer({ min: -12, max: 3 }), (a, b, power) => {
      const [re, im] = [a * 10 ** power, b * 10 ** power];
      const [sign, size] = [im < 0 ? '-' : '+', Math.abs(im)];
      for (const text of [
        `(${re}${sign}${size}j)`,
        ` (${re}+${im}j)`,
        `${re} ${sign} ${size}i`,
        `${re.toExponential()}${sign}${size.toExponential()}i`,
      ])
        expect(parseComplex(text)).toEqual([re + 0, im + 0]);
    }),
  );
  expect(['1e-5j', '1e-5', 'i', '1+i+2', '1 2i'].map(parseComplex)).toEqual([
    [0, 1e-5],
    undefined,
    undefined,
    undefined,
    undefined,
  ]);
});

test.each([
  'id,rate,g0,g1\na,1,3e-6+1e-6i,2e-6-5e-6i',
  '{"users": [{"rate": 1, "gains": ["(3e-06+1e-06j)", "(2e-06-5e-06j)"]}]}',
  'id,a\nrate,1\ng0,3e-6+1e-6i\ng1,2e-6 - 5e-6i',
])('complex gains are amplitudes: %s', async (text) => {
  const [{ gains }] = await usersOf(text);
  expect(gains.map((gain) => gain * 1e11)).toEqual([expect.closeTo(1, 9), expect.closeTo(2.9, 9)]);
});

test('real and complex gains do not mix, and the advice works', async () => {
  await expect(usersOf('rate,g0,g1\n1,3+4j,2')).rejects.toThrow(
    /f:2: "2" is a real power gain among complex.*1e-6\+0j/,
  );
  expect((await usersOf('rate,g0,g1\n1,3+4j,2+0j'))[0].gains).toEqual([25, 4]);
});

test('a table with channels in rows is the same snapshot', async () => {
  const table = fc.tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 4 })).chain(([users, channels]) =>
    fc.array(
      fc.record({
        rate: fc.integer({ min: 1, max: 4 }),
        gains: fc.array(between(1e-12, 1e-9), { minLength: channels, maxLength: channels }),
      }),
      { minLength: users, maxLength: users },
    ),
  );
  await fc.assert(
    fc.asyncProperty(table, fc.constantFrom('', 'g'), fc.boolean(), async (drawn, prefix, rateLast) => {
      const users = drawn.map((user, k) => ({ id: `user ${'abcd'[k]}`, ...user }));
      const rates = ['rate', ...users.map(({ rate }) => rate)];
      const gains = users[0].gains.map((_, g) => [prefix + g, ...users.map((user) => user.gains[g])]);
      const rows = [['channel', ...users.map(({ id }) => id)], ...(rateLast ? [...gains, rates] : [rates, ...gains])];
      expect(await usersOf(rows.join('\n'))).toEqual(users);
    }),
    { numRuns: 40 },
  );
});

test('a table that reads both ways is refused, and the advice works', async () => {
  await expect(usersOf('rate,1,2\n1,1e-9,2e-9\n2,3e-9,4e-9')).rejects.toThrow('label the channels g0, g1');
  expect((await usersOf('rate,g0,g1\n1,1e-9,2e-9\n2,3e-9,4e-9'))[0].gains).toEqual([1e-9, 2e-9]);
  expect((await usersOf('rate,1,2\ng0,1e-9,2e-9\ng1,3e-9,4e-9'))[0].gains).toEqual([1e-9, 3e-9]);
  await expect(usersOf('rate,1,2\ng0,1e-9')).rejects.toThrow(/f:2: .*one for each user/);
});
