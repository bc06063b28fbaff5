import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { worldDigest } from '../../../src/campaign/keys.js';
import { Calendar, parseClockOrDate } from '../../../src/input/times.js';
import { mapAround } from '../../../src/readers/projection.js';
import { OutlierFilter } from '../../../src/readers/traces/outlier-filter.js';
import { topSpeeds } from '../../../src/scenario/point/slot.js';
import { every, load, refusal, watch } from '../../support/runs.js';

const scenarioOf = (trace) => ({
  time: every(10, 20),
  cell: { radius: 5000 },
  users: [{ name: 'n', trace: { file: 't', base_station: [0, 0], ...trace } }],
});
const warnings = async (t, trace = {}) =>
  (await load(scenarioOf(trace), { t })).warnings.filter((warning) => warning.startsWith('the trace')).join('\n');

/** Where each mover is at 0 and 10 s, to a centimetre. */
async function motion(t, trace = {}) {
  const round = (value) => Math.round(value * 100) / 100 + 0;
  const seen: string[] = [];
  const see = ({ time, users }) => {
    for (const { id, x, y } of users) seen.push(`${id.slice(2)}@${time}:${round(x)},${round(y)}`);
  };
  await watch(scenarioOf(trace), see, { t });
  return seen.sort().join(' ');
}

const WALK = '0@0:100,0 0@10:110,0';
const FEET = '0@0:30.48,0 0@10:33.53,0';
const PAIR = '1@0:100,0 1@10:110,0 2@0:300,50 2@10:310,50';
const ROWS = '0 1 100 0\n0 2 300 50\n20 1 120 0\n20 2 320 50\n';
const FOUR = { columns: { time: 1, id: 2, x: 3, y: 4 } };

test.each([
  ['a suffix', 'timestamp_ms,x,y\n0,100,0\n20000,120,0', {}, WALK],
  ['a suffix on a named column', 'atMs,x,y\n0,100,0\n20000,120,0', { columns: { time: 'atMs' } }, WALK],
  ['feet', 'time,x (ft),y_ft\n0,100,0\n20,120,0', {}, FEET],
  ['a row of units', 'time,x,y\n[ms],ft,ft\n0,100,0\n20000,120,0', {}, FEET],
  ['a row of no units', 'time,x,y\n,-,-\n0,100,0\n20,120,0', {}, WALK],
  ['units', 'time,x,y\n0,100,0\n20000,120,0', { units: { time: 'ms', distance: 'ft' } }, FEET],
  ['positions under a header', 'a_ms,b,c\n0,100,0\n20000,120,0', { columns: { time: 1, x: 2, y: 3 } }, WALK],
  ['uid', 'time,uid,x,y\n' + ROWS.replaceAll(' ', ','), {}, PAIR],
  ['frames', 'frame,id,x,y\n0,0,100,0\n500,0,120,0', { frame_rate: '25 Hz' }, WALK],
  ['frames beside a time', 'Frame_ID,time,x,y\n60,0,100,0\n660,1,120,0', { frame_rate: '30 fps', start: 2 }, WALK],
  ['a time beside frames', 'Frame_ID,time,x,y\n60,0,100,0\n660,20,120,0', {}, WALK],
  ['frames with no header', '0.0 100 0\n50.0 120 0', { columns: { time: 1, x: 2, y: 3 }, frame_rate: 2.5 }, WALK],
  ['a drive test', 'Timestamp,x,y\n2024.03.20_23.59.50,100,0\n2024.03.21_00.00.10,120,0', {}, WALK],
  ['a date and time in 14 digits', 'time,x,y\n20240320235950,100,0\n20240321000010,120,0', {}, WALK],
  ['a clock with dots', 'date,time,x,y\n20.03.2024,23.59.50,100,0\n21.03.2024,0.00.10,120,0', {}, WALK],
  ['np.savetxt', '# time id x y z\n0.0e+00 0 1.0e+02 0 7\n2.0e+01 0 1.2e+02 0 7', {}, WALK],
  ['a first column of row numbers', '# time x y\n1 0 100 0\n2 20 120 0', { format: 'csv' }, WALK],
  ['month names', 'time,x,y\n29-Feb-2024 23:59:50,100,0\n"March 1, 2024 12:00:10 AM",120,0', {}, WALK],
  ['a later row settles the order', 'time,x,y\n12/03/2024 23:59:50,100,0\n13/03/2024 00:00:10,120,0', {}, WALK],
  [
    'a date column, and a start on the first day',
    'id,date,time,x,y\n0,2024-03-01,23:59:50,100,0\n0,2024-03-02,00:00:10,120,0\nb,2024-03-08,23:59:40,5,0\nb,2024-03-08,23:59:59,9,0',
    { start: '23:59:50' },
    WALK,
  ],
])('a table is read rightly, with no warning: %s', async (_, text, trace, expected) => {
  expect(await motion(text, trace)).toBe(expected);
  expect(await warnings(text, trace)).toBe('');
});

