import { mean } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { StreamKey } from '../../../src/engine/random.js';
import { regionOf } from '../../../src/world/network.js';
import { onMap } from '../../../src/world/region/region.js';
import { stored } from '../../support/network.js';
import { every, load, recordsOf, refusal, watch } from '../../support/runs.js';
import { range } from '../../support/twins.js';

const polar = (size, degrees) => [Math.cos, Math.sin].map((part) => size * part((degrees * Math.PI) / 180));
const QUIET = { cell: { channels: 1, power_budget: '46 dBm' }, radio: { fading: 'none' } };
const regionFor = async (layout) =>
  regionOf((await load({ network: { layout }, users: [{ count: 1 }] })).points[0].settings);
const apart = ([x, y], [east, north]) => Math.hypot(x - east, y - north);

describe('a hexagonal layout', () => {
  test('has its sites where TR 38.901 does', async () => {
    const { sites } = await regionFor({ sites: 19, distance: 200 });
    const expected = [
      [0, 0],
      ...range(6).map((k) => polar(200, 30 + 60 * k)),
      ...range(12).map((k) => polar(k % 2 ? 200 * Math.sqrt(3) : 400, 30 + 30 * k)),
    ];
    expect(sites.map((site, k) => apart(site, expected[k]) < 1e-9)).toEqual(expected.map(() => true));
  });

  test.each([
    [7, 2, 1],
    [19, 3, 2],
  ])('of %i sites wraps to the nearest of all copies', async (sites, first, second) => {
    const region = await regionFor({ sites });
    const [a, b] = [30, 90].map((turn) =>
      [0, 1].map((axis) => first * polar(500, turn)[axis] + second * polar(500, turn + 60)[axis]),
    );
    const copies = range(21).flatMap((i) =>
      range(21).map((j) => [0, 1].map((axis) => (i - 10) * a[axis] + (j - 10) * b[axis])),
    );
    const random = StreamKey.root(1, sites).open();
    for (let k = 0; k < 500; k++) {
      const point = polar(3500 * random(), 360 * random());
      const copy = copies.reduce((best, other) => (apart(point, other) < apart(point, best) ? other : best));
      expect(apart(region.shortest(...point), [point[0] - copy[0], point[1] - copy[1]])).toBeLessThan(1e-9);
      const shown = onMap(region, ...point);
      expect(Math.min(...copies.map(([x, y]) => apart(point, [shown[0] + x, shown[1] + y])))).toBeLessThan(1e-9);
      expect(Math.min(...region.sites.map((site) => apart(site, shown)))).toBeLessThan(500 / Math.sqrt(3));
    }
  });
});

const LAYOUTS = {
  wrapped: {},
  'with an edge': { wrap_around: false },
  'one hexagon': { sites: 1, wrap_around: false },
  'overlapping discs': {
    model: 'sites',
    at: [
      [5000, 0],
      [5300, 0],
      [5100, 450],
    ],
  },
};
const MOTIONS = [
  { model: 'straight', speed: 50 },
  { model: 'straight', speed: 50, heading: '0 deg' },
  { model: 'gauss-markov', speed: 50 },
  { model: 'manhattan', speed: 50, block: 250 },
];

/** For each epoch of each cell, its users' places from its site. */
function placesIn(layout, users, time) {
  const cell = { ...QUIET.cell, ...(layout.at && { radius: 290 }) };
  const handover = time && { offset: 0, time_to_trigger: 0, period: 5, failure: 'none' };
  return watch(
    { ...QUIET, cell, time, network: { layout, handover }, station: { stagger: false, rounds: 0 }, users },
    (seen) => seen.users,
  );
}

