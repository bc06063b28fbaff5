import { InputError, quote } from '../errors.js';
import type { KeyPath } from '../input/key-error.js';
import { parseNumber } from '../input/numbers.js';
import { isMap } from '../input/shapes.js';
import { matchName, suggest } from '../input/suggest.js';
import { headerName, readTable, TableNumbers } from '../input/table.js';
import { atLine, readText, type TextSource } from '../input/text.js';
import { LIMITS, overLimit } from '../limits.js';
import type { Snapshot } from '../simulation/records.js';
import { cellSchema, noisePower } from '../world/cell.js';
import { YamlDocument } from './document.js';
import { childOf } from './paths.js';

type SnapshotUser = Snapshot['users'][number];

const PAPER_NOISE = noisePower(cellSchema.parse({}));

/** Reads one instant, as JSON or as a table with a row for each user. Without a noise, it has the paper's. */
export async function readSnapshot(file: string, warn: (message: string) => void): Promise<Snapshot> {
  const source: TextSource = { file, limit: 'snapshotMegabytes', warn };
  const isJson = /^\s*[{[]/.test(await readText(source, 1000));
  const { noise_w, ...rest } = isJson ? readJson(await readText(source), file) : await readRows(source);
  if (noise_w === undefined)
    warn(`the snapshot gives no noise_w, so it has the paper's, ${PAPER_NOISE.toPrecision(4)} W`);
  if (rest.users.some(({ gains }) => gains.every((gain) => gain > 30)) && (noise_w ?? PAPER_NOISE) < 1e-9) {
    throw new InputError('gains above 30 look like path losses in dB; give linear gains, 10^(-loss / 10)', { file });
  }
  return { noise_w: noise_w ?? PAPER_NOISE, ...rest };
}

type Read = Omit<Snapshot, 'noise_w'> & { noise_w?: number };

function checkNoise(noise: number): number {
  if (!(noise > 0)) throw new InputError(`noise_w is ${noise}, but must be above 0, in watts and not in dBm`);
  return noise;
}

/** Checks a user against those before it, and adds it to them. */
function addUser(users: Map<string, SnapshotUser>, user: SnapshotUser): void {
  const { id, rate, gains } = user;
  const channels = (users.values().next().value ?? user).gains.length;
  const refuse = (reason: string): InputError => new InputError(`user ${quote(id)} ${reason}`);
  if (users.has(id)) throw refuse('stands twice');
  if (users.size >= LIMITS.users) throw refuse(`is ${overLimit('users', 'users')}`);
  if (rate < 0 || rate > LIMITS.rate)
    throw refuse(`has the rate ${rate}, ${rate < 0 ? 'below 0' : overLimit('rate', 'bit/s/Hz')}`);
  if (gains.length === 0 || gains.length !== channels)
    throw refuse(gains.length ? `has ${gains.length} gains, but the first has ${channels}` : 'has no gains');
  if (channels > LIMITS.channels) throw refuse(`is ${overLimit('channels', 'channels')}`);
  const wrong = gains.find((gain) => gain <= 0);
  if (wrong === 0)
    throw refuse('has a gain of 0, which no power can serve; use a tiny gain for a channel that it cannot use');
  if (wrong !== undefined) throw refuse(`has the gain ${wrong}, which looks like dB; give linear gains, 10^(dB / 10)`);
  users.set(id, user);
}

function readJson(text: string, file: string): Read {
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
  const users = new Map<string, SnapshotUser>();
  at(['users'], () => list(listed, 'users')).forEach((user, k) =>
    at(['users', k], () => {
      const [id = `u${k}`, rate, gains] = fields(user, ['id', 'rate', 'gains']);
      addUser(users, {
        id: typeof id === 'string' ? id : quote(id),
        rate: number(rate, 'the rate'),
        gains: list(gains, 'gains').map((gain) => number(gain, 'a gain')),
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

function checkLimit(limit: number, users: Map<string, SnapshotUser>): number {
  const channels = users.values().next().value?.gains.length ?? 0;
  if (!Number.isInteger(limit) || limit < 1) throw new InputError('max_group_size must be a whole number from 1');
  if (limit * channels < users.size)
    throw new InputError(`${channels} channels of ${limit} leave too few places for ${users.size} users`);
  return limit;
}

/** Gain columns are `g0`, `gain_1`, `channel 2`, `h3`, a bare number and the like. */
const GAIN_COLUMN = /^((gains?|g|h|c|ch|channel|rb|subchannel){0,2}\d+|gains?)(db)?$/;

/** The header names `rate` and the gain columns, and may name `id` and `noise_w`. Rows above it are a title. */
async function readRows(source: TextSource): Promise<Read> {
  const users = new Map<string, SnapshotUser>();
  let columns: { titles: string[]; id: number; rate: number; noise: number; gains: number[] } | undefined;
  let noise_w: number | undefined;
  await readTable(source, (cells, numbers) => {
    if (!columns) {
      const parsed = cells.map(headerName);
      const find = (pattern: RegExp): number => parsed.findIndex(({ name }) => pattern.test(name));
      const [id, rate, noise] = [find(/^(id|user|userid|name)$/), find(/^rate$/), find(/^noisew?$/)];
      if (rate < 0) {
        if (cells.filter((cell) => TableNumbers.looksNumeric(cell)).length > 2)
          throw new InputError('the header is missing; start with "id,rate,g0,g1,..."');
        return;
      }
      const gains = cells.flatMap((cell, k) => (cell === '' || [id, rate, noise].includes(k) ? [] : [k]));
      const stray = gains.find((k) => !GAIN_COLUMN.test(parsed[k].name));
      if (stray !== undefined)
        throw new InputError(
          `unknown column ${quote(cells[stray])}; use id, rate, noise_w and a gain for each channel, as g0, g1, ...`,
        );
      const inDb = parsed.findIndex(({ name, unit = '' }) => /dbm?$/i.test(name + unit));
      if (inDb >= 0)
        throw new InputError(`the column ${quote(cells[inDb])} is in dB; give linear gains, and the noise in watts`);
      if (!/^(b(it|its|ps)?(\/s)?\/hz)?$/i.test(parsed[rate].unit ?? ''))
        throw new InputError('the rate must be in bit/s/Hz');
      columns = { titles: cells, id, rate, noise, gains };
      return;
    }
    const { titles, id, rate, noise, gains } = columns;
    if (cells.slice(titles.length).some(Boolean))
      throw new InputError(`the row has ${cells.length} cells, but the header has ${titles.length}`);
    const number = (column: number): number => numbers.read(cells[column] ?? '', quote(titles[column]));
    if (cells[noise] && (noise_w ??= checkNoise(number(noise))) !== number(noise))
      throw new InputError('noise_w differs from row to row');
    addUser(users, { id: cells[id] || `u${users.size}`, rate: number(rate), gains: gains.map(number) });
  });
  return atLine(source.file, 1, () => {
    if (!columns) throw new InputError('a snapshot is JSON, or a table with the header "id,rate,g0,g1,..."');
    return { noise_w, users: [...users.values()] };
  });
}
