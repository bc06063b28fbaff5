import { InputError, quote, shortPath } from '../../common/errors.js';
import { parseNumber } from '../../input/numbers.js';
import { headerName, readTable, TableNumbers } from '../../input/table.js';
import { atLine, type TextSource } from '../../input/text.js';
import { GAIN_COLUMN, refuseOtherUnits } from './rows.js';
import { addUser, checkNoise, GainParser, type Read, type SnapshotUser } from './values.js';

const isRateRow = ([label, ...rest]: string[]): boolean =>
  headerName(label).name === 'rate' &&
  rest.some(Boolean) &&
  rest.every((cell) => !cell || TableNumbers.looksNumeric(cell));

const width = (cells: string[]): number => cells.filter(Boolean).length;

/**
 * Whether a table has a column for each user and a row for each channel. `rate,1,2,3` may be its rates, or the header of
 * the usual form with channels named by number, so the rows around it must decide.
 */
export async function hasChannelsInRows(source: TextSource): Promise<boolean> {
  let rates: string[] | undefined;
  let widestAbove = 0;
  const labels: string[] = [];
  await readTable(source, (cells) => {
    if (rates) labels.push(cells[0]);
    else if (isRateRow(cells)) rates = cells.slice(1).filter(Boolean);
    else widestAbove = Math.max(widestAbove, width(cells));
  });
  if (!rates) return false;
  const numbers = rates.map((cell) => parseNumber(cell) ?? NaN);
  const couldNameChannels = numbers.every(Number.isInteger) && new Set(numbers).size === numbers.length;
  const hasNamesAbove = widestAbove >= Math.max(2, rates.length);
  if (!couldNameChannels || hasNamesAbove || labels.some((label) => !TableNumbers.looksNumeric(label))) return true;
  if ([0, 1].some((first) => labels.every((label, k) => label === String(first + k))))
    source.warn(
      `${shortPath(source.file)} was read with a row for each user; if its rows are channels, label them g0, g1, ...`,
    );
  return false;
}

/** A column for each user. The rows, by their first cell: the users' names, `rate`, `noise_w` and each channel. */
export async function readColumns(source: TextSource): Promise<Read> {
  const reader = new GainParser();
  const channels = new Map<number, number[]>();
  let names: string[] = [];
  let rates: { values: number[]; line: number } | undefined;
  let noise_w: number | undefined;
  await readTable(source, ([label, ...rest], numbers, line) => {
    const cells = rest.slice(0, rest.findLastIndex(Boolean) + 1);
    const { name } = headerName(label);
    const number = (cell: string): number => numbers.read(cell, `a value of ${quote(label)}`);
    const channel = GAIN_COLUMN.exec(name)?.[1];
    if (name === 'rate' || channel !== undefined || /^noise/.test(name))
      refuseOtherUnits([label], name === 'rate' ? 0 : -1);
    if (name === 'rate' ? rates : channels.has(Number(channel)))
      throw new InputError(`the row ${quote(label)} stands twice`);
    if (name === 'rate') rates = { values: cells.map(number), line };
    else if (channel !== undefined)
      channels.set(
        Number(channel),
        cells.map((cell) => reader.read(cell, () => number(cell))),
      );
    else if (/^noisew?$/.test(name)) {
      if (cells.some((cell) => (noise_w ??= checkNoise(number(cell))) !== number(cell)))
        throw new InputError('noise_w differs from user to user');
    } else if (!rates && channels.size === 0) names = cells;
    else throw new InputError(`unknown row ${quote(label)}; label the rows rate, noise_w and g0, g1, ...`);
    const lengths = new Set([
      rates?.values.length,
      channels.values().next().value?.length,
      channels.get(Number(channel))?.length,
    ]);
    lengths.delete(undefined);
    if (lengths.size > 1)
      throw new InputError(
        `the row has ${cells.length} values, and an earlier one has another number; give one for each user`,
      );
  });
  const rows = [...channels].sort(([a], [b]) => a - b).map(([, gains]) => gains);
  const users = new Map<string, SnapshotUser>();
  const { values, line } = rates!;
  const ids = names.length === values.length ? names : [];
  values.forEach((rate, user) =>
    atLine(source.file, line, () =>
      addUser(users, { id: ids[user] || `u${user}`, rate, gains: rows.map((row) => row[user]) }),
    ),
  );
  return { noise_w, users: [...users.values()] };
}