describe.each(Object.entries(LAYOUTS))('%s', (_, layout) => {
  test.each(MOTIONS)('users who move by %j stay on its ground, and keep moving', async (mobility) => {
    const users = (await placesIn(layout, [{ count: 30, mobility }], every(5, 200))).flat();
    expect(users).toHaveLength(30 * 40);
    expect(Math.max(...users.map(({ x, y }) => Math.hypot(x, y)))).toBeLessThan(290.001);
    expect(Math.min(...users.map(({ speed }) => speed))).toBeCloseTo(50, 6);
    for (const id of range(30))
      expect(
        new Set(users.filter((user) => user.id === `users/${id}`).map(({ x, y }) => `${x} ${y}`)).size,
      ).toBeGreaterThan(1);
  });

  test('a ring lies around the nearest site', async () => {
    const distances = (await placesIn(layout, [{ count: 300, placement: { ring: [200, 240] } }]))
      .flat()
      .map(({ x, y }) => Math.hypot(x, y));
    expect([Math.min(...distances), Math.max(...distances)]).toEqual([
      expect.closeTo(200.5, 0),
      expect.closeTo(239.5, 0),
    ]);
  });
});

test('a user who runs into a corner comes back out', async () => {
  const walker = {
    count: 1,
    placement: { at: [100, 0] },
    mobility: { model: 'straight', speed: 100, heading: '0 deg' },
  };
  const [, , , [user]] = await placesIn(LAYOUTS['one hexagon'], [walker], every(1, 4));
  expect([user.x, user.y]).toEqual([expect.closeTo(1000 / Math.sqrt(3) - 400, 6), expect.closeTo(0, 6)]);
});

test.each([
  ['wrapped', { model: 'static' }],
  ['with an edge', { model: 'straight', speed: 50 }],
  ['wrapped', { model: 'random-waypoint', speed: 50 }],
])('%s, users who move by %j are even over the hexagons', { tags: 'slow' }, async (name, mobility) => {
  const cells = (await placesIn(LAYOUTS[name], [{ count: 7000, mobility }], every(10, 20))).slice(7);
  for (const users of cells) expect(Math.abs(users.length - 1000)).toBeLessThan(120);
  // Over a hexagon the mean squared distance is 5/36 of the squared distance between sites; the hole in the middle adds under 2%.
  expect(mean(cells.flat().map(({ x, y }) => x * x + y * y)) / 500 ** 2 / (5 / 36)).toBeCloseTo(1.01, 1);
});

test('where discs overlap, users are no denser', async () => {
  const { table } = await stored({
    ...QUIET,
    network: {
      layout: {
        model: 'sites',
        at: [
          [0, 0],
          [500, 0],
        ],
      },
    },
    cell: { min_distance: 0 },
    station: { rounds: 0 },
    users: [{ count: 4000, qos: { rate: 0 } }],
    record: { users: 1 },
  });
  const lens = (2 * Math.PI) / 3 - Math.sqrt(3) / 2;
  const share = mean(table('tracks.csv').map(({ x, y }) => +(Math.hypot(x, y) < 500 && Math.hypot(x - 500, y) < 500)));
  expect(Math.abs(share - lens / (2 * Math.PI - lens))).toBeLessThan(0.027);
});

test('a hotspot may span cells, and is cut at the edge', async () => {
  const cells = await placesIn(LAYOUTS['with an edge'], [
    { count: 2000, placement: { around: [0, 250], radius: 100 } },
    { name: 'rim', count: 500, placement: { around: [0, 750], radius: 100 } },
  ]);
  const [own, rim] = ['users', 'rim'].map((name) =>
    cells.map((users) => users.filter(({ population }) => population === name)),
  );
  expect(own.map(({ length }) => Math.round(length / 200))).toEqual([5, 0, 5, 0, 0, 0, 0]);
  expect(Math.max(...rim[2].map(({ y }) => y))).toBeCloseTo(249.5, 0);
});

test('a user leaves at the edge of the network, and not at that of its cell', async () => {
  const users = [
    {
      count: 1,
      placement: { at: [0, 100] },
      mobility: { model: 'straight', speed: 100, heading: '90 deg', edge: 'leave' },
    },
  ];
  const { events } = await recordsOf({
    ...QUIET,
    time: every(1, 10),
    network: { layout: { wrap_around: false } },
    users,
  });
  expect(events.map(({ type }) => type)).toEqual(['arrival', 'handover', 'departure']);
  expect(events[2].time).toBeCloseTo(6.5, 6);
  expect(await refusal({ network: {}, users })).toMatch(
    /edge: under wrap-around there is no edge; write "wrap_around: false"/,
  );
});

