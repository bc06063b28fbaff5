import { printable } from '../report/wording.js';

export const EXIT = { done: 0, failed: 1, badInput: 2, interrupted: 130 } as const;

function linesOf(text: string): string {
  return `${text.split('\n').map(printable).join('\n')}\n`;
}

/** Results go to standard output. */
export function print(text: string = ''): void {
  process.stdout.write(linesOf(text));
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Progress, warnings and errors go to standard error. */
export function note(text: string): void {
  process.stderr.write(linesOf(text));
}

export function warn(message: string): void {
  note(`warning: ${message}`);
}

/** Rows in aligned columns: the first `left` of them flush left, and the rest flush right. */
export function columns(rows: string[][], left: number = 1): string {
  const widths = rows[0].map((_, k) => rows.reduce((most, row) => Math.max(most, row[k].length), 0));
  return rows
    .map((row) =>
      row
        .map((cell, k) => (k < left ? cell.padEnd(widths[k]) : cell.padStart(widths[k])))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
