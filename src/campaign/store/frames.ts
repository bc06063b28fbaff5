import type { OperatorFunction } from 'rxjs';
import { wattsToDbm } from '../../common/decibels.js';
import { fold } from '../../metrics/operators.js';
import type { Frame } from '../../network/records.js';
import type { Replay, ReplayUser } from './runs.js';

/** The limit on the number of users, summed over all frames of a replay. */
const MOST_USERS = 20_000;

function shortDbm(watts: number): number | null {
  const dbm = wattsToDbm(watts);
  return dbm === null || dbm === Infinity ? null : +dbm.toFixed(2);
}

/** Thins frames evenly to fit `MOST_USERS`. The choice depends only on the world, so is the same for all strategies. */
export function packedFrames(): OperatorFunction<Frame, Pick<Replay, 'ids' | 'frames'>> {
  return fold(
    () => ({ frames: [] as Frame[], offered: 0, stride: 1 }),
    (kept, frame) => {
      if (kept.offered++ % kept.stride !== 0) return;
      kept.frames.push(frame);
      while (kept.frames.length > 1 && kept.frames.reduce((sum, { users }) => sum + users.length, 0) > MOST_USERS) {
        kept.frames = kept.frames.filter((_, k) => k % 2 === 0);
        kept.stride *= 2;
      }
    },
    ({ frames }) => packed(frames),
  );
}

function packed(kept: Frame[]): Pick<Replay, 'ids' | 'frames'> {
  const indexes = new Map<string, number>();
  const frames = kept.map(({ time, power, users }) => ({
    time,
    power_dbm: shortDbm(power),
    users: users.map(({ id, x, y, rate, channel, channels, power: own, pce, outage, cell }): ReplayUser => {
      if (!indexes.has(id)) indexes.set(id, indexes.size);
      const user: ReplayUser = [
        indexes.get(id)!,
        +x.toFixed(1),
        +y.toFixed(1),
        +rate.toPrecision(3),
        channel,
        shortDbm(own),
        shortDbm(pce),
      ];
      if (channels.length > 1) user.push(outage ?? null, cell ?? null, channels);
      else if (cell !== undefined) user.push(outage ?? null, cell);
      else if (outage) user[7] = outage;
      return user;
    }),
  }));
  return { ids: [...indexes.keys()], frames };
}
