import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { refusal } from '../../support/runs.js';
import { pathsOf, secondsOf, traceScenario, traceWarnings } from '../../support/traces.js';

const SEEDED = { seed: 14, numRuns: 15 };
const stamp = (time) => new Date(Date.UTC(2024, 2, 1, 10, 0, time)).toISOString();
const point = ([time, lat, lon]) =>
  `<trkpt lat="${lat}" lon="${lon}"><ele>3</ele><time>${stamp(time)}</time><name>p</name></trkpt>\n`;
const track = (name, ...segments) =>
  `<trk><name>${name}</name>${segments.map((fixes) => `<trkseg>${fixes.map(point).join('')}</trkseg>`).join('')}</trk>`;
const gpx = (...tracks) =>
  `<?xml version="1.0"?>\n<gpx version="1.1"><metadata><time>${stamp(-99)}</time></metadata><wpt lat="1" lon="1"/>${tracks.join('')}</gpx>`;
const HEADER = 'Geolife trajectory\nWGS 84\nAltitude is in Feet\nReserved 3\n0,2,255,My Track,0,0,2,8421376\n0\n';
// 1 March 2024 is day 45352 in a spreadsheet.
const days = (time) => (45352 + (36000 + time) / 86400).toFixed(10);
const plt = (fixes, written = true) =>
  HEADER +
  fixes
    .map(([time, lat, lon, flag = 0]) => [
      lat,
      lon,
      flag,
      492,
      days(time),
      ...(written ? stamp(time).slice(0, 19).split('T') : []),
    ])
    .join('\r\n');
const east = (...times) => times.map((time) => [time, 50, 10 + time / 20000]);

