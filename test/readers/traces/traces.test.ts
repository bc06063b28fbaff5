import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { every, load, recordsOf, refusal, watch } from '../../support/runs.js';

const scenarioOf = (trace, duration = 5, radius = 5000) => ({
  time: every(1, duration),
  cell: { radius },
  users: [{ name: 'n', trace: { file: 't', base_station: [0, 0], ...trace } }],
});

/** Where each mover is at each whole second, to a millimetre. */
async function motion(text, trace = {}, duration = 5) {
  const round = (value) => Math.round(value * 1000) / 1000 + 0;
  const paths = {};
  await watch(
    scenarioOf(trace, duration),
    ({ time, users }) => {
      for (const { id, x, y } of users) (paths[id.slice(2)] ??= []).push(`${time}:${round(x)},${round(y)}`);
    },
    { t: text },
  );
  return Object.fromEntries(Object.entries(paths).map(([id, path]) => [id, path.join(' ')]));
}

const at = (time, order) => `$ns_ at ${time} "$node_(0) ${order}"`;
const fcd = (...steps) =>
  `<?xml version="1.0"?>\n<!-- <input/> -->\n<fcd-export>\n${steps.map(([time, body]) => `<timestep time="${time}">${body}</timestep>\n`).join('')}</fcd-export>`;
const car = (x, y, id = 'a', tag = 'vehicle') => `<${tag} id="${id}" x="${x}" y="${y}" speed="1"/>`;

describe('ns-2', () => {
  test.each([
    ['a diagonal setdest moves along both axes, and stops', [at(1, 'setdest 6 8 5')], '0:0,0 1:0,0 2:3,4 3:6,8 4:6,8'],
    [
      'a later setdest interrupts it',
      [at(0, 'setdest 30 40 5'), at(2, 'setdest 6 0 2')],
      '0:0,0 1:3,4 2:6,8 3:6,6 4:6,4',
    ],
    ['a setdest to the present position gives no NaN', [at(1, 'setdest 0 0 5')], '0:0,0 1:0,0 2:0,0 3:0,0 4:0,0'],
    ['speed 0 stops the node', [at(0, 'setdest 9 0 1'), at(2, 'setdest 7 7 0')], '0:0,0 1:1,0 2:2,0 3:2,0 4:2,0'],
    [
      'a jump stops the node, and keeps its other coordinate',
      [at(0, 'setdest 9 0 1'), at(2, 'set Y_ 5')],
      '0:0,0 1:1,0 2:2,5 3:2,5 4:2,5',
    ],
  ])('%s', async (_, lines, expected) => {
    expect(await motion(lines.join('\n'))).toEqual({ 0: expected });
  });

  test('lines may come in reverse time order, with CRLF, $god_ lines, comments and a closing semicolon', async () => {
    const lines = [
      'set god_ [God instance]',
      `${at(2, 'setdest 7 0 2')};`,
      '$ns_ at 1.5 "$god_ set-dist 0 1 2"',
      `${at(0, 'setdest 31 40 5 ')} # go`,
      '$god_ set-dist 0 1 1',
      '$node_(0) set X_ 1e0;',
    ];
    expect(await motion(lines.join('\r\n'))).toEqual({ 0: '0:1,0 1:4,4 2:7,8 3:7,6 4:7,4' });
  });
});

describe('BonnMotion', () => {
  test('a node stays put before its first waypoint and after its last', async () => {
    expect(await motion('1 10 0 3 30 20\n0 5 5')).toEqual({
      0: '0:10,0 1:10,0 2:20,10 3:30,20 4:30,20',
      1: '0:5,5 1:5,5 2:5,5 3:5,5 4:5,5',
    });
  });

  test('a gzipped 3D file whose numbers would also make triples is read in fours', async () => {
    expect(await motion(gzipSync('#3D\n0 0 0 9 1 1 2 9 2 2 4 9\n'), {}, 3)).toEqual({ 0: '0:0,0 1:1,2 2:2,4' });
  });
});

describe('SUMO FCD', () => {
  test('vehicles and persons are present from their first sample to their last, with clock-style times', async () => {
    const text = fcd(
      ['01:00:00', car(0, 0)],
      ['01:00:02.00', car(20, 0) + car(1, 1, 'a', 'person')],
      ['01:00:04', car(3, 1, 'a', 'person')],
    );
    expect(await motion(text, { start: '01:00:00' })).toEqual({ a: '0:0,0 1:10,0', 'person:a': '2:1,1 3:2,1' });
  });

  test('a vehicle is absent during the steps that leave it out', async () => {
    const text = fcd([0, car(0, 0)], [1, car(1, 0)], [2, ''], [3, car(3, 0)], [4, car(4, 0)]);
    expect(await motion(text)).toEqual({ a: '0:0,0 3:3,0' });
  });

  test('in degrees, x is the longitude', async () => {
    const text = fcd([0, car(10.001, 60) + car(10, 60.001, 'b')], [9, car(10.001, 60) + car(10, 60.001, 'b')]);
    // At 60 degrees north, a degree is 55,800 m from west to east and 111,412 m from south to north.
    expect(await motion(text, { base_station: { lat: 60, lon: 10 } }, 1)).toEqual({ a: '0:55.8,0', b: '0:0,111.412' });
  });

  test('its table form reads the same', async () => {
    expect(await motion('timestep_time;vehicle_x;vehicle_id;vehicle_y\n0.00;;;\n1.00;0;a;0\n3.00;4;a;2\n')).toEqual({
      a: '1:0,0 2:2,1',
    });
  });
});

