import { InputError, quote, type KeyPath } from '../../common/errors.js';
import type { Warn } from '../../common/warnings.js';
import { conform } from '../../input/conform.js';
import { parseNumber } from '../../input/numbers.js';
import { childOf, isMap } from '../../input/shapes.js';
import { matchName, suggest } from '../../input/suggest.js';
import { readText, type TextSource } from '../../input/text.js';
import { YamlDocument } from '../../input/yaml.js';
import type { Snapshot, SnapshotUser } from '../../network/records.js';
import { snapshotSendingSchema } from '../../network/snapshot-sending.js';
import { cellSchema, noisePower } from '../../world/cell.js';
import { hasChannelsInRows, readColumns, readRows } from './tables.js';
import { addUser, checkLimit, checkNoise, GainParser, type Read } from './values.js';

const FOR_A_SCHEDULER = ['power_budget_w', 'slot_s', 'bandwidth_hz'];
const SENDING = Object.entries(snapshotSendingSchema.shape);

function readJson(text: string, file: string, mayOverfill: boolean): Read {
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
  /** Reads those of `keys` that have a value. Each must be above 0, or at least 0 if `mayBeZero`. */
  const amounts = (path: KeyPath, keys: string[], values: unknown[], mayBeZero: boolean): Record<string, number> => {
    const read = (key: string, value: unknown): number => {
      const amount = number(value, key);
      if (amount > 0 || (mayBeZero && amount === 0)) return amount;
      throw new InputError(`${key} is ${amount}, but must be ${mayBeZero ? 'at least' : 'above'} 0`);
    };
    const given = keys.map((key, k) => ({ key, value: values[k] })).filter(({ value }) => value !== undefined);
    return Object.fromEntries(given.map(({ key, value }) => [key, at([...path, key], () => read(key, value))]));
  };
  const [noise, limit, listed, ...more] = at([], () =>
    fields(tree, ['noise_w', 'max_group_size', 'users', ...FOR_A_SCHEDULER, ...SENDING.map(([key]) => key)]),
  );
  const sending = SENDING.flatMap(([key, schema]): [string, unknown][] => {
    const value = childOf(tree, key);
    return value === undefined ? [] : [[key, at([key], () => conform<unknown>(schema, value).value)]];
  });
  const reader = new GainParser();
  const users = new Map<string, SnapshotUser>();
  at(['users'], () => list(listed, 'users')).forEach((user, k) =>
    at(['users', k], () => {
      const [id = `u${k}`, rate, gains, target, ...queue] = fields(user, [
        'id',
        'rate',
        'gains',
        'target_sinr',
        'backlog',
        'wait',
      ]);
      addUser(users, {
        id: typeof id === 'string' ? id : quote(id),
        rate: number(rate, 'the rate'),
        ...(target !== undefined && { target_sinr: number(target, 'target_sinr') }),
        ...amounts(['users', k], ['backlog', 'wait'], queue, true),
        gains: list(gains, 'gains').map((gain) => reader.read(gain, () => number(gain, 'a gain'))),
      });
    }),
  );
  return {
    noise_w: noise === undefined ? undefined : at(['noise_w'], () => checkNoise(number(noise, 'noise_w'))),
    max_group_size:
      limit === undefined
        ? undefined
        : at(['max_group_size'], () =>
            checkLimit(number(limit, 'max_group_size'), mayOverfill ? new Map<string, SnapshotUser>() : users),
          ),
    ...amounts([], FOR_A_SCHEDULER, more, false),
    ...Object.fromEntries(sending),
    users: [...users.values()],
  };
}

const PAPER_NOISE = noisePower(cellSchema.parse({}));

/** Reads one instant, as JSON or as a table with a row or a column for each user. The noise defaults to the paper's.
 * With `mayOverfill`, as for a scheduler, there may be more users than places in groups. */
export async function readSnapshot(file: string, warn: Warn, mayOverfill: boolean = false): Promise<Snapshot> {
  const source: TextSource = { file, limit: 'snapshotMegabytes', warn };
  const isJson = /^\s*[{[]/.test(await readText(source, 1000));
  const { noise_w, ...rest } = isJson
    ? readJson(await readText(source), file, mayOverfill)
    : await ((await hasChannelsInRows(source)) ? readColumns : readRows)(source);
  if (noise_w === undefined)
    warn(`the snapshot gives no noise_w, so it has the paper's, ${PAPER_NOISE.toPrecision(4)} W [assumed-value]`);
  if (rest.users.some(({ gains }) => gains.every((gain) => gain > 30)) && (noise_w ?? PAPER_NOISE) < 1e-9) {
    throw new InputError('gains above 30 look like path losses in dB; give linear gains, 10^(-loss / 10)', { file });
  }
  return { noise_w: noise_w ?? PAPER_NOISE, ...rest };
}
