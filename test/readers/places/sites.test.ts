import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readDegrees } from '../../../src/readers/places/degrees.js';
import { regionOf, sectorsOf } from '../../../src/world/network.js';
import { readCsv } from '../../support/files.js';
import { succeed } from '../../support/in-process.js';
import { stored } from '../../support/network.js';
import { load, refusal, summaryOf } from '../../support/runs.js';
import { range } from '../../support/twins.js';

const scenario = (layout, network) => ({
  network: { layout: { model: 'sites', ...layout }, ...network },
  users: [{ count: 1 }],
});
const refusalOf = (text, layout, network) =>
  refusal(scenario({ file: 'm.csv', ...layout }, network), { 'm.csv': text });

async function layoutIn(text, layout = {}, network = {}) {
  const { points, warnings } = await load(scenario({ file: 'm.csv', ...layout }, network), { 'm.csv': text });
  const { settings } = points[0];
  return { sites: regionOf(settings).sites, cells: sectorsOf(settings), warnings: warnings.join('\n') };
}

const near = (sites) => sites.map((site) => site.map((value) => expect.closeTo(value, 0)));
const METRES = near([
  [100, 200],
  [900, -50],
]);
/** At latitude 50, a hundredth of a degree is 1,112.3 m north or 717.0 m east. */
const DEGREES = near([
  [-358.5, -556.1],
  [358.5, 556.1],
]);
const WESTERN = near([
  [358.5, -556.1],
  [-358.5, 556.1],
]);
const SOUTHERN = near([
  [-358.5, 556.1],
  [358.5, -556.1],
]);
const cell = (radio, lon, lat, net = 1) =>
  `${radio},262,${net},5,77,0,${lon},${lat},1000,9,1,1459813163,1459813163,0\n`;
const geoJson = (...features) =>
  `{"type": "FeatureCollection", "features": [\n${features
    .map(([coordinates, properties = {}, type = 'Point']) =>
      JSON.stringify({ type: 'Feature', properties, geometry: coordinates && { type, coordinates } }),
    )
    .join(',\n')}\n]}`;

test.each([
  ['x,y\n100,200\n900,-50\n', METRES],
  ['100 200\n900 -50\n', METRES],
  ['Masts, 2024\n\nName;Northing (km);Easting (km)\nA;0,2;0,1\nB;-0,05;0,9\n', METRES],
  ['x_km,y_km\n0.1,0.2\nx_km,y_km\n0.9,-0.05\n', METRES],
  [
    'x (m),y (m)\n10.15,50.25\n11.65,50.95\n',
    near([
      [10.15, 50.25],
      [11.65, 50.95],
    ]),
  ],
  [
    'x,y\n10.5,15\n30.5,35\n',
    near([
      [10.5, 15],
      [30.5, 35],
    ]),
  ],
  [
    'x,y\n571000,5561000\n571800,5561000\n',
    near([
      [571000, 5561000],
      [571800, 5561000],
    ]),
  ],
  ['id,Latitude,Longitude\n1,49.995,9.995\n2,50.005,10.005\n', DEGREES],
  ['lat;lon\n49.995;9.995\n50.005;10.005\n', DEGREES],
  ['x (deg),y (deg)\n9.995,49.995\n10.005,50.005\n', DEGREES],
  ['lat,lng\n49.995,179.995\n50.005,-179.995\n', DEGREES],
  [cell('LTE', 9.995, 49.995) + cell('LTE', 10.005, 50.005), DEGREES],
  [`lat;lon\n49°59'42"N;9°59'42"E\n50° 00′ 18″ N;10° 00′ 18″ E\n`, DEGREES],
  [`lat;lon\n49N59'42";9E59'42"\n50N00'18";10E00'18"\n`, DEGREES],
  ['lat,lon\n49-59-42.0N,009-59-42.0W\n50-00-18.0N,010-00-18.0W\n', WESTERN],
  ['lat,lon\n-49 59.7,9:59:42\nS 50 0.3,10:00:18\n', SOUTHERN],
  ['lat,lon\n49.995 N,9.995 W\n50.005°N,10.005°W\n', WESTERN],
  ['Latitude (°N),Longitude (°W)\n49.995,9.995\n50.005,10.005\n', WESTERN],
  ['lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec\n49,59,42,9,59,42\n50,0,18,10,0,18\n', DEGREES],
  ['LatD,LonD,LatM,LonM\n49,9,59.7,59.7\n50,10,0.3,0.3\n', DEGREES],
  ['Latitude,Min,Sec,Dir,Longitude,Min,Sec,Dir\n49,59,42,N,9,59,42,W\n50,0,18,N,10,0,18,W\n', WESTERN],
  ['lat,N/S,lon,E/W\n49.995,S,9.995,E\n50.005,S,10.005,E\n', SOUTHERN],
  [`Latitude (°N),Longitude (°W)\n49°59'42",9°59'42"\n50°0'18",10°0'18"\n`, WESTERN],
  ['Latitude (S),Longitude E\n49.995,9.995\n50.005,10.005\n', SOUTHERN],
  ['Latitude N,Longitude W\n49.995,9.995\n50.005,10.005\n', WESTERN],
  ['NS,Latitude,W/E,Longitude\nN,49.995,W,9.995\nN,50.005,West,10.005\n', WESTERN],
  ['lat,lon_deg (W),lon_min,lon_dir\n49.995,0,0.3,\n50.005,0,0.3,E\n', DEGREES],
  ['lat,lon_deg,lon_min,lon_seg\n49.995,0,0,-18\n50.005,0,0,18\n', DEGREES],
  ['lat,lon_deg,lon_min\n49.995,-0,0.3\n50.005,0,0.3\n', DEGREES],
  [geoJson([[9.995, 49.995, 310]], [[[10.005, 50.005]], null, 'MultiPoint']), DEGREES],
])('%j is read without a word', async (text, sites) => {
  expect(await layoutIn(text)).toMatchObject({ sites, warnings: '' });
});