describe('GPS tracks', () => {
  test.each([
    ['GPX', gpx(track('', east(0, 20)))],
    ['PLT', plt(east(0, 20))],
    ['PLT with only its count of days', plt(east(0, 20), false)],
  ])('%s: a thousandth of a degree east at 50 degrees north is 71.70 m', async (_, t) => {
    const paths = await pathsOf({ t }, { base_station: { lat: 50, lon: 10 } });
    expect(Object.keys(paths)).toEqual(['0']);
    expect(paths[0][10]).toEqual([10, expect.closeTo(35.85, 2), expect.closeTo(0, 3)]);
  });

  test('any track moves as the same fixes do in a CSV', async () => {
    const offsets = fc.array(fc.tuple(fc.integer({ min: 1, max: 4 }), fc.nat(20), fc.nat(20)), {
      minLength: 2,
      maxLength: 6,
    });
    const property = fc.asyncProperty(offsets, async (steps) => {
      let time = 0;
      const fixes = steps.map(([wait, north, west]) => [(time += wait), -33 + north / 1e5, -70 - west / 1e5]);
      const table = `time,lat,lon\n${fixes.map(([at, lat, lon]) => [stamp(at), lat, lon]).join('\n')}`;
      const expected = await pathsOf({ t: table });
      expect(expected[0].length).toBe(time - fixes[0][0]);
      for (const t of [gpx(track('', fixes)), plt(fixes), plt(fixes, false)])
        expect(await pathsOf({ t })).toEqual(expected);
    });
    await fc.assert(property, SEEDED);
  });

  test('tracks of one name stay apart, and a mover is absent at a break unless max_gap spans it', async () => {
    const t = gpx(track('ann', east(0, 2), east(4, 6)), track('ann', east(1, 3)));
    expect(await secondsOf({ t })).toEqual({ ann: [0, 1, 4, 5], 'ann-1': [1, 2] });
    expect((await secondsOf({ t }, { max_gap: 2 })).ann).toEqual([0, 1, 2, 3, 4, 5]);
    const broken = plt([...east(0, 2), [...east(4)[0], 1], ...east(6)]);
    expect(await secondsOf({ t: broken })).toEqual({ 0: [0, 1, 4, 5] });
  });

  const [EARLY, LATE] = [east(0, 1, 2), east(18, 19, 20)];
  const flagged = ([first, ...rest]) => [[...first, 1], ...rest];

  test.each([
    ["another mover's points", gpx(track('', EARLY, LATE), track('bob', east(0, 9, 5, 20)))],
    ['its points', gpx(track('', east(1, 0, 2), east(18, 20, 19)))],
    ['its segments', gpx(track('', LATE, EARLY))],
    ['segments that overlap', gpx(track('', east(0, 2), LATE, east(1)))],
    ['the parts of a PLT', plt([...LATE, ...flagged(EARLY)])],
  ])('an absence outlasts a wrong order of %s', async (_, t) => {
    expect((await secondsOf({ t }))[0]).toEqual([0, 1, 18, 19]);
  });

  test('an absence outlasts a wild fix at either end of it', async () => {
    const t = gpx(track('', [...EARLY, [3, 51, 10]], [[17, 51, 10], ...LATE]));
    expect(await secondsOf({ t }, { max_speed: 50 })).toEqual({ 0: [0, 1, 18, 19] });
  });

  test('in a file out of order, a silence is refused and a break is not taken for one', async () => {
    await expect(traceWarnings({ t: gpx(track('', east(1000, 2, 0))) })).rejects.toThrow('998 s between');
    const t = gpx(track('', east(0, 2), east(1000, 1002)), track('bob', east(0, 9, 5)));
    expect(await traceWarnings({ t })).not.toContain('max_gap');
  });

  test('a long silence within a segment is refused, until max_gap says whether it is an absence', async () => {
    const t = gpx(track('', east(0, 2, 1000)));
    await expect(traceWarnings({ t })).rejects.toThrow(/998 s between.*"max_gap: 998 s"/);
    expect((await secondsOf({ t }, { max_gap: '998 s' }))[0]).toHaveLength(20);
    expect(await secondsOf({ t }, { max_gap: 60 })).toEqual({ 0: [0, 1] });
    expect(await traceWarnings({ t: gpx(track('', east(0, 2), east(1000, 1002))) })).not.toContain('max_gap');
  });

  test.each([
    ['GPX', (fixes) => gpx(track('', fixes)), /line 4, .* at the time 2024-03-01T10:00:02.000Z/],
    ['PLT', plt, /line 9, .* at the time 2024-03-01 10:00:02/],
  ])('%s: of two fixes in one second the first is kept, and the other moves no station', async (_, write, told) => {
    const t = write([...east(0, 2), [2, 50.01, 10], ...east(4)]);
    expect(await pathsOf({ t })).toEqual(await pathsOf({ t: write(east(0, 2, 4)) }));
    expect(await traceWarnings({ t })).toMatch(told);
    expect(await traceWarnings({ t })).not.toContain('columns');
  });

  test('points with no time are skipped and told, and so is a whole track of them', async () => {
    const saved = '<trk><name>saved</name><trkseg><trkpt lat="9" lon="9"/></trkseg><trkseg/></trk>';
    const t = gpx(saved, track('log', east(0, 1, 3)).replace(stamp(1), ''));
    expect(await pathsOf({ t })).toEqual(await pathsOf({ t: gpx(track('log', east(0, 3))) }));
    expect(await traceWarnings({ t })).toMatch(/no <time> \(2, the first on line 2\).* the track "saved"/);
  });

  test('a datum other than WGS 84 is told', async () => {
    const t = plt(east(0, 20));
    expect(await traceWarnings({ t: t.replace('WGS 84', 'Pulkovo 1942 (1)') })).toContain(
      '"Pulkovo 1942 (1)" on line 2',
    );
    expect(await traceWarnings({ t })).not.toContain('datum');
  });

  test('a count of days that contradicts the written time is told', async () => {
    expect(await traceWarnings({ t: plt(east(0, 20)).replace('45352', '45353') })).toContain('days on line 7');
  });
});

