import { quote } from '../common/errors.js';
import { readPowers, withinOwnLimits, type LimitedUser } from '../station/power/given.js';
import type { Diagnostics } from '../strategies/contract.js';

/** An answer as a list of grants, in order of user and then of channel. */
export interface Decision {
  /** The user of each grant. If absent, there is one grant for each user, whose channel may be -1. */
  users?: number[];
  channels: Int32Array | number[];
  powers?: Float64Array;
  diagnostics: Diagnostics;
}

/** The user of each of a decision's `channels`, from those who were shown. */
export function holdersOf<T>({ users }: Decision, shown: readonly T[]): readonly T[] {
  if (!users) return shown;
  const holders: T[] = [];
  for (const user of users) holders.push(shown[user]);
  return holders;
}

export function groupsOf(lists: readonly (readonly number[])[], channels: number): number[][] {
  const groups: number[][] = [];
  while (groups.length < channels) groups.push([]);
  for (let user = 0; user < lists.length; user++) for (const channel of lists[user]) groups[channel].push(user);
  return groups;
}

/** What an answer must fit. The caller keeps these itself, since the strategy may have edited its cell. */
export interface AnswerLimits {
  users: number;
  channels: number;
  maxGroupSize: number;
  powerBudget: number;
  /** Whether the strategy sets the powers too. */
  needsPowers: boolean;
  /** Without `needsPowers`: whether powers are an error, since the scenario names no power control to overrule them. */
  refusesPowers?: boolean;
  /** With `needsPowers`: each user's own power limit. */
  senders?: readonly LimitedUser[];
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

type AnswerParts = Partial<Record<'channels' | 'groups' | 'powers' | 'diagnostics', unknown>>;

/** Whether an answer is in groups. `channels` wins, since a plug-in may have `groups` of its own beside them. */
function hasGroups({ channels, groups }: AnswerParts): boolean {
  return channels === undefined && groups !== undefined;
}

/** Turns the arguments of `cell.evaluate` (a whole answer, channels or groups) into an answer. */
export function asAnswer(wanted: unknown, powers: unknown): AnswerParts {
  if (!isList(wanted)) return typeof wanted === 'object' ? { powers, ...wanted } : { channels: wanted, powers };
  return isList(wanted[0]) ? { groups: wanted, powers } : { channels: wanted, powers };
}

/** For each key of an answer that nothing reads: its name, and what to do about it. */
export function unusedKeys(answer: unknown, { needsPowers }: AnswerLimits): string[] {
  if (isList(answer)) return [];
  const read = [hasGroups(answer ?? {}) ? 'groups' : 'channels', 'diagnostics', ...(needsPowers ? ['powers'] : [])];
  return Object.keys(answer ?? {})
    .filter((key) => !read.includes(key) && (answer as Record<string, unknown>)[key] !== undefined)
    .map((key) => {
      const advice =
        key === 'powers'
          ? 'to send them, give its entry "sim: { power: strategy }"'
          : key === 'groups'
            ? 'to send them, leave "channels" out'
            : 'figures of your own go under "diagnostics"';
      return `${quote(key)}, which is not used; ${advice}`;
    });
}

/** A checked copy of a strategy's answer. Throws where it breaks the contract, and calls `warn` for each unused key. */
export function readAnswer(answer: unknown, limits: AnswerLimits, warn?: (unused: string) => void): Decision {
  const parts = (isList(answer) ? { channels: answer } : (answer ?? {})) as AnswerParts;
  const form = hasGroups(parts) ? 'groups' : 'channels';
  const list = parts[form];
  if (!isList(list))
    throw new Error(
      `it answered ${quote(answer)}, not a list with ${form === 'groups' ? 'a group for each channel' : 'one channel for each user'}`,
    );
  const decision = (form === 'groups' ? readGroups : readChannels)(list, limits);
  decision.diagnostics = readDiagnostics(parts.diagnostics);
  if (limits.needsPowers) {
    if (parts.powers === undefined)
      throw new Error(`it gave no powers; with "power: strategy", answer { ${form}, powers }`);
    const { users, channels } = decision;
    const powers = users
      ? readPowers(powersOfGrants(parts.powers, list, decision), users.length, limits.powerBudget, (k) => users[k])
      : readPowers(parts.powers, limits.users, limits.powerBudget, undefined, (user) => channels[user] >= 0);
    const owners = holdersOf(decision, limits.senders ?? []).map((user, k) => (channels[k] < 0 ? undefined : user));
    decision.powers = withinOwnLimits(powers, owners);
  } else if (limits.refusesPowers && parts.powers !== undefined && parts.powers !== null) {
    throw new Error(
      'it gave powers, and the default power control would not send them; give its entry "sim: { power: strategy }", or "sim: { power: least }" to leave them unused',
    );
  }
  if (warn) for (const unused of unusedKeys(answer, limits)) warn(unused);
  return decision;
}

function overfull(channel: number, { maxGroupSize }: AnswerLimits): Error {
  return new Error(`it put more users on channel ${channel} than max_group_size allows (${maxGroupSize})`);
}

function readChannels(list: ArrayLike<unknown>, limits: AnswerLimits): Decision {
  const { users, channels, maxGroupSize } = limits;
  if (list.length !== users) throw new Error(`it answered with ${list.length} channels for ${users} users`);
  const copy = new Int32Array(users);
  const loads = new Int32Array(channels);
  for (let user = 0; user < users; user++) {
    const channel = list[user];
    if (typeof channel !== 'number' || !Number.isInteger(channel) || channel < -1 || channel >= channels) {
      const advice = isList(channel) ? 'for several, answer { groups }' : `use 0 to ${channels - 1}, or -1 for none`;
      throw new Error(`it gave user ${user} the channel ${quote(channel)}; ${advice}`);
    }
    if (channel >= 0 && ++loads[channel] > maxGroupSize) throw overfull(channel, limits);
    copy[user] = channel;
  }
  return { channels: copy, diagnostics: {} };
}

function readGroups(groups: ArrayLike<unknown>, limits: AnswerLimits): Decision {
  const { users, channels } = limits;
  if (groups.length !== channels)
    throw new Error(`it answered with ${groups.length} groups for ${channels} channels; an unused one is []`);
  // A counting sort by user: first how many grants each has, and then where its next one goes.
  const next = new Array<number>(users + 1).fill(0);
  for (let channel = 0; channel < channels; channel++) {
    const group = groups[channel];
    if (!isList(group)) throw new Error(`its group on channel ${channel} is ${quote(group)}, not a list of users`);
    if (group.length > limits.maxGroupSize) throw overfull(channel, limits);
    for (let k = 0; k < group.length; k++) {
      const user = group[k];
      if (typeof user !== 'number' || !Number.isInteger(user) || user < 0 || user >= users)
        throw new Error(`it put ${quote(user)} on channel ${channel}, which is no index of the cell's ${users} users`);
      next[user + 1]++;
    }
  }
  for (let user = 0; user < users; user++) next[user + 1] += next[user];
  const decision = { users: new Array<number>(next[users]), channels: new Array<number>(next[users]), diagnostics: {} };
  for (let channel = 0; channel < channels; channel++) {
    const group = groups[channel] as ArrayLike<number>;
    for (let k = 0; k < group.length; k++) {
      const user = group[k] | 0;
      const at = next[user]++;
      if (at > 0 && decision.users[at - 1] === user && decision.channels[at - 1] === channel)
        throw new Error(`it put user ${user} on channel ${channel} twice`);
      decision.users[at] = user;
      decision.channels[at] = channel;
    }
  }
  return decision;
}

/** Reorders powers that have the shape of the groups into the order of the grants. */
function powersOfGrants(powers: unknown, checked: ArrayLike<unknown>, { users, channels }: Decision): unknown[] {
  const groups = checked as number[][];
  const fits = (row: unknown, channel: number): boolean => isList(row) && row.length === groups[channel].length;
  if (!isList(powers) || powers.length !== groups.length || !Array.from(powers).every(fits))
    throw new Error(`its powers are ${quote(powers)}; they must have the shape of its groups, a list for each channel`);
  return Array.from(channels, (channel, k) => (powers[channel] as unknown[])[groups[channel].indexOf(users![k])]);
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
