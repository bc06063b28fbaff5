import { quote, type Warn } from '../common/errors.js';
import { readPowers } from '../station/power/given.js';
import type { Diagnostics } from '../strategies/contract.js';

export interface Decision {
  channels: Int32Array;
  powers?: Float64Array;
  diagnostics: Diagnostics;
}

/** What an answer must fit. The caller keeps these itself, since the strategy may have edited its cell. */
export interface AnswerLimits {
  users: number;
  channels: number;
  maxGroupSize: number;
  powerBudget: number;
  /** Whether the strategy sets the powers too. */
  needsPowers: boolean;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** For each key of an answer that nothing reads: its name, and what to do about it. */
export function unusedKeys(answer: unknown, { needsPowers }: AnswerLimits): string[] {
  if (isList(answer)) return [];
  return Object.entries(answer ?? {})
    .filter(
      ([key, value]) =>
        value !== undefined && key !== 'channels' && key !== 'diagnostics' && !(key === 'powers' && needsPowers),
    )
    .map(([key]) => {
      const advice =
        key === 'powers'
          ? 'to send them, give its entry "sim: { power: strategy }"'
          : 'figures of your own go under "diagnostics"';
      return `${quote(key)}, which is not used; ${advice}`;
    });
}

/** A checked copy of a strategy's answer. Throws where it breaks the contract. `warn` hears of its `unusedKeys`. */
export function readAnswer(answer: unknown, limits: AnswerLimits, warn?: Warn): Decision {
  const { users, channels, maxGroupSize } = limits;
  const parts = (isList(answer) ? { channels: answer } : (answer ?? {})) as Partial<Record<keyof Decision, unknown>>;
  const list = parts.channels;
  if (!isList(list)) throw new Error(`it answered ${quote(answer)}, not a list with one channel for each user`);
  if (list.length !== users) throw new Error(`it answered with ${list.length} channels for ${users} users`);
  const copy = new Int32Array(users);
  const loads = new Int32Array(channels);
  for (let user = 0; user < users; user++) {
    const channel = list[user];
    if (typeof channel !== 'number' || !Number.isInteger(channel) || channel < -1 || channel >= channels) {
      throw new Error(`it gave user ${user} the channel ${quote(channel)}; use 0 to ${channels - 1}, or -1 for none`);
    }
    if (channel >= 0 && ++loads[channel] > maxGroupSize) {
      throw new Error(`it put more users on channel ${channel} than max_group_size allows (${maxGroupSize})`);
    }
    copy[user] = channel;
  }
  const diagnostics = readDiagnostics(parts.diagnostics);
  if (limits.needsPowers && parts.powers === undefined)
    throw new Error('it gave no powers; with "power: strategy", answer { channels, powers }');
  const decision: Decision = { channels: copy, diagnostics };
  if (limits.needsPowers)
    decision.powers = readPowers(parts.powers, users, limits.powerBudget, (user) => copy[user] >= 0);
  if (warn) for (const unused of unusedKeys(answer, limits)) warn(unused);
  return decision;
}

const isNumber = (value: unknown): boolean => typeof value === 'number';
const isFlag = (value: unknown): boolean => typeof value === 'boolean';

const KNOWN: [key: string, expected: string, fits: (value: unknown) => boolean][] = [
  ['iterations', 'a finite number', isNumber],
  ['lower_bound_w', 'a finite number', isNumber],
  ['all_stable', 'true or false', isFlag],
  ['proven_optimal', 'true or false', isFlag],
  ['power_by_iteration_w', 'a list of finite numbers', (value) => Array.isArray(value) && value.every(isNumber)],
];

function readDiagnostics(given: unknown): Diagnostics {
  if (given === undefined || given === null) return {};
  if (typeof given !== 'object' || isList(given)) throw new Error(`its diagnostics are ${quote(given)}, not an object`);
  const text = JSON.stringify(given, (_, value: unknown) => (isList(value) ? Array.from(value) : value));
  const copy = JSON.parse(text) as Diagnostics;
  for (const [key, expected, fits] of KNOWN) {
    if (key in copy && !fits(copy[key])) throw new Error(`its diagnostics.${key} must be ${expected}`);
  }
  return copy;
}
