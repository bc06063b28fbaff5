import { expect, test } from 'vitest';
import { regionOf } from '../../src/world/network.js';
import { load, refusal } from '../support/runs.js';

const scenario = (layout) => ({ network: { layout: { model: 'sites', ...layout } }, users: [{ count: 1 }] });

async function sitesIn(text, more = {}) {
  const { points, warnings } = await load(scenario({ file: 'm.csv', ...more }), { 'm.csv': text });
  return {
    sites: regionOf(points[0].settings).sites.map((site) => site.map((value) => Math.round(value) + 0)),
    warnings: warnings.join('\n'),
  };
}

const METRES = [
  [100, 200],
  [900, -50],
];
/** At latitude 50, a hundredth of a degree is 1,112 m north or 717 m east. */
const DEGREES = [
  [-358, -556],
  [358, 556],
];
const cell = (radio, lon, lat) => `${radio},262,1,5,77,0,${lon},${lat},1000,9,1,1459813163,1459813163,0\n`;

test.each([
  ['x,y\n100,200\n900,-50\n', METRES],
  ['100 200\n900 -50\n', METRES],
  ['Masts, 2024\n\nName;Northing (km);Easting (km)\nA;0,2;0,1\nB;-0,05;0,9\n', METRES],
  ['x_km,y_km\n0.1,0.2\nx_km,y_km\n0.9,-0.05\n', METRES],
  ['id,Latitude,Longitude\n1,49.995,9.995\n2,50.005,10.005\n', DEGREES],
  ['lat,lng\n49.995,179.995\n50.005,-179.995\n', DEGREES],
  [cell('LTE', 9.995, 49.995) + cell('LTE', 10.005, 50.005), DEGREES],
])('%j is read without a word', async (text, sites) => {
  expect(await sitesIn(text)).toEqual({ sites, warnings: '' });
});

test('a table with two systems says which it took, and takes the other if told', async () => {
  const text = 'Cell ID,Easting,Northing,Long,Lat\n1,100,200,9.995,49.995\n2,900,-50,10.005,50.005\n';
  expect(await sitesIn(text)).toEqual({
    sites: DEGREES,
    warnings: expect.stringContaining('Long and Lat are used, unless you write "columns: { x: Easting, y: Northing }"'),
  });
  expect(await sitesIn(text, { columns: { x: 'easting', y: 3 } })).toEqual({ sites: METRES, warnings: '' });
});

test('columns may be given by position, with a header or without', async () => {
  for (const header of ['', 'a,b,c\n'])
    expect((await sitesIn(`${header}1,200,100\n2,-50,900\n`, { columns: { x: 3, y: 2 } })).sites).toEqual(METRES);
});

test('the rows of one mast are one site', async () => {
  const { sites, warnings } = await sitesIn('x,y,azimuth\n100,200,0\n100,200.2,120\n900,-50,0\n100,200,240\n');
  expect(sites).toEqual(METRES);
  expect(warnings).toMatch(/"azimuth", which is not used[^]*has 4 rows at 2 places/);
});

test('radio types are kept apart if asked, and else warned of', async () => {
  const text = cell('LTE', 9.995, 49.995) + cell('GSM', 10, 50) + cell('LTE', 10.005, 50.005);
  expect(await sitesIn(text, { radio: 'lte' })).toEqual({ sites: DEGREES, warnings: '' });
  expect((await sitesIn(text)).warnings).toMatch(/mixes LTE and GSM, and all are used/);
  expect((await sitesIn(text, { origin: { lat: 49.995, lon: 9.995 } })).sites[0]).toEqual([0, 0]);
});

test.each([
  ['1,100,200\n2,900,50\n', {}, /^m.csv:1: no header above this row names x and y/],
  ['x,y\n100,200\n900,\n', {}, /^m.csv:3: y is empty/],
  ['x,y\n9.995,49.995\n10.005,50.005\n', {}, /look like degrees/],
  ['lon,lat\n50,100\n', {}, /^m.csv:2: longitude 50 and latitude 100 cannot be degrees/],
  ['lon,lat\n10,50\n0,0\n', {}, /too far for a flat map/],
  ['x,y,easting\n1,2,3\n', {}, /"x" and "easting" could each be x/],
  ['x,y\n1,2\n', { columns: { x: 1, y: 'x' } }, /names one column twice/],
  ['x,y\n', {}, /holds no sites/],
  ['x,y\n1,2\n', { radio: 'LTE' }, /radio: has no use/],
  [cell('GSM', 10, 50), { radio: 'LTE' }, /the table has only GSM/],
  ['x,y\n1,2\n', { origin: { lat: 1, lon: 1 } }, /origin: has no use/],
  ['x,y\n1,2\n', { columns: { x: 1, lat: 2 } }, /needs x and y, or lon and lat/],
  ['x,y\n1,2\n', { at: [[0, 0]] }, /needs one of "at" and "file"/],
  [
    `x,y\n${Array.from({ length: 1001 }, (_, k) => `${10 * k},0`).join('\n')}`,
    {},
    /1001 sites are over the limit of 1,000 cells/,
  ],
])('table %#: is refused', async (text, more, message) => {
  expect(await refusal(scenario({ file: 'm.csv', ...more }), { 'm.csv': text })).toMatch(message);
});

test('a list is refused if it mixes systems or repeats a place', async () => {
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
});

test("a spreadsheet's row of totals is no site", async () => {
  expect(await sitesIn('name,x,y\nA,100,200\nB,900,-50\nTotal,1000,150\n')).toEqual({
    sites: METRES,
    warnings: expect.stringContaining('"Total" on line 4, which is not a site'),
  });
});
