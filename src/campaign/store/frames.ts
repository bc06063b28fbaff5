import { wattsToDbm } from '../../common/decibels.js';
import type { Frame } from '../../simulation/records.js';
import type { Replay, ReplayUser } from './runs.js';

/** The most users in all frames of a replay together. */
const MOST_USERS = 20_000;

function shortDbm(watts: number): number | null {
  const dbm = wattsToDbm(watts);
  return dbm === null || dbm === Infinity ? null : +dbm.toFixed(2);
}

/** Keeps evenly spaced frames within a bound. Which ones depends only on the world, so all strategies keep the same. */
export class FrameKeeper {
  private frames: Frame[] = [];
  private offered: number = 0;
  private stride: number = 1;

  add(frame: Frame): void {
    if (this.offered++ % this.stride !== 0) return;
    this.frames.push(frame);
    while (this.frames.length > 1 && this.frames.reduce((sum, { users }) => sum + users.length, 0) > MOST_USERS) {
      this.frames = this.frames.filter((_, k) => k % 2 === 0);
      this.stride *= 2;
    }
  }

  packed(): Pick<Replay, 'ids' | 'frames'> {
    const indexes = new Map<string, number>();
    const frames = this.frames.map(({ time, power, users }) => ({
      time,
      power_dbm: shortDbm(power),
      users: users.map(({ id, x, y, rate, channel, power: own, pce, outage }): ReplayUser => {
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
        if (outage) user[7] = outage;
        return user;
      }),
    }));
    return { ids: [...indexes.keys()], frames };
  }
}
