import { expect, test } from 'vitest';
import { StreamKey } from '../../src/engine/random.js';
import { SimulatedHandset } from '../../src/world/radio/path.js';
import { buildRadio } from '../../src/world/radio/radio.js';
import { load } from '../support/runs.js';
import { near, plainCell } from '../support/station.js';

const SECOND = 1e9;

/** A user who goes east from (3, 4) at 3 m/s, where the loss is the distance. `follows` counts the starts of its route. */
async function heardAt(sites, radio) {
  const [{ settings }] = (await load(plainCell([[1, 1]], { radio }))).points;
  const user = { follows: 0 };
  const route = () => (user.follows++, [{ start: 0, end: Infinity, x: 3, y: 4, vx: 3, vy: 0 }]);
  const traveller = { route, still: false, arrival: 0, key: StreamKey.root(1, 0) };
  user.handset = new SimulatedHandset({ ...buildRadio(settings.radio, settings.cell), sites }, traveller);
  user.handset.moveTo(SECOND);
  return user;
}

test('each path is measured from its own site, and all share the tracks', async () => {
  // From the three sites the user is at (6, 4), (-6, 8) and (0, -2), and was at (3, 4), (-9, 8) and (-3, -2).
  const sites = [0, 1, 2].map((k) => [[0, 12, 6][k], [0, -4, 6][k]]);
  const { handset, follows } = await heardAt(sites, { csi: { delay: 1 } });
  expect(handset.paths.map((path) => 1 / path.trueGain(0))).toEqual(near([Math.sqrt(52), 10, 2]));
  expect(handset.paths.map((path) => 1 / path.knownGain(0))).toEqual(near([5, Math.sqrt(145), Math.sqrt(13)]));
  expect(follows).toBe(2);
});

test("each path has its own fading, and another site leaves the first one's as it is", async () => {
  const gainsAt = async (count) => {
    const { handset } = await heardAt(Array(count).fill([0, 0]), { fading: 'rayleigh' });
    return handset.paths.map((path) => path.trueGain(0));
  };
  const [[alone], three] = [await gainsAt(1), await gainsAt(3)];
  expect([three[0], new Set(three).size]).toEqual([alone, 3]);
});
