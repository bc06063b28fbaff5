// A table of modulation and coding schemes (MCS): the SINR in dB that each needs, and its rate in bit/s/Hz.
import { InputError, quote } from '../common/errors.js';
import { LIMITS, overLimit } from '../common/limits.js';
import type { Warn } from '../common/warnings.js';
import { headerName, isNumeric, readTable } from '../input/table.js';

const HEADER = 'the first line must name the columns "sinr_db" and "rate"';

/** The titles of the two columns, each as its name and unit run together. */
const TITLES = {
  SINR: /^(min|required)?si?nr(threshold)?db$/,
  rate: /^(rate|(spectral)?efficiency)(b(its?|ps)?(\/s)?\/?hz)?$/,
};

function columnOf(what: keyof typeof TITLES, cells: string[]): number {
  const titles = cells.map(headerName).map(({ name, unit = '' }) => name + unit.toLowerCase().replaceAll(' ', ''));
  const [first = -1, second] = [...titles.keys()].filter((k) => TITLES[what].test(titles[k]));
  if (second === undefined) return first;
  throw new InputError(`both ${quote(cells[first])} and ${quote(cells[second])} could be the ${what}; rename one`);
}

interface Scheme {
  sinr: number;
  rate: number;
  line: number;
}

/** The schemes as pairs of an SINR in dB and a rate, lowest first. The file may have them in any order. */
export async function readMcsTable(file: string, warn: Warn): Promise<[sinr: number, rate: number][]> {
  const schemes: Scheme[] = [];
  let columns: { sinr: number; rate: number; width: number } | undefined;
  let above: number | undefined;
  await readTable({ file, limit: 'scenarioMegabytes', warn }, (cells, numbers, line) => {
    if (!columns) {
      const [sinr, rate] = [columnOf('SINR', cells), columnOf('rate', cells)];
      if (sinr >= 0 && rate >= 0) columns = { sinr, rate, width: cells.length };
      else if (cells.some(isNumeric)) throw new InputError(HEADER, { file, line: above ?? line });
      above = line;
      return;
    }
    if (cells.slice(columns.width).some(Boolean))
      throw new InputError('this row has more cells than the header; with decimal commas, separate them by ";"');
    const rate = numbers.read(cells[columns.rate] ?? '', 'the rate');
    // A table of channel quality indicators starts with such a row, for "out of range".
    if (rate === 0) return;
    const sinr = numbers.read(cells[columns.sinr] ?? '', 'the SINR');
    if (!(rate > 0 && rate <= LIMITS.rate))
      throw new InputError(`the rate is ${rate}, and must be in bit/s/Hz, from 0 to ${LIMITS.rate}`);
    if (Math.abs(sinr) > 100) throw new InputError(`the SINR is ${sinr}, and must be in dB, from -100 to 100`);
    if (schemes.push({ sinr, rate, line }) > LIMITS.linkSteps)
      throw new InputError(`the table is ${overLimit('linkSteps', 'schemes')}`);
  });
  if (schemes.length === 0) throw new InputError(columns ? 'the table has no row with a rate' : HEADER, { file });
  const rising = schemes
    .sort((a, b) => a.sinr - b.sinr || b.rate - a.rate)
    .filter(({ sinr, rate }, k) => sinr !== schemes[k - 1]?.sinr || rate !== schemes[k - 1].rate);
  for (const [k, { rate, line }] of rising.entries()) {
    if (k > 0 && rate <= rising[k - 1].rate)
      throw new InputError(
        `line ${rising[k - 1].line} carries as much at no greater SINR, so this scheme would never be used; correct it, or remove it`,
        { file, line },
      );
  }
  return rising.map(({ sinr, rate }) => [sinr, rate]);
}