describe('CSV', () => {
  test('timestamps count from the first, rows may be in any order, and the mover is not the row id', async () => {
    const text =
      'id,vehicle_id,timestamp,latitude,longitude\n1,bus,2025-03-01 10:00:02,60.002,10\n2,"bus",2025-03-01T11:00:00+01:00,60,10\n';
    expect(await motion(text, { base_station: { lat: 60, lon: 10 } })).toEqual({ bus: '0:0,0 1:0,111.412' });
  });

  test('columns names the columns, and a unit in the header is used', async () => {
    const columns = { time: 'when', id: 'who', x: 'e', y: 'n' };
    expect(await motion('who,when (ms),e [km],n\nq,0,0,0\nq,2000,1,4\n', { columns, max_speed: 600 })).toEqual({
      q: '0:0,0 1:500,2',
    });
  });

  test('max_gap makes a user absent between far samples', async () => {
    expect(await motion('t,x,y\n0,0,0\n1,1,0\n4,4,0\n5,5,0\n', { max_gap: 2 })).toEqual({ 0: '0:0,0 4:4,0' });
  });
});

test("crossing the cell's edge is an arrival or a departure, and the station defaults to the middle", async () => {
  const { events } = await recordsOf(
    scenarioOf({ base_station: undefined }, 20, 100),
    {},
    { t: '0 1000 7 10 1400 7 20 1000 7' },
  );
  expect(events.map(({ type, time }) => `${type} ${time}`)).toEqual([
    'arrival 2.5',
    'departure 7.5',
    'arrival 12.5',
    'departure 17.5',
  ]);
});

test.each([
  [`$node_(0) set X_ 1\n${at(1, 'setdest 1 two 3')}`, {}, 't:2: a value of setdest is "two", not a number'],
  [`$node_(0) set X_ 1\n\n${at(1, 'setdest 1 2 -3')}`, {}, 't:3: the speed -3 is negative'],
  [at(1, 'setdest 1 2 3 4'), {}, 't:1: setdest has four numbers'],
  ['0 1 2\n0 1 2 5 6', {}, 't:2: 5 values are not whole waypoints of 3'],
  ['0 1 2 0 3 4', {}, 't:1: "0" is in two places at the time 0'],
  [fcd([0, car(1, 1)], [1, car('', 1)]), {}, 't:5: x is "", not a number'],
  [fcd([0, car(1, 1)]).slice(0, -14), {}, 't:4: the XML is malformed'],
  [
    fcd([0, car(4200, 310)]),
    { base_station: { lat: 1, lon: 1 } },
    't:4: longitude 4200 and latitude 310 cannot be degrees',
  ],
  ['time,x,y\n0,1,1\n1,1\n', {}, 't:3: "y" is empty'],
  ['time,x,y\n01/02/2025 10:00,1,1\n', {}, 't:2: the time "01/02/2025 10:00" may have its day or its month first'],
  ['\n', {}, 't: the file is empty'],
  ['a,b,c\n1,2,3\n', {}, 't:1: found no header'],
  ['time,lat,lon\n0,1,1\n1,1,1\n', {}, 'the trace is in degrees, so write { lat: ..., lon: ... }'],
  ['0 1 2', { max_gap: 1 }, 'max_gap: has no use in a BonnMotion trace'],
  [gzipSync('0 1 2\n'.repeat(99)).subarray(0, 20), {}, 'the gzip data is damaged'],
  ['', { file: 'absent' }, 'absent: no such file or folder'],
])('a fault gets its file, line and reason: %#', async (text, trace, expected) => {
  expect(await refusal(scenarioOf(trace), { t: text })).toContain(expected);
});

test.each([
  ['0 9000 0 5 9000 10', 'never enters the cell (x 9000 to 9000 m'],
  ['time,x,y\n45366.41667,1,1\n45366.41678,9,9\n', "look like a spreadsheet's dates"],
  [fcd([60, car(1, 1)], [69, car(2, 2)]), 'never enters the cell during the run'],
])('a trace that brings nobody, or whose times are days, is refused: %#', async (text, expected) => {
  expect(await refusal(scenarioOf({}), { t: text })).toContain(expected);
});

test('a trace that looks like degrees is refused until it says what it is', async () => {
  const t = fcd([0, car(11.12, 46.06)], [9, car(11.13, 46.07)]);
  expect(await refusal(scenarioOf({}), { t })).toContain('looks like degrees taken for metres');
  await load(scenarioOf({ units: { distance: 'm' } }), { t });
});