test('degrees, minutes and seconds read back in each notation', () => {
  const parts = fc.tuple(fc.nat(89), fc.nat(59), fc.nat(5999), fc.boolean());
  const readsBack = ([d, m, hundredths, south]) => {
    const [s, side] = [hundredths / 100, south ? 'S' : 'N'];
    const forms = [
      `${d}°${m}'${s}"${side}`,
      `${side} ${d} ${m} ${s}`,
      `${south ? '-' : ''}${d}:${m}:${s}`,
      `${d}${side}${m}'${s}''`,
    ];
    for (const form of [...forms, forms[0].replace('.', ',')])
      expect(readDegrees(form, 'lat')).toBeCloseTo((south ? -1 : 1) * (d + m / 60 + s / 3600), 12);
  };
  fc.assert(fc.property(parts, readsBack), { seed: 1 });
});

test('distances hold far from the origin', async () => {
  const at = [
    { lat: 60.85, lon: 10 },
    { lat: 60.85, lon: 10.02 },
    { lat: 59.15, lon: 10 },
  ];
  const [first, second] = regionOf((await load(scenario({ at }))).points[0].settings).sites;
  expect(Math.hypot(first[0] - second[0], first[1] - second[1]) / 1087.25).toBeCloseTo(1, 3.5);
});

test('a table with two systems says which it took, and takes the other if told', async () => {
  const text = 'Cell ID,Easting,Northing,Long,Lat\n1,100,200,9.995,49.995\n2,900,-50,10.005,50.005\n';
  expect(await layoutIn(text)).toMatchObject({
    sites: DEGREES,
    warnings: expect.stringContaining('Long and Lat are used, unless you write "columns: { x: Easting, y: Northing }"'),
  });
  expect(await layoutIn(text, { columns: { x: 'easting', y: 3 } })).toMatchObject({ sites: METRES, warnings: '' });
});

test('columns may be given by position, with a header or without', async () => {
  for (const header of ['', 'a,b,c\n'])
    expect((await layoutIn(`${header}1,200,100\n2,-50,900\n`, { columns: { x: 3, y: 2 } })).sites).toEqual(METRES);
  const text = 'A,49 59 42 N,9 59 42 E\nB,50 0 18 N,10 0 18 E\n';
  expect((await layoutIn(text, { columns: { lat: 2, lon: 3 } })).sites).toEqual(DEGREES);
});

test('the minutes, seconds and hemispheres go with the degrees that are named', async () => {
  const header = ['LAT', 'LON'].map(
    (axis) => `COR_NB_DG_${axis};COR_NB_MN_${axis};COR_NB_SC_${axis};COR_CD_${axis === 'LAT' ? 'NS' : 'EW'}_${axis}`,
  );
  const text = `${header.join(';')}\n49;59;42;N;9;59;42;W\n50;0;18;N;10;0;18;W\n`;
  expect(await layoutIn(text, { columns: { lat: 'COR_NB_DG_LAT', lon: 'COR_NB_DG_LON' } })).toMatchObject({
    sites: WESTERN,
    warnings: '',
  });
});