describe('advice works when it is followed', () => {
  const TWICE = 'time,x,y\n0,100,0\n10,110,0\n10,310,0\n20,120,0';
  const SIDE_BY_SIDE = 'time,who,x,y\n0,1,100,0\n0,2,100,3\n20,1,120,0\n20,2,120,3';
  const FRAMES = 'frame,x,y\n0,100,0\n500,120,0';
  const DAY = 'time,x,y\n01/02/2024 23:59:50,100,0\n02/02/2024 00:00:10,120,0';
  test.each([
    ['0\t100\t0\n20\t120\t0', {}, 'by position', { columns: { time: 1, x: 2, y: 3 } }, WALK],
    [
      '0 100 0\n20 120 0',
      {},
      '"format: bonnmotion"',
      { format: 'bonnmotion' },
      '0@0:100,0 0@10:100,0 1@0:120,0 1@10:120,0',
    ],
    [ROWS, {}, '"columns: { time: 1, id: 2, x: 3, y: 4 }"', FOUR, PAIR],
    [ROWS, { dimensions: 3 }, 'remove "dimensions" and give the columns by position', FOUR, PAIR],
    ['0 100 0 2 20 120 0 2', {}, '"dimensions: 3"', { dimensions: 3 }, WALK],
    ['2024-03-01 10:00:00,0,100,0\n2024-03-01 10:00:20,0,120,0', {}, 'by position', FOUR, WALK],
    [DAY, {}, '"dates: day-first"', { dates: 'day-first' }, WALK],
    [DAY.replaceAll('2024', '24'), {}, 'no four-digit year', { dates: 'day-first' }, WALK],
    ['t,x,y\n1700000000000,100,0\n1700000020000,120,0', {}, '"units: { time: ms }"', { units: { time: 'ms' } }, WALK],
    [FRAMES, {}, '"frame" counts frames, not seconds', { frame_rate: '25 Hz' }, WALK],
    [
      FRAMES,
      { columns: { time: 'frame' } },
      '"frame_rate: 25 Hz"',
      { columns: { time: 1 }, frame_rate: '25 Hz' },
      WALK,
    ],
    [FRAMES.replace('frame', 't (frames)'), {}, '"frame_rate: 25 Hz"', { frame_rate: '25 Hz' }, WALK],
    [FRAMES, { frame_rate: 25, units: { time: 's' } }, '"frame_rate" has no use', { frame_rate: 25 }, WALK],
    [FRAMES, { frame_rate: 0 }, 'must be above 0', { frame_rate: 25 }, WALK],
    ['t,x,y\n0,100,0\n20.5,120.5,0', { frame_rate: 25 }, 't:3: "20.5" is not the number of a frame', {}, WALK],
    ['t,x,y\n0:00:00,100,0\n0:00:20,120,0', { frame_rate: 25 }, '"frame_rate" has no use', {}, WALK],
    ['0 100 0 20 120 0', { frame_rate: 25 }, 'frame_rate: has no use in a BonnMotion trace', {}, WALK],
    ['t_ms,x,y\n0,100,0\n20000,120,0', { units: { time: 's' } }, 'remove the wrong one', {}, WALK],
    [
      TWICE,
      {},
      't:4: "0" is in two places at the time 10; to keep the first, set "max_speed"',
      { max_speed: '200 km/h' },
      WALK,
    ],
    [
      SIDE_BY_SIDE,
      { columns: { id: 'none' } },
      't:3: "0" is in two places at the time 0, and 2 of its 4 fixes repeat a time',
      { columns: { id: 'who' } },
      '1@0:100,0 1@10:110,0 2@0:100,3 2@10:110,3',
    ],
    [
      SIDE_BY_SIDE,
      { columns: { id: 'none' } },
      'to keep the first, set "max_speed"',
      { columns: { id: 'none' }, max_speed: '200 km/h' },
      WALK,
    ],
    ['time who x y\n' + ROWS, {}, '"columns: { id: who }"', { columns: { id: 'who' } }, PAIR],
  ])('in a refusal: %#', async (t, trace, advice, mended, expected) => {
    expect(await refusal(scenarioOf(trace), { t })).toContain(advice);
    expect(await motion(t, mended)).toBe(expected);
  });

  const TWO = 't,who,x,y\n0,a,-300,0\n5,b,300,0\n10,a,-300,10\n15,b,300,10\n20,a,-300,20\n25,b,300,20';
  const APART = 'a@0:-300,0 a@10:-300,10 b@10:300,5';
  const MIDNIGHT = 'date,t,x,y\n2024-03-01,86390,100,0\n2024-03-02,10,120,0';
  test.each([
    [TWO, '"columns: { id: who }"', { columns: { id: 'who' } }, APART],
    [TWO.replace('who', 'speed'), 'shuttle between far places', { columns: { id: 'speed' } }, APART],
    ['t,mode,x,y\n0,a,100,0\n5,b,105,0\n20,a,120,0', '"columns: { id: none }"', { columns: { id: 'none' } }, WALK],
    ['t,x,y\n0,100,0\n20000,120,0', '"units: { time: ms }"', { units: { time: 'ms' } }, WALK],
    ['t,x,y\n0,100,0\n500,120,0', '"frame_rate: 25 Hz"', { frame_rate: '25 Hz' }, WALK],
    ['t,x,y,unit\n0,100,0,ft\n20,120,0,ft', '"unit" that is not used', { units: { distance: 'ft' } }, FEET],
    [MIDNIGHT, '"date" is not used', { columns: { date: 'date' } }, WALK],
    ['date,t,x,y\n2024-03-01,0,100,0\n2024-03-02,20,120,0', '"columns: { time: t }"', { columns: { time: 't' } }, WALK],
    ['t,x,y\n0,100,0\n9,109,0\n10,9109,0\n20,120,0', '9000 m/s on line 4', { max_speed: '200 km/h' }, WALK],
  ])('in the refusal of a table that is most likely misread: %#', async (t, advice, mended, expected) => {
    expect(await refusal(scenarioOf({}), { t })).toContain(advice);
    expect(await warnings(t, mended)).not.toContain(advice);
    expect(await motion(t, mended)).toBe(expected);
  });
});

