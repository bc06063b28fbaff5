import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { parseQuantity } from '../../src/input/units.js';
import { readSnapshot } from '../../src/readers/snapshot/read.js';
import { folderWith } from '../support/files.js';
import { every, load, watch } from '../support/runs.js';

const snapshotIn = (content) => readSnapshot(join(folderWith({ f: content }), 'f'), () => {});
const SNAPSHOT = {
  noise_w: 1e-15,
  users: [
    { id: 'Zoë', rate: 2.5, gains: [1.5e-11, 2e-12] },
    { id: 'b', rate: 1, gains: [3e-12, 4e-12] },
  ],
};
const TABLE = 'id,rate,noise_w,g0,g1\nZoë,2.5,1e-15,1.5e-11,2e-12\nb,1,1e-15,3e-12,4e-12\n';

describe.each([
  ['UTF-8', (text) => text],
  ['UTF-8 with a byte-order mark', (text) => `\ufeff${text}`],
  ['UTF-16', (text) => iconv.encode(text, 'utf-16le', { addBOM: true })],
  ['big-endian UTF-16 without a mark', (text) => iconv.encode(text, 'utf-16be')],
  ['Windows-1252', (text) => iconv.encode(text, 'windows-1252')],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['bare CR', (text) => text.replaceAll('\n', '\r')],
  ['gzip', (text) => gzipSync(text)],
])('saved as %s', (_, save) => {
  test('both forms of a snapshot read the same', async () => {
    expect(await snapshotIn(save(TABLE))).toEqual(SNAPSHOT);
    expect(await snapshotIn(save(JSON.stringify(SNAPSHOT, null, 1)))).toEqual(SNAPSHOT);
  });

  test.each([
    'time,id,x,y\n0,0,-3,4\n9,0,-3,4\n',
    '# é\n$node_(0) set X_ -3\n$node_(0) set Y_ 4\n',
    '# é\n0 -3 4\n',
    '<a>\n<timestep time="0"><vehicle id="0" x="-3" y="4"/></timestep>\n<timestep time="9"><vehicle id="0" x="-3" y="4"/></timestep></a>',
  ])('a scenario and the trace %j read the same', async (trace) => {
    const scenario = save(
      'users:\n  - name: café\n    trace: { file: t, base_station: [0, 0] }\nstrategies: [random]\n',
    );
    expect(await watch(scenario, ({ users: [{ id, x, y }] }) => [id, x, y], { t: save(trace) })).toEqual([
      ['café/0', -3, 4],
    ]);
  });
});

test.each([
  TABLE.replaceAll(',', ';').replaceAll('.', ','),
  TABLE.replaceAll(',', '\t'),
  `Drop 3,,,,\n\n${TABLE.replace('\nb', '\n,,,,\n\nb')}`,
  'g1,g0,noise_w,rate,id\n2e-12,1.5e-11,1e-15,2.5,Zoë\n4e-12,3e-12,1e-15,1,b\n',
  TABLE.replace('g1', 'g1,Remarks').replace('\nb', ',at the edge\nb'),
  iconv.encode(`Café\n${TABLE}`, 'windows-1252'),
  `sep=;\n${TABLE.replaceAll(',', ' ; ')}`,
  TABLE.replace('id,rate,noise_w,g0,g1', '"ID",Rate (bit/s/Hz),Noise W,Gain 1,Gain 2').replaceAll('e-', 'E\u2212'),
])('the table %j reads as the clean one', async (text) => {
  expect(await snapshotIn(text)).toEqual(SNAPSHOT);
});

test.each([
  ['id,rate,g0\na,1,-97.5\n', /f:2: user "a" has the gain -97.5, which looks like dB/],
  ['id,rate,g0\na,1,97.5\n', /look like path losses in dB/],
  ['id,rate,g0 (dB)\na,1,1\n', /f:1: the column "g0 \(dB\)" is in dB/],
  ['id,rate,g0,distance\na,1,1,1\n', /f:1: unknown column "distance"/],
  ['id\trate\tg0\na\t1,234\t1\n', /f:2: .*may mark decimals or thousands/],
  ['id;rate;g0\na;1.234;1\n', /f:2: .*the point may mark decimals or thousands/],
  ['id;rate;g0\na;1.234;1\nb;2,5;1\n', /f:2: .*the point may mark decimals or thousands/],
  ['id\trate\tg0\na\t1,234\t1\nb\t2.5\t1\n', /f:2: .*the comma may mark decimals or thousands/],
  ['a,1,1e-9,1e-9\n', /f:1: the header is missing/],
  ['{ "noise_w": -121, "users": [] }', /f:1:14: noise_w is -121/],
  [
    '{ "users": [\n{ "rate": 1, "gains": [1] },\n{ "rate": 1, "gains": [1, 1] }] }',
    /f:3:1: user "u1" has 2 gains, but the first has 1/,
  ],
  [Buffer.from('PK\x03\x04\x14\0\0\0'), /not a text file/],
])('the snapshot %j is refused', async (text, message) => {
  await expect(snapshotIn(text)).rejects.toThrow(message);
});