test('columns that say longitude and latitude are degrees, whatever they are named for', async () => {
  expect((await layoutIn('lon,lat\n9.995,49.995\n10.005,50.005\n', { columns: { x: 'lon', y: 'lat' } })).sites).toEqual(
    DEGREES,
  );
});

test("a spreadsheet's row of totals is no site", async () => {
  expect(await layoutIn('name,x,y\nA,100,200\nB,900,-50\nTotal,1000,150\n')).toMatchObject({
    sites: METRES,
    warnings: expect.stringContaining('"Total" on line 4, which is not a place'),
  });
});

test('the rows of one mast are one site', async () => {
  expect(await layoutIn('x,y\n100,200\n100,200.2\n900,-50\n100,200\n')).toMatchObject({
    sites: METRES,
    warnings: expect.stringContaining('has 4 rows at 2 places'),
  });
});

describe('where and within', () => {
  const MASTS = 'x,y,operator,band_mhz,height_m,power_dbm\n0,0,Red,900,30,46\n30,0,Blue,2100,6,24\n';

  test('two operators are refused until one is kept, and what is not used is named', async () => {
    expect(await refusalOf(MASTS)).toMatch(/^m.csv:3: "operator" has "Red" and "Blue", .* "where: { operator: Red }"/);
    expect(await refusalOf(MASTS, { where: { operator: 'any' } })).toMatch(
      /different bands .* "where: { band_mhz: 900 }"/,
    );
    expect(await layoutIn(MASTS, { where: { Operator: 'blue' } })).toMatchObject({
      sites: [[30, 0]],
      warnings: expect.stringContaining('has "band_mhz", "height_m" and "power_dbm", which are not used'),
    });
    expect(
      (await layoutIn(MASTS, { where: { operator: ['Red', 'Blue'], band_mhz: [900, '2100.0'] } })).sites.length,
    ).toBe(2);
  });

  test('alone, the one operator gives its user a whole channel', async () => {
    const settings = {
      ...scenario({ file: 'm.csv', where: { operator: 'Red' } }),
      cell: { channels: 1, power_budget: '40 dBm' },
      radio: { fading: 'none' },
      station: { power: 'ftpa', rates: 'adaptive' },
      users: [{ count: 1, placement: { at: [-200, 0] }, traffic: 'full-buffer' }],
    };
    expect((await summaryOf(settings, {}, { 'm.csv': MASTS })).throughput_bps).toBeCloseTo(3_565_472, -0.5);
  });

  test("OpenCelliD's radio types and networks are kept apart", async () => {
    const text =
      cell('LTE', 9.995, 49.995) + cell('GSM', 10, 50) + cell('LTE', 10.005, 50.005) + cell('LTE', 10, 50, 2);
    expect(await layoutIn(text, { radio: 'lte', where: { net: '01' } })).toMatchObject({
      sites: DEGREES,
      warnings: '',
    });
    expect(await refusalOf(text, { radio: 'lte' })).toMatch(/^m.csv:4: "net" has "1" and "2"/);
    expect(await refusalOf(text, { where: { net: 1 } })).toMatch(/^m.csv:2: "radio" has "LTE" and "GSM"/);
  });

  test('a value may be typed in several ways, and each that is wanted must be there', async () => {
    const text = 'x,y,operator\n100,200,Red  Ltd.\n900,-50,ＲＥＤ Ltd\n';
    expect((await layoutIn(text, { where: { operator: 'red ltd' } })).sites).toEqual(METRES);
    expect(await refusalOf(MASTS, { where: { operator: ['Red', 'Blu'] } })).toMatch(/operator: "blu" keeps no row/);
  });

  test('a row that is not kept is not read', async () => {
    expect((await layoutIn('x,y,operator\n100,200,A\n?,?,B\n900,-50,A\n', { where: { operator: 'A' } })).sites).toEqual(
      METRES,
    );
  });

  const GRID = `lon,lat\n${range(1225)
    .map((k) => `${(10 + Math.floor(k / 35) / 100).toFixed(2)},${(50 + (k % 35) / 100).toFixed(2)}`)
    .join('\n')}`;

  test('within cuts an area out of a list that is over the limit', async () => {
    expect(await refusalOf(GRID)).toMatch(/over the limit of 1,000 cells; .* "within: 3 km"/);
    // The neighbours are 714 and 1,112 m away, and those across 1,322 m.
    for (const origin of [{ lat: 50.2, lon: 10.2 }, undefined]) {
      const { sites } = await layoutIn(GRID, { origin, within: '1.2 km' });
      expect(sites.map((site) => Math.round(Math.hypot(...site) / 10)).sort((a, b) => a - b)).toEqual([
        0, 71, 71, 111, 111,
      ]);
    }
  });

  test('sites in metres are moved to their origin', async () => {
    const text = 'easting,northing\n571100,5561200\n571900,5560950\n580000,5561000\n0,0\n';
    expect((await layoutIn(text, { origin: [571000, 5561000], within: 1000 })).sites).toEqual(METRES);
  });
});

