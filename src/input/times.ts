import { InputError, quote } from '../common/errors.js';
import { parseNumber, plainText } from './numbers.js';

type DateOrder = 'day-first' | 'month-first';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;

/** A date such as 01/02/2025, read before the order of its day and month is known. */
export class UnsettledDate extends InputError {}

function monthNumber(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

/** Reads the dates of one file. The first that can be read in only one way settles the order for all. */
export class Calendar {
  order?: DateOrder;

  constructor(private readonly stated?: DateOrder) {
    this.order = stated;
  }

  /** The date's midnight in seconds since 1970, or undefined if there is no such date. `whole` is for messages. */
  midnight(date: string, whole: string = date): number | undefined {
    const parts = this.split(date.replace(WEEKDAY, ''), whole);
    if (!parts) return undefined;
    const [year, month, day] = parts;
    const midnight = new Date(Date.UTC(year, month - 1, day));
    return midnight.getUTCMonth() === month - 1 ? midnight.getTime() / 1000 : undefined;
  }

  /** The year, month and day. */
  private split(date: string, whole: string): number[] | undefined {
    let match = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(date) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(date);
    if (match) return match.slice(1).map(Number);
    match = /^(\d\d?)(?:st|nd|rd|th|\.)?[- /]?([a-z]{3,9})\.?,?[- /]?(\d{4}|\d\d)$/i.exec(date);
    if (match) return [this.year(match[3], whole), monthNumber(match[2]), +match[1]];
    match = /^([a-z]{3,9})\.?[- /](\d\d?)(?:st|nd|rd|th)?,?[- /](\d{4})$/i.exec(date);
    if (match) return [+match[3], monthNumber(match[1]), +match[2]];
    match = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/.exec(date);
    if (!match) return undefined;
    const [first, second, year] = [+match[1], +match[3], this.year(match[4], whole)];
    // Nobody writes the month first with dots.
    const order = match[2] === '.' ? (this.stated ?? 'day-first') : this.orderOf(first, second, whole);
    return order === 'day-first' ? [year, second, first] : [year, first, second];
  }

  /** Two digits stand for 1969 to 2068, as in POSIX strptime. */
  private year(digits: string, whole: string): number {
    if (digits.length === 4) return +digits;
    if (this.stated) return +digits + (+digits < 69 ? 2000 : 1900);
    throw new InputError(
      `the time ${quote(whole)} has no four-digit year; if the year is last, set "dates: day-first" or "dates: month-first"`,
    );
  }

  private orderOf(first: number, second: number, whole: string): DateOrder {
    if (first === second || Math.min(first, second) > 12) return 'day-first';
    const shown = first > 12 ? 'day-first' : second > 12 ? 'month-first' : undefined;
    this.order ??= shown;
    if (!this.order) {
      throw new UnsettledDate(
        `the time ${quote(whole)} may have its day or its month first; write YYYY-MM-DD, or set "dates: day-first" or "dates: month-first"`,
      );
    }
    if (shown && shown !== this.order) {
      const other = this.stated ? '"dates" says' : 'another row is';
      throw new InputError(`the time ${quote(whole)} is ${shown}, but ${other} ${this.order}`);
    }
    return this.order;
  }
}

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
