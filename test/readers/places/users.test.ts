import { describe, expect, test } from 'vitest';
import { readCsv } from '../../support/files.js';
import { stored, TWO_SITES } from '../../support/network.js';
import { every, refusal, watch } from '../../support/runs.js';

const IN_DEGREES = {
  layout: {
    model: 'sites',
    at: [
      { lat: 50.2, lon: 10.1 },
      { lat: 50.2, lon: 10.11 },
    ],
  },
};
const people = (placement, more) => [{ placement: { file: 'p.csv', ...placement }, qos: { rate: 0.2 }, ...more }];
const near = (places) => places.map((place) => place.map((value) => expect.closeTo(value, -0.3)));

/** Where the users are on the map at the start. */
async function placesIn(scenario, files) {
  const { table } = await stored({ replications: 1, time: every(1, 1), record: { users: 1 }, ...scenario }, files);
  return table('tracks.csv').map(({ x, y }) => [x, y]);
}

test('each row is a user, on the map of the sites', async () => {
  const files = { 'p.csv': 'lat,lon\n50.201,10.101\n50.199,10.108\n' };
  expect(await placesIn({ network: IN_DEGREES, users: people() }, files)).toEqual(
    near([
      [-285.6, 111.2],
      [214.2, -111.2],
    ]),
  );
});

test('one cell takes metres, or degrees around its base station', async () => {
  expect(await placesIn({ users: people() }, { 'p.csv': 'x,y\n100,0\n100,0\n0,-70\n' })).toEqual([
    [100, 0],
    [100, 0],
    [0, -70],
  ]);
  const users = people({ base_station: { lat: 50.2, lon: 10.105 }, within: 300 });
  expect(await placesIn({ users }, { 'p.csv': 'lat,lon\n50.201,10.101\n50.199,10.108\n' })).toEqual(
    near([[214.2, -111.2]]),
  );
});

test("places and traces in metres move with the sites' origin", async () => {
  const network = {
    layout: {
      model: 'sites',
      at: [
        [5000, 0],
        [5800, 0],
      ],
      origin: [5000, 0],
    },
  };
  const users = [...people({ where: { kind: 'car' } }), { name: 'walker', trace: { file: 't.csv' } }];
  const files = { 'p.csv': 'x,y,kind\n5100,0,car\n5200,0,bus\n', 't.csv': 'time,x,y\n0,5700,90\n10,5710,90\n' };
  expect(await placesIn({ network, users }, files)).toEqual([
    [100, 0],
    [700, 90],
  ]);
});

test('users start their motion there, and stand there in every drop', async () => {
  const files = { 'p.csv': 'x,y\n100,0\n0,200\n' };
  const look = (cell) => cell.users.map(({ x, y }) => [x, y]);
  const mobility = { model: 'straight', speed: 10, heading: '0 deg' };
  expect((await watch({ time: every(1, 2), users: people({}, { mobility }) }, look, files))[1]).toEqual(
    near([
      [110, 0],
      [10, 200],
    ]),
  );
  expect(await watch({ drops: 2, users: people({}, { count: 2 }) }, look, files)).toEqual(
    [0, 1].map(() => [
      [100, 0],
      [0, 200],
    ]),
  );
});

test('each file of a sweep has its own users and its own runs', async () => {
  const files = { 'p.csv': 'x,y\n100,0\n', 'q.csv': 'x,y\n200,0\n', 'r.csv': 'x,y\n100,0\n300,0\n' };
  const { folder, runs } = await stored(
    { replications: 1, users: people(), sweep: { 'users.0.placement.file': Object.keys(files) } },
    files,
  );
  expect(new Set(runs.map((run) => run.folder)).size).toBe(3);
  expect(readCsv(folder, 'out/runs.csv').map((run) => run.users_mean)).toEqual([1, 1, 2]);
});

test.each([
  ['lat,lon\n50.2,10.1\n', { users: people() }, /placement: the places are in degrees; say where \[0, 0\] lies/],
  ['lat,lon\n50.2,10.1\n', { network: { layout: TWO_SITES }, users: people() }, /say where \[0, 0\] lies/],
  [
    'lat,lon\n50.2,10.1\n',
    { users: people({ base_station: [10.1, 50.2] }) },
    /base_station: the places are in degrees/,
  ],
  [
    'lat,lon\n50.2,10.1\n',
    { network: IN_DEGREES, users: people({ base_station: { lat: 50, lon: 10 } }) },
    /base_station: has no use/,
  ],
  ['X,Y\n10.101,50.201\n', { network: IN_DEGREES, users: people() }, /^p.csv:2: x and y look like degrees/],
  ['x,y\n100,0\n600,0\n', { users: people() }, /^p.csv:3: this place is 600 m from the nearest site.*"within"/],
  ['x,y\n100,0\n0,20\n', { users: people() }, /^p.csv:3: this place is 20 m from .* lower cell.min_distance/],
  ['x,y\n571000,5561000\n', { network: {}, users: people() }, /^p.csv:2: this place is \d+ m from the origin/],
  ['x,y\n100,0\n', { users: people({}, { count: 5 }) }, /count: the file has 1 place/],
  [
    'x,y\n100,0\n',
    { time: every(1, 2), users: people({}, { arrivals: 1 }) },
    /arrivals: cannot go with a file of places/,
  ],
  [
    'x,y\n100,0\n',
    { time: every(1, 2), users: people(), events: [{ at: 1, users: 'users', arrive: 1 }] },
    /arrive: cannot go with a file/,
  ],
  [
    'x,y\n100,0\n',
    { users: people({}, { mobility: { model: 'random-waypoint', speed: 1 } }) },
    /placement: cannot go with random-waypoint/,
  ],
])('places %#: are refused', async (text, scenario, message) => {
  expect(await refusal(scenario, { 'p.csv': text })).toMatch(message);
});

describe('a trace in degrees over sites in metres', () => {
  const files = {
    'm.csv': 'x,y\n0,0\n800,0\n',
    't.csv': 'time,lat,lon\n0,50.000000,10.009764\n10,50.000000,10.009903\n',
  };
  const scenario = (trace) => ({
    time: every(5, 10),
    network: { layout: { model: 'sites', file: 'm.csv' } },
    users: [{ trace: { file: 't.csv', ...trace }, qos: { rate: 0.2 } }],
  });

  test('is refused, and with its base station lies where it is', async () => {
    expect(await refusal(scenario(), files)).toMatch(
      /the sites are in metres; .* "base_station: { lat: ..., lon: ... }"/,
    );
    const [first] = await placesIn(scenario({ base_station: { lat: 50, lon: 10 } }), files);
    expect([first]).toEqual(near([[700, 0]]));
  });
});