describe('azimuths', () => {
  const TEXT = 'x,y,azimuth\n100,200,0\n900,-50,90\n100,200.2,120\n100,200,-120\n';

  test('make each row a cell, in their order', async () => {
    expect(await layoutIn(TEXT)).toEqual({
      sites: METRES,
      cells: [
        [0, 0, 90],
        [1, 0, 0],
        [0, 1, 330],
        [0, 2, 210],
      ].map(([site, sector, boresight]) => ({ site, sector, boresight })),
      warnings: '',
    });
  });

  test.each([
    ['x;y;Azimut (°)\n0;0;45,5\n', {}, 44.5],
    ['x,y,bearing_rad\n0,0,3.14159265359\n', {}, 270],
    ['x,y,kierunek\n0,0,360°\n', { columns: { azimuth: 'kierunek' } }, 90],
    ['x,y,Azimuth Beam,Dir\n0,0,65,90\n', {}, 0],
    ['x,y,TX_ANT_AZIM\n0,0,90\n', {}, 0],
    ['Lat,Lon,Sec,Azimuth\n50.2,10.1,1,90\n', {}, 0],
    ['lat,lon_deg,lon_min,lon_sec,direction\n50.2,10,6,0,90\n', {}, 0],
    ['lat,lon,direction\n50.2,10.1,270\n', {}, 180],
    [geoJson([[10.1, 50.2], { azimuth: 30 }]), {}, 60],
    // 1.5 degrees east of the origin at 60 north, true north lies 1.5 sin 60 = 1.3 degrees west of the map's.
    ['lat,lon,az\n60,11.5,0\n', { origin: { lat: 60, lon: 10 } }, 91.3],
  ])('are read from %j', async (text, layout, boresight) => {
    expect((await layoutIn(text, layout)).cells).toEqual([{ site: 0, sector: 0, boresight }]);
  });

  test('a repeated row is one cell, and an empty or declined column gives no sectors', async () => {
    const { cells, warnings } = await layoutIn(`${TEXT}100,200,360\n`);
    expect([cells.length, warnings]).toEqual([4, expect.stringContaining('has 5 rows for 4 sectors')]);
    expect((await layoutIn(TEXT, { columns: { azimuth: 'none' } }, { sectors: 3 })).cells.length).toBe(6);
    expect((await layoutIn('x,y,azimuth\n100,200,\n900,-50,\n')).cells.length).toBe(2);
  });

  test('must agree with sectors and the antenna', async () => {
    expect(await refusalOf(TEXT, {}, { sectors: 3 })).toMatch(
      /network.sectors: the azimuths give site 1 1 sector; remove/,
    );
    expect(await refusalOf(TEXT, {}, { antenna: 'omni' })).toMatch(
      /network.antenna: has no direction, but the sites have azimuths/,
    );
  });

  test('turn the antennas and the map, and the stored scenario runs again', async () => {
    const files = {
      'm.csv': 'cell_id,cell_lat,cell_lon,cell_az_deg\na,50.2,10.1,0\nb,50.2,10.1,120\nc,50.2,10.1,240\n',
    };
    for (const network of [{}, { sectors: 3 }]) {
      const { folder, table } = await stored(
        {
          ...scenario({ file: 'm.csv' }, network),
          replications: 1,
          time: { duration: 0.002, epoch: 0.001 },
          cell: { channels: 1 },
          radio: { fading: 'none' },
          record: { users: 0.001 },
          users: [{ count: 1, placement: { at: [0, 300] }, qos: { rate: 0.2 } }],
        },
        files,
      );
      const [{ cell, gain }] = table('tracks.csv');
      expect([cell, 10 * Math.log10(gain)]).toEqual([0, expect.closeTo(-108.44, 2)]);
      await succeed(folder, 'run out/scenario.yaml --out again');
      const labels = readCsv(folder, 'again/figures/cells.csv').filter(({ kind }) => kind === 'cell');
      const azimuths = labels.map(({ x_m, y_m }) => Math.round((Math.atan2(x_m, y_m) * 180) / Math.PI + 360) % 360);
      expect(azimuths).toEqual([0, 120, 240]);
    }
  });
});