test.each([
  'id;rate;g0\na;1.234;1e-9\nb;2.5;1e-9\n',
  'id;rate;g0\na;1,234;1e-9\n',
  'id,rate,g0\na,1.234,1e-9\n',
  'id\trate\tg0\na\t1,234\t1e-9\nb\t2,5\t1e-9\n',
])('in %j, the delimiter or another number shows that the mark is a decimal one', async (text) => {
  expect((await snapshotIn(text)).users[0].rate).toBe(1.234);
});

test('a name gives the same draws, whether its accents are saved apart or not', async () => {
  const drawn = (name) => watch({ users: [{ name, count: 2 }] }, ({ gains }) => [...gains]);
  expect(await drawn('cafe\u0301')).toEqual(await drawn('caf\u00e9'));
  expect(await drawn('cafe')).not.toEqual(await drawn('caf\u00e9'));
});

describe('any input gives a result or a clear error', () => {
  const soup = (...tokens) =>
    fc
      .array(
        fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...tokens) }, fc.string({ unit: 'binary', maxLength: 3 })),
        { size: 'medium' },
      )
      .map((parts) => parts.join(''));
  const number = fc.oneof(
    { weight: 8, arbitrary: fc.nat(9).map(String) },
    fc.constantFrom('-1', '0.5', '1e308', '-1e308', '1e-320', '1e15', 'NaN', '1e999', '', '.'),
  );
  const refusedOr = (check) => async (input) => {
    try {
      await check(input);
    } catch (error) {
      if (error.name !== 'InputError') throw error;
    }
  };

  test('quantities', async () => {
    const texts = soup('1', '9e307', '.', '-', 'e', ',', ' ', 'm', 's', 'km', '/', 'h', 'dBm', 'W', '\u2212').map(
      (text) => text.slice(0, 9),
    );
    const finite = refusedOr((text) =>
      expect(parseQuantity(text, 'time', 'length', 'speed', 'power').value).toSatisfy(Number.isFinite),
    );
    await fc.assert(fc.asyncProperty(texts, finite), { numRuns: 3000 });
  });

  const order = fc
    .tuple(fc.nat(3), number, number, number, number)
    .map(
      ([kind, a, b, c, d]) =>
        [`$node_(${a}) set X_ ${b}`, `$ns_ at ${a} "$node_(0) set Y_ ${b}"`][kind] ??
        `$ns_ at ${a} "$node_(0) setdest ${b} ${c} ${d}"`,
    );
  const waypoints = fc.array(fc.tuple(number, number, number), { maxLength: 3 }).map((all) =>
    all
      .sort((a, b) => a[0] - b[0])
      .flat()
      .join(' '),
  );
  const lines = (line) => fc.array(line, { maxLength: 4 }).map((all) => all.join('\n'));
  test.each([
    [
      'ns2',
      fc.oneof(lines(order), soup('$ns_ at ', '$node_(', ')', '"', ' set X_ ', ' setdest ', '1', ' ', '\n', '#', ';')),
    ],
    ['bonnmotion', fc.oneof(lines(waypoints), soup('1', '-', '.', 'e', ' ', '\n', '#3D'))],
  ])('%s traces', { tags: 'slow' }, async (format, texts) => {
    const scenario = {
      time: every(1, 10),
      cell: { channels: 1 },
      users: [{ trace: { file: 't', format, base_station: [0, 0] } }],
    };
    const inside = refusedOr(async (t) => {
      const seen = await watch(
        scenario,
        ({ users, gains }) => users.map(({ x, y }, n) => Math.hypot(x, y) < 500.001 && gains[n] > 0),
        { t },
      );
      expect(seen.flat()).not.toContain(false);
    });
    await fc.assert(fc.asyncProperty(texts, inside), { numRuns: 600 });
  });

  test('dotted paths', async () => {
    const parts = [
      'cell',
      'channels',
      'users',
      'a',
      '0',
      '7',
      'count',
      'qos',
      'rate',
      'strategies',
      'greedy',
      'alpha',
      'use',
      'sweep',
      'events',
      'radio',
      'fading',
      'model',
      '',
      '__proto__',
      'constructor',
      'prototype',
      'length',
    ];
    const paths = fc.array(fc.constantFrom(...parts), { minLength: 1, maxLength: 4 }).map((all) => all.join('.'));
    const loads = refusedOr(async ([path, value]) => {
      const { points } = await load(
        { users: [{ name: 'a', count: 1 }], strategies: ['greedy'] },
        {},
        { set: { [path]: value } },
      );
      expect([points.length > 0, Object.keys(Object.prototype)]).toEqual([true, []]);
    });
    await fc.assert(
      fc.asyncProperty(fc.tuple(paths, fc.constantFrom(1, 'none', null, [], [2], {}, [null], [[]])), loads),
      { numRuns: 1000 },
    );
  });
});