describe("SUMO's table", () => {
  // A walker from 0 to 4 s, and a car with the same id from 2 s on. The columns are named after the first mover.
  const table = (more, car, walker, last = 4) =>
    [
      `timestep_time;person_id;person_x;person_y${more}`,
      ...[0, 1, 2, 3, 4].flatMap((time) => [
        ...(time >= 2 ? [`${time}.00;0;${10 * time};0${car}`] : []),
        ...(time <= last ? [`${time}.00;0;${time};30${walker}`] : []),
      ]),
    ].join('\n');
  const PLACES = ';person_type;person_lane;person_edge';
  const WALKER = [0, 1, 2, 3].map((time) => [time, time, 30]);
  const CAR = [2, 3].map((time) => [time, 10 * time, 0]);
  const station = { base_station: [0, 0] };

  test.each([
    ['the default types', table(';person_type', ';DEFAULT_VEHTYPE', ';DEFAULT_PEDTYPE'), WALKER],
    ['types of their own', table(';person_type', ';bus', ';child'), WALKER],
    ['a lane and an edge', table(PLACES, ';bus;A_0;', ';child;;A'), WALKER],
    ['a mesoscopic run', table(PLACES, ';bus;;A', ';child;;A'), WALKER],
    ['no step in common', table(PLACES, ';bus;A_0;', ';child;;A', 1), WALKER.slice(0, 1)],
  ])('holds a car and a person with one id apart, given %s', async (_, t, walker) => {
    for (const trace of [station, { ...station, max_speed: 50 }])
      expect(await pathsOf({ t }, trace)).toEqual({ 0: walker, 'vehicle:0': CAR });
  });

  test('is refused where nothing tells them apart, with no advice to drop one', async () => {
    const message = await refusal(traceScenario(), { t: table('', '', '') });
    expect(message).toMatch(/t:5: "0" is in two places at the time 2.00; .* the attribute "type"/);
    expect(message).not.toContain('max_speed');
  });

  test('has its containers left out, as the XML does', async () => {
    const t = table(';person_type', ';bus', ';DEFAULT_CONTAINERTYPE');
    expect(await pathsOf({ t }, station)).toEqual({ 0: CAR });
  });

  test('gives the same absences with its rows in any order', async () => {
    const steps = { a: [0, 1, 2, 5, 6], b: [0, 1, 2, 3, 4, 5, 6], c: [1, 2, 3] };
    const rows = Object.entries(steps).flatMap(([id, times]) => times.map((time) => `${time};${id};${time};9`));
    const inTime = rows.toSorted();
    const oneMoved = [...inTime.slice(0, 3), inTime.at(-1), ...inTime.slice(3, -1)];
    for (const order of [inTime, rows, inTime.toReversed(), oneMoved]) {
      const t = ['timestep_time;vehicle_id;vehicle_x;vehicle_y', ...order].join('\n');
      expect(await secondsOf({ t })).toEqual({ a: [0, 1, 5], b: [0, 1, 2, 3, 4, 5], c: [1, 2] });
    }
  });
});

describe('ns-3', () => {
  const station = { base_station: [0, 0] };

  test('any course is followed, whatever the unit of time', async () => {
    const speed = fc.integer({ min: -9, max: 9 });
    const legs = fc.array(fc.tuple(fc.integer({ min: 1, max: 3 }), speed, speed), { minLength: 1, maxLength: 5 });
    const units = fc.constantFrom(
      (t) => `${t.toExponential().replace('e+0', 'e+09')}ns`,
      (t) => `${t * 1e9}.0ns`,
      (t) => `${t}s`,
    );
    const property = fc.asyncProperty(legs, units, async (course, write) => {
      const [lines, expected] = [[], []];
      let [time, x, y] = [0, 100, 50];
      for (const [seconds, vx, vy] of course) {
        lines.push(`now=+${time < 10 ? write(time) : `${time * 1000}ms`} node=7 pos=${x}:${y}:1.5 vel=${vx}:${vy}:0`);
        for (let k = 0; k < seconds; k++, time++, x += vx, y += vy)
          expected.push([time, expect.closeTo(x), expect.closeTo(y)]);
      }
      expect(await pathsOf({ t: lines.join('\n') }, station, time)).toEqual({ 7: expected });
    });
    await fc.assert(property, SEEDED);
  });

  test('a node that is put elsewhere jumps, and one that moves at the end goes on; both are told', async () => {
    const t = 'now=+0ns node=0 pos=100:0:0 vel=0:0:0\nnow=+2e+09ns node=0 pos=120:0:0 vel=1:0:0';
    expect((await pathsOf({ t }, station, 4))[0].map(([, x]) => x)).toEqual([100, 100, 120, 121]);
    expect(await traceWarnings({ t }, station)).toMatch(/line 2 .* jump[^]*ends at 2 s/);
  });
});

test.each([
  [gpx('<trk><trkseg>\n<trkpt lat="1" lon="2"/></trkseg></trk>'), /3.*no <time>/],
  [gpx(), /no <trk>/],
  [`${HEADER}50,10,0\n`, /7.*3 cells/],
  ['now=+1s node=0 pos=1:2 vel=0:0:0', /1.*not x:y:z/],
  ['now=+2s node=0 pos=1:2:0 vel=0:0:0\nnow=+1s node=0 pos=1:2:0 vel=0:0:0', /2.*goes back/],
])('a faulty file is refused with its line and the cause: %#', async (t, expected) => {
  expect(await refusal(traceScenario(), { t })).toMatch(expected);
});