test.each([
  ['1,100,200\n2,900,50\n', {}, /^m.csv:1: no header above this row names x and y/],
  ['x,y\n100,200\n900,\n', {}, /^m.csv:3: y is empty/],
  ['x,y\n9.995,49.995\n10.005,50.005\n', {}, /^m.csv:2: x and y look like degrees.*"columns: { lon: x, lat: y }"/],
  ['X,Y,name\n10.10,50.20,a\n11.60,50.90,b\n13.40,51.10,c\n12.20,52.30,d\n', {}, /look like degrees/],
  ['X,Y\n10.1,50.2\n10.2,50.3\n0,0\n', {}, /look like degrees/],
  ['x,y\n-122.42,37.77\n-74.01,40.71\n', {}, /look like degrees/],
  ['35.68,139.69\n35.69,139.7\n', {}, /look like degrees/],
  ['Länge,Breite\n10.1,50.2\n', { columns: { x: 'Länge', y: 'Breite' } }, /look like degrees/],
  ['X,Y\n1124326.8,6480984.1\n1125440,6480984.1\n', {}, /^m.csv:2: .* may be in Web Mercator/],
  ['lon,lat\n50,100\n', {}, /^m.csv:2: longitude 50 and latitude 100 cannot be degrees/],
  ['lat,lon\n501230,100615\n', {}, /^m.csv:2: .* cannot be degrees/],
  ['lat_dms,lon_dms\n50.1230,10.0615\n', {}, /^m.csv:2: .* whose minutes are not set apart/],
  ['lat (rad),lon (rad)\n0.87,0.17\n', {}, /^m.csv:1: "lon \(rad\)" is not in degrees/],
  ['lat,lon\n10.1 E,50.2 N\n', {}, /^m.csv:2: .* are the columns swapped/],
  ['lat,lon\n50 72 00,10\n', {}, /more than 60 minutes/],
  ['lat,lon\n-50.2 N,10\n', {}, /two hemispheres/],
  ['lat,lat_min,lon\n50.2,12,10\n', {}, /both a fraction and minutes/],
  ['lat,lon\nunknown,10\n', {}, /^m.csv:2: the latitude is "unknown", not a number of degrees/],
  ['lat,b,c,lon,e,f\n50,12,30,10,6,15\n', {}, /^m.csv:2: the places are whole degrees/],
  ['lat_deg,lat_min,c,lon_deg,lon_min,f\n50,12,30,10,6,15\n', {}, /^m.csv:2: the places are whole degrees or minutes/],
  ['lat,lon,side\n50.2,10.1,W\n', {}, /^m.csv:2: "side" may give the hemisphere/],
  ['lat,lon_deg,lon_min\n50.2,10,-6\n', {}, /^m.csv:2: "10" degrees have minutes or seconds below 0/],
  ['x,y,NomeEntidade\n0,0,A\n500,0,B\n', {}, /different operators/],
  ['x,y,emr_lb_systeme\n0,0,LTE 800\n500,0,GSM 900\n', {}, /different radio types/],
  ['lon,lat\n10,1,50,2\n', {}, /^m.csv:2: the row has 4 cells, but line 1 has 2/],
  ['id,position\n1,"50.2, 10.1"\n', {}, /^m.csv:(1: no columns of "id, position"|2: no header)/],
  ['id,height\n1,30\n200,25\n', {}, /^m.csv:2: no header above this row names x and y/],
  [
    'lon,lat\n10.100,50.200\n10.110,50.205\n10.120,50.198\n10.105,50.190\n0,0\n',
    {},
    /^m.csv:6: the site at longitude 0 and latitude 0 is far/,
  ],
  ['lon,lat\n0,0\n10,50\n', {}, /^m.csv:2: the site at longitude 0 /],
  ['lon,lat\n10.1,50.2\n50.2,10.1\n10.11,50.2\n', {}, /^m.csv:3: the site at longitude 50.2 /],
  ['x,y\n571000,5561000\n0,0\n571800,5561000\n', {}, /^m.csv:3: the site at 0, 0 is 5590 km from the others/],
  [
    'lon,lat\n10.1,50.2\n',
    { origin: { lat: 10.1, lon: 50.2 } },
    /origin: the sites reach over 100 km from it.*lat: 50.2, lon: 10.1/,
  ],
  ['lon,lat\n10.1,50.2\n', { origin: { lat: 50, lon: 10 }, within: 100 }, /within: keeps no row.*lat: 50.2, lon: 10.1/],
  ['lon,lat\n10.1,50.2\n', { columns: { lon: 'lat', lat: 'lon' } }, /lon must be the longitude/],
  ['x,y,easting\n1,2,3\n', {}, /"x" and "easting" could each be x/],
  ['x,y\n1,2\n', { columns: { x: 1, y: 'x' } }, /names one column twice/],
  ['x,y\n', {}, /holds no places/],
  ['', {}, /the file is empty/],
  ['x,y\n1,2\n', { radio: 'LTE' }, /radio: has no use/],
  ['x,y\n1,2\n', { where: { band: 3 } }, /where.band: the file has no such column; it has "x" and "y"/],
  [cell('GSM', 10, 50), { radio: 'LTE' }, /radio: "lte" keeps no row; the file has "GSM"/],
  ['x,y\n1,2\n', { origin: { lat: 1, lon: 1 } }, /origin: the sites are in metres/],
  ['x,y\n1,2\n', { columns: { x: 1, lat: 2 } }, /needs x and y, or lon and lat/],
  ['x,y\n1,2\n', { at: [[0, 0]] }, /needs one of "at" and "file"/],
  ['x,y,azimuth\n0,0,10\n500,0,\n', {}, /^m.csv:3: the azimuth is empty/],
  ['x,y,azimuth\n0,0,"120,240"\n', {}, /^m.csv:2: the azimuth is "120,240"/],
  ['x,y,azimuth\n0,0,-1\n', {}, /the azimuth is "-1"/],
  ['x,y,azimuth\n0,0,999\n', {}, /the azimuth is "999"/],
  ['x,y,azimuth1,azimuth2\n0,0,0,120\n', {}, /could each be azimuth/],
  ['x,y\n0,0\n', { columns: { azimuth: 'az' } }, /columns.azimuth: the file has no azimuths/],
  [geoJson([[10.1, 50.2]], [null]), {}, /^m.csv:3: feature 2 has no geometry/],
  [
    geoJson([
      [
        [10, 50],
        [11, 50],
      ],
      {},
      'LineString',
    ]),
    {},
    /^m.csv:2: feature 1 is a "LineString"/,
  ],
  [geoJson([[571000, 5561000]]), {}, /^m.csv:2: .* export the file in WGS 84/],
  [geoJson([['10.1', '50.2']]), {}, /^m.csv:2: .* not at \[longitude, latitude\]/],
  [geoJson([[10, 50], { operator: 'A' }], [[10.01, 50], { operator: 'B' }]), {}, /^m.csv:3: "operator" has/],
  ['{"elements": []}', {}, /this JSON has no "features"/],
  ['{"features": [\n{]}', {}, /^m.csv:2: this is not valid GeoJSON/],
  [
    `x,y\n${range(20_001)
      .map((k) => `${10 * k},0`)
      .join('\n')}`,
    {},
    /^m.csv:20002: .* over the limit of 20,000 rows; .* "within/,
  ],
])('table %#: is refused', async (text, layout, message) => {
  expect(await refusalOf(text, layout)).toMatch(message);
});

test('a list is refused if it mixes systems, repeats a place or has a stray', async () => {
  expect(await refusal(scenario({ at: [[0, 0], { lat: 1, lon: 1 }] }))).toMatch(/write every site as \[x, y\], or/);
  expect(
    await refusal(
      scenario({
        at: [
          [0, 0],
          [500, 0],
          [0, 0],
        ],
      }),
    ),
  ).toMatch(/is where site 0 is; .* write "sectors"/);
  const at = [
    { lat: 50, lon: 10 },
    { lat: 50, lon: 10.01 },
    { lat: 10, lon: 50 },
  ];
  expect(await refusal(scenario({ at }))).toMatch(/layout.at.2: the site at longitude 50 and latitude 10 is far/);
  expect(await refusal(scenario({ at: [[0, 0]], within: 5 }))).toMatch(/within: goes with "file"/);
});
