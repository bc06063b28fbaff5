import { isDeepStrictEqual } from 'node:util';
import { StreamKey } from '../engine/random.js';
import { toNanoseconds } from '../engine/time.js';
import { withModelsLoaded, type PluginModel } from '../plugins/models.js';
import { cellSchema } from '../world/cell.js';
import { pluginMobility } from '../world/mobility/plugin.js';
import { Track } from '../world/mobility/track.js';
import { pluginPathLoss } from '../world/radio/path-loss/plugin.js';
import { regionOf } from '../world/region.js';
import { findingsOf, type Finding } from './trial.js';

const cell = cellSchema.parse({});
const region = regionOf(cell);

/** The model's losses at 200 places, or 200 users' places after ten minutes. Users are asked in the given order. */
async function sample(given: PluginModel, order: number[]): Promise<number[][]> {
  const model = await withModelsLoaded(given);
  const loss = pluginPathLoss(model, cell).forUser(() => 0);
  const samples: number[][] = [];
  for (const user of order) {
    const key = StreamKey.root(1, user);
    const [x, y] = region.drawPoint(key.open());
    if (model.kind === 'path loss model') samples[user] = [loss(Math.hypot(x, y), true, x, y)];
    else {
      const track = new Track(
        () => pluginMobility(model, cell, region).legs(key.child('mobility').open(), () => [x, y]),
        0,
      );
      track.moveTo(toNanoseconds(600));
      samples[user] = [track.x, track.y];
    }
  }
  return samples;
}

/** Tries a path loss or mobility plug-in. */
export function modelFindings(model: PluginModel): AsyncGenerator<Finding> {
  const users = Array.from({ length: 200 }, (_, user) => user);
  return findingsOf([
    ['200 users', () => sample(model, users)],
    [
      'the same answers in another order',
      async () => {
        if (!isDeepStrictEqual(await sample(model, users), await sample(model, users.toReversed())))
          throw new Error('its answers depend on earlier calls or on chance; keep no state, and never use Math.random');
      },
    ],
  ]);
}