test.each([
  ['t,id,x,y\n0,Ann.,1,1\n9,Ann,5,5\n20,Ann,9,9', 'only one fix of "Ann." (line 2)'],
  ['0 1 1\n0 5 5', 'none of them ever moves'],
  ['0 0 0 1 900 0', 'moves "0" at 900 m/s on line 1'],
  ['t,id,x,y,g0\n0,a,1,1,1e-9\n20,a,9,9,1e-9', '"g0" is not used; for recorded gains, use users[].gains'],
  ['t,x,y,g0\n0,1,1,1e-9\n20,9,9,1e-9', '"g0" is not used; the users\' gains come from the models'],
  ['t,id,x,y,rsrp\n0,a,1,1,-90\n20,a,9,9,-91', '"rsrp" is not used; the users\' gains come from the models'],
])('what is implausible or unused gets a warning: %#', async (text, expected) => {
  expect(await warnings(text)).toContain(expected);
});

test('a table of gains that was named as a trace gives its gains once the advice is followed', async () => {
  const t = 'time,id,x,y,g0,g1\n0,a,1,1,1e-9,2e-9\n10,a,5,5,3e-9,4e-9\n20,a,9,9,5e-9,6e-9';
  expect(await warnings(t)).toContain('write "gains: { file: ... }" in place of "trace"');
  const mended = { time: every(10, 20), cell: { channels: 2 }, users: [{ name: 'n', gains: { file: 't' } }] };
  expect(await watch(mended, ({ gains }) => [...gains], { t })).toEqual([
    [1e-9, 2e-9],
    [3e-9, 4e-9],
  ]);
});

test('a count of steps is refused, until it has a rate', async () => {
  const [t, columns] = ['step,x,y\n0,100,0\n200,120,0', { time: 'step' }];
  expect(await refusal(scenarioOf({ columns }), { t })).toMatch(/"step" for its times.*"frame_rate: 10 Hz"/);
  expect(await warnings(t, { columns, frame_rate: '10 Hz' })).toBe('');
  expect(await motion(t, { columns, frame_rate: '10 Hz' })).toBe(WALK);
});