describe('a trace', () => {
  const inDegrees = {
    model: 'sites',
    at: [
      { lat: 50, lon: 10 },
      { lat: 50.008, lon: 10 },
    ],
  };
  const files = { 't.csv': 'time,id,x,y\n0,car,-1000,0\n40,car,3000,0\n' };
  const scenario = (layout) => ({
    ...QUIET,
    cell: { ...(layout.at && { radius: 500 }) },
    time: every(1, 40),
    network: { layout },
    users: [{ trace: { file: 't.csv' } }],
  });

  test("is in the network's coordinates, and is away between sites that do not touch", async () => {
    const { users } = await recordsOf(
      scenario({
        model: 'sites',
        at: [
          [0, 0],
          [800, 0],
          [2200, 0],
        ],
      }),
      {},
      files,
    );
    expect(users.map(({ arrival, departure }) => [arrival, departure])).toEqual([
      [5, 23],
      [27, 37],
    ]);
  });

  test('leaves also between two samples that are both inside', async () => {
    const { users } = await recordsOf(
      scenario({
        model: 'sites',
        at: [
          [-900, 0],
          [2900, 0],
        ],
      }),
      {},
      files,
    );
    expect(users.map(({ arrival, departure }) => [arrival, departure])).toEqual([
      [0, 6],
      [34, null],
    ]);
  });

  test('meets no edge under wrap-around', async () => {
    expect((await recordsOf(scenario({}), {}, files)).users).toMatchObject([{ arrival: 0, departure: null }]);
  });

  test('is warned of where wrap-around folds it in, or where it was folded before', async () => {
    const warningsOf = async (rows) =>
      (await load({ ...scenario({}), cell: {} }, { 't.csv': `time,x,y\n${rows}` })).warnings.join();
    expect(await warningsOf('0,5000,0\n40,5100,0\n')).toMatch(/reaches 5100 m from the origin.*"wrap_around: false"/);
    expect(await warningsOf('0,420,490\n40,-440,-500\n')).toMatch(
      /has steps from one side of the layout to the other \(1\)/,
    );
    expect(await warningsOf('0,-300,0\n40,300,0\n')).not.toContain('trace');
  });

  test('in degrees is not moved off the map of the sites by a base_station', async () => {
    const given = { ...scenario(inDegrees), users: [{ trace: { file: 't.csv', base_station: { lat: 50, lon: 10 } } }] };
    const files = { 't.csv': 'time,x,y\n0,10,50.001\n50,10,50.002\n' };
    expect((await watch(given, ({ users }) => users, files))[0]).toMatchObject([{ y: expect.closeTo(111.2, 1) }]);
    expect((await load(given, files)).warnings.join()).toContain('its base_station only says that it is in degrees');
  });

  test('in degrees lies on the same map as sites in degrees', async () => {
    const seen = await watch(scenario(inDegrees), ({ users }) => users, {
      't.csv': 'time,lat,lon\n0,50.007,10\n50,50.02,10\n',
    });
    // A thousandth of a degree is 111.2 m there.
    expect(seen[1]).toMatchObject([{ x: 0, y: expect.closeTo(-111.2, 1) }]);
    expect(await refusal(scenario(inDegrees), files)).toMatch(/the sites are in degrees and the trace is not/);
  });
});

test('a mobility plug-in is told of the whole network', async () => {
  const plugin = (x) => `import { defineMobility } from 'nomasim';
    export default defineMobility({ name: 'm', waypoints: ({ cell }) => [{ time: 0, x: ${x}, y: cell.sites[2][1] }] });`;
  const scenario = {
    ...QUIET,
    station: { rounds: 0 },
    network: { layout: { wrap_around: false } },
    users: [{ count: 1, mobility: './m.ts' }],
  };
  expect((await watch(scenario, ({ users }) => users, { 'm.ts': plugin('cell.radius / 10') }))[2]).toMatchObject([
    { x: expect.closeTo(78.87, 2), y: 0 },
  ]);
  await expect(recordsOf(scenario, {}, { 'm.ts': plugin(700) })).rejects.toThrow(/lies outside the network/);
});
