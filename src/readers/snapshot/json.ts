import { InputError, quote } from '../../common/errors.js';
import type { KeyPath } from '../../input/key-error.js';
import { parseNumber } from '../../input/numbers.js';
import { childOf, isMap } from '../../input/shapes.js';
import { matchName, suggest } from '../../input/suggest.js';
import { YamlDocument } from '../../input/yaml.js';
import { addUser, checkLimit, checkNoise, type Read, type SnapshotUser } from './checks.js';
import { GainParser } from './gains.js';

export function readJson(text: string, file: string): Read {
  let tree: unknown;
  try {
    tree = JSON.parse(text);
  } catch {
    // JSON is YAML, whose parser forgives comments and trailing commas, and says where any other fault lies.
    tree = new YamlDocument(text, file).value;
  }
  const at = <T>(path: KeyPath, work: () => T): T => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError) || error.place) throw error;
      throw new InputError(error.reason, text.length < 1e7 ? new YamlDocument(text, file).locate(path) : { file });
    }
  };
  const fields = (value: unknown, keys: string[]): unknown[] => {
    if (!isMap(value)) throw new InputError(`expected { ${keys.join(', ')} }, not ${quote(value)}`);
    const unknown = Object.keys(value).find((key) => !matchName(key, keys));
    if (unknown !== undefined) throw new InputError(`unknown key ${quote(unknown)}; ${suggest(unknown, keys)}`);
    return keys.map((key) => childOf(value, key));
  };
  const number = (value: unknown, what: string): number => {
    const parsed = typeof value === 'string' ? parseNumber(value) : value;
    if (typeof parsed === 'number' && Number.isFinite(parsed)) return parsed;
    throw new InputError(value === undefined ? `${what} is missing` : `${what} is ${quote(value)}, not a number`);
  };
  const list = (value: unknown, what: string): unknown[] => {
    if (Array.isArray(value)) return value;
    throw new InputError(`"${what}" must be a list`);
  };
  const [noise, limit, listed] = at([], () => fields(tree, ['noise_w', 'max_group_size', 'users']));
  const reader = new GainParser();
  const users = new Map<string, SnapshotUser>();
  at(['users'], () => list(listed, 'users')).forEach((user, k) =>
    at(['users', k], () => {
      const [id = `u${k}`, rate, gains, target] = fields(user, ['id', 'rate', 'gains', 'target_sinr']);
      addUser(users, {
        id: typeof id === 'string' ? id : quote(id),
        rate: number(rate, 'the rate'),
        ...(target !== undefined && { target_sinr: number(target, 'target_sinr') }),
        gains: list(gains, 'gains').map((gain) => reader.read(gain, () => number(gain, 'a gain'))),
      });
    }),
  );
  return {
    noise_w: noise === undefined ? undefined : at(['noise_w'], () => checkNoise(number(noise, 'noise_w'))),
    max_group_size:
      limit === undefined
        ? undefined
        : at(['max_group_size'], () => checkLimit(number(limit, 'max_group_size'), users)),
    users: [...users.values()],
  };
}