test('frames that are given a unit of time are read in it, and told', async () => {
  const [t, trace] = ['frame,x,y\n0,100,0\n20000,120,0', { units: { time: 'ms' } }];
  expect(await motion(t, trace)).toBe(WALK);
  expect(await warnings(t, trace)).toMatch(/"frame" read as a time.*remove its unit.*"frame_rate/);
  expect(await warnings(t, { frame_rate: '1 kHz' })).toBe('');
  expect(await motion(t, { frame_rate: '1 kHz' })).toBe(WALK);
});

test('each swept frame rate has its own motion and its own runs', async () => {
  const sweep = { 'users.n.trace.frame_rate': ['25 Hz', '50 Hz'] };
  const scenario = await load({ ...scenarioOf({}), replications: 1, sweep }, { t: 'frame,x,y\n0,0,20\n250,300,20' });
  expect(scenario.points.map(({ settings }) => topSpeeds(settings)[0])).toEqual(
    [30, 60].map((speed) => expect.closeTo(speed, 6)),
  );
  expect(new Set(scenario.points.map(({ settings }) => worldDigest(settings))).size).toBe(2);
});

test('a table that repeats a time now and then keeps the first place, and says so', async () => {
  const t = 't_ms,x,y\n0,100,0\n10000,110,0\n10000,110,40\n20000,120,0';
  expect(await motion(t)).toBe(WALK);
  expect(await warnings(t)).toMatch(/1 of 4 fixes dropped .* line 4, "0" is in two places at the time 10000,/);
});

test('dates in both orders are refused', async () => {
  const t = 'time,x,y\n13/03/2024 10:00,1,1\n03/14/2024 10:00,1,1';
  expect(await refusal(scenarioOf({}), { t })).toContain('t:3: the time "03/14/2024 10:00" is month-first');
});

test('a wild first fix is dropped, counted, and does not move the default base station', async () => {
  const [text, trace] = ['t,x,y\n-1,90000,0\n0,100,0\n20,120,0', { max_speed: 50, base_station: undefined }];
  expect(await motion(text, trace)).toBe('0@0:-10,0 0@10:0,0');
  expect(await warnings(text, trace)).toContain('1 of 3 fixes dropped by max_speed, the first on line 2');
});

test('any instant reads back from each way of writing it', () => {
  const instants = fc.integer({ min: 1e8, max: 4e9 });
  const readsBack = (seconds) => {
    const date = new Date(seconds * 1000);
    const [year, month, day, clock] = date.toISOString().split(/[-T.]/);
    expect(parseClockOrDate(date.toISOString())).toBe(seconds);
    expect(parseClockOrDate(date.toUTCString())).toBe(seconds);
    expect(parseClockOrDate(`${year}.${month}.${day}_${clock.replaceAll(':', '.')}`)).toBe(seconds);
    expect(parseClockOrDate(`${year}-${month}-${day} ${clock.replaceAll(':', '-')}.5`)).toBe(seconds + 0.5);
    expect(parseClockOrDate(`${year}${month}${day}T${clock.replaceAll(':', '')}-0100`)).toBe(seconds + 3600);
    expect(parseClockOrDate(`${day}/${month}/${year} ${clock}`, new Calendar('day-first'))).toBe(seconds);
    expect(parseClockOrDate(date.toLocaleString('en-US', { timeZone: 'UTC' }), new Calendar('month-first'))).toBe(
      seconds,
    );
  };
  fc.assert(fc.property(instants, readsBack), { seed: 1 });
});

test('max_speed drops just the wild fixes of a walk, and leaves no hole in its steps', () => {
  const walks = fc
    .array(fc.boolean(), { maxLength: 30 })
    .map((wild) => [...wild.slice(0, 5), false, false, ...wild.slice(5)]);
  const dropsWild = (wild) => {
    const kept: { time: number; step?: number }[] = [];
    const screen = new OutlierFilter(mapAround([0, 0]), { lasting: false, jumps: false }, 5, (sample) =>
      kept.push(sample),
    );
    wild.forEach((isWild, k) => screen.add({ id: 'a', time: k, step: k, x: k, y: isWild ? 1e4 * (k + 1) : 0 }));
    screen.finish('t');
    expect(kept.map(({ time }) => time)).toEqual(wild.flatMap((isWild, k) => (isWild ? [] : [k])));
    expect(kept.map(({ step }) => step! - kept[0].step!)).toEqual(kept.map((_, k) => k));
    expect(screen.dropped).toBe(wild.filter(Boolean).length);
  };
  fc.assert(fc.property(walks, dropsWild), { seed: 1 });
});
