import { InputError, quote } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { parseComplex } from '../../input/numbers.js';
import type { Snapshot, SnapshotUser } from '../../network/records.js';

/** A snapshot as its file gives it. */
export type Read = Omit<Snapshot, 'noise_w'> & { noise_w?: number };

export function checkNoise(noise: number): number {
  if (!(noise > 0)) throw new InputError(`noise_w is ${noise}, but must be above 0, in watts and not in dBm`);
  return noise;
}

/** Checks a user against those before it, and adds it to them. */
export function addUser(users: Map<string, SnapshotUser>, user: SnapshotUser): void {
  const { id, rate, gains } = user;
  const channels = (users.values().next().value ?? user).gains.length;
  const refuse = (reason: string): InputError => new InputError(`user ${quote(id)} ${reason}`);
  if (users.has(id)) throw refuse('stands twice');
  if (users.size >= LIMITS.users) throw refuse(`is ${overLimit('users', 'users')}`);
  if (rate < 0 || rate > LIMITS.rate)
    throw refuse(`has the rate ${rate}, ${rate < 0 ? 'below 0' : overLimit('rate', 'bit/s/Hz')}`);
  if ((user.target_sinr ?? 0) < 0) throw refuse('has a target_sinr below 0; give it as a ratio, not in dB');
  if (gains.length === 0 || gains.length !== channels)
    throw refuse(gains.length ? `has ${gains.length} gains, but the first has ${channels}` : 'has no gains');
  if (channels > LIMITS.channels) throw refuse(`is ${overLimit('channels', 'channels')}`);
  const wrong = gains.find((gain) => gain <= 0);
  if (wrong === 0)
    throw refuse('has a gain of 0, which no power can serve; use a tiny gain for a channel that it cannot use');
  if (wrong !== undefined) throw refuse(`has the gain ${wrong}, which looks like dB; give linear gains, 10^(dB / 10)`);
  users.set(id, user);
}

export function checkLimit(limit: number, users: Map<string, SnapshotUser>): number {
  const channels = users.values().next().value?.gains.length ?? 0;
  if (!Number.isInteger(limit) || limit < 1) throw new InputError('max_group_size must be a whole number from 1');
  if (limit * channels < users.size)
    throw new InputError(`${channels} channels of ${limit} leave too few places for ${users.size} users`);
  return limit;
}

/** Reads one snapshot's gains. Real values are power gains and complex ones amplitudes, so the two must not mix. */
export class GainParser {
  private complex?: boolean;

  /** `readReal` reads the value if it is not complex. */
  read(value: unknown, readReal: () => number): number {
    const parts = typeof value === 'string' ? parseComplex(value) : undefined;
    const gain = parts ? parts[0] ** 2 + parts[1] ** 2 : readReal();
    const complex = parts !== undefined;
    if ((this.complex ??= complex) !== complex)
      throw new InputError(
        `${quote(value)} is ${complex ? 'a complex amplitude among real power gains' : 'a real power gain among complex amplitudes'}; write all as amplitudes, such as 1e-6+0j, or all as |h|^2`,
      );
    return gain;
  }
}
