import type { Results } from '../campaign/results.js';
import { readReplay, type Replay } from '../campaign/store/runs.js';
import { pointTitle } from '../scenario/sweep/titles.js';

/** One world, as each strategy grouped it. All have the same frames, with the same users in the same order. */
export interface Scene {
  title: string;
  radius: number;
  strategies: ({ label: string } & Pick<Replay, 'ids' | 'frames'>)[];
}

/** The first replication of as many sweep points as fit in about `room` characters of JSON. */
export function scenesOf({ folder, manifest, points }: Results, room: number): Scene[] {
  const scenes: Scene[] = [];
  const sizeOf = (value: unknown): number => JSON.stringify(value).length;
  const share = room / Math.min(points.length, 12);
  for (const { values, radius_m: radius, strategies: all } of points.slice(0, 200)) {
    let strategies = all.flatMap(({ label, runs: [first] }) => {
      if (!first) return [];
      const { ids, frames } = readReplay(folder, first.name);
      return [{ label, ids, frames }];
    });
    if (!strategies.at(0)?.ids.length) continue;
    const stride = Math.ceil(sizeOf(strategies) / share);
    strategies = strategies.map((strategy) => ({
      ...strategy,
      frames: strategy.frames.filter((_, k) => k % stride === 0),
    }));
    while (scenes.length === 0 && strategies.length > 2 && sizeOf(strategies) > room) strategies.pop();
    room -= sizeOf(strategies);
    if (room < 0 && scenes.length > 0) break;
    scenes.push({ title: pointTitle(manifest, values), radius, strategies });
  }
  return scenes;
}
