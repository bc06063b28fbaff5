import { InputError, quote } from '../../common/errors.js';
import { parseNumber, plainText } from '../../input/numbers.js';
import { Calendar } from './dates.js';

const CLOCK = /^(?:(\d+):)?(\d+):([0-5]?\d):([0-5]?\d(?:[.,]\d+)?)$/;
const TIMESTAMP =
  /^([^:]{6,40}?)(?:,? +|T|_)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([AP])\.?M\.?)? ?(?:Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?$/i;

/** A timestamp fit for a file's name, as loggers write it: `2024.03.20_10.00.00`, `2024-03-20 10-00-00`, `20240320T100000Z`. */
const WITHOUT_COLONS = [
  /^([^:]{6,40}?[ T_])(\d\d?)[.-](\d\d)[.-](\d\d(?:[.,]\d+)?(?: ?[A-Z.]+)?(?:[+-]\d\d:?(?:\d\d)?)?)$/i,
  /^(\d{4}[-.]?\d\d[-.]?\d\d[ T_])(\d\d)(\d\d)(\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?(?:\d\d)?)?)$/i,
];

/** Times from here on are dates, in seconds since 1970: no trace lasts three years. */
export const FIRST_DATE: number = 1e8;

/** Seconds, from a clock reading (`[D:]H:MM:SS`) or a timestamp (UTC unless it names a zone); undefined for other text. */
export function parseClockOrDate(text: string, calendar: Calendar = new Calendar()): number | undefined {
  // Most times are plain numbers, which have none of these.
  if (!/[^\d.,+-]/.test(text)) return undefined;
  const plain = WITHOUT_COLONS.reduce((stamp, form) => stamp.replace(form, '$1$2:$3:$4'), plainText(text));
  if (!plain.includes(':')) return undefined;
  const seconds = (digits: string = '0'): number => Number(digits.replace(',', '.'));
  const clock = CLOCK.exec(plain);
  if (clock) return seconds(clock[1]) * 86_400 + seconds(clock[2]) * 3600 + seconds(clock[3]) * 60 + seconds(clock[4]);
  const stamp = TIMESTAMP.exec(plain);
  if (stamp) {
    const midnight = calendar.midnight(stamp[1], text);
    const [shown, minute, second] = stamp.slice(2, 5).map((part) => seconds(part));
    const half = stamp[5]?.toUpperCase();
    const hour = half ? (shown % 12) + (half === 'P' ? 12 : 0) : shown;
    const zone = (stamp[6] === '-' ? -1 : 1) * (seconds(stamp[7]) * 3600 + seconds(stamp[8]) * 60);
    if (midnight !== undefined && shown < (half ? 13 : 24) && minute < 60 && second < 61)
      return midnight + hour * 3600 + minute * 60 + second - zone;
  }
  throw new InputError(`the time ${quote(text)} cannot be read; write seconds, HH:MM:SS or YYYY-MM-DD HH:MM:SS`);
}

/** A number in a trace that is not a table. */
export function readNumber(text: string | undefined, what: string): number {
  const value = text === undefined ? undefined : parseNumber(text);
  if (value === undefined)
    throw new InputError(text === undefined ? `${what} is missing` : `${what} is ${quote(text)}, not a number`);
  return value;
}
