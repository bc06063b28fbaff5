import { InputError, quote } from '../../common/errors.js';
import { parseNumber, plainText } from '../../input/numbers.js';

const CLOCK = /^(?:(\d+):)?(\d+):([0-5]?\d):([0-5]?\d(?:[.,]\d+)?)$/;
const DATE =
  /^(?:(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d\d?)\.(\d\d?)\.(\d{4}))[T ]+(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?$/i;

/** Times from here on are dates, in seconds since 1970: no trace lasts three years. */
export const FIRST_DATE: number = 1e8;

/** Seconds, from a clock reading (`[D:]H:MM:SS`) or a timestamp (UTC unless it names a zone); undefined for other text. */
export function parseClockOrDate(text: string): number | undefined {
  if (!text.includes(':')) return undefined;
  const seconds = (digits: string = '0'): number => Number(digits.replace(',', '.'));
  const plain = plainText(text);
  const clock = CLOCK.exec(plain);
  if (clock) return seconds(clock[1]) * 86_400 + seconds(clock[2]) * 3600 + seconds(clock[3]) * 60 + seconds(clock[4]);
  const date = DATE.exec(plain);
  if (date) {
    const [year, month, day] = (date[1] ? [date[1], date[2], date[3]] : [date[6], date[5], date[4]]).map(Number);
    const [hour, minute, second] = date.slice(7, 10).map((part) => seconds(part));
    const midnight = new Date(Date.UTC(year, month - 1, day));
    const zone = (date[10] === '-' ? -1 : 1) * (seconds(date[11]) * 3600 + seconds(date[12]) * 60);
    const exists = midnight.getUTCMonth() === month - 1 && hour < 24 && minute < 60 && second < 61;
    if (exists) return midnight.getTime() / 1000 + hour * 3600 + minute * 60 + second - zone;
  }
  const cause = /^\d\d?[/-]\d\d?[/-]/.test(plain) ? 'may have its day or its month first' : 'cannot be read';
  throw new InputError(`the time ${quote(text)} ${cause}; write seconds, HH:MM:SS or YYYY-MM-DD HH:MM:SS`);
}

/** A number in a trace that is not a table. */
export function readNumber(text: string | undefined, what: string): number {
  const value = text === undefined ? undefined : parseNumber(text);
  if (value === undefined)
    throw new InputError(text === undefined ? `${what} is missing` : `${what} is ${quote(text)}, not a number`);
  return value;
}
